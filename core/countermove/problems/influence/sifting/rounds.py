"""Sifting at ever lower thresholds. By the threshold bound, each round that ends gives an upper bound."""

from collections.abc import Iterator

import numpy as np

from countermove.arrays import Ints
from countermove.problems.influence.branching import BranchAndBound
from countermove.problems.influence.sample import Sample
from countermove.problems.influence.search import Search
from countermove.problems.influence.sifting.sieve import Sieve, TooManyBundles, WorkAndSets
from countermove.text import number

# As shares of the gap: the threshold's first step down, and the step under which sifting gives up.
_FIRST_STEP, _SHORTEST_STEP = 1 / 5, 1 / 100
# Steps are set so that a round takes about so many times the work of the last.
_GROWTH = 3.5
# Added to each round's work, so that the ratio of two very short rounds does not set the step.
_ROUND_OVERHEAD = 20_000_000
_FIRST_SHORTLIST = 24


class Rounds:
    """Sifting as a task that can take turns with branch and bound. `work` is in the same unit as there."""

    def __init__(self, search: Search, tree_search: BranchAndBound, sample: Sample, sieve: Sieve) -> None:
        self._search, self._tree_search, self._sample, self._sieve = search, tree_search, sample, sieve
        # A sieve that took long to build gets a head start, to show what it can do.
        self.work, self.bound, self.is_proved = -50 * sieve.words, np.inf, False
        self._progress, self._shortlist = self._run(), _FIRST_SHORTLIST

    def advance(self) -> bool:
        """Work for a moment. False once there is a proof, or the bundles are too many to go on."""
        work = next(self._progress, None)
        self.work += work or 0
        return work is not None

    def _run(self) -> Iterator[int]:
        """Like the methods that it calls, this yields at each pause the work done since the last."""
        search, tree_search = self._search, self._tree_search
        gap = max(1.0, search.bound - search.total)
        step, last_work = _FIRST_STEP * gap, _ROUND_OVERHEAD
        while step >= _SHORTEST_STEP * gap:
            yield from self._look_for_better_seeds(5 * _ROUND_OVERHEAD + last_work // 4)
            threshold, work_before = min(self.bound, search.bound) - step, self.work
            if threshold - tree_search.safe_cutoff < step / 2:
                # So near the cutoff, go straight to the last round.
                threshold = 0.0
            try:
                yield from self._sift(threshold)
            except TooManyBundles:
                step /= 2
                continue
            if threshold <= tree_search.safe_cutoff:
                tree_search.prune_the_rest()
                self.is_proved = True
                return
            # The threshold bound, with room for rounding errors.
            self.bound = max(threshold * (1 + 1e-9) + 1e-3, tree_search.cutoff)
            tree_search.record("sifted", self.bound, candidates=self._sieve.nodes)
            work = _ROUND_OVERHEAD + self.work - work_before
            step *= float(np.clip(np.log(_GROWTH) / np.log(max(work / last_work, 1.01)), 0.6, 1.2))
            last_work = work

    def _sift(self, threshold: float) -> Iterator[int]:
        """One round: score every set that may reach both `threshold` and the cutoff."""
        search, tree_search = self._search, self._tree_search
        aim = number(search.mean(max(threshold, search.total)))
        for work in self._score(self._sieve.sets(lambda: max(threshold, tree_search.safe_cutoff))):
            search.monitor.say(f"Trying all seeds that could reach more than {aim}")
            yield work

    def _look_for_better_seeds(self, most_work: int) -> Iterator[int]:
        """Better seeds spare the last and longest rounds. The shortlist grows if its search ends in time."""
        search, until = self._search, self.work + most_work
        found = self._sieve.promising_sets(self._shortlist, lambda: search.total * (1 + 1e-9) + 0.5)
        for work in self._score(found):
            yield work
            if self.work > until:
                return
        self._shortlist += self._shortlist // 2

    def _score(self, found: Iterator[WorkAndSets]) -> Iterator[int]:
        for work, sets in found:
            self._search.monitor.check()
            yield work + (self._offer_the_best(sets) if sets else 0)

    def _offer_the_best(self, sets: list[Ints]) -> int:
        """Score the sets on the sample, and keep the best if it beats the seeds so far. Returns the work."""
        search, allowance, reached = self._search, self._search.campaign.allowance, self._sample.reached
        nodes = np.union1d(np.concatenate(sets), search.campaign.choices[: allowance.fewest])
        cover, groups = self._sample.cover(nodes)
        best = max((np.searchsorted(nodes, each).tolist() for each in sets), key=cover.reach)
        if search.beats(reached + (gain := cover.reach(best))):
            # Drop the seeds that add nothing, then make up the number of seeds if one is required.
            for column in list(best):
                if cover.reach(others := [each for each in best if each != column]) == gain:
                    best = others
            best += np.setdiff1d(np.arange(len(nodes)), best)[: max(0, allowance.fewest - len(best))].tolist()
            search.offer(nodes[best], reached + cover.reach(best))
            search.record("improved", candidates=self._sieve.nodes, tried=search.total)
        return 10 * sum(map(len, groups)) + len(cover.weight) * (30 + 3 * len(sets))

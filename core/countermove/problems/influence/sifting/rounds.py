"""Sifting at ever lower thresholds. A round that finds nothing better proves its threshold a bound."""

from collections.abc import Iterator

import numpy as np

from countermove.arrays import Ints
from countermove.problems.influence.branching import BranchAndBound
from countermove.problems.influence.sample import Sample
from countermove.problems.influence.search import Search
from countermove.problems.influence.sifting.sieve import Sieve, Stretch, TooMany
from countermove.text import number

# The first step down is this share of the gap, and none is less than the second.
_FIRST_STEP, _SHORTEST_STEP = 1 / 5, 1 / 100
# Steps are set so that a round takes about so many times the work of the last.
_GROWTH = 3.5
# A round counts as at least this much work.
_SLIGHT = 20_000_000
_FIRST_SCOUTED = 24


class Rounds:
    def __init__(self, search: Search, tree_search: BranchAndBound, sample: Sample, sieve: Sieve) -> None:
        self._search, self._prover, self._sample, self._sieve = search, tree_search, sample, sieve
        # A sieve that took long to lay out gets a head start, to show what it can do.
        self.work, self.bound, self.is_proved = -50 * sieve.words, np.inf, False
        self._stretches, self._scouted = self._run(), _FIRST_SCOUTED

    def advance(self) -> bool:
        """Work for a moment. False once there is a proof, or the sets are too many."""
        work = next(self._stretches, None)
        self.work += work or 0
        return work is not None

    def _run(self) -> Iterator[int]:
        search, tree_search = self._search, self._prover
        gap = max(1.0, search.bound - search.total)
        step, last = _FIRST_STEP * gap, _SLIGHT
        while step >= _SHORTEST_STEP * gap:
            yield from self._scout(5 * _SLIGHT + last // 4)
            threshold, before = min(self.bound, search.bound) - step, self.work
            if threshold - tree_search.least < step / 2:
                threshold = 0.0
            try:
                yield from self._sift(threshold)
            except TooMany:
                step /= 2
                continue
            if threshold <= tree_search.least:
                tree_search.dismiss_the_rest()
                self.is_proved = True
                return
            self.bound = max(threshold * (1 + 1e-9) + 1e-3, tree_search.cutoff)
            tree_search.record("sifted", self.bound, candidates=self._sieve.nodes)
            done = _SLIGHT + self.work - before
            step *= float(np.clip(np.log(_GROWTH) / np.log(max(done / last, 1.01)), 0.6, 1.2))
            last = done

    def _sift(self, threshold: float) -> Iterator[int]:
        search, tree_search = self._search, self._prover
        aim = number(search.mean(max(threshold, search.total)))
        for work in self._try(self._sieve.sets(lambda: max(threshold, tree_search.least))):
            search.monitor.say(f"Trying all seeds that could reach more than {aim}")
            yield work

    def _scout(self, allowed: int) -> Iterator[int]:
        """Look for better seeds, which spare the last and longest rounds, on an ever longer shortlist."""
        search, until = self._search, self.work + allowed
        for work in self._try(self._sieve.scout(self._scouted, lambda: search.total * (1 + 1e-9) + 0.5)):
            yield work
            if self.work > until:
                return
        self._scouted += self._scouted // 2

    def _try(self, stretches: Iterator[Stretch]) -> Iterator[int]:
        for work, sets in stretches:
            self._search.monitor.check()
            yield work + (self._offer_the_best(sets) if sets else 0)

    def _offer_the_best(self, sets: list[Ints]) -> int:
        """Returns the work that it took."""
        search, allowance, reached = self._search, self._search.campaign.allowance, self._sample.reached
        nodes = np.union1d(np.concatenate(sets), search.campaign.choices[: allowance.fewest])
        cover, groups = self._sample.cover(nodes)
        best = max((np.searchsorted(nodes, each).tolist() for each in sets), key=cover.reach)
        if search.beats(reached + (gain := cover.reach(best))):
            # A seed that adds nothing may have to fill a seat, but is never worth money.
            for column in list(best):
                if cover.reach(others := [each for each in best if each != column]) == gain:
                    best = others
            best += np.setdiff1d(np.arange(len(nodes)), best)[: max(0, allowance.fewest - len(best))].tolist()
            search.offer(nodes[best], reached + cover.reach(best))
            search.record("improved", candidates=self._sieve.nodes, tried=search.total)
        return 10 * sum(map(len, groups)) + len(cover.weight) * (30 + 3 * len(sets))

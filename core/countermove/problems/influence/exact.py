"""Our exact method: price every node against a few candidates, rule out the rest, then branch.

For any multipliers 0 ≤ λ ≤ 1, no seeds reach more than Σ (1 - λ) plus the best prices that the budget buys,
where a node's price is the λ that it reaches. Good multipliers are found on the candidates' small cover, and
one pass over the sample then turns them into a bound on all nodes. Sifting closes the gaps that they leave.
"""

from collections.abc import Iterator
from functools import cached_property

import numpy as np

from countermove.arrays import Floats, Ints
from countermove.problems.influence.allowance import SeedMoney, largest
from countermove.problems.influence.branching import Branch, BranchAndBound
from countermove.problems.influence.greedy import solve_greedy
from countermove.problems.influence.sample import Sample, TooLarge, Weigh
from countermove.problems.influence.search import MOST_SHOWN, Search
from countermove.problems.influence.sifting.hubs import hub_weight
from countermove.problems.influence.sifting.rounds import Rounds
from countermove.problems.influence.sifting.sieve import Sieve
from countermove.problems.influence.swaps import improve
from countermove.solving import Status

_FIRST_CANDIDATES = 40
# So many branches look for better seeds, once the bound is within this factor of the best.
_TRIAL_BRANCHES, _NEAR = 30, 1.03
# Sifting starts when new multipliers leave this share of the gap, or have taken this much work.
_STALLED, _HEAVY = 0.7, 300_000_000
# A gap under this share of the total takes only a few branches.
_SLIGHT = 1e-4
# Sifting is for so many seeds at most; with hubs, for so many nodes times scenarios.
_MOST_SIFTED_SEEDS, _LARGEST_SIEVE = 60, 20_000_000
# The least and the most work that it may do for each unit of the other way's.
_SHARES = (0.25, 500)
TOO_LARGE = "A proof would not fit in memory. Fewer seeds or scenarios may allow one."


def settle(search: Search) -> Status:
    """The answer where there is nothing to choose."""
    search.open()
    search.record("finished", search.total)
    return "optimal"


def solve_exact(search: Search) -> Status:
    if not len(search.campaign.choices):
        return settle(search)
    try:
        _Proof(search).run()
    except TooLarge:
        if solve_greedy(search, as_yardstick=False) != "optimal":
            search.monitor.notes.append(TOO_LARGE)
    return search.status


class _Proof:
    def __init__(self, search: Search) -> None:
        self._search, self._sample, self._budget = search, search.sample(), search.campaign.allowance
        self._prover = BranchAndBound(search)
        # The nodes that could still be in better seeds, and those of them that the cover holds.
        self._in_play, self._candidates = search.campaign.choices, np.zeros(0, int)
        self._intake = _FIRST_CANDIDATES + 2 * min(self._budget.most(self._in_play), len(search.chosen) + 5)
        # The latest multipliers, the bound that they give, and what one more unit to spend is then worth.
        self._priced: Weigh | None = None
        self._bound, self._rate = np.inf, 0.0

    def run(self) -> None:
        """Narrow down and branch. Once that is slow, take turns with sifting: either may end the proof."""
        tree_search, rounds = self._prover, None
        try:
            for is_slow in self._narrow():
                if is_slow and not rounds and self._suits_sifting():
                    rounds = self._rounds()
                while rounds and rounds.work < self._share(rounds) * tree_search.work and rounds.advance():
                    pass
                if rounds and rounds.is_proved:
                    break
        except TooLarge:
            while rounds and rounds.advance():
                pass
            if not (rounds and rounds.is_proved):
                raise
        tree_search.record("finished", 0.0)

    def _narrow(self) -> Iterator[bool]:
        """Pauses after each pricing and each branch, to say whether it has become slow."""
        search, sample, tree_search = self._search, self._sample, self._prover
        alone = prices = sample.prices(self._most_promising)
        constant, on_cover, passes, one_pass = sample.reached, np.inf, 0, 20 * sum(map(len, sample.left))
        while True:
            self._screen(constant, prices)
            if len(self._in_play) < self._budget.fewest:
                return
            if self._priced:
                # More candidates cannot bring the bound under what it is on the cover alone.
                gap, slight = self._bound - tree_search.cutoff, _SLIGHT * tree_search.cutoff
                is_stalled = on_cover - tree_search.cutoff > max(_STALLED * gap, slight)
                is_heavy = tree_search.work - passes > max(_HEAVY, passes) and not self._has_hubs
                yield is_heavy or (is_stalled and tree_search.work > _HEAVY / 2)
            self._priced = None
            outside = np.setdiff1d(self._in_play, self._candidates, assume_unique=True)
            newcomers = self._by_promise(prices, outside, self._intake)
            kept = np.intersect1d(self._candidates, self._in_play, assume_unique=True)
            candidates = self._candidates = np.union1d(kept, np.append(newcomers, search.chosen))
            # With the widest reach first, groups share the longest paths.
            cover, groups = sample.cover(candidates[largest(alone[candidates], len(candidates))])
            improve(search, cover, sample.reached)
            root = tree_search.root_of(cover, sample.reached)
            self._priced = _multipliers_of(sample, root, groups)
            self._note(root.constant, cover.prices(root.multipliers), cover.nodes)
            on_cover = self._bound
            tree_search.work, passes = tree_search.work + one_pass, passes + one_pass
            if len(newcomers) == len(outside):
                break
            if isinstance(self._budget, SeedMoney) and search.bound < _NEAR * search.total:
                # Swaps seldom spend the money to the end, and every bit left keeps cheap nodes in play.
                tree_search.probe(root, _TRIAL_BRANCHES)
            self._intake += self._intake // 2
            constant, prices = root.constant, sample.prices(self._most_promising, self._priced)
            del groups
        slow = tree_search.work + max(_HEAVY, one_pass)
        for _ in tree_search.finish(root):
            yield tree_search.work > slow

    def _note(self, constant: float, prices: Floats, nodes: Ints) -> None:
        fractional_choice = self._budget.fractional_choice(prices, nodes)
        self._bound, self._rate = constant + fractional_choice.worth, fractional_choice.rate

    def _share(self, rounds: Rounds) -> float:
        """Sifting gets more the further its bound leads, and the more seeds' worth the multipliers leave."""
        cutoff, seed = self._prover.cutoff, self._rate * self._budget.left / max(1, len(self._search.chosen))
        gap = max(0.0, self._bound - cutoff)
        lead = 16 * ((gap / max(rounds.bound - cutoff, 1e-6 * gap, 1e-9)) ** 2 - 1)
        # Until its first round ends it has no bound to be judged by, but hubs are what it is good at.
        lead = 1.0 if rounds.bound == np.inf and self._has_hubs else lead
        return float(np.clip(lead * (gap / max(seed, gap / 10, 1e-9)) ** 2, *_SHARES))

    @cached_property
    def _has_hubs(self) -> bool:
        return hub_weight(self._sample) > (self._search.total - self._sample.reached) / 2

    def _suits_sifting(self) -> bool:
        return self._budget.most(self._in_play) <= _MOST_SIFTED_SEEDS and (
            len(self._in_play) * self._search.instance.scenarios <= _LARGEST_SIEVE or not self._has_hubs
        )

    def _rounds(self) -> Rounds:
        search, sample, allowance = self._search, self._sample, self._budget
        search.monitor.say("Sorting the candidates by what they share")
        grain = (self._bound - search.total) / (10 * max(1, len(search.chosen)))
        sieve = Sieve(
            sample, self._in_play, allowance, self._priced if self._has_hubs else None, self._rate, grain
        )
        return Rounds(search, self._prover, sample, sieve)

    def _screen(self, constant: float, prices: Floats) -> None:
        in_play, search = self._in_play, self._search
        best = in_play[self._budget.fill(prices[in_play] / self._budget.costs_of(in_play), in_play)]
        bound, kept = self._prover.screen(constant, prices[in_play], in_play, self._budget)
        self._note(constant, prices[in_play], in_play)
        in_play = self._in_play = in_play[kept]
        self._prover.record(
            "priced",
            bound if len(in_play) >= self._budget.fewest else 0.0,
            seeds=best,
            candidates=in_play[largest(prices[in_play], MOST_SHOWN)],
            numbers={"in_play": len(in_play)},
        )
        search.monitor.say(f"{len(in_play):,} of {len(prices):,} nodes could still be seeds")

    def _by_promise(self, prices: Floats, nodes: Ints, how_many: int) -> Ints:
        """Those of `nodes` whose price most exceeds what their cost would buy elsewhere."""
        rate = self._budget.fractional_choice(prices[self._in_play], self._in_play).rate
        return nodes[largest(prices[nodes] - rate * self._budget.costs_of(nodes), how_many)]

    def _most_promising(self, prices: Floats) -> Ints:
        return self._by_promise(prices, self._in_play, len(self._candidates) + self._intake)


def _multipliers_of(sample: Sample, root: Branch, groups: list[Ints]) -> Weigh:
    """Each group's multiplier, shared among its members."""
    shares = root.multipliers / np.maximum(root.cover.weight, 1)
    return lambda place: sample.left[place] * shares.take(groups[place])

"""Our exact method: price every node against a few candidates, rule out the rest, then branch.

For any multipliers 0 ≤ λ ≤ 1, no seeds reach more than Σ (1 - λ) plus the best prices that the budget buys,
where a node's price is the sum of the λ that it reaches. Good multipliers are found on the candidates' small
cover, and one pass over the sample then turns them into a bound on all nodes. Sifting closes the gaps that
they leave.
"""

from collections.abc import Iterator
from functools import cached_property

import numpy as np

from countermove.arrays import Floats, Ints
from countermove.notes import Note
from countermove.problems.influence.allowance import SeedMoney, largest
from countermove.problems.influence.branching import Branch, BranchAndBound
from countermove.problems.influence.greedy import solve_greedy
from countermove.problems.influence.sample import BlockWeights, Sample, TooLarge
from countermove.problems.influence.search import MOST_SHOWN, Search
from countermove.problems.influence.sifting.hubs import hub_weight
from countermove.problems.influence.sifting.rounds import Rounds
from countermove.problems.influence.sifting.sieve import Sieve
from countermove.problems.influence.swaps import improve
from countermove.solving import Status

_FIRST_CANDIDATES = 40
# With a budget, so many branches look for better seeds once the bound is within this factor of the best.
_TRIAL_BRANCHES, _NEAR_FACTOR = 30, 1.03
# Sifting starts when more candidates could not close this share of the gap, or after this much work.
_STALLED_SHARE, _HEAVY_WORK = 0.7, 300_000_000
# A gap under this share of the total takes only a few branches.
_SLIGHT_GAP = 1e-4
# Sifting is for so many seeds at most; with hubs, for so many nodes times scenarios.
_MOST_SIFTED_SEEDS, _LARGEST_SIEVE = 60, 20_000_000
# The least and the most work that sifting may do for each unit done by pricing and branching.
_SHARES = (0.25, 500)
TOO_LARGE = Note.of("too-large", "A proof would not fit in memory. Fewer seeds or scenarios may allow one.")


def solve_without_choices(search: Search) -> Status:
    """The answer where there is nothing to choose."""
    search.open()
    search.record("finished", search.total)
    return "optimal"


def solve_exact(search: Search) -> Status:
    if not len(search.campaign.choices):
        return solve_without_choices(search)
    try:
        _Proof(search).run()
    except TooLarge:
        if solve_greedy(search, as_yardstick=False) != "optimal":
            search.monitor.notes.append(TOO_LARGE)
    return search.status


class _Proof:
    """One run of the exact method."""

    def __init__(self, search: Search) -> None:
        self._search, self._sample, self._allowance = search, search.sample(), search.campaign.allowance
        self._tree_search = BranchAndBound(search)
        # The nodes that could still be in better seeds, and those of them that the cover holds.
        self._in_play, self._candidates = search.campaign.choices, np.zeros(0, int)
        # How many more nodes become candidates in the next pass.
        self._newcomer_count = _FIRST_CANDIDATES + 2 * min(
            self._allowance.most(self._in_play), len(search.chosen) + 5
        )
        # The latest multipliers, the bound that they give, and what one more unit to spend is then worth.
        self._multipliers: BlockWeights | None = None
        self._bound, self._shadow_price = np.inf, 0.0

    def run(self) -> None:
        """Price and branch. Once that is slow, take turns with sifting: either may end the proof."""
        tree_search, rounds = self._tree_search, None
        try:
            for is_slow in self._price_and_branch():
                if is_slow and not rounds and self._suits_sifting():
                    rounds = self._start_sifting()
                while (
                    rounds
                    and rounds.work < self._sifting_share(rounds) * tree_search.work
                    and rounds.advance()
                ):
                    pass
                if rounds and rounds.is_proved:
                    break
        except TooLarge:
            while rounds and rounds.advance():
                pass
            if not (rounds and rounds.is_proved):
                raise
        tree_search.record("finished", 0.0)

    def _price_and_branch(self) -> Iterator[bool]:
        """Price and branch to the end. Yields after each pass and branch whether that has become slow."""
        search, sample, tree_search = self._search, self._sample, self._tree_search
        reaches = prices = sample.prices(self._most_promising)
        constant, bound_on_cover = sample.reached, np.inf
        pricing_work, work_of_a_pass = 0, 20 * sum(map(len, sample.unreached))
        while True:
            self._screen(constant, prices)
            if len(self._in_play) < self._allowance.fewest:
                return
            if self._multipliers:
                # More candidates cannot bring the bound under what it is on the cover alone.
                gap, slight = self._bound - tree_search.cutoff, _SLIGHT_GAP * tree_search.cutoff
                is_stalled = bound_on_cover - tree_search.cutoff > max(_STALLED_SHARE * gap, slight)
                is_heavy = (
                    tree_search.work - pricing_work > max(_HEAVY_WORK, pricing_work) and not self._has_hubs
                )
                yield is_heavy or (is_stalled and tree_search.work > _HEAVY_WORK / 2)
            self._multipliers = None
            outside = np.setdiff1d(self._in_play, self._candidates, assume_unique=True)
            newcomers = self._by_promise(prices, outside, self._newcomer_count)
            kept = np.intersect1d(self._candidates, self._in_play, assume_unique=True)
            candidates = self._candidates = np.union1d(kept, np.append(newcomers, search.chosen))
            # With the widest reach first, groups share the longest paths.
            cover, groups = sample.cover(candidates[largest(reaches[candidates], len(candidates))])
            improve(search, cover, sample.reached)
            root = tree_search.root_of(cover, sample.reached)
            self._multipliers = _multipliers_of(sample, root, groups)
            self._set_bound(root.constant, cover.prices(root.multipliers), cover.nodes)
            bound_on_cover = self._bound
            tree_search.work, pricing_work = tree_search.work + work_of_a_pass, pricing_work + work_of_a_pass
            if len(newcomers) == len(outside):
                break
            if isinstance(self._allowance, SeedMoney) and search.bound < _NEAR_FACTOR * search.total:
                # Swaps seldom spend the money to the end, and every bit left keeps cheap nodes in play.
                tree_search.probe(root, _TRIAL_BRANCHES)
            self._newcomer_count += self._newcomer_count // 2
            constant, prices = root.constant, sample.prices(self._most_promising, self._multipliers)
            del groups
        slow = tree_search.work + max(_HEAVY_WORK, work_of_a_pass)
        for _ in tree_search.finish(root):
            yield tree_search.work > slow

    def _set_bound(self, constant: float, prices: Floats, nodes: Ints) -> None:
        best = self._allowance.fractional_choice(prices, nodes)
        self._bound, self._shadow_price = constant + best.total_price, best.shadow_price

    def _sifting_share(self, rounds: Rounds) -> float:
        """The work that sifting may do for each unit done by pricing and branching.

        It grows with the lead of sifting's bound over the multipliers', and with their gap counted in seeds.
        """
        cutoff = self._tree_search.cutoff
        one_seed = self._shadow_price * self._allowance.left / max(1, len(self._search.chosen))
        gap = max(0.0, self._bound - cutoff)
        lead = 16 * ((gap / max(rounds.bound - cutoff, 1e-6 * gap, 1e-9)) ** 2 - 1)
        # Until its first round ends it has no bound to be judged by, but hubs are what it is good at.
        lead = 1.0 if rounds.bound == np.inf and self._has_hubs else lead
        return float(np.clip(lead * (gap / max(one_seed, gap / 10, 1e-9)) ** 2, *_SHARES))

    @cached_property
    def _has_hubs(self) -> bool:
        """Whether the hubs weigh over half of what the best seeds add."""
        return hub_weight(self._sample) > (self._search.total - self._sample.reached) / 2

    def _suits_sifting(self) -> bool:
        return self._allowance.most(self._in_play) <= _MOST_SIFTED_SEEDS and (
            len(self._in_play) * self._search.instance.scenarios <= _LARGEST_SIEVE or not self._has_hubs
        )

    def _start_sifting(self) -> Rounds:
        search, sample, allowance = self._search, self._sample, self._allowance
        search.monitor.say("Sorting the candidates by what they share")
        negligible_overlap = (self._bound - search.total) / (10 * max(1, len(search.chosen)))
        hub_multipliers = self._multipliers if self._has_hubs else None
        sieve = Sieve(
            sample, self._in_play, allowance, hub_multipliers, self._shadow_price, negligible_overlap
        )
        return Rounds(search, self._tree_search, sample, sieve)

    def _screen(self, constant: float, prices: Floats) -> None:
        """Take out of play the nodes that the bound at these prices rules out, and record that bound."""
        in_play, search = self._in_play, self._search
        best = in_play[self._allowance.fill(prices[in_play] / self._allowance.costs_of(in_play), in_play)]
        bound, kept = self._tree_search.screen(constant, prices[in_play], in_play, self._allowance)
        self._set_bound(constant, prices[in_play], in_play)
        in_play = self._in_play = in_play[kept]
        self._tree_search.record(
            "priced",
            bound if len(in_play) >= self._allowance.fewest else 0.0,
            seeds=best,
            candidates=in_play[largest(prices[in_play], MOST_SHOWN)],
            numbers={"in_play": len(in_play)},
        )
        search.monitor.say(f"{len(in_play):,} of {len(prices):,} people could still be seeds")

    def _by_promise(self, prices: Floats, nodes: Ints, how_many: int) -> Ints:
        """Those of `nodes` whose price most exceeds what their cost would buy elsewhere."""
        shadow_price = self._allowance.fractional_choice(prices[self._in_play], self._in_play).shadow_price
        return nodes[largest(prices[nodes] - shadow_price * self._allowance.costs_of(nodes), how_many)]

    def _most_promising(self, prices: Floats) -> Ints:
        return self._by_promise(prices, self._in_play, len(self._candidates) + self._newcomer_count)


def _multipliers_of(sample: Sample, root: Branch, groups: list[Ints]) -> BlockWeights:
    """The multipliers by element: each group's is shared among its elements by weight."""
    shares = root.multipliers / np.maximum(root.cover.weight, 1)
    return lambda place: sample.unreached[place] * shares.take(groups[place])

"""Branch and bound, with Lagrangian bounds that also rule candidates out."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import islice
from typing import Any

import numpy as np

from countermove.arrays import Bools, Floats, Ints
from countermove.problems.influence.allowance import Allowance, SeedMoney, largest
from countermove.problems.influence.cover import Cover, carried, steer
from countermove.problems.influence.search import TOLERANCE, Kind, Search

# Networks up to this size are solved with no tolerance but for rounding.
_SMALL = 1000
_ROUNDING = 1e-8
_ROOT_STEPS, _BRANCH_STEPS = 200, 20
# A branch starts from its parent's multipliers, which long steps would spoil.
_ROOT_PACE, _BRANCH_PACE = 0.5, 0.15
# The pace is halved after so many steps without a better bound.
_PATIENCE = 10
_FIRST_WORK = 500_000_000


@dataclass(frozen=True)
class Branch:
    """The seed sets that hold `taken`, which reach `reached`, and what `allowance` buys of the candidates."""

    cover: Cover
    multipliers: Floats
    allowance: Allowance
    reached: float
    taken: tuple[int, ...] = ()
    bound: float = np.inf

    @property
    def constant(self) -> float:
        """What the bound grants whichever candidates are bought."""
        return self.reached + float((self.cover.weight - self.multipliers).sum())

    def narrowed(self, kept: Ints, take: int | None = None) -> "Branch":
        allowance, taken, reached = self.allowance, self.taken, self.reached
        if take is not None:
            allowance, taken = (
                allowance.after(self.cover.nodes[[take]]),
                (*taken, int(self.cover.nodes[take])),
            )
            kept = kept[allowance.affords(self.cover.nodes[kept])]
        cover, places = self.cover.narrowed(kept, take)
        if take is not None:
            reached += float(self.cover.weight[places < 0].sum())
        multipliers = np.minimum(carried(self.multipliers, places, len(cover.weight)), cover.weight)
        multipliers[0] = cover.weight[0]
        return Branch(cover, multipliers, allowance, reached, taken, self.bound)


class BranchAndBound:
    """Sets aside what cannot beat the best seeds by more than the tolerance."""

    def __init__(self, search: Search) -> None:
        self._search = search
        self._slack = 0.0 if search.instance.size <= _SMALL else 0.99 * TOLERANCE
        # The most that anything set aside could reach.
        self.set_aside = 0.0
        # Counted in steps of about a nanosecond, not timed, so that a run can be repeated.
        self.work = 0

    @property
    def cutoff(self) -> float:
        """A bound below this is not worth pursuing."""
        if self._search.campaign.is_whole:
            return float(np.floor(self._search.total * (1 + self._slack))) + 1
        # Any total above 0 is at least 1.
        return max(self._search.total * (1 + max(self._slack, _ROUNDING)), 0.5)

    @property
    def least(self) -> float:
        """The cutoff, less what a bound may have lost by rounding."""
        return self.cutoff * (1 - 1e-9) - 1e-3

    def dismiss_the_rest(self) -> None:
        """Note that sets were ruled out for being rated under `least`."""
        self.set_aside = max(self.set_aside, self.cutoff - self._search.campaign.is_whole)

    def record(self, kind: Kind, open_bound: float, **facts: Any) -> None:
        self._search.record(kind, max(open_bound, self.set_aside if self._search.total else 0.0), **facts)

    def screen(
        self, constant: float, prices: Floats, nodes: Ints, allowance: Allowance
    ) -> tuple[float, Bools]:
        """The bound `constant` plus the best prices that `allowance` buys, and the nodes left in play."""
        worth, with_each = allowance.bounds(prices, nodes, self.least - constant)
        with_each = self._search.floored(constant + with_each)
        in_play = with_each >= self.cutoff
        self.set_aside = max(self.set_aside, with_each[~in_play].max(initial=0))
        return constant + worth, in_play

    def root_of(self, cover: Cover, reached: float) -> Branch:
        """If the best seeds are optimal, λ is 1 on what they miss and 0 on what they reach twice."""
        hits = cover.hits(np.flatnonzero(np.isin(cover.nodes, self._search.seeds)))
        multipliers = cover.weight * np.select([hits < 1, hits == 1], [1.0, 0.5], 0.0)
        # On a huge cover, a rough bound comes first.
        steps = min(_ROOT_STEPS, max(2 * _BRANCH_STEPS, (_FIRST_WORK + self.work) // _work_of_a_step(cover)))
        root = Branch(cover, multipliers, self._search.campaign.allowance, reached)
        return self._tightened(root, steps, _ROOT_PACE)

    def finish(self, root: Branch) -> Iterator[None]:
        """Search a cover that holds every node still in play, pausing after each branch."""
        search, total = self._search, self._search.total
        for explored, (branch, bound) in enumerate(self._explore(root), 1):
            moved = search.floored(max(bound, self.set_aside)) < search.bound or search.total > total
            if bound and (moved or explored < 8 or explored % 200 == 0):
                search.monitor.say(f"Explored {explored:,} branches")
                facts = {"explored": explored, "in_play": len(branch.cover.nodes)}
                self.record("branch", bound, seeds=branch.taken, candidates=branch.cover.nodes, numbers=facts)
                total = search.total
            yield

    def probe(self, root: Branch, most_branches: int) -> None:
        """Look for better seeds in a cover that lacks some of the nodes in play."""
        before = self._search.total
        for _ in islice(self._explore(root), most_branches):
            pass
        if self._search.total > before:
            self._search.record("improved", candidates=root.cover.nodes, tried=self._search.total)

    def _explore(self, root: Branch) -> Iterator[tuple[Branch, float]]:
        """Each branch, with the bound on what is then left. Taking a seed comes first, so few are open."""
        waiting = [root]
        while waiting:
            self._search.monitor.check()
            waiting += self._split(branch := waiting.pop())
            yield branch, max((each.bound for each in waiting), default=0.0)

    def _split(self, branch: Branch) -> list[Branch]:
        cover, allowance = branch.cover, branch.allowance
        self.work += 100_000 + 30 * len(cover.weight)
        if isinstance(allowance, SeedMoney):
            self._offer(branch, np.zeros(0, int), branch.reached)
        if len(cover.nodes) < allowance.fewest:
            return []
        gains = cover.prices(cover.weight)
        if allowance.most(cover.nodes) == 1:
            self._offer(branch, largest(gains, 1), branch.reached + gains.max())
            return []
        by_gains, in_play = self.screen(branch.reached, gains, cover.nodes, allowance)
        if not in_play.any():
            return []
        branch = self._tightened(branch, _BRANCH_STEPS, _BRANCH_PACE)
        prices = cover.prices(branch.multipliers)
        by_prices, also_in_play = self.screen(branch.constant, prices, cover.nodes, allowance)
        # A seed that adds nothing may have to fill a seat, but is never worth money.
        kept = np.flatnonzero(in_play & also_in_play & ((gains > 0) | (not isinstance(allowance, SeedMoney))))
        if len(kept) < allowance.fewest:
            return []
        kept = kept[largest(prices[kept], len(kept))]
        branch = replace(branch, bound=min(branch.bound, by_gains, by_prices))
        bought = kept[allowance.fractional_choice(prices[kept], cover.nodes[kept]).columns]
        seed = int(bought[gains[bought].argmax()])
        others = kept[kept != seed]
        return [branch.narrowed(others), branch.narrowed(others, seed)]

    def _tightened(self, branch: Branch, steps: int, pace: float) -> Branch:
        """The branch with the best multipliers that so many subgradient steps find."""
        search, cover, allowance = self._search, branch.cover, branch.allowance
        # What no candidate reaches is left out: it may be so large that it would drown the rest.
        ceiling, scale = branch.reached + cover.weight[1:].sum(), np.sqrt(cover.weight)
        multipliers, direction = branch.multipliers.copy(), np.zeros(len(scale))
        best, lowest, idle = branch.multipliers, np.inf, 0
        for step in range(steps):
            search.monitor.check()
            self.work += _work_of_a_step(cover)
            prices = cover.prices(multipliers)
            columns, shares, worth, _ = allowance.fractional_choice(prices, cover.nodes)
            bound = ceiling - multipliers[1:].sum() + worth
            if bound < lowest:
                best, lowest, idle = multipliers.copy(), bound, 0
            elif (idle := idle + 1) == _PATIENCE:
                pace, idle = pace / 2, 0
            if search.floored(lowest) < self.cutoff or pace < 0.002:
                break
            push = pace * (bound - search.total)
            reached = steer(cover.hits(columns, shares), cover.weight, scale, multipliers, direction, push)
            if shares is None:
                self._offer(branch, columns, branch.reached + reached)
            elif step % 5 == 0:
                columns = allowance.fill(prices / allowance.costs_of(cover.nodes), cover.nodes)
                self._offer(branch, columns, branch.reached + cover.reach(columns))
        return replace(branch, multipliers=best)

    def _offer(self, branch: Branch, columns: Ints, reached: float) -> None:
        if self._search.beats(reached):
            self._search.offer([*branch.taken, *branch.cover.nodes[columns]], reached)


def _work_of_a_step(cover: Cover) -> int:
    return 40_000 + 6 * len(cover.weight)

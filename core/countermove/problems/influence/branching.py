"""Branch and bound, with Lagrangian bounds that also rule candidates out."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import islice
from typing import Any

import numpy as np

from countermove.arrays import Bools, Floats, Ints
from countermove.problems.influence.allowance import Allowance, SeedMoney, largest
from countermove.problems.influence.cover import Cover, subgradient_step, sum_by_group
from countermove.problems.influence.search import TOLERANCE, Kind, Search

# Networks up to this size are solved with no tolerance but for rounding.
_MOST_NODES_EXACT = 1000
_ROUNDING = 1e-8
_ROOT_STEPS, _BRANCH_STEPS = 200, 20
# A branch starts from its parent's multipliers, which long steps would spoil.
_ROOT_STEP_FACTOR, _BRANCH_STEP_FACTOR = 0.5, 0.15
# The step factor is halved after so many steps without a better bound.
_PATIENCE = 10
# The root's subgradient steps may take this much work, plus as much as has been done so far.
_ROOT_WORK = 500_000_000


@dataclass(frozen=True)
class Branch:
    """All seed sets made of `taken` and what `allowance` buys of the cover's candidates.

    `reached` is the weight that `taken` and the fixed seeds reach. The cover holds the rest.
    """

    cover: Cover
    multipliers: Floats
    allowance: Allowance
    reached: float
    taken: tuple[int, ...] = ()
    bound: float = np.inf

    @property
    def constant(self) -> float:
        """The Lagrangian bound less the candidates' prices: the weight reached, plus Σ (weight - λ)."""
        return self.reached + float((self.cover.weight - self.multipliers).sum())

    def narrowed(self, kept: Ints, take: int | None = None) -> "Branch":
        """The branch with only the `kept` columns as candidates, and column `take` as one more seed."""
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
        multipliers = np.minimum(sum_by_group(self.multipliers, places, len(cover.weight)), cover.weight)
        multipliers[0] = cover.weight[0]
        return Branch(cover, multipliers, allowance, reached, taken, self.bound)


class BranchAndBound:
    """Prunes what cannot beat the best seeds by more than the tolerance."""

    def __init__(self, search: Search) -> None:
        self._search = search
        self._tolerance = 0.0 if search.instance.size <= _MOST_NODES_EXACT else 0.99 * TOLERANCE
        # The most that anything pruned could reach.
        self.pruned_bound = 0.0
        # Counted in steps of about a nanosecond, not timed, so that a run can be repeated.
        self.work = 0

    @property
    def cutoff(self) -> float:
        """A bound below this is not worth pursuing."""
        if self._search.campaign.is_whole:
            return float(np.floor(self._search.total * (1 + self._tolerance))) + 1
        # Any total above 0 is at least 1.
        return max(self._search.total * (1 + max(self._tolerance, _ROUNDING)), 0.5)

    @property
    def safe_cutoff(self) -> float:
        """The cutoff, lowered by more than a bound may have lost to rounding errors."""
        return self.cutoff * (1 - 1e-9) - 1e-3

    def prune_the_rest(self) -> None:
        """Note that every set not yet tried has a bound under `safe_cutoff`."""
        self.pruned_bound = max(self.pruned_bound, self.cutoff - self._search.campaign.is_whole)

    def record(self, kind: Kind, open_bound: float, **facts: Any) -> None:
        """Record a step. `open_bound` is the bound on what has not been pruned."""
        self._search.record(kind, max(open_bound, self.pruned_bound if self._search.total else 0.0), **facts)

    def screen(
        self, constant: float, prices: Floats, nodes: Ints, allowance: Allowance
    ) -> tuple[float, Bools]:
        """The bound `constant` plus the best prices that `allowance` buys, and the nodes left in play."""
        total_price, with_each = allowance.bounds(prices, nodes, self.safe_cutoff - constant)
        with_each = self._search.floored(constant + with_each)
        in_play = with_each >= self.cutoff
        self.pruned_bound = max(self.pruned_bound, with_each[~in_play].max(initial=0))
        return constant + total_price, in_play

    def root_of(self, cover: Cover, reached: float) -> Branch:
        """The branch of all the cover's candidates, with good multipliers.

        They start as complementary slackness suggests: 1 on what the best seeds miss, 0 on what two reach.
        """
        hits = cover.hits(np.flatnonzero(np.isin(cover.nodes, self._search.seeds)))
        multipliers = cover.weight * np.select([hits < 1, hits == 1], [1.0, 0.5], 0.0)
        # On a huge cover, a rough bound comes first.
        steps = min(_ROOT_STEPS, max(2 * _BRANCH_STEPS, (_ROOT_WORK + self.work) // _work_of_a_step(cover)))
        root = Branch(cover, multipliers, self._search.campaign.allowance, reached)
        return self._tightened(root, steps, _ROOT_STEP_FACTOR)

    def finish(self, root: Branch) -> Iterator[None]:
        """Search a cover that holds every node still in play, pausing after each branch."""
        search, total = self._search, self._search.total
        for explored, (branch, bound) in enumerate(self._explore(root), 1):
            moved = search.floored(max(bound, self.pruned_bound)) < search.bound or search.total > total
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
        open_branches = [root]
        while open_branches:
            self._search.monitor.check()
            open_branches += self._split(branch := open_branches.pop())
            yield branch, max((each.bound for each in open_branches), default=0.0)

    def _split(self, branch: Branch) -> list[Branch]:
        """The branches without and with one more seed, or none if this one is pruned or solved."""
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
        branch = self._tightened(branch, _BRANCH_STEPS, _BRANCH_STEP_FACTOR)
        prices = cover.prices(branch.multipliers)
        by_prices, also_in_play = self.screen(branch.constant, prices, cover.nodes, allowance)
        # A seed that adds nothing may be needed to make up the number, but is never worth money.
        kept = np.flatnonzero(in_play & also_in_play & ((gains > 0) | (not isinstance(allowance, SeedMoney))))
        if len(kept) < allowance.fewest:
            return []
        kept = kept[largest(prices[kept], len(kept))]
        branch = replace(branch, bound=min(branch.bound, by_gains, by_prices))
        bought = kept[allowance.fractional_choice(prices[kept], cover.nodes[kept]).columns]
        seed = int(bought[gains[bought].argmax()])
        others = kept[kept != seed]
        return [branch.narrowed(others), branch.narrowed(others, seed)]

    def _tightened(self, branch: Branch, steps: int, step_factor: float) -> Branch:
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
            columns, shares, total_price, _ = allowance.fractional_choice(prices, cover.nodes)
            bound = ceiling - multipliers[1:].sum() + total_price
            if bound < lowest:
                best, lowest, idle = multipliers.copy(), bound, 0
            elif (idle := idle + 1) == _PATIENCE:
                step_factor, idle = step_factor / 2, 0
            if search.floored(lowest) < self.cutoff or step_factor < 0.002:
                break
            hits, fall = cover.hits(columns, shares), step_factor * (bound - search.total)
            reached = subgradient_step(hits, cover.weight, scale, multipliers, direction, fall)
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

"""Branch and bound, with Lagrangian bounds that also rule candidates out."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from core.arrays import Bools, Floats, Ints
from core.influence.cover import Cover, carried, steer
from core.influence.hub_table import HubTable
from core.influence.search import TOLERANCE, Search, largest, whole

# Networks up to this size are solved with no tolerance at all.
_SMALL = 1000
_ROOT_STEPS, _BRANCH_STEPS = 200, 20
# The pace is halved after so many steps without a better bound.
_PATIENCE = 10
# Trying this many sets in compiled code is quicker than branching on.
_FEW_SETS = 1e8


@dataclass(frozen=True)
class Branch:
    """The seed sets that hold `taken`, which reach `reached`, and otherwise only the cover's candidates."""

    cover: Cover | HubTable
    multipliers: Floats
    taken: tuple[int, ...] = ()
    reached: float = 0.0
    bound: float = np.inf

    def narrowed(self, kept: Ints, take: int | None = None) -> "Branch":
        cover, places = self.cover.narrowed(kept, take)
        multipliers = np.minimum(carried(self.multipliers, places, len(cover.weight)), cover.weight)
        multipliers[0] = cover.weight[0]
        taken = self.taken if take is None else (*self.taken, int(self.cover.nodes[take]))
        reached = self.reached + self.cover.weight.sum() - cover.weight.sum()
        return Branch(cover, multipliers, taken, reached, self.bound)


class Prover:
    """Sets aside what cannot beat the best seeds by more than the tolerance."""

    def __init__(self, search: Search) -> None:
        self._search = search
        self._slack = 0.0 if search.instance.size <= _SMALL else 0.99 * TOLERANCE
        # The most that anything set aside could reach.
        self._set_aside = 0.0
        # By node, the most that a hub table grants a full set of seeds with it; and the most yet checked.
        self._granted = np.zeros(search.instance.size)
        self._checked = 0.0

    @property
    def cutoff(self) -> float:
        """A bound below this is not worth pursuing."""
        return float(np.floor(self._search.total * (1 + self._slack))) + 1

    def record(self, open_bound: float) -> None:
        self._search.record(max(open_bound, self._set_aside))

    def screen(self, constant: float, prices: Floats, wanted: int) -> tuple[float, Bools]:
        """The bound `constant` plus the `wanted` best prices, and the candidates that it leaves in play."""
        best = prices[largest(prices, wanted)]
        bound = constant + best.sum()
        with_each = whole(bound - np.maximum(best[-1] - prices, 0))
        in_play = with_each >= self.cutoff
        self._set_aside = max(self._set_aside, with_each[~in_play].max(initial=0))
        return bound, in_play

    def root_of(self, cover: Cover | HubTable) -> Branch:
        """If the best seeds are optimal, λ is 1 on what they miss and 0 on what they reach twice."""
        hits = cover.hits(np.flatnonzero(np.isin(cover.nodes, self._search.seeds)))
        multipliers = cover.weight * np.select([hits < 1, hits == 1], [1.0, 0.5], 0.0)
        return self._tightened(Branch(cover, multipliers), _ROOT_STEPS)

    def finish(self, root: Branch) -> None:
        """Search a cover that holds every node still in play."""
        for explored, bound in enumerate(self._explore(root)):
            if whole(bound) < self._search.bound or explored % 200 == 0:
                self._search.monitor.say(f"Explored {explored + 1:,} branches")
                self.record(bound)

    def sift(self, table: HubTable, most_branches: int) -> Bools:
        """The candidates in any set that the table rates above the best seeds; all, if it gives up."""
        self._granted[:] = 0
        for explored, _ in enumerate(self._explore(self.root_of(table))):
            if explored > most_branches:
                return np.ones(len(table.nodes), bool)
        self._set_aside = self.cutoff - 1
        return self._granted[table.nodes] >= self.cutoff

    def _explore(self, root: Branch) -> Iterator[float]:
        """Yields the bound on what is left. Taking a seed comes first, so at most k branches are open."""
        waiting = [root]
        while waiting:
            self._search.monitor.check()
            waiting += self._split(waiting.pop())
            yield max((branch.bound for branch in waiting), default=0.0)

    def _split(self, branch: Branch) -> list[Branch]:
        cover, wanted = branch.cover, self._search.instance.seed_count - len(branch.taken)
        if len(cover.nodes) < wanted:
            return []
        gains = cover.prices(cover.weight)
        if wanted == 1:
            self._offer(branch, largest(gains, 1), branch.reached + gains.max())
            return []
        by_gains, in_play = self.screen(branch.reached, gains, wanted)
        if not in_play.any():
            return []
        branch = self._tightened(branch, _BRANCH_STEPS)
        prices = cover.prices(branch.multipliers)
        constant = branch.reached + (cover.weight - branch.multipliers).sum()
        by_prices, also_in_play = self.screen(constant, prices, wanted)
        kept = np.flatnonzero(in_play & also_in_play)
        if len(kept) < wanted:
            return []
        kept = kept[largest(prices[kept], len(kept))]
        if isinstance(cover, HubTable) and (
            wanted == 2 or _sets_within(prices[kept], wanted, by_prices - self.cutoff) < _FEW_SETS
        ):
            self._try_sets(branch, cover.narrowed(kept)[0], constant, prices[kept])
            return []
        branch = replace(branch, bound=min(branch.bound, by_gains, by_prices))
        seed = int(kept[gains[kept[:wanted]].argmax()])
        others = kept[kept != seed]
        return [branch.narrowed(others), branch.narrowed(others, seed)]

    def _try_sets(self, branch: Branch, table: HubTable, constant: float, prices: Floats) -> None:
        """Complete the branch in every way that the bound `constant` plus the falling `prices` allows."""
        wanted, granted = self._search.instance.seed_count - len(branch.taken), np.zeros(len(prices))
        for first in range(len(prices)):
            self._search.monitor.check()
            least_price, least = self.cutoff - 0.5 - constant, self.cutoff - branch.reached
            if prices[first : first + wanted].sum() < least_price:
                break
            reached, columns = table.rate_sets(first, wanted, prices, least_price, least, granted)
            if reached:
                self._offer(replace(branch, cover=table), columns, branch.reached + reached)
        if granted.any():
            np.maximum.at(self._granted, table.nodes, np.where(granted, branch.reached + granted, 0))
            np.maximum.at(self._granted, np.array(branch.taken, int), branch.reached + granted.max())

    def _tightened(self, branch: Branch, steps: int) -> Branch:
        """The branch with the best multipliers that so many subgradient steps find."""
        search, cover = self._search, branch.cover
        wanted = search.instance.seed_count - len(branch.taken)
        ceiling, scale = branch.reached + cover.weight.sum(), np.sqrt(cover.weight)
        multipliers, direction = branch.multipliers.copy(), np.zeros(len(scale))
        best, lowest, pace, idle = branch.multipliers, np.inf, 0.5, 0
        for _ in range(steps):
            search.monitor.check()
            prices = cover.prices(multipliers)
            columns = largest(prices, wanted)
            bound = ceiling - multipliers.sum() + prices[columns].sum()
            if bound < lowest:
                best, lowest, idle = multipliers.copy(), bound, 0
            elif (idle := idle + 1) == _PATIENCE:
                pace, idle = pace / 2, 0
            if whole(lowest) < self.cutoff or pace < 0.002:
                break
            push = pace * (bound - search.total)
            reached = steer(cover.hits(columns), cover.weight, scale, multipliers, direction, push)
            self._offer(branch, columns, branch.reached + reached)
        return replace(branch, multipliers=best)

    def _offer(self, branch: Branch, columns: Ints, reached: float) -> None:
        if reached <= self._search.total:
            return
        seeds = [*branch.taken, *branch.cover.nodes[columns]]
        if isinstance(branch.cover, Cover):
            self._search.offer(seeds, reached)
        elif reached > max(self._checked, self.cutoff):
            # A hub table may overstate, so the sets that it rates highest are simulated.
            self._search.try_seeds(seeds)
            self._checked = (reached + self._search.total) / 2


def _sets_within(prices: Floats, wanted: int, gap: float) -> float:
    """Roughly how many sets of `wanted` fall short of the best sum of the falling `prices` by under `gap`."""
    shortfalls = np.maximum(prices[wanted - 1] - prices, 0)
    counts = np.bincount((shortfalls * 31 / max(gap, 1)).round().astype(int).clip(0, 32), minlength=32)[:32]
    sets = np.ones(1)
    for taken in range(1, min(wanted, 20) + 1):
        sets = np.convolve(sets, counts / taken)[:32]
    return float(sets.sum()) if wanted <= 20 else np.inf

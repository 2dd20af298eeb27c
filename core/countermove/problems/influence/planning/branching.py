"""Branch and bound on a tally, depth first."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from countermove.arrays import Ints
from countermove.problems.influence.planning.incumbent import NOBODY, WORK_OF_A_CALL, Incumbent
from countermove.problems.influence.planning.relaxation import Relaxed
from countermove.problems.influence.planning.rows import Tally

# A branch starts from its parent's multipliers and emphasis, which long steps would spoil.
_ROUNDS, _PACE = 2, 0.1
# Local search gets this share of the work.
SHARE_FOR_MOVES = 0.25


@dataclass(frozen=True)
class Branch:
    """All plans made of `taken` and any of the tally's candidates. None scores over `bound`."""

    tally: Tally
    relaxed: Relaxed
    taken: Ints
    bound: float

    def narrowed(self, kept: Ints, take: Ints = NOBODY) -> "Branch":
        """With only the `kept` columns as candidates, and those to `take` as further seeds."""
        tally, places = self.tally.narrowed(kept, take)
        relaxed = self.relaxed.narrowed(self.tally, kept, places, len(tally.amounts))
        return Branch(tally, relaxed, np.append(self.taken, self.tally.cover.nodes[take]), self.bound)


def explore(best: Incumbent, root: Branch) -> Iterator[float]:
    """Look for better plans. After each branch, yields the bound on what is left of the root."""
    open_branches = [root]
    while open_branches:
        best.rows.check()
        if best.leaves_room((branch := open_branches.pop()).bound):
            open_branches += _split(best, branch)
            best.explored += 1
        yield max((each.bound for each in open_branches), default=-np.inf)


def _split(best: Incumbent, branch: Branch) -> list[Branch]:
    """What is left of a branch: nothing, a narrower one, or those without and with one more seed."""
    tally, taken, aim = branch.tally, branch.taken, best.aim
    costs, spent = best.costs[tally.cover.nodes], best.cost_of(taken)
    best.work += 3 * WORK_OF_A_CALL + 60 * tally.amounts.size
    best.offer(taken, tally.reached)
    if not len(costs):
        return []
    # With every multiplier at its weight the prices are gains, which bound a few seeds best.
    by_gains = replace(branch.relaxed, shares=np.ones(len(tally.amounts))).ceiling(tally, costs, spent)
    adds_anything = tally.cover.prices(tally.amounts.max(axis=1)) > 0
    if not (may := by_gains.sorted_out(*aim.demands(best.cutoff))[0] & adds_anything).any():
        return []
    relaxation = best.relax(tally, taken, branch.relaxed, _ROUNDS, _PACE)
    if not best.leaves_room(relaxation.bound):
        return []
    fractions = relaxation.fractions
    branch = Branch(
        tally, replace(relaxation.best, fractions=fractions), taken, min(branch.bound, relaxation.bound)
    )
    columns = best.rounded(tally, taken, fractions)
    is_better = best.offer(np.append(taken, tally.cover.nodes[columns]), tally.reach(columns))
    if is_better or best.work_on_moves < SHARE_FOR_MOVES * best.work:
        best.improve(tally, taken, columns)
    also_may, must = relaxation.ceiling.sorted_out(*aim.demands(best.cutoff))
    may &= also_may
    if must.any():
        is_possible = may[must].all() and spent + costs[must].sum() <= aim.budget
        return [branch.narrowed(np.flatnonzero(may & ~must), np.flatnonzero(must))] if is_possible else []
    if not len(kept := np.flatnonzero(may)):
        return []
    doubts = by_gains.prices * (fractions * (1.05 - fractions) + 1e-6)
    seed = kept[[doubts[kept].argmax()]]
    return [branch.narrowed(kept[kept != seed]), branch.narrowed(kept[kept != seed], seed)]

"""Local search on a tally: add seeds while that helps, then make the best swap or drop, and again."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from countermove.arrays import Bools, Floats, Ints
from countermove.problems.influence.allowance import largest
from countermove.problems.influence.planning.aims import Aim
from countermove.problems.influence.planning.rows import Tally
from countermove.solving.kernel import kernel
from countermove.tolerance import same

# Of seeds times candidates times rows. Beyond it, only the seeds that add least are tried in swaps.
_MOST_SWAPS = 60_000
# With many seeds, one pass adds this share more.
_ADDED_AT_ONCE = 0.02
_ROUNDING = 1e-11


class Merit(NamedTuple):
    """Plans compare by these in turn."""

    # The shortfall, negated: 0 for a plan that is allowed.
    nearness: float
    score: float
    tie_break: float

    def beats(self, other: "Merit") -> bool:
        """By more than rounding, unless that makes the plan allowed."""
        if (self.nearness == 0) != (other.nearness == 0):
            return self.nearness == 0
        return next(
            (
                own > theirs
                for own, theirs in zip(self, other, strict=True)
                if not same(own, theirs, _ROUNDING)
            ),
            False,
        )


def merit_of(aim: Aim, amounts: Floats, cost: float) -> Merit:
    return Merit(-float(aim.shortfalls(amounts)), *map(float, aim.scores(amounts, np.array(cost))))


def improving(tally: Tally, aim: Aim, costs: Floats, spent: float, columns: Ints) -> Iterator[Ints]:
    """Ever better plans, from `columns` on, which must be affordable. `costs` is by column."""
    is_seed, cover = np.zeros(len(costs), bool), tally.cover
    is_seed[columns] = True
    losses: Floats = np.zeros(len(costs))
    most_swapped = max(1, _MOST_SWAPS // max(1, len(costs) * len(aim.least)))
    while len(costs):
        yield (seeds := np.flatnonzero(is_seed))
        swapped = seeds[largest(-losses[seeds] / costs[seeds], most_swapped)]
        slots = np.full(len(costs), -1)
        slots[swapped] = np.arange(len(swapped))
        amounts, changes, regained = _exchanges(cover.parent, cover.column, tally.amounts, is_seed, slots)
        amounts, cost = amounts + tally.reached, spent + float(costs[seeds].sum())
        now, losses = merit_of(aim, amounts, cost), changes[:, 0]
        gains, dues = np.where(is_seed[:, None], 0.0, changes), np.where(is_seed, np.inf, costs)
        level, benefits = _benefits(aim, now, amounts + gains, cost + dues)
        if benefits.any():
            best = largest(benefits / costs, 1 + int(_ADDED_AT_ONCE * len(seeds)))
            is_wanted = (benefits[best] > 0) & (cost + costs[best].cumsum() <= aim.budget)
            if not level:
                is_wanted &= benefits[best].cumsum() - benefits[best] < -now.nearness
            is_seed[best[is_wanted]] = True
            continue
        # The last column stands for dropping a seed with nobody in its place.
        left = amounts - changes[swapped]
        after = np.concatenate([left[:, None] + gains + regained, left[:, None]], axis=1)
        benefits = _benefits(aim, now, after, (cost - costs[swapped])[:, None] + np.append(dues, 0))[1]
        if not benefits.any():
            return
        leaving, joining = np.unravel_index(benefits.argmax(), benefits.shape)
        is_seed[swapped[leaving]] = False
        is_seed[joining : joining + 1] = True


def _benefits(aim: Aim, now: Merit, amounts: Floats, costs: Floats) -> tuple[int, Floats]:
    """The first part of the merit that any affordable move improves, and by how much each move does."""
    is_open = costs <= aim.budget
    parts = (-aim.shortfalls(amounts), *aim.scores(amounts, np.where(is_open, costs, 0.0)))
    for level, (part, present) in enumerate(zip(parts, now, strict=True)):
        benefits = np.where(
            is_open & (part > present + _ROUNDING * max(abs(present), not level)), part - present, 0.0
        )
        if benefits.any():
            return level, benefits
        is_open &= part >= present
    return len(parts), benefits


@kernel
def _exchanges(
    parent: Ints, column: Ints, amounts: Floats, is_seed: Bools, slots: Ints
) -> tuple[Floats, Floats, Floats]:
    """By row: what the seeds reach; by column, what a seed alone reaches or another would add; and for the
    seeds that have a slot, how much of what each alone reaches another column reaches too."""
    rows = amounts.shape[1]
    reached, changes = np.zeros(rows), np.zeros((len(is_seed), rows))
    regained = np.zeros((slots.max() + 1, len(is_seed), rows))
    # A group's only seed; or -1 for none, and -2 for several.
    owner = np.full(len(parent), -1, np.int32)
    for group in range(1, len(parent)):
        above = owner[np.uint32(parent[group])]
        owner[group] = (
            above if not is_seed[np.uint32(column[group])] else column[group] if above == -1 else -2
        )
    # By group, the amounts of itself and of its descendants with the same owner.
    sums = amounts.copy()
    for group in range(len(parent) - 1, 0, -1):
        own, above, last = owner[group], np.uint32(parent[group]), np.uint32(column[group])
        for row in range(rows):
            amount = sums[group, row]
            if owner[above] == own:
                sums[above, row] += amount
            else:
                reached[row] += amount
            if own == -1 or own == last:
                changes[last, row] += amount
            elif own >= 0 and slots[own] >= 0:
                regained[slots[own], last, row] += amount
        while own == last and slots[own] >= 0 and above:
            for row in range(rows):
                regained[slots[own], column[above], row] += sums[group, row]
            above = np.uint32(parent[above])
    return reached, changes, regained

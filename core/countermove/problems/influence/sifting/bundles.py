"""The bundles of one part: its sets of members that are worth enough, found depth first.

A bundle's worth is what it reaches plus its members' `extras`. Gains only shrink as a bundle grows, so a
knapsack of the old gains bounds all that may follow. A gain is brought up to date only while that bound rests
on it, and in stages, since the first few words hold most of the overlap.
"""

from collections.abc import Callable, Iterator

import numpy as np

from countermove.arrays import Floats, Ints
from countermove.problems.influence.parallel import LANES, side_by_side
from countermove.problems.influence.sifting.parts import Part
from countermove.solving.kernel import bits_in, kernel

_WORK_AT_ONCE = 20_000_000
_FOUND_AT_ONCE = 5_000
# A part with fewer words than this is searched in one lane.
_SMALL = 20_000
# A bundle is better than the last if by this share.
RISE = 1e-10
# The stages end at these shares of the words, if there are so many.
_STAGES, _FEWEST_STAGED = (0, 1 / 16, 1 / 4), 256
# The columns of `levels`, of `sums` and of a list.
_SIZE, _NEXT, _TAKEN = range(3)
_WORTH, _LEFT = range(2)
_MERIT, _COST, _MEMBER, _STAGE = range(4)
# By stage: a merit under this share of the going rate is taken no further for now.
_FAR_BEHIND = (0.5, 0.65, 0.85)

# A part's `own` with the extras, its `bits`, `heads`, `shifts` and `unit`, and where the stages end.
Model = tuple[Floats, Ints, Ints, Ints, float, Ints]


def bundles_of(
    part: Part, extras: Floats, costs: Floats, budget: float, most: int, least: Callable[[], float] | None
) -> Iterator[tuple[int, Ints, Floats]]:
    """The bundles of up to `most` that are worth `least`; without it, each that is better than the last.

    Yields the work done in each stretch, its bundles as rows of members that end in -1s, and their worth.
    """
    size, words, costs = len(part.members), len(part.shifts), costs[part.members]
    most, own = min(most, size), part.own + extras[part.members]
    cuts = (words * np.array(_STAGES if words >= _FEWEST_STAGED else [0])).astype(np.int64)
    merits = (own + part.held) / costs
    order, lanes = np.argsort(-merits, kind="stable"), LANES if least and size * words > _SMALL else 1
    model = (own, part.bits, part.heads, part.shifts, part.unit, cuts)

    def search(lane: int) -> Iterator[tuple[int, Ints, Floats]]:
        lists, newest = np.zeros((most + 1, size, 4)), np.zeros(words, np.uint64)
        lists[0, :, :_STAGE] = np.column_stack([merits[order], costs[order], order])
        free = np.full((most + 1, words), ~np.uint64(0))
        levels, sums = np.zeros((most + 1, 3), np.int64), np.zeros((most + 1, 2))
        levels[0, _SIZE], sums[0, _LEFT], depth, best = size, budget, 0, 0.0
        found, worths = np.empty((_FOUND_AT_ONCE, most), np.int32), np.empty(_FOUND_AT_ONCE)
        while depth >= 0:
            state = (lists, free, newest, levels, sums, lane, lanes, depth)
            depth, best, made, work = _grow(
                model, *state, least() if least else best, not least, found, worths
            )
            yield work, np.append(part.members, -1).astype(np.int32)[found[:made]], worths[:made].copy()

    return side_by_side([search(lane) for lane in range(lanes)])


@kernel
def _knapsack(listed: Floats, left: float, floor: float) -> tuple[float, float, int]:
    """The most that `left` buys from a list or at the rate `floor`.

    Returns that, the last rate paid, and where the purchase ends.
    """
    worth = 0.0
    for at in range(len(listed)):
        merit, cost = listed[at, _MERIT], listed[at, _COST]
        if merit <= floor:
            return worth + floor * left, floor, at
        if cost >= left:
            return worth + merit * left, merit, at + 1
        worth, left = worth + merit * cost, left - cost
    return worth + floor * left, floor, len(listed)


@kernel
def _common(row: Ints, mask: Ints, shifts: Ints, first: int, last: int) -> int:
    total = np.uint64(0)
    for word in range(np.uint64(first), np.uint64(min(last, len(row)))):
        total += bits_in(mask[word] & row[word]) << shifts[word]
    return np.int64(total)  # type: ignore[return-value]


@kernel
def _refine(entry: Floats, model: Model, free: Ints, newest: Ints) -> int:
    """Take a merit one stage further. The last is exact. Returns the work."""
    own, bits, heads, shifts, unit, cuts = model
    member, stage = np.int64(entry[_MEMBER]), np.int64(entry[_STAGE]) + 1
    row, entry[_STAGE] = bits[member] if member < len(bits) else heads[member - len(bits)], stage
    if stage < len(cuts):
        entry[_MERIT] -= unit * _common(row, newest, shifts, cuts[stage - 1], cuts[stage]) / entry[_COST]
        return 40 + (cuts[stage] - cuts[stage - 1]) // 4
    gain = own[member] + unit * _common(row, free, shifts, cuts[0], len(row))
    entry[_MERIT] = min(entry[_MERIT], gain / entry[_COST])
    return 40 + len(row) // 4


@kernel
def _swap(listed: Floats, one: int, other: int) -> None:
    for column in range(4):
        listed[one, column], listed[other, column] = listed[other, column], listed[one, column]


@kernel
def _sort(listed: Floats) -> None:
    """Shell's sort, by falling merit."""
    gap = len(listed)
    while gap > 1:
        gap = max(1, gap // 3)
        for at in range(gap, len(listed)):
            while at >= gap and listed[at - gap, _MERIT] < listed[at, _MERIT]:
                _swap(listed, at - gap, at)
                at -= gap


@kernel
def _relist(
    old: Floats, new: Floats, left: float, needed: float, model: Model, free: Ints, newest: Ints
) -> tuple[int, int]:
    """List anew those that could help to gain what is `needed`. Returns how many, and the work."""
    stages, first, size, work = len(model[5]), 0, 0, 0
    # Until the knapsack falls short, or rests on exact gains alone.
    while True:
        while first < len(old) and old[first, _COST] > left:
            first += 1
        floor = max(old[first, _MERIT], 0.0) if first < len(old) else 0.0
        worth, rate, end = _knapsack(new[:size], left, floor)
        if worth < needed:
            return 0, work
        at = 0
        while at < end and new[at, _STAGE] == stages:
            at += 1
        if at == end:
            if rate > floor or floor == 0:
                break
            for column in range(4):
                new[size, column] = old[first, column] * (column != _STAGE)
            at, size, first = size, size + 1, first + 1
        work += _refine(new[at], model, free, newest)
        while at and new[at - 1, _MERIT] < new[at, _MERIT]:
            _swap(new, at - 1, at)
            at -= 1
        while at + 1 < size and new[at, _MERIT] < new[at + 1, _MERIT]:
            _swap(new, at, at + 1)
            at += 1
    for later in range(first, len(old)):
        for column in range(4):
            new[size, column] = old[later, column] * (column != _STAGE)
        size += old[later, _COST] <= left
    kept = 0
    for at in range(size):
        while (rate - new[at, _MERIT]) * new[at, _COST] <= worth - needed:
            stage = np.int64(new[at, _STAGE])
            if stage == stages or (stages > 1 and new[at, _MERIT] < _FAR_BEHIND[stage] * rate):
                _swap(new, kept, at)
                kept += 1
                break
            work += _refine(new[at], model, free, newest)
    _sort(new[:kept])
    return kept, work + 50 * size


@kernel
def _grow(
    model: Model,
    lists: Floats,
    free: Ints,
    newest: Ints,
    levels: Ints,
    sums: Floats,
    lane: int,
    lanes: int,
    depth: int,
    least: float,
    rising: bool,
    found: Ints,
    worths: Floats,
) -> tuple[int, float, int, int]:
    """Go on with the search. Returns its depth, or -1 at the end; `least`; how many it found; its work.

    Each depth lists the members that may come next by their merit: at least their gain for the cost.
    """
    own, bits, heads, shifts, unit, cuts = model
    made = work = 0
    while depth >= 0 and work < _WORK_AT_ONCE and made < len(worths):
        size, at, listed, below = levels[depth, _SIZE], levels[depth, _NEXT], lists[depth], depth + 1
        worth, more, left = sums[depth, _WORTH], 0.0, 0.0
        while at < size:
            left, work = sums[depth, _LEFT] - listed[at, _COST], work + 10
            more = _knapsack(listed[at + 1 : size], left, 0.0)[0]
            is_mine = depth or at % lanes == lane
            if is_mine and worth + listed[at, _MERIT] * listed[at, _COST] + more >= least:
                break
            at += 1
        if at == size:
            depth -= 1
            continue
        member, at = np.int64(listed[at, _MEMBER]), at + 1
        levels[depth, _NEXT], levels[depth, _TAKEN], work = at, member, work + 100 + len(shifts)
        row = bits[member] if member < len(bits) else heads[member - len(bits)]
        above, under = free[depth], free[below]
        worth += own[member] + unit * _common(row, above, shifts, cuts[0], len(row))
        if worth >= least:
            for level in range(found.shape[1]):
                found[made, level] = levels[level, _TAKEN] if level <= depth else -1
            worths[made], made = worth, made + 1
            least = worth * (1 + RISE) + RISE if rising else least
        if below == found.shape[1] or worth + more < least:
            continue
        for word in range(np.uint64(len(row))):
            newest[word], under[word] = above[word] & row[word], above[word] & ~row[word]
        for word in range(np.uint64(len(row)), np.uint64(len(shifts))):
            newest[word], under[word] = 0, above[word]
        size, done = _relist(listed[at:size], lists[below], left, least - worth, model, under, newest)
        work += done
        if size:
            depth = below
            levels[depth, _SIZE], levels[depth, _NEXT] = size, 0
            sums[depth, _WORTH], sums[depth, _LEFT] = worth, left
    return depth, least, made, work

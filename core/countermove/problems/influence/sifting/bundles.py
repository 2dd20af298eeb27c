"""Listing one part's bundles, the subsets of its members, whose price reaches a threshold.

The search is depth first, and prunes by the knapsack bound and the reduced-cost rule. A member's gain is what
it would add to the bundle's price. Gains only fall as a bundle grows, so an old gain is an upper bound. It is
brought up to date only if a bound depends on it, and in stages, since the first words hold most overlap.
"""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from countermove.arrays import Floats, Ints
from countermove.problems.influence.parallel import LANES, side_by_side
from countermove.problems.influence.sifting.parts import Part
from countermove.solving.kernel import bits_in, kernel

# The search pauses after so much work, or so many bundles.
_WORK_AT_ONCE, _FOUND_AT_ONCE = 20_000_000, 5_000
# A part with up to so many words in all its rows is searched in one lane.
_MOST_WORDS_IN_ONE_LANE = 20_000
# In the search for the best price, a bundle counts as better if by this much, both relative and absolute.
LEAST_RISE = 1e-10
# The stages start at these shares of a row's words. Rows with fewer words than this have one stage.
_STAGE_STARTS, _FEWEST_WORDS_FOR_STAGES = (0, 1 / 16, 1 / 4), 256
# By stages done: a ratio under this share of the critical ratio is not worth the next stage yet.
_FAR_BEHIND = (0.5, 0.65, 0.85)

Records = NDArray[np.void]
# A member that may join the bundle. Lists of them are sorted by falling ratio.
_ITEM = np.dtype(
    [
        ("ratio", float),  # at least its gain divided by its cost; exact once all stages are done
        ("cost", float),
        ("member", np.int64),
        ("stages_done", np.int64),
    ],
    align=True,
)
# The search at one depth, where the bundle has that many members.
_LEVEL = np.dtype(
    [
        ("price", float),
        ("money_left", float),
        ("size", np.int64),  # of its list of items
        ("next", np.int64),  # the place in that list to try next
        ("taken", np.int64),  # the member that leads to the next depth
    ],
    align=True,
)


class _Pricing(NamedTuple):
    """A bundle's price is the sum of its members' `additive`, plus the weight of the union of their bits."""

    additive: Floats
    # As in `Part`.
    full_rows: Ints
    short_rows: Ints
    shifts: Ints
    unit: float
    # The word at which each stage starts.
    stage_starts: Ints


def bundles_of(
    part: Part,
    adjustments: Floats,
    costs: Floats,
    budget: float,
    most_seeds: int,
    threshold: Callable[[], float] | None,
) -> Iterator[tuple[int, Ints, Floats]]:
    """The affordable bundles whose price reaches `threshold`; without one, each that beats the last.

    A bundle's price is its reach, as `Part` bounds it, plus its members' `adjustments`. At each pause this
    yields the work done, the bundles found as rows of nodes padded with -1, and their prices.
    """
    size, words, costs = len(part.members), len(part.shifts), costs[part.members]
    most_seeds, additive = min(most_seeds, size), part.unshared + adjustments[part.members]
    shares = _STAGE_STARTS if words >= _FEWEST_WORDS_FOR_STAGES else (0,)
    stage_starts = (words * np.array(shares)).astype(np.int64)
    pricing = _Pricing(additive, part.full_rows, part.short_rows, part.shifts, part.unit, stage_starts)
    ratios = (additive + part.in_bits) / costs
    order = np.argsort(-ratios, kind="stable")
    lanes = LANES if threshold and size * words > _MOST_WORDS_IN_ONE_LANE else 1

    def search(lane: int) -> Iterator[tuple[int, Ints, Floats]]:
        items, levels = np.zeros((most_seeds + 1, size), _ITEM), np.zeros(most_seeds + 1, _LEVEL)
        items["ratio"][0], items["cost"][0], items["member"][0] = ratios[order], costs[order], order
        levels["size"][0], levels["money_left"][0] = size, budget
        unreached, just_reached = np.full((most_seeds + 1, words), ~np.uint64(0)), np.zeros(words, np.uint64)
        found, prices = np.empty((_FOUND_AT_ONCE, most_seeds), np.int32), np.empty(_FOUND_AT_ONCE)
        state, depth, to_beat = (items, levels, unreached, just_reached, lane, lanes), 0, 0.0
        while depth >= 0:
            depth, to_beat, count, work = _resume(
                pricing, *state, depth, threshold() if threshold else to_beat, not threshold, found, prices
            )
            yield work, np.append(part.members, -1).astype(np.int32)[found[:count]], prices[:count].copy()

    return side_by_side([search(lane) for lane in range(lanes)])


@kernel
def _knapsack(items: Records, money: float, other_ratio: float) -> tuple[float, float, int]:
    """The fractional knapsack: the most that `money` gains from `items`, and any amount at `other_ratio`.

    Returns that, the critical ratio (of the last money spent), and how many of the items are bought.
    """
    gain = 0.0
    for at in range(len(items)):
        ratio, cost = items[at].ratio, items[at].cost
        if ratio <= other_ratio:
            return gain + other_ratio * money, other_ratio, at
        if cost >= money:
            return gain + ratio * money, ratio, at + 1
        gain, money = gain + ratio * cost, money - cost
    return gain + other_ratio * money, other_ratio, len(items)


@kernel
def _common_units(row: Ints, mask: Ints, shifts: Ints, first: int, last: int) -> int:
    """The weight, in units, of the bits that `row` and `mask` both have from word `first` up to `last`."""
    total = np.uint64(0)
    for word in range(np.uint64(first), np.uint64(min(last, len(row)))):
        total += bits_in(mask[word] & row[word]) << shifts[word]
    return np.int64(total)  # type: ignore[return-value]


@kernel
def _update_ratio(items: Records, at: int, pricing: _Pricing, unreached: Ints, just_reached: Ints) -> int:
    """Do an item's next stage. Returns the work.

    An early stage takes off what the newest member reached in that stage's words. The last counts afresh.
    """
    additive, full_rows, short_rows, shifts, unit, stage_starts = pricing
    item = items[at]
    member, stage = item.member, item.stages_done + 1
    row = full_rows[member] if member < len(full_rows) else short_rows[member - len(full_rows)]
    item.stages_done = stage
    if stage < len(stage_starts):
        first, last = stage_starts[stage - 1], stage_starts[stage]
        item.ratio -= unit * _common_units(row, just_reached, shifts, first, last) / item.cost
        return 40 + (last - first) // 4
    # A plain 0 for the first word would make numba compile a second `_common_units`.
    gain = additive[member] + unit * _common_units(row, unreached, shifts, stage_starts[0], len(row))
    item.ratio = min(item.ratio, gain / item.cost)
    return 40 + len(row) // 4


@kernel
def _swap(items: Records, first: int, second: int) -> None:
    # Field by field, since a record is a view of its array.
    one, other = items[first], items[second]
    one.ratio, other.ratio = other.ratio, one.ratio
    one.cost, other.cost = other.cost, one.cost
    one.member, other.member = other.member, one.member
    one.stages_done, other.stages_done = other.stages_done, one.stages_done


@kernel
def _sort(items: Records) -> None:
    """Shell's sort, by falling ratio."""
    gap = len(items)
    while gap > 1:
        gap = max(1, gap // 3)
        for at in range(gap, len(items)):
            while at >= gap and items[at - gap].ratio < items[at].ratio:
                _swap(items, at - gap, at)
                at -= gap


@kernel
def _list_next_items(
    old: Records,
    new: Records,
    money: float,
    needed: float,
    pricing: _Pricing,
    unreached: Ints,
    just_reached: Ints,
) -> tuple[int, int]:
    """After a member has joined, list in `new` the `old` items that could help `money` gain what is `needed`.

    Returns how many they are, and the work.
    """
    stages, moved, size, work = len(pricing.stage_starts), 0, 0, 0
    # Knapsack bound: move items over and update them until it falls short, or buys only exact gains.
    while True:
        while moved < len(old) and old[moved].cost > money:
            moved += 1
        best_old_ratio = max(old[moved].ratio, 0.0) if moved < len(old) else 0.0
        knapsack, critical_ratio, bought = _knapsack(new[:size], money, best_old_ratio)
        if knapsack < needed:
            return 0, work
        at = 0
        while at < bought and new[at].stages_done == stages:
            at += 1
        if at == bought:
            if critical_ratio > best_old_ratio or best_old_ratio == 0:
                break
            new[size] = old[moved]
            new[size].stages_done = 0
            at, size, moved = size, size + 1, moved + 1
        work += _update_ratio(new, at, pricing, unreached, just_reached)
        while at and new[at - 1].ratio < new[at].ratio:
            _swap(new, at - 1, at)
            at -= 1
        while at + 1 < size and new[at].ratio < new[at + 1].ratio:
            _swap(new, at, at + 1)
            at += 1
    for later in range(moved, len(old)):
        new[size] = old[later]
        new[size].stages_done = 0
        size += old[later].cost <= money
    # Reduced-cost rule: update each item until the rule drops it, or more updating is not worth while.
    kept = 0
    for at in range(size):
        while (critical_ratio - new[at].ratio) * new[at].cost <= knapsack - needed:
            done = new[at].stages_done
            if done == stages or (stages > 1 and new[at].ratio < _FAR_BEHIND[done] * critical_ratio):
                _swap(new, kept, at)
                kept += 1
                break
            work += _update_ratio(new, at, pricing, unreached, just_reached)
    _sort(new[:kept])
    return kept, work + 50 * size


@kernel
def _resume(
    pricing: _Pricing,
    items: Records,
    levels: Records,
    unreached: Ints,
    just_reached: Ints,
    lane: int,
    lanes: int,
    depth: int,
    threshold: float,
    only_better: bool,
    found: Ints,
    prices: Floats,
) -> tuple[int, float, int, int]:
    """Search until the next pause, writing bundles to `found` and `prices`.

    `items`, `levels` and the bits still `unreached` are by depth. The lanes share out the first members.
    With `only_better`, each bundle found raises the threshold. Returns the depth to resume at, or -1 at the
    end; the threshold; the number of bundles found; and the work.
    """
    additive, full_rows, short_rows, shifts, unit, stage_starts = pricing
    count = work = 0
    while depth >= 0 and work < _WORK_AT_ONCE and count < len(prices):
        level, listed = levels[depth], items[depth]
        size, at, price, knapsack, money = level.size, level.next, level.price, 0.0, 0.0
        while at < size:
            money, work = level.money_left - listed[at].cost, work + 10
            knapsack = _knapsack(listed[at + 1 : size], money, 0.0)[0]
            is_in_lane = depth or at % lanes == lane
            if is_in_lane and price + listed[at].ratio * listed[at].cost + knapsack >= threshold:
                break
            at += 1
        if at == size:
            depth -= 1
            continue
        member, at = listed[at].member, at + 1
        level.next, level.taken, work = at, member, work + 100 + len(shifts)
        row = full_rows[member] if member < len(full_rows) else short_rows[member - len(full_rows)]
        before, after = unreached[depth], unreached[depth + 1]
        price += additive[member] + unit * _common_units(row, before, shifts, stage_starts[0], len(row))
        if price >= threshold:
            for each in range(found.shape[1]):
                found[count, each] = levels[each].taken if each <= depth else -1
            prices[count], count = price, count + 1
            threshold = price * (1 + LEAST_RISE) + LEAST_RISE if only_better else threshold
        if depth + 1 == found.shape[1] or price + knapsack < threshold:
            continue
        for word in range(np.uint64(len(row))):
            just_reached[word], after[word] = before[word] & row[word], before[word] & ~row[word]
        for word in range(np.uint64(len(row)), np.uint64(len(shifts))):
            just_reached[word], after[word] = 0, before[word]
        size, listing_work = _list_next_items(
            listed[at:size], items[depth + 1], money, threshold - price, pricing, after, just_reached
        )
        work += listing_work
        if size:
            depth += 1
            level = levels[depth]
            level.size, level.next, level.price, level.money_left = size, 0, price, money
    return depth, threshold, count, work

"""Combining bundles, at most one from each part, so that they set off the scenarios' main cascades.

The search is depth first, with those that reach most in the hubs first: what is left to complete a set soon
falls short. Money is charged for at a rate, and a bundle is tried only if three bounds allow it:

- its price by the multipliers, with the best price of each part that follows;
- the same for profits, less a toll on the hubs missed, set as low as still has them hit;
- the same with no toll, less what the hubs lack and the money left cannot buy.
"""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from countermove.arrays import Floats, Ints
from countermove.problems.influence.lists import Lists
from countermove.problems.influence.parallel import LANES, side_by_side
from countermove.problems.influence.sifting.hubs import Hubs
from countermove.solving.kernel import bits_in, kernel

_WORK_AT_ONCE = 20_000_000
_FOUND_AT_ONCE = 100
# The toll falls a little further than it need, so that it falls seldom.
_TOLL_FALL = 0.95
# A list shorter than this is rated again once it is known what the hubs truly lack.
_SHORT = 500
# The columns of `levels`, of `sums`, of `notes` and of `tops`.
_SIZE, _NEXT, _TAKEN, _IS_SETTLED = range(4)
_PROFITS, _PRICES, _LEFT, _LACK, _OVERLAP = range(5)
_RATING, _GAIN, _PROFIT, _TOLL, _BY_TOLL, _BY_PRICE, _BY_GAIN, _BEST_GAIN = range(8)
_TOP, _TOP_GAIN, _TOP_PROFIT, _TOP_PRICE = range(4)


class Offers(NamedTuple):
    """Bundles and single nodes."""

    # Rows of nodes that end in -1s.
    members: Ints
    parts: Ints
    costs: Floats
    # What each reaches off the hubs; and that with what the multipliers pay in them, less its cost.
    profits: Floats
    prices: Floats
    # What its members reach in the hubs, one by one.
    amounts: Floats

    def only(self, rows: Ints) -> "Offers":
        return Offers._make(each.take(rows, axis=0) for each in self)


class Terms(NamedTuple):
    """Seeds reach at most `granted` plus their profits, and `constant` plus their prices."""

    budget: float
    most: int
    rate: float
    granted: float
    constant: float
    # By node: what it reaches off the hubs, and what of that it shares with others, if that was kept.
    reaches: Floats
    shared: Lists
    hubs: Hubs


class _Stack(NamedTuple):
    """By depth: the offers that may come next, what is noted on them, and how things stand."""

    lists: Ints
    notes: Floats
    # The list's length, the next place in it (-1 before it is rated), the offer that led here, and whether
    # that is settled.
    levels: Ints
    sums: Floats
    missed: Ints
    lacks: Floats


def combinations_of(offers: Offers, terms: Terms, least: Callable[[], float]) -> Iterator[tuple[int, Ints]]:
    """Yields the work done in each stretch, and its sets that may reach `least`, with -1s among them."""
    hubs, depths, size = terms.hubs, terms.most + 2, len(offers.costs)
    offers = offers.only(np.argsort(-offers.amounts, kind="stable"))
    hits, rates = np.zeros((size, len(hubs.losses)), np.uint64), _rates(offers, terms.rate)
    _unite(offers.members, hubs.hits, hits)

    def search(lane: int) -> Iterator[tuple[int, Ints]]:
        stack = _Stack(
            *(np.zeros((depths, size), np.int32), np.zeros((depths, size, 8))),
            *(np.zeros((depths, 4), np.int64), np.zeros((depths, 5))),
            *(np.tile(hubs.everywhere, (depths, 1)), np.tile(hubs.weights, (depths, 1))),
        )
        stack.lists[0], stack.levels[0] = np.arange(size), (size, -1, -1, 0)
        stack.sums[0, :_OVERLAP] = terms.granted, terms.constant, terms.budget, hubs.weights.sum()
        tops = np.zeros((offers.parts.max(initial=0) + 1, 4))
        times = np.zeros(len(terms.shared.weights), np.uint8)
        found, depth = np.empty((_FOUND_AT_ONCE, terms.most), np.int32), 0
        while depth >= 0:
            depth, made, work = _combine(
                offers, hits, terms, rates, stack, tops, times, lane, LANES, depth, least(), found
            )
            yield work, np.where(found[:made, :, None] < 0, -1, offers.members[found[:made]])

    return side_by_side([search(lane) for lane in range(LANES)])


def _rates(offers: Offers, rate: float) -> Floats:
    """Rising sums of money, and the rate to charge when no more is left: a bundle then ousts a good buy."""
    surplus = offers.profits - rate * offers.costs
    best = np.flatnonzero(surplus > 0)
    best = best[np.argsort(-surplus[best], kind="stable")]
    best = best[np.unique(offers.parts[best], return_index=True)[1]]
    merits = offers.profits[best] / offers.costs[best]
    order = np.argsort(-merits, kind="stable")
    spent = offers.costs[best][order].cumsum() + offers.costs.min(initial=np.inf)
    # Beside a rate far above the rest, rounding would drown the bound.
    return np.array([[*(spent * (1 + 1e-9)), np.inf], [*np.minimum(merits[order], 100 * rate), rate]])


@kernel
def _unite(members: Ints, hits: Ints, united: Ints) -> None:
    for offer in range(len(members)):
        for node in members[offer]:
            for word in range(hits.shape[1] if node >= 0 else 0):
                united[offer, word] |= hits[node, word]


@kernel
def _lowered(
    parts: Ints, listed: Ints, notes: Floats, tops: Floats, active: Ints, toll: float
) -> tuple[float, float, float, int]:
    """Lower the toll until some part changes its best offer, of those that are `active`.

    Returns the toll, the sums of the parts' best scores and of their gains, and how many stay active.
    """
    lower = 0.0
    for at in active:
        part, gain = parts[listed[at]], notes[at, _GAIN]
        top_gain = tops[part, _TOP_GAIN]
        top_profit = tops[part, _TOP] - toll * top_gain
        if gain < top_gain and notes[at, _PROFIT] - top_profit > lower * (top_gain - gain):
            lower = (notes[at, _PROFIT] - top_profit) / (top_gain - gain)
        if top_gain > 0 and -top_profit > lower * top_gain:
            lower = -top_profit / top_gain
    toll, total, slope, kept = _TOLL_FALL * min(lower, toll), 0.0, 0.0, 0
    for at in active:
        tops[parts[listed[at]], _TOP] = tops[parts[listed[at]], _TOP_GAIN] = 0.0
    for at in active:
        part, gain = parts[listed[at]], notes[at, _GAIN]
        score = notes[at, _PROFIT] + toll * gain
        if score > 0 and score >= tops[part, _TOP_PROFIT]:
            active[kept], kept = at, kept + 1
            if score > tops[part, _TOP]:
                total, slope = total + score - tops[part, _TOP], slope + gain - tops[part, _TOP_GAIN]
                tops[part, _TOP], tops[part, _TOP_GAIN] = score, gain
    return toll, total, slope, kept


@kernel
def _rate(
    offers: Offers, hits: Ints, losses: Floats, rate: float, stack: _Stack, depth: int, tops: Floats
) -> None:
    """Note for each offer listed the bounds on sets that take it next, and then only later ones.

    Going back from the end, the toll only falls, so an offer that once pays less than nothing always will.
    """
    _, parts, costs, profits, prices, amounts = offers
    listed, active = stack.lists[depth, : stack.levels[depth, _SIZE]], stack.lists[depth + 1]
    notes, lost, left, lack = stack.notes[depth], 0.0, stack.sums[depth, _LEFT], stack.sums[depth, _LACK]
    for at in range(len(listed)):
        notes[at, _GAIN] = 0.0
    for word in range(len(losses)):
        bits, loss = stack.missed[depth, word], losses[word]
        lost += loss * np.int64(bits_in(bits))
        for at in range(len(listed) if bits else 0):
            notes[at, _GAIN] += loss * np.int64(bits_in(bits & hits[np.uint32(listed[at]), word]))
    granted, by_price = stack.sums[depth, _PROFITS] + rate * left, stack.sums[depth, _PRICES]
    by_profit, toll, total, slope, count = granted, 0.0, 0.0, 0.0, 0
    best_buy = best_gain = 0.0
    if lost > 0:
        toll = min(1.0, rate * left / lost) if rate else 1.0
    for at in range(len(listed) - 1, -1, -1):
        offer = np.uint32(listed[at])
        part, gain, cost = np.uint32(parts[offer]), notes[at, _GAIN], costs[offer]
        profit = profits[offer] - rate * cost
        notes[at, _PROFIT], score = profit, profit + toll * gain
        by_toll = granted - toll * lost + total - tops[part, _TOP] + score
        priced = by_price - tops[part, _TOP_PRICE] + prices[offer]
        untolled = by_profit - tops[part, _TOP_PROFIT] + profit
        unhit = lost - gain - best_gain * (left - cost)
        short = max(0.0, lack - amounts[offer] - best_buy * (left - cost), unhit)
        notes[at, _RATING] = min(by_toll, priced, untolled - short)
        notes[at, _BY_GAIN], notes[at, _BEST_GAIN] = untolled - unhit, best_gain
        notes[at, _TOLL], notes[at, _BY_TOLL], notes[at, _BY_PRICE] = toll, by_toll, priced
        if amounts[offer] > best_buy * cost:
            best_buy = amounts[offer] / cost
        if gain > best_gain * cost:
            best_gain = gain / cost
        if prices[offer] > tops[part, _TOP_PRICE]:
            by_price, tops[part, _TOP_PRICE] = priced, prices[offer]
        if score <= tops[part, _TOP_PROFIT]:
            continue
        active[count], count = at, count + 1
        if profit > tops[part, _TOP_PROFIT]:
            by_profit, tops[part, _TOP_PROFIT] = by_profit + profit - tops[part, _TOP_PROFIT], profit
        if score > tops[part, _TOP]:
            total, slope = total + score - tops[part, _TOP], slope + gain - tops[part, _TOP_GAIN]
            tops[part, _TOP], tops[part, _TOP_GAIN] = score, gain
        while slope > lost and toll > 0:
            toll, total, slope, count = _lowered(parts, listed, notes, tops, active[:count], toll)
    for offer in listed:
        for column in range(4):
            tops[np.uint32(parts[np.uint32(offer)]), column] = 0.0


@kernel
def _count(members: Ints, shared: Lists, times: Ints, is_in: bool) -> tuple[float, int]:
    """Count a bundle's members in, or out. Returns the weight that they found reached, and the work."""
    starts, elements, weights = shared
    twice, work = 0.0, 0
    for node in members:
        if 0 <= node < len(starts) - 1:
            work += starts[node + 1] - starts[node]
            for at in range(np.uint64(starts[node]), np.uint64(starts[node + 1])):
                element = np.uint32(elements[at])
                if is_in and times[element]:
                    twice += weights[element]
                times[element] += 1 if is_in else -1
    return twice, work


@kernel
def _settle(offers: Offers, terms: Terms, stack: _Stack, depth: int, times: Ints) -> int:
    """Count the last offer taken exactly, but for overlaps within a hub. Returns the work."""
    level, sums, lacks, amounts = stack.levels[depth], stack.sums[depth], stack.lacks, terms.hubs.amounts
    members, lack = offers.members[level[_TAKEN]], 0.0
    twice, work = _count(members, terms.shared, times, True)
    for hub in range(lacks.shape[1]):
        lacks[depth, hub] = lacks[depth - 1, hub]
    for node in members:
        if node >= 0:
            twice, work = twice - terms.reaches[node], work + 50 + lacks.shape[1]
            for hub in range(lacks.shape[1]):
                lacks[depth, hub] = max(0.0, lacks[depth, hub] - amounts[node, hub])
    for hub in range(lacks.shape[1]):
        lack += lacks[depth, hub]
    if lack > sums[_LACK] and level[_SIZE] < _SHORT:
        level[_NEXT] = -1
    sums[_OVERLAP], sums[_LACK], level[_IS_SETTLED] = max(0.0, offers.profits[level[_TAKEN]] + twice), lack, 1
    return work


@kernel
def _take(offers: Offers, hits: Ints, stack: _Stack, depth: int, at: int, last: int, least: float) -> None:
    """Fill in the next depth, with those after place `at` and before `last` that could still help."""
    _, parts, costs, profits, prices, amounts = offers
    lists, notes, levels, sums, missed, _ = stack
    offer, below, size, overlap = lists[depth, at], depth + 1, 0, sums[depth, _OVERLAP]
    by_price, by_toll = (
        least + overlap - notes[depth, at, _BY_PRICE],
        least + overlap - notes[depth, at, _BY_TOLL],
    )
    by_gain, best_gain = least + overlap - notes[depth, at, _BY_GAIN], notes[depth, at, _BEST_GAIN]
    left, toll = sums[depth, _LEFT] - costs[offer], notes[depth, at, _TOLL]
    for later in range(at + 1, last):
        other = np.uint32(lists[depth, later])
        lists[below, size] = other
        size += (
            (costs[other] <= left)
            & (parts[other] != parts[offer])
            & (prices[other] >= by_price)
            & (notes[depth, later, _PROFIT] + toll * notes[depth, later, _GAIN] >= by_toll)
            & (notes[depth, later, _GAIN] - best_gain * costs[other] >= by_gain)
        )
    for word in range(missed.shape[1]):
        missed[below, word] = missed[depth, word] & ~hits[offer, word]
    sums[below, _PROFITS] = sums[depth, _PROFITS] - overlap + profits[offer]
    sums[below, _PRICES] = sums[depth, _PRICES] - overlap + prices[offer]
    sums[below, _LACK] = max(0.0, sums[depth, _LACK] - amounts[offer])
    sums[below, _LEFT], sums[below, _OVERLAP] = left, 0.0
    levels[below, _SIZE], levels[below, _NEXT] = size, -1
    levels[below, _TAKEN], levels[below, _IS_SETTLED] = offer, 0


@kernel
def _combine(
    offers: Offers,
    hits: Ints,
    terms: Terms,
    rates: Floats,
    stack: _Stack,
    tops: Floats,
    times: Ints,
    lane: int,
    lanes: int,
    depth: int,
    least: float,
    found: Ints,
) -> tuple[int, int, int]:
    """Go on with the search. Returns its depth, or -1 at the end; how many sets it found; its work.

    Most offers taken lead nowhere, and are never settled.
    """
    levels, sums, notes, made, work = stack.levels, stack.sums, stack.notes, 0, 0
    while depth >= 0 and work < _WORK_AT_ONCE and made < len(found):
        size, at, step = levels[depth, _SIZE], max(0, levels[depth, _NEXT]), 0
        if levels[depth, _NEXT] < 0 and size:
            while rates[0, step] < sums[depth, _LEFT]:
                step += 1
            _rate(offers, hits, terms.hubs.losses, rates[1, step], stack, depth, tops)
            work += 500 + size * (20 + hits.shape[1])
        needed = least + sums[depth, _OVERLAP]
        while at < size and (notes[depth, at, _RATING] < needed or (not depth and at % lanes != lane)):
            at += 1
        levels[depth, _NEXT], is_enough = at, sums[depth, _PROFITS] - sums[depth, _LACK] >= least
        if depth and not levels[depth, _IS_SETTLED] and (at < size or is_enough):
            work += 2 * _settle(offers, terms, stack, depth, times)
            if sums[depth, _PROFITS] - sums[depth, _OVERLAP] - sums[depth, _LACK] >= least:
                for level in range(terms.most):
                    found[made, level] = levels[level + 1, _TAKEN] if level < depth else -1
                made += 1
        elif at < size:
            _take(offers, hits, stack, depth, at, size if depth + 1 < terms.most else at, least)
            levels[depth, _NEXT], work = at + 1, work + 200 + 4 * (size - at)
            depth += 1
        else:
            if levels[depth, _IS_SETTLED]:
                _count(offers.members[levels[depth, _TAKEN]], terms.shared, times, False)
            depth -= 1
    return depth, made, work

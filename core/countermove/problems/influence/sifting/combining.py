"""Searching the ways to take at most one bundle from each part, for the sets that may reach a threshold.

The search is depth first. A bundle is tried only if the price, profit, shortfall, hit and penalty bounds all
allow it. Those that reach most inside the hubs come first, so that what may follow soon falls short.
"""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from countermove.arrays import Floats, Ints
from countermove.problems.influence.lists import Lists
from countermove.problems.influence.parallel import LANES, side_by_side
from countermove.problems.influence.sifting.bundles import Records
from countermove.problems.influence.sifting.hubs import Hubs
from countermove.solving.kernel import bits_in, kernel

# The search pauses after so much work, or so many sets.
_WORK_AT_ONCE, _FOUND_AT_ONCE = 20_000_000, 100
# The penalty is lowered a little further than it need be, so that it is lowered seldom.
_PENALTY_OVERSHOOT = 0.95
# A list shorter than this is bounded again if the overlap correction raises the shortfall.
_SHORT_LIST = 500
_NOT_BOUNDED = -1

# The search at one depth, where that many bundles are taken.
_LEVEL = np.dtype(
    [
        # The base plus the bundles' reach outside the hubs, and the price constant plus their prices.
        # Both have the overlap of every bundle taken off, except the last one's.
        *(("reach", float), ("price", float), ("overlap", float)),
        ("shortfall", float),
        ("money_left", float),
        ("size", np.int64),  # of the list of bundles that may come next
        ("next", np.int64),  # the place in that list to try next, or _NOT_BOUNDED
        ("taken", np.int64),  # the last bundle
        ("is_corrected", bool),  # whether its overlap correction is done
    ],
    align=True,
)
# For a listed bundle: bounds on the sets that take it next, and after it only bundles listed later.
_BOUNDS = np.dtype(
    [
        ("tightest", float),  # the least of all five
        *(("price_bound", float), ("hit_bound", float), ("penalty_bound", float)),
        # The terms of those bounds that the pair rule needs.
        *(("profit", float), ("saving", float), ("penalty", float), ("best_saving_per_cost", float)),
    ],
    align=True,
)
# For a part: the best price, profit and score among its bundles listed later, or 0; and the best scorer's
# saving. A score is profit + penalty · saving.
_BEST = np.dtype([("price", float), ("profit", float), ("score", float), ("saving", float)], align=True)


class Bundles(NamedTuple):
    """One row for each bundle. A node in no part is a bundle, and a part, of its own."""

    # Rows of nodes, padded with -1.
    members: Ints
    parts: Ints
    costs: Floats
    # At least what each reaches outside the hubs, and inside them.
    outside: Floats
    inside: Floats
    prices: Floats

    def only(self, rows: Ints) -> "Bundles":
        return Bundles._make(each.take(rows, axis=0) for each in self)


class BoundData(NamedTuple):
    """What the bounds need besides the bundles."""

    budget: float
    most_seeds: int
    # What prices charge for a unit of cost.
    shadow_price: float
    # The weight of all hubs and of what the fixed seeds reach.
    base: float
    # No seeds reach more than this plus their bundles' prices.
    price_constant: float
    # By node: at least its reach outside the hubs, and the elements there that it shares (which may be cut).
    outside: Floats
    shared: Lists
    hubs: Hubs


class _Stack(NamedTuple):
    """The state of the search. Every array is by depth."""

    levels: Records
    # The bundles that may come next, and their bounds.
    lists: Ints
    bounds: Records
    # The hubs that no bundle taken hits, as bits; and each hub's shortfall, once the depth is corrected.
    unhit: Ints
    shortfalls: Floats


def combinations_of(
    bundles: Bundles, data: BoundData, threshold: Callable[[], float]
) -> Iterator[tuple[int, Ints]]:
    """At each pause, yields the work done and the sets found, each as its bundles' nodes padded with -1."""
    bundles = bundles.only(np.argsort(-bundles.inside, kind="stable"))
    hits, schedule = _hits_of(bundles, data.hubs), _shadow_price_schedule(bundles, data.shadow_price)

    def search(lane: int) -> Iterator[tuple[int, Ints]]:
        stack, bests = _new_stack(len(bundles.costs), data), np.zeros(bundles.parts.max(initial=0) + 1, _BEST)
        times = np.zeros(len(data.shared.weights), np.uint8)
        found, depth = np.empty((_FOUND_AT_ONCE, data.most_seeds), np.int32), 0
        while depth >= 0:
            depth, count, work = _resume(
                bundles, hits, data, *schedule, stack, bests, times, lane, LANES, depth, threshold(), found
            )
            yield work, np.where(found[:count, :, None] < 0, -1, bundles.members[found[:count]])

    return side_by_side([search(lane) for lane in range(LANES)])


def _new_stack(size: int, data: BoundData) -> _Stack:
    """Nothing is taken, and all `size` bundles are listed."""
    hubs, depths = data.hubs, data.most_seeds + 2
    levels, lists = np.zeros(depths, _LEVEL), np.zeros((depths, size), np.int32)
    lists[0], root = np.arange(size), levels[0]
    root["reach"], root["price"], root["shortfall"] = data.base, data.price_constant, hubs.weights.sum()
    root["money_left"], root["size"], root["next"], root["taken"] = data.budget, size, _NOT_BOUNDED, -1
    unhit, shortfalls = np.tile(hubs.all_bits, (depths, 1)), np.tile(hubs.weights, (depths, 1))
    return _Stack(levels, lists, np.zeros((depths, size), _BOUNDS), unhit, shortfalls)


def _shadow_price_schedule(bundles: Bundles, shadow_price: float) -> tuple[Floats, Floats]:
    """Rising sums of money, and the shadow price for the profit bound when at most that sum is left.

    With little left, a bundle displaces one of the parts' most profitable, so money is worth that one's reach
    for its cost. Any shadow price of 0 or more is valid.
    """
    profits = bundles.outside - shadow_price * bundles.costs
    best = np.flatnonzero(profits > 0)
    best = best[np.argsort(-profits[best], kind="stable")]
    best = best[np.unique(bundles.parts[best], return_index=True)[1]]
    ratios = bundles.outside[best] / bundles.costs[best]
    order = np.argsort(-ratios, kind="stable")
    spent = bundles.costs[best][order].cumsum() + bundles.costs.min(initial=np.inf)
    # With a shadow price far above the rest, rounding errors would swamp the bound.
    capped = np.minimum(ratios[order], 100 * shadow_price)
    return np.append(spent * (1 + 1e-9), np.inf), np.append(capped, shadow_price)


def _hits_of(bundles: Bundles, hubs: Hubs) -> Ints:
    """By bundle, the hubs that any of its members hits."""
    hits = np.zeros((len(bundles.costs), len(hubs.losses)), np.uint64)
    _unite_hits(bundles.members, hubs.hits, hits)
    return hits


@kernel
def _unite_hits(members: Ints, by_node: Ints, by_bundle: Ints) -> None:
    for bundle in range(len(members)):
        for node in members[bundle]:
            for word in range(by_node.shape[1] if node >= 0 else 0):
                by_bundle[bundle, word] |= by_node[node, word]


@kernel
def _lower_penalty(
    parts: Ints, listed: Ints, bounds: Records, bests: Records, contenders: Ints, penalty: float
) -> tuple[float, float, float, int]:
    """Lower the penalty past the next value at which some part's best scorer changes, and update `bests`.

    `contenders` are the places in the list that could still score best; those that remain move to its front.
    Returns the penalty, the sums over the parts of the best scores and of their savings, and how many remain.
    """
    next_change = 0.0
    for at in contenders:
        best, profit, saving = bests[parts[listed[at]]], bounds[at].profit, bounds[at].saving
        its_profit = best.score - penalty * best.saving
        # The best scorer gives way to a bundle that saves less, or to taking nothing from the part.
        if saving < best.saving and profit - its_profit > next_change * (best.saving - saving):
            next_change = (profit - its_profit) / (best.saving - saving)
        if best.saving > 0 and -its_profit > next_change * best.saving:
            next_change = -its_profit / best.saving
    penalty, scores, savings, kept = _PENALTY_OVERSHOOT * min(next_change, penalty), 0.0, 0.0, 0
    for at in contenders:
        best = bests[parts[listed[at]]]
        best.score = best.saving = 0.0
    for at in contenders:
        best, saving = bests[parts[listed[at]]], bounds[at].saving
        score = bounds[at].profit + penalty * saving
        if score > 0 and score >= best.profit:
            contenders[kept], kept = at, kept + 1
            if score > best.score:
                scores, savings = scores + score - best.score, savings + saving - best.saving
                best.score, best.saving = score, saving
    return penalty, scores, savings, kept


@kernel
def _bound_list(
    bundles: Bundles,
    hits: Ints,
    losses: Floats,
    shadow_price: float,
    stack: _Stack,
    depth: int,
    bests: Records,
) -> None:
    """Fill in the bounds of every bundle listed at `depth`. `bests` starts and ends at 0.

    One pass from the end of the list keeps each part's best so far. On the way the penalty only falls, and
    scores with it, so a bundle that once scores no more than its part's best profit never scores best.
    """
    _, parts, costs, outside, inside, prices = bundles
    level, bounds = stack.levels[depth], stack.bounds[depth]
    # The next depth's list is not in use yet, and serves as scratch space.
    listed, contenders = stack.lists[depth, : level.size], stack.lists[depth + 1]
    money, shortfall, loss = level.money_left, level.shortfall, 0.0
    for at in range(len(listed)):
        bounds[at].saving = 0.0
    for word in range(len(losses)):
        unhit, loss_per_hub = stack.unhit[depth, word], losses[word]
        loss += loss_per_hub * np.int64(bits_in(unhit))
        for at in range(len(listed) if unhit else 0):
            bounds[at].saving += loss_per_hub * np.int64(bits_in(unhit & hits[np.uint32(listed[at]), word]))
    profit_constant = level.reach + shadow_price * money
    # Sums over the parts of their `bests`. The first two include their bound's constant.
    best_prices, best_profits, best_scores, best_savings = level.price, profit_constant, 0.0, 0.0
    best_inside_per_cost = best_saving_per_cost = penalty = 0.0
    contending = 0
    if loss > 0:
        penalty = min(1.0, shadow_price * money / loss) if shadow_price else 1.0
    for at in range(len(listed) - 1, -1, -1):
        bundle, own = np.uint32(listed[at]), bounds[at]
        best, saving, cost = bests[np.uint32(parts[bundle])], own.saving, costs[bundle]
        profit = outside[bundle] - shadow_price * cost
        score = profit + penalty * saving

        price_bound = best_prices - best.price + prices[bundle]
        profit_bound = best_profits - best.profit + profit
        shortfall_bound = profit_bound - (shortfall - inside[bundle] - best_inside_per_cost * (money - cost))
        hit_bound = profit_bound - (loss - saving - best_saving_per_cost * (money - cost))
        penalty_bound = profit_constant - penalty * loss + best_scores - best.score + score
        own.tightest = min(penalty_bound, price_bound, profit_bound, shortfall_bound, hit_bound)
        own.price_bound, own.hit_bound, own.penalty_bound = price_bound, hit_bound, penalty_bound
        own.profit, own.penalty, own.best_saving_per_cost = profit, penalty, best_saving_per_cost

        # For the bundles before it, this is now one of those listed later.
        if inside[bundle] > best_inside_per_cost * cost:
            best_inside_per_cost = inside[bundle] / cost
        if saving > best_saving_per_cost * cost:
            best_saving_per_cost = saving / cost
        if prices[bundle] > best.price:
            best_prices, best.price = price_bound, prices[bundle]
        if score <= best.profit:
            continue
        contenders[contending], contending = at, contending + 1
        if profit > best.profit:
            best_profits, best.profit = best_profits + profit - best.profit, profit
        if score > best.score:
            best_scores, best_savings = best_scores + score - best.score, best_savings + saving - best.saving
            best.score, best.saving = score, saving
        # The penalty bound's slope in the penalty is best_savings - loss.
        while best_savings > loss and penalty > 0:
            penalty, best_scores, best_savings, contending = _lower_penalty(
                parts, listed, bounds, bests, contenders[:contending], penalty
            )
    for bundle in listed:
        best = bests[np.uint32(parts[np.uint32(bundle)])]
        best.price = best.profit = best.score = best.saving = 0.0


@kernel
def _count_reached(members: Ints, shared: Lists, times: Ints, is_adding: bool) -> tuple[float, int]:
    """Add a bundle's members to the `times` that each shared element is reached, or take them off.

    Returns the weight that the members added found reached already, and the work.
    """
    starts, elements, weights = shared
    repeated, work = 0.0, 0
    for node in members:
        if 0 <= node < len(starts) - 1:
            work += starts[node + 1] - starts[node]
            for at in range(np.uint64(starts[node]), np.uint64(starts[node + 1])):
                element = np.uint32(elements[at])
                if is_adding and times[element]:
                    repeated += weights[element]
                times[element] += 1 if is_adding else -1
    return repeated, work


@kernel
def _correct_overlap(bundles: Bundles, data: BoundData, stack: _Stack, depth: int, times: Ints) -> int:
    """The overlap correction for the last bundle taken, and the shortfall hub by hub. Returns the work."""
    level, shortfalls, inside = stack.levels[depth], stack.shortfalls, data.hubs.inside
    members, shortfall = bundles.members[level.taken], 0.0
    repeated, work = _count_reached(members, data.shared, times, True)
    newly_reached = -repeated
    for hub in range(shortfalls.shape[1]):
        shortfalls[depth, hub] = shortfalls[depth - 1, hub]
    for node in members:
        if node >= 0:
            newly_reached, work = newly_reached + data.outside[node], work + 50 + shortfalls.shape[1]
            for hub in range(shortfalls.shape[1]):
                shortfalls[depth, hub] = max(0.0, shortfalls[depth, hub] - inside[node, hub])
    for hub in range(shortfalls.shape[1]):
        shortfall += shortfalls[depth, hub]
    if shortfall > level.shortfall and level.size < _SHORT_LIST:
        level.next = _NOT_BOUNDED
    level.overlap = max(0.0, bundles.outside[level.taken] - newly_reached)
    level.shortfall, level.is_corrected = shortfall, True
    return work


@kernel
def _take(
    bundles: Bundles, hits: Ints, stack: _Stack, depth: int, at: int, end: int, threshold: float
) -> None:
    """Take the bundle at place `at`. The next depth lists those up to place `end` that pass the pair rule."""
    _, parts, costs, outside, inside, prices = bundles
    levels, lists, bounds, unhit, _ = stack
    level, bundle, own, size = levels[depth], lists[depth, at], bounds[depth, at], 0
    needed, money = threshold + level.overlap, level.money_left - costs[bundle]
    least_price, least_score = needed - own.price_bound, needed - own.penalty_bound
    least_saving, penalty, best_saving_per_cost = (
        needed - own.hit_bound,
        own.penalty,
        own.best_saving_per_cost,
    )
    for later in range(at + 1, end):
        other, its = np.uint32(lists[depth, later]), bounds[depth, later]
        lists[depth + 1, size] = other
        size += (
            (costs[other] <= money)
            & (parts[other] != parts[bundle])
            & (prices[other] >= least_price)
            & (its.profit + penalty * its.saving >= least_score)
            & (its.saving - best_saving_per_cost * costs[other] >= least_saving)
        )
    for word in range(unhit.shape[1]):
        unhit[depth + 1, word] = unhit[depth, word] & ~hits[bundle, word]
    below = levels[depth + 1]
    below.reach = level.reach - level.overlap + outside[bundle]
    below.price = level.price - level.overlap + prices[bundle]
    below.shortfall = max(0.0, level.shortfall - inside[bundle])
    below.money_left, below.overlap = money, 0.0
    below.size, below.next, below.taken, below.is_corrected = size, _NOT_BOUNDED, bundle, False


@kernel
def _resume(
    bundles: Bundles,
    hits: Ints,
    data: BoundData,
    money_steps: Floats,
    shadow_prices: Floats,
    stack: _Stack,
    bests: Records,
    times: Ints,
    lane: int,
    lanes: int,
    depth: int,
    threshold: float,
    found: Ints,
) -> tuple[int, int, int]:
    """Search until the next pause, writing sets to `found`. The lanes share out the first bundles.

    Returns the depth to resume at, or -1 at the end; the number of sets found; and the work.
    """
    levels, bounds, count, work = stack.levels, stack.bounds, 0, 0
    while depth >= 0 and work < _WORK_AT_ONCE and count < len(found):
        level = levels[depth]
        size, at, step = level.size, max(0, level.next), 0
        if level.next == _NOT_BOUNDED and size:
            while money_steps[step] < level.money_left:
                step += 1
            _bound_list(bundles, hits, data.hubs.losses, shadow_prices[step], stack, depth, bests)
            work += 500 + size * (20 + hits.shape[1])
        needed = threshold + level.overlap
        while at < size and (bounds[depth, at].tightest < needed or (not depth and at % lanes != lane)):
            at += 1
        level.next, may_be_enough = at, level.reach - level.shortfall >= threshold
        # The correction is slow, so it waits until the bounds have failed to prune without it.
        if depth and not level.is_corrected and (at < size or may_be_enough):
            work += 2 * _correct_overlap(bundles, data, stack, depth, times)
            if level.reach - level.overlap - level.shortfall >= threshold:
                for each in range(data.most_seeds):
                    found[count, each] = levels[each + 1].taken if each < depth else -1
                count += 1
        elif at < size:
            _take(bundles, hits, stack, depth, at, size if depth + 1 < data.most_seeds else at, threshold)
            level.next, work = at + 1, work + 200 + 4 * (size - at)
            depth += 1
        else:
            if level.is_corrected:
                _count_reached(bundles.members[level.taken], data.shared, times, False)
            depth -= 1
    return depth, count, work

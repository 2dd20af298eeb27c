"""The worst attack on a given protection, by branch and bound.

A customer moves from its k-th to its next facility just when its k nearest are all lost. So an
attack costs a constant plus the weights of the "groups" of nearest facilities that lie inside it.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from countermove.arrays import Bools, Floats, Ints
from countermove.problems.fortification.bits import add_to_each, no_sets
from countermove.problems.fortification.budget import FREE, SLACK, Sites
from countermove.problems.fortification.evaluation import cost_without
from countermove.problems.fortification.system import System
from countermove.solving.kernel import kernel

_WORK_PER_SLICE = 5_000_000


class Attack(NamedTuple):
    targets: Sites
    cost: float


class Groups(NamedTuple):
    """Group g is the first `sizes[g]` of `members[g]`, and the bits of `masks[g]`.

    Losing all of it adds `weights[g]` to the cost.
    """

    members: Ints
    sizes: Ints
    masks: Ints
    weights: Floats


def groups_of(system: System) -> Groups:
    """The groups that the attacker can afford to destroy whole."""
    nearest, costs = system.nearest[:, : system.attack], np.append(system.attack_budget.costs, np.inf)
    is_within = np.cumsum(costs[nearest], axis=1) <= system.attack_budget.limit
    masks = no_sets(len(nearest), system.size)
    parts = [Groups(nearest[:0], np.zeros(0, np.int32), masks[:0], np.zeros(0))]
    rows = np.arange(len(nearest))
    for rank in range(system.attack):
        stays = is_within[rows, rank]
        rows, masks = rows[stays], masks[stays]
        add_to_each(masks, nearest[rows, rank])
        keys = masks.view(f"V{masks.shape[1] * 8}").ravel()
        _, first, group = np.unique(keys, return_index=True, return_inverse=True)
        detours = system.distances[rows, rank + 1] - system.distances[rows, rank]
        weights = np.bincount(group, system.demands[rows] * detours).astype(float)
        first, weights = first[weights > 0], weights[weights > 0]
        sizes = np.full(len(first), rank + 1, np.int32)
        parts.append(Groups(nearest[rows[first]], sizes, masks[first], weights))
    return Groups(*(np.ascontiguousarray(np.concatenate(column)) for column in zip(*parts, strict=True)))


def quick_attack(system: System, protected: Sites) -> Attack:
    """The most damage for the money, one facility after another: legal and instant, not always the worst."""
    attack_budget, rows, nearest = system.attack_budget, np.arange(len(system.nearest)), system.nearest
    standing = np.ones(system.size + 1, bool)
    targets: Sites = ()
    while True:
        is_barred = attack_budget.costs > attack_budget.limit - attack_budget.spent(targets)
        is_barred[[*protected, *targets]] = True
        if is_barred.all():
            return Attack(targets, cost_without(system, targets))
        is_up = standing[nearest]
        first = is_up.argmax(axis=1)
        is_up[rows, first] = first == nearest.shape[1] - 1
        detours = system.distances[rows, is_up.argmax(axis=1)] - system.distances[rows, first]
        damage = np.bincount(nearest[rows, first], system.demands * detours, system.size + 1)[:-1]
        targets += (int(np.where(is_barred, -np.inf, np.nan_to_num(damage) / attack_budget.prices).argmax()),)
        standing[targets[-1]] = False


class Attacker:
    """`check` is called between slices of work, and ends a search by raising."""

    def __init__(self, system: System, check: Callable[[], None]) -> None:
        self.system, self._check = system, check
        self._groups = groups = groups_of(system)
        self._normal_cost = cost_without(system, ())
        shape = system.attack + 1, len(groups.weights)
        self._live, self._remaining_prices = np.zeros(shape, np.int32), np.zeros(shape)
        is_member = np.arange(system.attack) < groups.sizes[:, None]
        self._prices = np.append(system.attack_budget.prices, 0)[groups.members].sum(axis=1, where=is_member)

    def worst(self, protected: Sites) -> Attack:
        system, groups, levels = self.system, self._groups, self.system.attack + 1
        counts, path, best = np.full((3, levels), -1)
        is_protected = np.zeros(system.size, bool)
        is_protected[list(protected)] = True
        counts[0] = _start(
            groups.members, groups.sizes, self._prices, is_protected, self._live, self._remaining_prices
        )
        shares, gains = np.zeros((levels, system.size)), np.zeros(levels + 1)
        state = self._live, self._remaining_prices, counts, shares, gains, path, best
        given = *groups, system.attack_budget.prices, system.attack_budget.room, *state
        depth, fresh = 0 if system.attack else -1, True
        while depth >= 0:
            self._check()
            depth, fresh = _search(*given, depth, fresh, _WORK_PER_SLICE), False
        targets = system.attack_budget.filled(tuple(best[best >= 0].tolist()), protected)
        return Attack(targets, cost_without(system, targets))

    def ranked(self, targets: Sites) -> tuple[Sites, Floats]:
        """The targets with the most dispensable last, and the cost of losing the first 0, 1, 2, ..."""
        groups, order = self._groups, np.array(targets, np.int64)
        gains = _rank(groups.members, groups.sizes, groups.weights, order, self.system.size)
        return tuple(order.tolist()), self._normal_cost + gains


@kernel
def _start(
    members: Ints, sizes: Ints, prices: Floats, is_protected: Bools, live: Ints, remaining_prices: Floats
) -> int:
    """Put the groups with no protected member in the first row of the search's state, and count them."""
    count = 0
    for group in range(len(sizes)):
        is_blocked = False
        for member in range(sizes[group]):
            is_blocked |= is_protected[members[group, member]]
        live[0, count], remaining_prices[0, count] = group, prices[group]
        count += not is_blocked
    return count


@kernel
def _rank(members: Ints, sizes: Ints, weights: Floats, targets: Ints, size: int) -> Floats:
    """Reorder `targets`, the last being the one least missed, and give the gains of their leading parts."""
    is_struck, loss_if_spared = np.zeros(size, np.bool_), np.zeros(size)
    gains, inside, count = np.zeros(len(targets) + 1), np.arange(len(sizes)), len(sizes)
    for left in range(len(targets), 0, -1):
        for place in range(len(targets)):
            is_struck[targets[place]], loss_if_spared[targets[place]] = place < left, 0.0
        kept = 0
        for place in range(count):
            group, member = inside[place], 0
            while member < sizes[group] and is_struck[members[group, member]]:
                member += 1
            if member == sizes[group]:
                inside[kept] = group
                kept += 1
                gains[left] += weights[group]
                for member in range(sizes[group]):
                    loss_if_spared[members[group, member]] += weights[group]
        count, spared = kept, 0
        for place in range(left):
            spared = place if loss_if_spared[targets[place]] < loss_if_spared[targets[spared]] else spared
        for place in range(spared, left - 1):
            targets[place], targets[place + 1] = targets[place + 1], targets[place]
    return gains


@kernel
def _search(
    members: Ints,
    sizes: Ints,
    masks: Ints,
    weights: Floats,
    prices: Floats,
    budget: float,
    live: Ints,
    remaining_prices: Floats,
    counts: Ints,
    shares: Floats,
    gains: Floats,
    path: Ints,
    best: Ints,
    depth: int,
    fresh: bool,
    work: int,
) -> int:
    """Go on from `depth` until the work is spent. Returns the depth reached, or -1 at the end.

    Row d of the state is for the first d targets of `path`: the groups that can still be completed,
    the price of the members that each lacks, and each facility's share of their weights for each unit
    of its price. The last of `gains` is that of the `best` attack.
    """
    most_targets, size = len(path) - 1, shares.shape[1]
    top, top_prices, unpaid = np.zeros(most_targets), np.zeros(most_targets), prices.copy()
    slack = budget * SLACK
    while depth >= 0 and (work > 0 or fresh):
        left, share, room = most_targets - depth, shares[depth], budget
        for level in range(depth):
            room -= prices[path[level]]
        if fresh:
            for site in range(size):
                share[site] = 0.0
            for place in range(counts[depth]):
                group = live[depth, place]
                part = weights[group] / remaining_prices[depth, place]
                for member in range(sizes[group]):
                    share[members[group, member]] += part
            for level in range(depth):
                share[path[level]] = -1.0
            fresh = False
        work -= size + counts[depth] * 4

        # No attack from here gains more than a knapsack of the largest shares, the last of them in part.
        target = 0
        for place in range(left):
            top[place] = 0.0
        for site in range(size):
            if share[site] > top[left - 1]:
                place = left - 1
                while place > 0 and top[place - 1] < share[site]:
                    top[place], top_prices[place] = top[place - 1], top_prices[place - 1]
                    place -= 1
                top[place], top_prices[place] = share[site], prices[site]
                if place == 0:
                    target = site
        bound, spare, place = gains[depth], room, 0
        while place < left and top_prices[place] <= spare + slack:
            bound += top[place] * top_prices[place]
            spare -= top_prices[place]
            place += 1
        bound += top[min(place, left - 1)] * max(spare, 0.0)
        if bound <= gains[-1] * (1 + 1e-12):
            depth -= 1
            continue

        # The next row strikes the target; this row goes on without it.
        path[depth], gain = target, gains[depth]
        room += slack - prices[target]
        for level in range(depth + 1):
            unpaid[path[level]] = 0.0
        kept = passed = 0
        for place in range(counts[depth]):
            group, remaining = live[depth, place], remaining_prices[depth, place]
            if masks[group, target >> 6] >> (target & 63) & 1:
                part, remaining = weights[group] / remaining, 0.0
                for member in range(sizes[group]):
                    share[members[group, member]] -= part
                    remaining += unpaid[members[group, member]]
            else:
                live[depth, kept], remaining_prices[depth, kept] = group, remaining
                kept += 1
            if remaining == 0:
                gain += weights[group]
            elif remaining <= room:
                live[depth + 1, passed], remaining_prices[depth + 1, passed] = group, remaining
                passed += 1
        for level in range(depth + 1):
            unpaid[path[level]] = prices[path[level]]
        share[target] = -1.0
        if prices[target] <= budget * FREE:
            # Sparing a free target is never better.
            for site in range(size):
                share[site] = -1.0
        counts[depth], counts[depth + 1], gains[depth + 1] = kept, passed, gain
        if gain > gains[-1]:
            gains[-1] = gain
            for level in range(most_targets):
                best[level] = path[level] if level <= depth else -1
        if passed and left > 1:
            depth += 1
            fresh = True
    return depth

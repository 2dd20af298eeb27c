"""The worst attack on a given protection, by branch and bound.

A customer moves from its k-th to its next facility just when its k nearest are all lost. So an
attack costs a constant plus the weights of the "groups" of nearest facilities that lie inside it.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from core.arrays import Floats, Ints
from core.fortification.bits import add_to_each, no_sets
from core.fortification.evaluation import cost_without, filled, service_without
from core.fortification.system import Sites, System
from core.solving.kernel import kernel

_WORK_PER_SLICE = 5_000_000


class Attack(NamedTuple):
    targets: Sites
    cost: float


class Groups(NamedTuple):
    """Group g is the first `sizes[g]` entries of `members[g]`, and the bits of `masks[g]`."""

    members: Ints
    sizes: Ints
    masks: Ints
    weights: Floats


def groups_of(system: System) -> Groups:
    nearest = system.nearest[:, : system.attack]
    masks = no_sets(len(nearest), system.size)
    parts = [Groups(nearest[:0], np.zeros(0, np.int32), masks[:0], np.zeros(0))]
    for rank in range(system.attack):
        add_to_each(masks, nearest[:, rank])
        keys = masks.view(f"V{masks.shape[1] * 8}").ravel()
        _, first, group = np.unique(keys, return_index=True, return_inverse=True)
        detours = system.distances[:, rank + 1] - system.distances[:, rank]
        weights = np.bincount(group, system.demands * detours).astype(float)
        first, weights = first[weights > 0], weights[weights > 0]
        parts.append(Groups(nearest[first], np.full(len(first), rank + 1, np.int32), masks[first], weights))
    return Groups(*(np.ascontiguousarray(np.concatenate(column)) for column in zip(*parts, strict=True)))


def quick_attack(system: System, protected: Sites) -> Attack:
    """One most damaging facility after another: legal and instant, but not always the worst."""
    targets: list[int] = []
    for _ in range(system.attack):
        now = service_without(system, targets)
        is_next = ~np.isin(system.nearest, targets) & (system.nearest != now.sites[:, None])
        fallback = system.distances[np.arange(len(is_next)), is_next.argmax(axis=1)]
        damage = np.bincount(now.sites, system.demands * (fallback - now.distances), system.size)
        damage[[*protected, *targets]] = -1
        targets.append(int(damage.argmax()))
    return Attack(tuple(targets), cost_without(system, targets))


class Attacker:
    """`check` is called between slices of work, and ends a search by raising."""

    def __init__(self, system: System, check: Callable[[], None]) -> None:
        self.system, self._check = system, check
        self.calls = 0
        self._groups = groups_of(system)
        self._normal_cost = cost_without(system, ())
        levels = system.attack + 1
        self._live, self._missing = np.zeros((2, levels, len(self._groups.weights)), np.int32)

    def worst(self, protected: Sites) -> Attack:
        system, groups, levels = self.system, self._groups, self.system.attack + 1
        self.calls += 1
        shields = no_sets(len(protected), system.size)
        add_to_each(shields, np.array(protected, int))
        live = np.flatnonzero(~(groups.masks & np.bitwise_or.reduce(shields)).any(axis=1))
        self._live[0, : len(live)], self._missing[0, : len(live)] = live, groups.sizes[live]
        counts, path, best = np.full((3, levels), -1)
        counts[0] = len(live)
        shares, gains = np.zeros((levels, system.size)), np.zeros(levels + 1)
        depth, fresh = 0 if system.attack else -1, True
        while depth >= 0:
            self._check()
            depth, fresh = (
                _search(
                    *groups,
                    self._live,
                    self._missing,
                    counts,
                    shares,
                    gains,
                    path,
                    best,
                    depth,
                    fresh,
                    _WORK_PER_SLICE,
                ),
                False,
            )
        targets = filled(tuple(best[best >= 0].tolist()), system.attack, system.size, protected)
        return Attack(targets, cost_without(system, targets))

    def ranked(self, targets: Sites) -> tuple[Sites, Floats]:
        """The targets with the most dispensable last, and the cost of losing the first 0, 1, 2, ..."""
        groups = self._groups
        holds = np.array([groups.masks[:, site >> 6] >> (site & 63) & 1 for site in targets], bool)
        holds = holds.reshape(len(targets), len(groups.sizes))
        inside = holds.sum(axis=0) == groups.sizes
        holds, weights = holds[:, inside], groups.weights[inside]
        left, order, costs = list(range(len(targets))), [], [weights.sum()]
        while left:
            spared = left.pop(int((holds[left] @ weights).argmin()))
            weights = weights * ~holds[spared]
            order.append(targets[spared])
            costs.append(weights.sum())
        return tuple(order[::-1]), self._normal_cost + np.array(costs[::-1])


@kernel
def _search(
    members: Ints,
    sizes: Ints,
    masks: Ints,
    weights: Floats,
    live: Ints,
    missing: Ints,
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
    how many members each lacks, and each facility's share of their weights. The last of `gains` is
    that of the `best` attack.
    """
    strikes, size = len(path) - 1, shares.shape[1]
    top = np.zeros(strikes)
    while depth >= 0 and (work > 0 or fresh):
        left, share = strikes - depth, shares[depth]
        if fresh:
            for site in range(size):
                share[site] = 0.0
            for place in range(counts[depth]):
                group = live[depth, place]
                part = weights[group] / missing[depth, place]
                for member in range(sizes[group]):
                    share[members[group, member]] += part
            for level in range(depth):
                share[path[level]] = -1.0
            fresh = False
        work -= size + counts[depth] * 4

        # No attack from here gains more than the largest shares.
        target = 0
        for place in range(left):
            top[place] = 0.0
        for site in range(size):
            if share[site] > top[left - 1]:
                place = left - 1
                while place > 0 and top[place - 1] < share[site]:
                    top[place] = top[place - 1]
                    place -= 1
                top[place] = share[site]
                if place == 0:
                    target = site
        bound = gains[depth]
        for place in range(left):
            bound += top[place]
        if bound <= gains[-1] * (1 + 1e-12):
            depth -= 1
            continue

        # The next row strikes the target; this row goes on without it.
        path[depth], gain = target, gains[depth]
        kept = passed = 0
        for place in range(counts[depth]):
            group, lacks = live[depth, place], missing[depth, place]
            if masks[group, target >> 6] >> (target & 63) & 1:
                part = weights[group] / lacks
                for member in range(sizes[group]):
                    share[members[group, member]] -= part
                lacks -= 1
            else:
                live[depth, kept], missing[depth, kept] = group, lacks
                kept += 1
            if lacks == 0:
                gain += weights[group]
            elif lacks < left:
                live[depth + 1, passed], missing[depth + 1, passed] = group, lacks
                passed += 1
        share[target] = -1.0
        counts[depth], counts[depth + 1], gains[depth + 1] = kept, passed, gain
        if gain > gains[-1]:
            gains[-1] = gain
            for level in range(strikes):
                best[level] = path[level] if level <= depth else -1
        if passed:
            depth += 1
            fresh = True
    return depth

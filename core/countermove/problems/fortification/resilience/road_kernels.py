"""Shortest routes as roads are cut, and the worst cuts, by branch and bound.

One tree, grown outwards from a root behind all the sites, holds every customer's route.
"""

from typing import NamedTuple

import numpy as np

from countermove.arrays import Bools, Floats, Ints
from countermove.problems.fortification.tariff import Tariff
from countermove.solving.kernel import kernel

# A detour that is longer, or takes more nodes to find, counts as none.
MOST_DETOUR_ROADS, _MOST_DETOUR_NODES = 16, 300
# No detour is sought for a stake below this share of what it takes to matter.
_WORTH_A_DETOUR = 0.3


class Graph(NamedTuple):
    """Arcs point away from the facilities, and the last node is the root. The last asset is never down.

    Arcs `first_out[v]` up to `first_out[v + 1]` leave node v. Likewise `first_in` points into `arcs_in`,
    and `first_of`, by asset, into `arcs_of`.
    """

    tails: Ints
    heads: Ints
    lengths: Floats
    assets: Ints
    first_out: Ints
    first_in: Ints
    arcs_in: Ints
    first_of: Ints
    arcs_of: Ints
    demands: Floats


class Tree(NamedTuple):
    """Each node's distance and the arc that reaches it: infinity and -1 beyond the tariff's limit."""

    labels: Floats
    parents: Ints
    is_down: Bools


class Work(NamedTuple):
    """A binary heap, and the trail of what repairs overwrote, by which they are undone."""

    keys: Floats
    nodes: Ints
    trail_nodes: Ints
    trail_labels: Floats
    trail_parents: Ints


class Detours(NamedTuple):
    """For each arc, `counts` ways round it that share no road; -1 until they are first needed.

    Each has its extra length, and its roads, ending with -1.
    """

    counts: Ints
    extras: Floats
    roads: Ints


class Levels(NamedTuple):
    """Row d is for the first d cuts of `path`. The last of `gains` is that of the `best` attack.

    `stakes` bound the gain from each of `counts` assets in `targets`, and are -1 once it has been tried.
    `others` bounds it for the assets left off the list.
    """

    path: Ints
    best: Ints
    gains: Floats
    trail_ends: Ints
    counts: Ints
    targets: Ints
    stakes: Floats
    others: Floats


@kernel
def _push(keys: Floats, nodes: Ints, count: int, key: float, node: int) -> int:
    place = count
    while place and keys[(place - 1) >> 1] > key:
        keys[place], nodes[place] = keys[(place - 1) >> 1], nodes[(place - 1) >> 1]
        place = (place - 1) >> 1
    keys[place], nodes[place] = key, node
    return count + 1


@kernel
def _drop_least(keys: Floats, nodes: Ints, count: int) -> int:
    last, place = count - 1, 0
    while 2 * place + 1 < last:
        child = 2 * place + 1
        if child + 1 < last and keys[child + 1] < keys[child]:
            child += 1
        if keys[child] >= keys[last]:
            break
        keys[place], nodes[place] = keys[child], nodes[child]
        place = child
    keys[place], nodes[place] = keys[last], nodes[last]
    return last


@kernel
def _settle(graph: Graph, tree: Tree, work: Work, count: int, limit: float) -> None:
    """Dijkstra's method, from the `count` nodes in the heap."""
    labels, keys, nodes = tree.labels, work.keys, work.nodes
    while count:
        label, node = keys[0], nodes[0]
        count = _drop_least(keys, nodes, count)
        if label == labels[node]:
            for arc in range(graph.first_out[node], graph.first_out[node + 1]):
                head, further = graph.heads[arc], label + graph.lengths[arc]
                if further < labels[head] and further <= limit and not tree.is_down[graph.assets[arc]]:
                    labels[head], tree.parents[head] = further, arc
                    count = _push(keys, nodes, count, further, head)


@kernel
def _trip(label: float, tariff: Tariff) -> float:
    return tariff.unserved if label == np.inf else tariff.rate * label


@kernel
def grow(graph: Graph, tree: Tree, work: Work, tariff: Tariff) -> float:
    """Fill in the tree, and give the cost of service."""
    root, cost = len(tree.labels) - 1, 0.0
    for node in range(root + 1):
        tree.labels[node], tree.parents[node] = np.inf if node < root else 0.0, -1
    _settle(graph, tree, work, _push(work.keys, work.nodes, 0, 0.0, root), tariff.limit)
    for node in range(root):
        if graph.demands[node]:
            cost += graph.demands[node] * _trip(tree.labels[node], tariff)
    return cost


@kernel
def restoring_saves(graph: Graph, tree: Tree, work: Work, tariff: Tariff, ideal: Floats) -> Floats:
    """For each asset that is down, the most that customers save by routes that meet it before any other.

    Beyond it, such a route is no shorter than `ideal`, the labels with nothing down.
    """
    savings = np.zeros(len(tree.is_down))
    trial = Tree(tree.labels.copy(), tree.parents.copy(), tree.is_down)
    for asset in range(len(savings)):
        if not tree.is_down[asset]:
            continue
        count = 0
        for place in range(graph.first_of[asset], graph.first_of[asset + 1]):
            arc = graph.arcs_of[place]
            head, label = graph.heads[arc], ideal[graph.tails[arc]] + graph.lengths[arc]
            if label < trial.labels[head] and label <= tariff.limit:
                trial.labels[head] = label
                count = _push(work.keys, work.nodes, count, label, head)
        _settle(graph, trial, work, count, tariff.limit)
        for node in range(len(ideal) if count else 0):
            if trial.labels[node] < tree.labels[node] and graph.demands[node]:
                saved = _trip(tree.labels[node], tariff) - _trip(trial.labels[node], tariff)
                savings[asset] += graph.demands[node] * saved
            trial.labels[node] = tree.labels[node]
    return savings


@kernel
def _cut(graph: Graph, tree: Tree, work: Work, tariff: Tariff, asset: int, start: int) -> tuple[float, int]:
    """Take an asset down and repair the tree below it. Gives the rise in cost, and where the trail ends."""
    labels, parents, is_down = tree
    trail, end = work.trail_nodes, start
    is_down[asset] = True
    for place in range(graph.first_of[asset], graph.first_of[asset + 1]):
        arc = graph.arcs_of[place]
        if parents[graph.heads[arc]] == arc:
            trail[end] = graph.heads[arc]
            end += 1
    visited = start
    while visited < end:
        node = trail[visited]
        work.trail_labels[visited], work.trail_parents[visited] = labels[node], parents[node]
        labels[node], parents[node] = np.inf, -1
        visited += 1
        for arc in range(graph.first_out[node], graph.first_out[node + 1]):
            if parents[graph.heads[arc]] == arc and graph.assets[arc] != asset:
                trail[end] = graph.heads[arc]
                end += 1
    count, gain = 0, 0.0
    for place in range(start, end):
        node = trail[place]
        for entry in range(graph.first_in[node], graph.first_in[node + 1]):
            arc = graph.arcs_in[entry]
            label = labels[graph.tails[arc]] + graph.lengths[arc]
            if label < labels[node] and label <= tariff.limit and not is_down[graph.assets[arc]]:
                labels[node], parents[node] = label, arc
        if labels[node] < np.inf:
            count = _push(work.keys, work.nodes, count, labels[node], node)
    _settle(graph, tree, work, count, tariff.limit)
    for place in range(start, end):
        node = trail[place]
        if graph.demands[node]:
            rise = _trip(labels[node], tariff) - _trip(work.trail_labels[place], tariff)
            gain += graph.demands[node] * rise
    return gain, end


@kernel
def _mend(tree: Tree, work: Work, asset: int, start: int, end: int) -> None:
    tree.is_down[asset] = False
    for place in range(start, end):
        node = work.trail_nodes[place]
        tree.labels[node], tree.parents[node] = work.trail_labels[place], work.trail_parents[place]


@kernel
def single_gains(graph: Graph, tree: Tree, work: Work, tariff: Tariff, assets: Ints) -> Floats:
    gains = np.zeros(len(assets))
    for place in range(len(assets)):
        gains[place], end = _cut(graph, tree, work, tariff, assets[place], 0)
        _mend(tree, work, assets[place], 0, end)
    return gains


@kernel
def sums_below(graph: Graph, parents: Ints, values: Floats) -> Ints:
    """Add to each node's row of `values` the rows of all the nodes below it. Gives the nodes in the tree."""
    order, count, place = np.empty(len(parents), np.int64), 1, 0
    order[0] = len(parents) - 1
    while place < count:
        for arc in range(graph.first_out[order[place]], graph.first_out[order[place] + 1]):
            if parents[graph.heads[arc]] == arc:
                order[count], count = graph.heads[arc], count + 1
        place += 1
    for place in range(count - 1, 0, -1):
        for column in range(values.shape[1]):
            values[graph.tails[parents[order[place]]], column] += values[order[place], column]
    return order[1:count]


@kernel
def _find_detours(graph: Graph, work: Work, detours: Detours, around: int, scratch: Tree) -> None:
    """One shortest way after another, searching back from the arc's head. `scratch` is left as it was."""
    labels, onward, is_used = scratch
    start, goal, found = graph.heads[around], graph.tails[around], 0
    is_used[graph.assets[around]] = True
    while found < detours.extras.shape[1]:
        reached, labels[start] = [start], 0.0
        count = _push(work.keys, work.nodes, 0, 0.0, start)
        while count and work.nodes[0] != goal and len(reached) < _MOST_DETOUR_NODES:
            label, node = work.keys[0], work.nodes[0]
            count = _drop_least(work.keys, work.nodes, count)
            for entry in range(graph.first_in[node], graph.first_in[node + 1] * (label == labels[node])):
                arc = graph.arcs_in[entry]
                tail, further = graph.tails[arc], label + graph.lengths[arc]
                if further < labels[tail] and not is_used[graph.assets[arc]]:
                    labels[tail], onward[tail] = further, arc
                    count = _push(work.keys, work.nodes, count, further, tail)
                    reached.append(tail)
        length, node, steps = labels[goal], goal, 0
        for each in reached:
            labels[each] = np.inf
        while length < np.inf and node != start and steps < MOST_DETOUR_ROADS:
            asset = detours.roads[around, found, steps] = graph.assets[onward[node]]
            is_used[asset] = asset < len(is_used) - 1
            node, steps = graph.heads[onward[node]], steps + 1
        detours.roads[around, found, steps] = -1
        if node != start:
            for step in range(steps):
                is_used[detours.roads[around, found, step]] = False
            break
        detours.extras[around, found] = max(0.0, length - graph.lengths[around])
        found += 1
    is_used[graph.assets[around]] = False
    for detour in range(found):
        for step in range(MOST_DETOUR_ROADS):
            if detours.roads[around, detour, step] < 0:
                break
            is_used[detours.roads[around, detour, step]] = False
    detours.counts[around] = found


@kernel
def _surviving_extra(
    detours: Detours, arc: int, is_down: Bools, prices: Floats, room: float, cuts: int
) -> float:
    """An extra length within which some detour survives so many more cuts."""
    longest = 0.0
    for detour in range(detours.counts[arc]):
        is_open, is_safe, step = True, True, 0
        while detours.roads[arc, detour, step] >= 0:
            road = detours.roads[arc, detour, step]
            is_open &= not is_down[road]
            is_safe &= prices[road] > room
            step += 1
        if is_open:
            longest, cuts = max(longest, detours.extras[arc, detour]), cuts - 1
            if is_safe or cuts < 0:
                return longest
    return np.inf


@kernel
def search(
    graph: Graph,
    tree: Tree,
    work: Work,
    tariff: Tariff,
    detours: Detours,
    levels: Levels,
    costs: Floats,
    prices: Floats,
    budget: float,
    depth: int,
    fresh: bool,
    effort: int,
) -> int:
    """Go on from `depth` until the effort is spent. Returns the depth reached, or -1 at the end.

    `prices` are the assets' `costs`, but infinite for those that this branch spares.
    """
    path, best, gains, trail_ends, counts, targets, stakes, others = levels
    size, cheapest = len(tree.labels), costs.min()
    scratch = Tree(np.full(size, np.inf), np.empty(size, np.int32), np.zeros(len(prices), np.bool_))
    below, top = np.empty((size, 2)), np.empty(len(path))
    while depth >= 0 and (effort > 0 or fresh):
        room = budget
        for level in range(depth):
            room -= costs[path[level]]
        left, need = int(min(len(path) - depth, room / cheapest)), gains[-1] - gains[depth]
        if fresh:
            # The demand below each node, and what it would add to leave all of that unserved.
            for node in range(size):
                demand = below[node, 0] = graph.demands[node]
                below[node, 1] = (
                    demand * (tariff.unserved - _trip(tree.labels[node], tariff)) if demand else 0.0
                )
            counts[depth], others[depth], fresh, effort = 0, 0.0, False, effort - 10 * size
            for node in sums_below(graph, tree.parents, below):
                arc, stake = tree.parents[node], below[node, 1]
                if prices[graph.assets[arc]] > room:
                    continue
                if stake * left > need * _WORTH_A_DETOUR and tariff.rate and graph.tails[arc] < size - 1:
                    if detours.counts[arc] < 0:
                        _find_detours(graph, work, detours, arc, scratch)
                    spare = room - costs[graph.assets[arc]]
                    extra = _surviving_extra(detours, arc, tree.is_down, prices, spare, left - 1)
                    stake = min(stake, below[node, 0] * extra)
                if stake * left > need:
                    targets[depth, counts[depth]], stakes[depth, counts[depth]] = graph.assets[arc], stake
                    counts[depth] += 1
                else:
                    others[depth] = max(others[depth], stake)

        # No attack from here gains more than the largest stakes that are left.
        chosen, effort = -1, effort - counts[depth] - 10
        for place in range(left):
            top[place] = others[depth]
        for entry in range(counts[depth]):
            if stakes[depth, entry] > top[left - 1]:
                place = left - 1
                while place and top[place - 1] < stakes[depth, entry]:
                    top[place], place = top[place - 1], place - 1
                top[place], chosen = stakes[depth, entry], chosen if place else entry
        if chosen < 0 or top[:left].sum() <= need + 1e-12 * gains[-1]:
            for entry in range(counts[depth]):
                prices[targets[depth, entry]] = costs[targets[depth, entry]]
            depth -= 1
            if depth >= 0:
                _mend(tree, work, path[depth], trail_ends[depth], trail_ends[depth + 1])
            continue

        # The next row cuts the target; this row goes on without it.
        target = path[depth] = targets[depth, chosen]
        stakes[depth, chosen], prices[target] = -1.0, np.inf
        gain, end = _cut(graph, tree, work, tariff, target, trail_ends[depth])
        gains[depth + 1], trail_ends[depth + 1] = gains[depth] + gain, end
        effort -= 30 * (end - trail_ends[depth])
        if gains[depth + 1] > gains[-1]:
            gains[-1] = gains[depth + 1]
            for level in range(len(path)):
                best[level] = path[level] if level <= depth else -1
        if gains[-1] == np.inf:
            return -1
        if left > 1 and room - costs[target] >= cheapest:
            depth, fresh = depth + 1, True
        else:
            _mend(tree, work, target, trail_ends[depth], end)
    return depth

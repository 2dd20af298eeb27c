"""Scenarios as pure functions of a key, so that none has to be stored and threads cannot change one.

Each arc owns an interval, as wide as its probability, and is live if its slot's draw falls inside.
Under IC every arc has its own slot. Under LT the arcs into a node share one and their intervals lie
end to end, so at most one is live. Saved results are scored again with these draws: they must not change.
"""

from enum import IntEnum
from typing import Any

import numpy as np

from countermove.arrays import Bools, Floats, Ints
from countermove.solving.kernel import kernel

# The columns of an arc table.
HEAD, SLOT, LOW, WIDTH = range(4)
CERTAIN = 2**31
_STEP = np.uint64(0x9E3779B97F4A7C15)


class Stream(IntEnum):
    """Independent sequences of scenarios under one random seed."""

    SAMPLE = 0
    FRESH = 1
    SHOWN = 2
    REVERSE_CHOOSING = 3
    REVERSE_CHECKING = 4
    FIRST_REPLICATION = 5
    # Replications take all the streams up to this one.
    CHECKING = 2**31


def scrambled(state: Any) -> Any:
    """The mixing rounds of SplitMix64, on one uint64 or an array. Use the high bits."""
    state = (state ^ (state >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    return (state ^ (state >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)


_scrambled = kernel(scrambled)


def scenario_keys(random_seed: int, stream: int, scenarios: range) -> Ints:
    base = scrambled(np.array([stream << 32 | random_seed], np.uint64) + _STEP)
    return scrambled(base + np.arange(scenarios.start, scenarios.stop, dtype=np.uint64) * _STEP)


def draws_of(slots: Ints, key: int | Ints) -> Ints:
    """Each slot's draw, below CERTAIN: under one key, or each under its own."""
    return scrambled(np.asarray(key, np.uint64) + slots.astype(np.uint64) * _STEP) >> np.uint64(33)


def live_in(arcs: Ints, key: int | Ints) -> Bools:
    """Which arcs of the table are live. Plain NumPy: the kernels are tested against it."""
    draws = draws_of(arcs[:, SLOT], key)
    return (arcs[:, LOW] <= draws) & (draws < arcs[:, LOW] + arcs[:, WIDTH])


@kernel
def _is_live(arcs: Ints, arc: int, key: int) -> np.uint64:
    # Unsigned and free of branches: a mispredicted branch costs more than a draw.
    draw = _scrambled(key + arcs[arc, SLOT] * _STEP) >> np.uint64(33)
    return np.uint64(draw - arcs[arc, LOW] < arcs[arc, WIDTH])


@kernel
def _add_live_heads(arcs: Ints, first: int, last: int, key: int, heads: Ints, found: int) -> int:
    """Append to the `found` heads those of the live arcs from `first` up to `last`. Returns the new count."""
    at = np.uint64(found)
    for arc in range(np.uint64(first), np.uint64(last)):
        heads[at] = arcs[arc, HEAD]
        at += _is_live(arcs, arc, key)
    return np.int64(at)  # type: ignore[return-value]


@kernel
def simulate(
    starts: Ints,
    arcs: Ints,
    weights: Floats,
    last_period: int,
    seeds: Ints,
    groups: Ints,
    keys: Ints,
    by_period: Floats,
    by_group: Floats,
    times: Ints,
) -> None:
    """Spread from `seeds` in each scenario, up to `last_period`.

    Adds up the weight newly reached by period, and counts the `times` that each node is reached. If the
    nodes have `groups`, it counts the members reached of each.
    """
    last_seen = np.zeros(len(times), np.int32)
    active = np.empty(len(times) + 1, np.int32)
    heads = np.empty(len(arcs) + len(seeds) + 1, np.int32)
    for run in range(len(keys)):
        found, reached, period = len(seeds), 0, 0
        for at in range(found):
            heads[at] = seeds[at]
        while found:
            before = reached
            for at in range(found):
                node = heads[at]
                active[reached] = node
                reached += last_seen[node] <= run
                last_seen[node] = run + 1
            found, gained = 0, 0.0
            for at in range(before, reached):
                node = active[at]
                times[node] += 1
                gained += weights[node]
                if period < last_period:
                    found = _add_live_heads(arcs, starts[node], starts[node + 1], keys[run], heads, found)
            by_period[run, min(period, by_period.shape[1] - 1)] += gained
            period += 1
        for at in range(reached if len(groups) else 0):
            by_group[run, groups[active[at]]] += 1


@kernel
def simulate_in_turn(
    starts: Ints,
    arcs: Ints,
    weights: Floats,
    last_period: int,
    seeds: Ints,
    counted: int,
    keys: Ints,
    adds: Floats,
    times: Ints,
) -> None:
    """Fill `adds` with the weight that each seed adds to those before it, by scenario.

    `times` counts how often each node is reached by the first `counted` seeds.
    """
    size = len(times)
    last_seen, periods = np.zeros(size, np.int32), np.zeros(size, np.int32)
    active, heads = np.empty(size + 1, np.int32), np.empty(len(arcs) + 2, np.int32)
    for run in range(len(keys)):
        for turn in range(len(seeds)):
            # A plain 1 would make numba compile a second `_add_live_heads`.
            heads[0], found, period = seeds[turn], len(keys) * 0 + 1, 0
            while found:
                reached = 0
                for at in range(found):
                    node = heads[at]
                    is_new = last_seen[node] <= run
                    # Under a deadline, a node that is reached sooner than before passes it on further.
                    if is_new or (last_period < size and period < periods[node]):
                        active[reached], last_seen[node], periods[node] = node, run + 1, period
                        reached += 1
                        adds[run, turn] += is_new * weights[node]
                        times[node] += is_new and turn < counted
                found = 0
                for at in range(reached if period < last_period else 0):
                    node = active[at]
                    found = _add_live_heads(arcs, starts[node], starts[node + 1], keys[run], heads, found)
                period += 1


@kernel
def draw_graphs(starts: Ints, arcs: Ints, keys: Ints, live_starts: Ints, heads: Ints) -> None:
    """The scenarios' live arcs as one graph, in which node i of scenario r is r·n + i."""
    size, found, before = len(starts) - 1, np.uint64(0), np.empty(len(arcs) + 1, np.int32)
    for run in range(len(keys)):
        key, offset = keys[run], run * size
        # One loop over all arcs: the end of each node's own would be mispredicted.
        for arc in range(len(arcs)):
            before[arc], heads[found] = found, arcs[arc, HEAD] + offset
            found += _is_live(arcs, arc, key)
        before[len(arcs)] = found
        for node in range(1, size + 1):
            live_starts[offset + node] = before[np.uint64(starts[node])]


@kernel
def draw_outbreaks(
    starts: Ints,
    arcs: Ints,
    last_period: int,
    sources: Ints,
    keys: Ints,
    nodes: Ints,
    ends: Ints,
    heads: Ints,
) -> Ints:
    """For each key, the part of the scenario that `sources` reach in time. Returns where each part starts.

    A part's elements are its `nodes`, nearest first, after one for all the sources. Element e's arcs end at
    `ends[e + 1]` in `heads`, which count from the part's start. Fewer are drawn when room may run out.
    """
    size, made, used = len(starts) - 1, 0, 0
    last_seen, place = np.zeros(size, np.int32), np.zeros(size, np.int32)
    met, firsts = np.empty(len(arcs) + 1, np.int32), np.zeros(len(keys) + 1, np.int64)
    for run in range(len(keys)):
        if made + size + 2 > len(nodes) or used + len(arcs) > len(heads):
            return firsts[: run + 1]
        for source in sources:
            last_seen[source] = run + 1
        first = at = made
        nodes[first], made = -1, made + 1
        period, level_end = 0, made
        while at < made:
            if at == level_end:
                period, level_end = period + 1, made
            # A plain 0 would make numba compile a second `_add_live_heads`.
            found = run * 0
            for tail in sources if at == first else nodes[at : at + 1]:
                if period < last_period:
                    found = _add_live_heads(arcs, starts[tail], starts[tail + 1], keys[run], met, found)
            for head in met[:found]:
                if last_seen[head] <= run:
                    last_seen[head], place[head], nodes[made] = run + 1, made - first, head
                    made += 1
                heads[used] = place[head]
                used += place[head] > 0
            at += 1
            ends[at] = used
        firsts[run + 1] = made
    return firsts


@kernel
def _uniform(key: int, turn: int) -> float:
    return ((_scrambled(key + np.uint64(turn) * _STEP) >> np.uint64(11)) + 0.5) / 2.0**53


@kernel
def draw_reverse_sets(
    starts: Ints,
    tails: Ints,
    chances: Floats,
    largest_chance: Floats,
    is_lt: bool,
    root_shares: Floats,
    last_period: int,
    goals: Bools,
    most_members: int,
    strata: int,
    keys: Ints,
    members: Ints,
) -> Ints:
    """For each key, the nodes that reach a random node in time. Returns where each set ends in `members`.

    `root_shares` holds the running share of the nodes' weight, or nothing if all weigh the same. If there
    are `strata`, the keys belong to the last of so many equal slices of that share, one to each.
    Arcs are listed by head. Under LT `chances` are running sums; under IC arcs are skipped geometrically
    at the node's `largest_chance`, then thinned. A set is cut short at any of `goals`, or once it has
    over `most_members`. Fewer sets are drawn when `members` may run out.
    """
    size, used = len(largest_chance), 0
    last_seen = np.zeros(size, np.int32)
    ends = np.empty(len(keys), np.int64)
    for run in range(len(keys)):
        if used + size >= len(members):
            return ends[:run]
        # A plain 0 would make numba compile a second `_uniform`.
        key, turn, first, at = keys[run], run * 0, used, used
        draw = _uniform(key, turn)
        if strata:
            draw = (strata - len(keys) + run + draw) / strata
        members[used] = (
            np.searchsorted(root_shares, draw) if len(root_shares) else min(size - 1, int(draw * size))
        )
        last_seen[members[used]] = run + 1
        used += 1
        depth, level_end = 0, used
        while at < used and not goals[members[at]] and used - first <= most_members:
            if at == level_end:
                depth, level_end = depth + 1, used
            if depth == last_period:
                break
            node = members[at]
            at += 1
            arc, last, top = starts[node] - 1, starts[node + 1], largest_chance[node]
            stride = 1 / np.log1p(-top) if not is_lt else 0.0
            while top > 0:
                turn += 1
                draw = _uniform(key, turn)
                if is_lt:
                    # No arc before this guess can hold the draw; with equal weights the guess does.
                    arc += 1 + int(min(draw / top, size))
                    while arc < last and chances[arc] <= draw:
                        arc += 1
                    top = 0.0
                else:
                    arc += 1 + int(min(np.log(draw) * stride, size))
                if arc >= last:
                    break
                if not is_lt and chances[arc] < top:
                    turn += 1
                    if _uniform(key, turn) * top >= chances[arc]:
                        continue
                members[used] = tails[arc]
                used += last_seen[tails[arc]] <= run
                last_seen[tails[arc]] = run + 1
        ends[run] = used
    return ends

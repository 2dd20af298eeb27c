"""Kernels for a deadline. Distance then matters inside a strong component, so nothing is condensed.

Node i of scenario r is r·n + i, as in `draw_graphs`.
"""

import numpy as np

from countermove.arrays import Bools, Floats, Ints
from countermove.solving.kernel import kernel


@kernel
def _walk(origin: int, deadline: int, starts: Ints, heads: Ints, seen: Ints, found: Ints) -> int:
    """List in `found` what lies within `deadline` arcs of `origin`."""
    found[0], seen[origin], at, total = origin, 1, 0, np.uint64(1)
    for _ in range(deadline):
        end = np.int64(total)
        for place in range(at, end):
            node = np.uint32(found[place])
            for arc in range(np.uint64(starts[node]), np.uint64(starts[node + 1])):
                head = np.uint32(heads[arc])
                found[total] = head
                total += np.uint64(seen[head] == 0)
                seen[head] = 1
        at = end  # type: ignore[assignment]
        if at == np.int64(total):
            break
    for place in range(np.int64(total)):
        seen[np.uint32(found[place])] = 0
    return np.int64(total)  # type: ignore[return-value]


@kernel
def sum_within(
    starts: Ints,
    heads: Ints,
    deadline: int,
    origins: Ints,
    weights: Floats,
    sums: Floats,
    seen: Ints,
    found: Ints,
) -> None:
    """For each of `origins`, the weight that it reaches in time."""
    for each in range(len(origins)):
        total = 0.0
        for at in range(_walk(np.int64(origins[each]), deadline, starts, heads, seen, found)):  # type: ignore[arg-type]
            total += weights[np.uint32(found[at])]
        sums[each] = total


@kernel
def list_within(
    starts: Ints,
    heads: Ints,
    deadline: int,
    origins: Ints,
    is_counted: Bools,
    ends: Ints,
    seen: Ints,
    found: Ints,
) -> Ints:
    """For each column of `origins`, list the counted nodes that its origins reach in time, end to end.

    `ends` gets where each list ends. Nodes that are marked `seen` at the start are never entered.
    """
    listed, total = np.empty(len(found), np.int32), np.uint64(0)
    for each in range(origins.shape[1]):
        if total + len(found) > len(listed):
            listed = np.concatenate((listed, np.empty_like(listed)))
        for origin in origins[:, each]:
            if seen[origin]:
                continue
            for at in range(_walk(np.int64(origin), deadline, starts, heads, seen, found)):  # type: ignore[arg-type]
                listed[total] = found[at]
                total += np.uint64(is_counted[np.uint32(found[at])])
        ends[each + 1] = total
    return listed[:total]


@kernel
def sum_walks(starts: Ints, heads: Ints, steps: int, weights: Floats, sums: Floats, before: Floats) -> None:
    """For every node, the weight at the ends of all its walks of up to `steps` arcs. It overstates reach."""
    for node in range(len(weights)):
        sums[node] = weights[node]
    for _ in range(steps):
        for node in range(len(weights)):
            before[node] = sums[node]
        for node in range(len(weights)):
            total = weights[node]
            for arc in range(np.uint64(starts[node]), np.uint64(starts[node + 1])):
                total += before[np.uint32(heads[arc])]
            sums[node] = total


@kernel
def group_within(
    starts: Ints, heads: Ints, deadline: int, origins: Ints, groups: Ints, tree: Ints, seen: Ints, found: Ints
) -> int:
    """As `condensation.group_components`, by the candidates that reach each node in time."""
    parent, candidate, latest = tree[0], tree[1], tree[2]
    made = 1
    for node in range(len(groups)):
        groups[node] = 0
    for each in range(origins.shape[1]):
        for run in range(len(origins)):
            for at in range(_walk(np.int64(origins[run, each]), deadline, starts, heads, seen, found)):  # type: ignore[arg-type]
                old = groups[found[at]]
                if not latest[old] or candidate[latest[old]] != each:
                    if made == len(parent):
                        return 0
                    parent[made], candidate[made], latest[old] = old, each, made
                    made += 1
                groups[found[at]] = latest[old]
    return made

"""Kernels on scenarios whose strong components are condensed, so that no reach set is ever stored.

Components are numbered so that arcs lead to lower numbers. A scenario's hub is its largest component:
whatever reaches the hub reaches all below it, which is summed once and never walked.
"""

import numpy as np

from countermove.arrays import Floats, Ints
from countermove.solving.kernel import kernel

# Marks for a component that the hub reaches, and one that reaches the hub; the hub has both. A private
# component heads a tree: it has at most one parent, and so has everything under it.
BELOW_HUB, ABOVE_HUB, PRIVATE = 1, 2, 4


@kernel
def find_components(starts: Ints, heads: Ints, component: Ints, members: Ints, scratch: Ints) -> int:
    """Tarjan's algorithm. `component` starts at -1, `scratch` at 0; `members` lists nodes by component."""
    rank, low, cursor, path, waiting = scratch[0], scratch[1], scratch[2], scratch[3], scratch[4]
    ranked = placed = found = height = 0
    for root in range(len(component)):
        if rank[root]:
            continue
        depth, path[0] = 0, root
        while depth >= 0:
            node = path[depth]
            if not rank[node]:
                ranked += 1
                rank[node], low[node], cursor[node], waiting[height] = ranked, ranked, starts[node], node
                height += 1
            arc, last = cursor[node], starts[node + 1]
            while arc < last and rank[heads[arc]]:
                if component[heads[arc]] < 0 and low[heads[arc]] < low[node]:
                    low[node] = low[heads[arc]]
                arc += 1
            if arc < last:
                cursor[node] = arc
                depth += 1
                path[depth] = heads[arc]
                continue
            depth -= 1
            if low[node] == rank[node]:
                while component[node] < 0:
                    height -= 1
                    component[waiting[height]], members[placed] = found, waiting[height]
                    placed += 1
                found += 1
    return found


@kernel
def link_components(
    starts: Ints, heads: Ints, component: Ints, members: Ints, child_starts: Ints, children: Ints, last: Ints
) -> None:
    """The arcs between components, without repeats. `last` starts at -1."""
    found = 0
    for node in members:
        own = component[node]
        last[own] = own
        for arc in range(starts[node], starts[node + 1]):
            child = component[heads[arc]]
            children[found] = child
            found += last[child] != own
            last[child] = own
        child_starts[own + 1] = found


@kernel
def mark_components(
    firsts: Ints, sizes: Ints, starts: Ints, children: Ints, parents: Ints, marks: Ints
) -> None:
    """Choose each scenario's hub, and fill in `marks`. `parents` holds each component's number of them."""
    for scenario in range(len(firsts) - 1):
        hub, best = 0, -1
        for each in range(firsts[scenario], firsts[scenario + 1]):
            # Among equals, as in a network with no cycles, the busiest junction saves most walking.
            score = (sizes[each] << 32) + (parents[each] + 1) * (starts[each + 1] - starts[each])
            if score > best:
                hub, best = each, score
        for each in range(firsts[scenario], firsts[scenario + 1]):
            above, private = 0, PRIVATE if parents[each] <= 1 else 0
            for arc in range(starts[each], starts[each + 1]):
                above |= marks[children[arc]] & ABOVE_HUB
                private &= marks[children[arc]]
            marks[each] = ABOVE_HUB | BELOW_HUB if each == hub else above | private
        for each in range(hub, firsts[scenario] - 1, -1):
            if marks[each] & BELOW_HUB:
                for arc in range(starts[each], starts[each + 1]):
                    marks[children[arc]] |= BELOW_HUB


@kernel
def _walk(origin: int, avoid: int, starts: Ints, children: Ints, marks: Ints, seen: Ints, found: Ints) -> int:
    """List in `found` what `origin` reaches without entering a component marked `avoid`."""
    found[0], at, total = origin, 0, 1
    while at < total:
        for arc in range(starts[found[at]], starts[found[at] + 1]):
            child = children[arc]
            found[total] = child
            total += (seen[child] == 0) & (marks[child] & avoid == 0)
            seen[child] |= marks[child] & avoid == 0
        at += 1
    for at in range(total):
        seen[found[at]] = 0
    return total


@kernel
def sum_reaches(
    firsts: Ints,
    starts: Ints,
    children: Ints,
    marks: Ints,
    own: Floats,
    sums: Floats,
    seen: Ints,
    found: Ints,
) -> None:
    """For each component, the weight of all that it reaches. It overwrites the weights in `own`."""
    for scenario in range(len(firsts) - 1):
        hub_weight = 0.0
        for each in range(firsts[scenario], firsts[scenario + 1]):
            hub_weight += own[each] * (marks[each] & BELOW_HUB)
        for each in range(firsts[scenario], firsts[scenario + 1]):
            above = marks[each] & ABOVE_HUB
            avoid = PRIVATE | BELOW_HUB if above else PRIVATE
            # Private children are added to their parent. The others may be reached in several ways.
            shared = last_shared = 0
            for arc in range(starts[each], starts[each + 1]):
                child = children[arc]
                if marks[child] & PRIVATE:
                    own[each] += own[child]
                elif not marks[child] & avoid:
                    shared, last_shared = shared + 1, child
            if above and marks[each] & BELOW_HUB:
                sums[each] = hub_weight
            elif shared == 1 and marks[last_shared] & ABOVE_HUB == above:
                sums[each] = own[each] + sums[last_shared]
            else:
                total = own[each] + hub_weight if above else own[each]
                if shared:
                    for at in range(1, _walk(each, avoid, starts, children, marks, seen, found)):
                        total += own[found[at]]
                sums[each] = total


@kernel
def group_components(
    firsts: Ints,
    starts: Ints,
    children: Ints,
    marks: Ints,
    origins: Ints,
    groups: Ints,
    tree: Ints,
    seen: Ints,
    found: Ints,
) -> int:
    """Group components by the candidates that reach them; `origins` holds the candidates' components.

    Each candidate splits the groups that it enters. The rows of `tree` get a group's parent, the candidate
    that split it off, and its latest child. Returns the number of groups, or 0 if `tree` is too short.
    """
    parent, candidate, latest = tree[0], tree[1], tree[2]
    made = 1
    for scenario in range(len(origins)):
        if made + origins.shape[1] > len(parent):
            return 0
        hub_group = 0
        for each in range(origins.shape[1]):
            if marks[origins[scenario, each]] & ABOVE_HUB:
                parent[made], candidate[made], hub_group = hub_group, each, made
                made += 1
        for member in range(firsts[scenario], firsts[scenario + 1]):
            groups[member] = hub_group * (marks[member] & BELOW_HUB)
        for each in range(origins.shape[1]):
            origin = np.int64(origins[scenario, each])
            avoid = BELOW_HUB if marks[origin] & ABOVE_HUB else 0
            if marks[origin] & avoid:
                continue
            for at in range(_walk(origin, avoid, starts, children, marks, seen, found)):  # type: ignore[arg-type]
                old = groups[found[at]]
                if not latest[old] or candidate[latest[old]] != each:
                    if made == len(parent):
                        return 0
                    parent[made], candidate[made], latest[old] = old, each, made
                    made += 1
                groups[found[at]] = latest[old]
    return made

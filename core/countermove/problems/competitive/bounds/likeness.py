"""Orders nodes so that those that sway the same others stand together, in nested ranges.

Groups are merged from single nodes up, the cheapest merger first. A group's *reach* is the importance of all
the nodes that it sways. The order affects only how tight the bounds of `stand_ins` are.
"""

import numpy as np

from countermove.arrays import Floats, Ints
from countermove.problems.competitive.circuit.ranges import Tree
from countermove.problems.competitive.evaluation import POSITIVE, simulate
from countermove.problems.competitive.game import Game, Seeds, arcs_by
from countermove.problems.competitive.simulator import Simulator
from countermove.solving.kernel import kernel

# Where each node's neighbours start, and the neighbours.
_Neighbours = tuple[Ints, Ints]
# The rows of `groups`, with a column for each node. A group goes by its first node, and is a linked list.
_GROUP, _NEXT, _LAST, _REACH = range(4)
# A hub's arcs would make the work quadratic, so only this many are looked at.
_MOST_SHARING = 2000
# Each pass allows mergers that cost this much more, and looks at the clock after so many groups.
_RISE, _GROUPS_AT_ONCE = 1.05, 500
# In the simulator's units of work.
_WORK_PER_STEP = 50
# Importance is a whole number, with this mean over the arcs' heads. It grows with this power of a node's
# arcs, and keeps this share for each period that the leader needs to get there.
_MEAN_IMPORTANCE, _POWER_OF_ARCS, _KEPT_A_PERIOD = 50, 0.75, 0.6


def importance(game: Game, leader: Seeds) -> Ints:
    """A guess at how much a push on each node matters, given the leader's seeds if they are known."""
    tails, heads, _ = game.network.arcs
    weights = np.bincount(tails, minlength=game.size) ** _POWER_OF_ARCS
    if leader:
        is_positive = simulate(game, leader, ()).states == POSITIVE
        periods = np.where(is_positive[-1], is_positive.argmax(axis=0), np.inf)
        # A node that is not won matters through those that it sways.
        for _ in range(game.horizon):
            np.minimum.at(periods, tails, periods[heads] + 1)
        weights *= _KEPT_A_PERIOD**periods * ~is_positive[0]
    return np.maximum(
        1, np.round(weights * _MEAN_IMPORTANCE * len(heads) / (weights[heads].sum() or 1))
    ).astype(int)


def tree_of(simulator: Simulator, members: Ints, importances: Ints) -> Tree:
    size, nodes = simulator.game.size, np.arange(simulator.game.size)
    (tails, heads, _), forward = simulator.game.network.arcs, simulator.arcs
    reach, least_costs = np.bincount(tails, importances[heads], size).astype(int), np.full(size, np.inf)
    least_costs[members] = reach[members]
    arcs = np.flatnonzero(least_costs[tails] < np.inf)
    starts, by_head = arcs_by(heads[arcs], size)
    backward = starts, tails[arcs[by_head]].astype(np.int32)
    groups, ends = np.array([nodes, np.full(size, -1), nodes, reach]), backward[0][1:].copy()
    mergers, made, most_cost = np.zeros((max(0, len(members) - 1), 3), np.int64), 0, 1.0
    while made < len(mergers):
        waiting = np.flatnonzero(least_costs <= most_cost)
        waiting = waiting[np.argsort(least_costs[waiting], kind="stable")]
        for first in range(0, len(waiting), _GROUPS_AT_ONCE):
            batch = waiting[first : first + _GROUPS_AT_ONCE]
            made, steps = _merge(
                forward, backward, ends, importances, groups, least_costs, batch, most_cost, mergers, made
            )
            simulator.spend(_WORK_PER_STEP * steps)
        most_cost *= _RISE

    order, following = np.flatnonzero(least_costs < np.inf).tolist(), groups[_NEXT].tolist()
    while len(order) < len(members):
        order.append(following[order[-1]])
    return Tree(np.array(order, int), mergers, reach)


@kernel
def _cost(reach: int, shared: int) -> float:
    """Of a merger: its reach, and somewhat more if its halves share little of that."""
    return reach * ((reach + _MEAN_IMPORTANCE / 2) / (shared + _MEAN_IMPORTANCE / 2)) ** 0.2


@kernel
def _merge(
    forward: _Neighbours,
    backward: _Neighbours,
    ends: Ints,
    importances: Ints,
    groups: Ints,
    least_costs: Floats,
    waiting: Ints,
    most_cost: float,
    mergers: Ints,
    made: int,
) -> tuple[int, int]:
    """Merge each `waiting` group with its cheapest partner, if that costs at most `most_cost`.

    `backward` loses its repeats of a group, and `ends` says where its lists now end. No merger of a group
    is likely to beat its `least_costs`. Returns the mergers `made` so far, and the steps taken.
    """
    (starts, heads), (back_starts, tails), size = forward, backward, len(ends)
    reached_by, listed_at = np.full(size, -1), np.full(size, -1)
    shared, partners = np.zeros(size, np.int64), np.empty(size + 1, np.int64)
    steps, unmatched = 0, -1
    for group in waiting:
        # The last group to find no partner is one, though it may share nothing.
        found, reach, member = 0, 0, group
        if unmatched >= 0 and groups[_GROUP, unmatched] == unmatched:
            partners[0], shared[unmatched], found = unmatched, 1, 1
        while member >= 0:
            for head in heads[starts[member] : starts[member + 1]]:
                steps += 1
                if reached_by[head] == group:
                    continue
                reached_by[head], place, visit = group, back_starts[head], steps
                reach += importances[head]
                while place < min(ends[head], back_starts[head] + _MOST_SHARING):
                    other, steps = groups[_GROUP, tails[place]], steps + 1
                    if listed_at[other] == visit:
                        ends[head] -= 1
                        tails[place] = tails[ends[head]]
                        continue
                    listed_at[other], partners[found], place = visit, other, place + 1
                    found += shared[other] == 0
                    shared[other] += importances[head]
            member = groups[_NEXT, member]
        partner, cheapest, joint_reach, groups[_REACH, group] = -1, np.inf, 0, reach
        for other in partners[:found]:
            both, shared[other] = shared[other] - (other == unmatched), 0
            either = reach + groups[_REACH, other] - both
            if other != group and either < cheapest and _cost(either, both) < cheapest:
                partner, cheapest, joint_reach = other, _cost(either, both), either
        if cheapest > most_cost:
            least_costs[group], unmatched = min(cheapest, _cost(2 * reach, 0)), group
            continue
        member = group
        while member >= 0:
            groups[_GROUP, member], member = partner, groups[_NEXT, member]
        groups[_NEXT, groups[_LAST, partner]] = group
        groups[_LAST, partner], groups[_REACH, partner] = groups[_LAST, group], joint_reach
        least_costs[group], least_costs[partner] = np.inf, joint_reach
        mergers[made, 0], mergers[made, 1], mergers[made, 2] = partner, group, joint_reach
        made += 1
    return made, steps

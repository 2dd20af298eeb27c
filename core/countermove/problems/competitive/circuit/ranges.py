"""One player's seed sets as boxes over nested ranges of like nodes.

A box is a row with the number of a range in each slot, from which that seed is taken. Its ranges are equal
or disjoint, and equal ones stand together. Range 0 is empty, and the single nodes come next, by rank.
"""

from typing import NamedTuple

import numpy as np

from countermove.arrays import Floats, Ints
from countermove.problems.competitive.game import Game, PlayerBudget
from countermove.solving.kernel import kernel


class Tree(NamedTuple):
    """Nodes in `order`, and each node's `reach`.

    Each of `mergers` joins two ranges that stand side by side: their first nodes, and their joint reach.
    """

    order: Ints
    mergers: Ints
    reach: Ints


class Ranges(NamedTuple):
    """By a range's number. Its ranks are `[low, high)`, and its halves are the ranges `left` and `right`."""

    low: Ints
    high: Ints
    left: Ints
    right: Ints
    # The node that reaches most, the highest value and the lowest cost.
    strongest: Ints
    dearest: Floats
    cheapest: Floats
    # How far its stand-in overstates: what it reaches beyond the strongest node.
    excess: Floats

    @property
    def ranking(self) -> Ints:
        return self.strongest[1 : self.high.max() + 1]


def ranges_of(game: Game, allowance: PlayerBudget, tree: Tree, hub_weight: float) -> Ranges:
    """The nodes that must be seeded rank first. `hub_weight` is how far the strongest node counts."""
    ranking = [*allowance.must, *tree.order.tolist()]
    low, high, strongest = [0, *range(len(ranking))], list(range(len(ranking) + 1)), [-1, *ranking]
    left, right, excess = [0] * len(low), [0] * len(low), [-1.0] * len(low)
    dearest, cheapest = ([0.0, *each[ranking].tolist()] for each in (game.values, allowance.costs))
    starting_at, reach = {node: number for number, node in enumerate(strongest)}, tree.reach.tolist()
    for first, second, joint_reach in tree.mergers.tolist():
        halves = starting_at[first], starting_at[second]
        starting_at[first] = len(low)
        low.append(low[halves[0]])
        high.append(high[halves[1]])
        left.append(halves[0])
        right.append(halves[1])
        strongest.append(max((strongest[each] for each in halves), key=reach.__getitem__))
        dearest.append(max(dearest[each] for each in halves))
        cheapest.append(min(cheapest[each] for each in halves))
        excess.append(max(0.0, joint_reach - hub_weight * reach[strongest[-1]]))
    return Ranges._make(
        [np.array(each, np.int32) for each in (low, high, left, right, strongest)]
        + [np.array(each, float) for each in (dearest, cheapest, excess)]
    )


def single_nodes(game: Game) -> Ranges:
    """Node v is range v + 1, and there is no other."""
    no_tree = Tree(np.arange(game.size), np.zeros((0, 3), int), np.zeros(0, int))
    return ranges_of(game, PlayerBudget(np.zeros(game.size), 0), no_tree, 0)


def root_boxes(ranges: Ranges, allowance: PlayerBudget, spend_all: bool) -> Ints:
    """One box for each number of seeds; together they hold every set."""
    fixed, (fewest, most) = len(allowance.must), allowance.seed_counts(allowance.choices)
    fullest = np.append(np.arange(1, fixed + 1), np.full(max(most, 1 - fixed), len(ranges.low) - 1))
    counts = fixed + np.arange(fewest if spend_all else 0, most + 1)
    # Millions of boxes are kept, so their numbers are narrow.
    return ((np.arange(len(fullest)) < counts[:, None]) * fullest).astype(np.min_scalar_type(len(ranges.low)))


@kernel
def split_ranges(boxes: Ints, ranges: Ranges, budget: float, children: Ints, parents: Ints) -> int:
    """Halve the range of each box that overstates most, sharing its slots between the halves in every way.

    Fills `children` and `parents` with the boxes that may be affordable, and returns their number.
    """
    low, high, lefts, rights, _, _, cheapest, excess = ranges
    made, slots = 0, boxes.shape[1]
    for box in range(len(boxes)):
        first, sharing = 0, 0
        for slot in range(slots):
            if excess[boxes[box, slot]] > excess[boxes[box, first]]:
                first, sharing = slot, 0
            sharing += boxes[box, slot] == boxes[box, first]
        left, right = lefts[boxes[box, first]], rights[boxes[box, first]]
        fewest, most = max(0, sharing - (high[right] - low[right])), min(sharing, high[left] - low[left])
        for on_left in range(fewest, most + 1):
            cost = 0.0
            for slot in range(slots):
                half = left if slot < first + on_left else right
                children[made, slot] = half if first <= slot < first + sharing else boxes[box, slot]
                cost += cheapest[children[made, slot]]
            parents[made] = box
            made += cost <= budget
    return made


@kernel
def most_seeds_in_a_range(boxes: Ints, singles: int) -> Ints:
    """For each box, leaving out its single nodes, whose numbers run up to `singles`."""
    most = np.zeros(len(boxes), np.uint8)
    for box in range(len(boxes)):
        seeds = 0
        for slot in range(boxes.shape[1]):
            seeds = seeds + 1 if slot and boxes[box, slot] == boxes[box, slot - 1] else 1
            if boxes[box, slot] > singles:
                most[box] = max(most[box], seeds)
    return most

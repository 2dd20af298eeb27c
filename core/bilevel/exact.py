"""Branch and bound on the follower's complementary pairs, best bound first, with no big-M.

A node holds some pairs tight and others unpriced. Its bound is the leader's best vertex with the tight
ones. The cheapest prices at that vertex either prove it a best reply, or name the pair on which the
follower loses most. Unpricing that pair names another, and so on until no prices remain: so every best
reply below the node has a price on one of the pairs named, which must then be tight. Each is a child.
"""

import heapq
import itertools
import math
from collections.abc import Iterator
from typing import NamedTuple

from core.bilevel.conditions import Vertex
from core.bilevel.lp import ILL_CONDITIONED
from core.bilevel.search import NO_ALLOWED_REPLY, Search, Settled
from core.errors import InputError
from core.solving import Status

# Open nodes may take about this much memory. Beyond it, new ones are searched depth first.
MOST_BYTES = 200e6
_NODES_BETWEEN_COMPLETIONS = 8


class _Node(NamedTuple):
    loss: float
    # Later nodes win ties, which dives through unbounded relaxations.
    order: int
    tight: int
    unpriced: int
    vertex: Vertex


def solve_exact(search: Search) -> Status:
    root, order = search.root, itertools.count(0, -1)
    room = MOST_BYTES / (1000 + 9 * (len(search.program.variables) + search.conditions.pairs))
    heap: list[_Node] = [_Node(-root.gain, next(order), 0, 0, root)]
    stack: list[_Node] = []
    for visited in itertools.count():
        ceiling = -min((node.loss for node in (*heap[:1], *stack)), default=math.inf)
        search.record(ceiling)
        if not search.can_improve(ceiling):
            break
        node = stack.pop() if stack else heapq.heappop(heap)
        pairs = _pairs_to_branch_on(search, node, complete=visited % _NODES_BETWEEN_COMPLETIONS == 0)
        for child in _children(search, node, pairs, order):
            if len(heap) < room:
                heapq.heappush(heap, child)
            else:
                stack.append(child)
    if search.monitor.decision is None:
        raise Settled("infeasible", NO_ALLOWED_REPLY)
    return "optimal"


def _pairs_to_branch_on(search: Search, node: _Node, complete: bool) -> list[int]:
    """Pairs, as single bits, of which one has a price in any better plan below the node."""
    conditions, vertex, unpriced = search.conditions, node.vertex, node.unpriced
    pairs: list[int] = []
    while search.can_improve(vertex.gain):
        prices = conditions.cheapest_prices(vertex.slack, unpriced)
        if prices is None:
            return pairs
        gaps = conditions.gaps(vertex, prices)
        if not gaps.any():
            if not search.offer(vertex, prices):
                raise InputError(ILL_CONDITIONED)
            break
        if complete and not pairs:
            search.complete(prices)
        pairs.append(1 << int(gaps.argmax()))
        unpriced |= pairs[-1]
    return []


def _children(search: Search, node: _Node, pairs: list[int], order: Iterator[int]) -> Iterator[_Node]:
    """Each child leaves its elders' pairs unpriced. The most promising comes last, to be narrowed most."""
    vertices = {pair: search.conditions.best_vertex(node.tight | pair, near=node.vertex) for pair in pairs}
    alive = {pair: vertex for pair, vertex in vertices.items() if vertex and search.can_improve(vertex.gain)}
    unpriced = node.unpriced | sum(vertices.keys() - alive.keys())
    # Among equals, as in an unbounded relaxation, the pair that was named first counts as most promising.
    for pair, vertex in sorted(alive.items(), key=lambda each: -each[1].gain)[::-1]:
        yield _Node(-vertex.gain, next(order), node.tight | pair, unpriced, vertex)
        unpriced |= pair

"""Branch and bound on the follower's complementary pairs, best bound first, with no big-M.

A node holds some pairs tight and others unpriced. Its bound is the leader's best vertex with the tight
ones. The cheapest prices at that vertex either prove it a best reply, or name the pair on which the
follower loses most. Unpricing that pair names another, and so on until no prices remain: so every best
reply below the node has a price on one of the pairs named, which must then be tight. Each is a child.
A vertex at which a whole variable of the leader is fractional is first split on that variable.
"""

import itertools
import math
from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

import numpy as np

from countermove.problems.bilevel.conditions import Box, Vertex
from countermove.problems.bilevel.linear.milp import DEEPEST, UnboundedInteger
from countermove.problems.bilevel.linear.rational import PrecisionError
from countermove.problems.bilevel.search import Search
from countermove.problems.bilevel.search_state import Frontier
from countermove.problems.bilevel.steps import step_of
from countermove.solving import Status, Step

_NODES_BETWEEN_HEURISTICS = 8
_NEARLY_WHOLE = 1e-6


class _Node(NamedTuple):
    vertex: Vertex
    unpriced: int = 0
    # How often a whole variable has been split on the way here.
    splits: int = 0


def solve_pairs(search: Search) -> Status:
    frontier: Frontier[_Node] = Frontier(1000 + 9 * (len(search.program.variables) + search.conditions.pairs))
    frontier.push(search.root.gain, _Node(search.root))
    for visited in itertools.count():
        if not search.can_improve(frontier.ceiling):
            break
        _, node = frontier.pop()
        try:
            kind, children = _expand(search, node, use_heuristic=visited % _NODES_BETWEEN_HEURISTICS == 0)
        except PrecisionError:
            search.leave_unsettled(node.vertex.gain)
            continue
        for child in children:
            frontier.push(child.vertex.gain, child)
        search.record(frontier.ceiling, partial(_step, search, kind, node.vertex, len(children)))
    return search.finish()


def _expand(search: Search, node: _Node, use_heuristic: bool) -> tuple[str, list[_Node]]:
    """The kind of step, and the children."""
    if not search.can_improve(node.vertex.gain) or _solve_if_x_is_fixed(search, node.vertex):
        return "closed", []
    if (column := _fractional_column(search, node.vertex)) is not None:
        return "fraction", list(_halves(search, node, column))
    pairs = _pairs_to_branch_on(search, node, use_heuristic)
    return "prices" if pairs else "closed", list(_tightened(search, node, pairs))


def _step(search: Search, kind: str, vertex: Vertex, parts: int) -> Step:
    limits, point = search.conditions.limits_of(vertex), vertex.point.tolist()
    return step_of(kind, limits=limits, point=point, bound=[search.value_of(vertex.gain)], parts=[parts])


def _limits(search: Search, box: Box, column: int) -> tuple[float, float]:
    lower, upper = search.program.limits
    place = len(search.program.rows) + column
    return box.get(column) or (float(lower[place]), float(upper[place]))


def _solve_if_x_is_fixed(search: Search, vertex: Vertex) -> bool:
    """True if the node is solved: once the x in the follower's rows are fixed, one set of prices will do."""
    x = [0.0] * search.program.split
    for column in search.program.linking:
        x[column], upper = _limits(search, vertex.box, column)
        if x[column] < upper:
            return False
    prices = search.conditions.prices_at(x, exactly=True)
    if prices is not None:
        search.keep_best_on_face(vertex, prices)
    return prices is not None


def _fractional_column(search: Search, vertex: Vertex) -> int | None:
    if vertex.gain == math.inf or not search.program.whole.any():
        return None
    distances = np.abs(vertex.point - np.round(vertex.point)) * search.program.whole
    column = int(distances.argmax())
    lower, upper = _limits(search, vertex.box, column)
    return column if distances[column] > _NEARLY_WHOLE and lower < vertex.point[column] < upper else None


def _halves(search: Search, node: _Node, column: int) -> Iterator[_Node]:
    vertex = node.vertex
    (lower, upper), below = _limits(search, vertex.box, column), float(math.floor(vertex.point[column]))
    if node.splits > DEEPEST and upper - lower == math.inf:
        raise UnboundedInteger(column)
    for half in ((lower, below), (below + 1, upper)):
        child = search.conditions.best_vertex(vertex.tight, {**vertex.box, column: half}, vertex)
        if child and search.can_improve(child.gain):
            yield _Node(child, node.unpriced, node.splits + 1)


def _pairs_to_branch_on(search: Search, node: _Node, use_heuristic: bool) -> list[int]:
    """Pairs, as single bits, of which one has a price in any better plan below the node."""
    conditions, unpriced, exactly = search.conditions, node.unpriced, False
    vertex: Vertex | None = node.vertex
    pairs: list[int] = []
    while vertex and search.can_improve(vertex.gain):
        prices = conditions.cheapest_prices(vertex.slack, unpriced, exactly)
        if prices is None:
            return pairs
        if (gaps := conditions.gaps(vertex, prices)).any():
            if use_heuristic and not pairs:
                search.offer_best_for_prices(prices, _box_at_rounded(search, vertex))
            pairs.append(1 << int(gaps.argmax()))
        elif exactly:
            search.keep_best_on_face(vertex, prices)
            if not (loose := conditions.priced(prices) & ~vertex.tight):
                break
            pairs.append(loose & -loose)
        else:
            search.offer(vertex, prices)
            if search.can_improve(vertex.gain):
                # In floats the reply looked best, yet the node's bound is not met.
                vertex, exactly = conditions.best_vertex(vertex.tight, vertex.box, vertex, exactly=True), True
            continue
        unpriced |= pairs[-1]
    return []


def _box_at_rounded(search: Search, vertex: Vertex) -> Box:
    """Fixes each whole variable at the vertex's value, rounded."""
    columns = np.flatnonzero(search.program.whole).tolist() if len(vertex.point) else ()
    return {column: (float(round(vertex.point[column])),) * 2 for column in columns}


def _tightened(search: Search, node: _Node, pairs: list[int]) -> Iterator[_Node]:
    """A child for each pair, with that pair tight and the pairs of the children before it unpriced.

    The child with the best bound comes last, so that it is narrowed most.
    """
    parent = node.vertex
    vertices = {
        pair: search.conditions.best_vertex(parent.tight | pair, parent.box, parent) for pair in pairs
    }
    alive = {pair: vertex for pair, vertex in vertices.items() if vertex and search.can_improve(vertex.gain)}
    unpriced = node.unpriced | sum(vertices.keys() - alive.keys())
    # Among equals, as in an unbounded relaxation, the pair that was named first counts as most promising.
    for pair, vertex in sorted(alive.items(), key=lambda each: -each[1].gain)[::-1]:
        yield _Node(vertex, unpriced, node.splits)
        unpriced |= pair

"""The cheapest change of lengths, with the pair's distances as variables and its routes left open."""

from typing import Any

import networkx as nx
import numpy as np
from scipy.sparse import block_array, csr_array, eye_array

from countermove.arrays import Bools, Floats, Ints
from countermove.problems.backup.change_program import ChangeProgram
from countermove.problems.backup.instance import Instance
from countermove.problems.backup.routes import two_way_arcs
from countermove.solving import Monitor
from countermove.solving.highs import add_columns

# Layers 0 and 1 hold each node's distance to a facility, and this one its distance to the nearer.
NEARER = 2
# By layer and node, the row that is made tight.
Choices = dict[tuple[int, int], int]


class RouteProgram(ChangeProgram):
    """Rows keep each distance at or below the true one. Making one row tight for every node and layer
    picks the routes, and makes the distances exact.
    """

    def __init__(self, instance: Instance, monitor: Monitor[Any]) -> None:
        super().__init__(instance.adjustable, monitor)
        self._instance, adjustable, size = instance, instance.adjustable, instance.size
        self.tails, self._heads, links = two_way_arcs(instance)
        least, now = (
            _layered(instance.changed(each)) / adjustable.unit
            for each in (adjustable.lowest, adjustable.present)
        )
        most = np.full(least.shape, np.inf)
        most[[0, 1, NEARER, NEARER], [*instance.own_pair] * 2] = 0
        # The last column is the sum of all decreases.
        add_columns(self._highs, np.zeros(3 * size + 1), np.append(least, 0), np.append(most, np.inf))

        nodes: Any = eye_array(size, format="csr")
        link: Any = eye_array(len(adjustable.present), format="csr")[links]
        step, ones = nodes[self._heads] - nodes[self.tails], csr_array(np.ones((size, 1)))
        between = nodes[[instance.own_pair[1]] * size]
        lengths, zeros = adjustable.present[links] / adjustable.unit, np.zeros(size)
        rows: list[tuple[list[Any], Floats]] = [
            # Columns: increases, decreases, the three layers, and the sum of all decreases.
            # The rows that can be made tight: an arc into a node, or a facility as the nearer one.
            ([-link, link, step, None, None, None], lengths),
            ([-link, link, None, step, None, None], lengths),
            ([None, None, -nodes, None, nodes, None], zeros),
            ([None, None, None, -nodes, nodes, None], zeros),
            # True distances also obey these, which tie the layers together and bound them from below.
            ([-link, link, None, None, step, None], lengths),
            ([None, None, nodes - between, None, -nodes, None], zeros),
            ([None, None, -between, nodes, -nodes, None], zeros),
            ([None, None, between[:1], -nodes[[instance.own_pair[0]]], None, None], zeros[:1]),
            ([None, None, -nodes, None, None, -ones], -now[0]),
            ([None, None, None, -nodes, None, -ones], -now[1]),
            ([None, None, None, None, -nodes, -ones], -now[NEARER]),
            (
                [None, csr_array(-np.ones((1, len(adjustable.present)))), None, None, None, ones[:1]],
                zeros[:1],
            ),
        ]
        matrix = csr_array(block_array([blocks for blocks, _ in rows]))
        self._limits = self._add_rows(matrix, np.concatenate([limits for _, limits in rows]))
        self._tight: set[int] = set()
        self._usable = [self._usable_arcs(side, least[side], links) for side in range(2)]

    def _usable_arcs(self, side: int, least: Floats, links: Ints) -> Bools:
        """Arcs that can end a shortest route from a facility: never too long, and not out of a dead end."""
        instance, adjustable, facility = self._instance, self._adjustable, self._instance.own_pair[side]
        most = instance.changed(adjustable.highest).distances((facility,))[0] * (1 + 1e-9)
        usable = least[self.tails] * adjustable.unit + adjustable.lowest[links] <= most[self._heads]
        arcs = list(zip(self.tails.tolist(), self._heads.tolist(), strict=True))
        dominators = nx.immediate_dominators(nx.DiGraph(arcs), facility)
        return usable & np.array([head != facility and dominators.get(tail) != head for tail, head in arcs])

    def forced(self) -> Choices:
        """The choices that have one option only."""
        every = ((layer, node) for layer in range(2) for node in range(self._instance.size))
        return {each: rows[0] for each in every if len(rows := self.options(*each)) == 1}

    def add_rivals(self, loads: Floats) -> None:
        """Hold the pair's F to at most each row of `loads` times the lengths."""
        instance, adjustable = self._instance, self._adjustable
        own = np.outer([instance.failure, instance.failure, 1 - instance.failure], instance.demands).ravel()
        matrix = np.hstack([-loads, loads, np.tile(own, (len(loads), 1))])
        self._add_rows(csr_array(matrix), loads @ adjustable.present / adjustable.unit)

    def options(self, layer: int, node: int) -> list[int]:
        """The rows of which one must be tight."""
        if layer == NEARER:
            return [2 * len(self.tails) + side * self._instance.size + node for side in range(2)]
        return (
            layer * len(self.tails) + np.flatnonzero(self._usable[layer] & (self._heads == node))
        ).tolist()

    def parent(self, row: int) -> int:
        """The node that an arc's row leads from."""
        return int(self.tails[row % len(self.tails)])

    def tighten(self, rows: set[int]) -> None:
        for row in rows ^ self._tight:
            self._highs.changeRowBounds(row, self._limits[row] if row in rows else -np.inf, self._limits[row])
        self._tight = rows

    def distances(self) -> Floats:
        """The last solution's, by layer and node."""
        columns = np.array(self._highs.getSolution().col_value)
        return columns[2 * len(self._adjustable.present) : -1].reshape(3, -1) * self._adjustable.unit


def _layered(instance: Instance) -> Floats:
    distances = instance.own_distances()
    return np.vstack([distances, distances.min(axis=0)])

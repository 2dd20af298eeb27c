"""A NetworkX graph of any class, with its attributes as columns."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from countermove.errors import InputError
from countermove.network.roles import POSITIONS
from countermove.network.source import Contents
from countermove.reading.formats.cells import cell_text
from countermove.reading.formats.records import Records
from countermove.text import shorten


def read_graph(name: str, graph: Any) -> Contents:
    ids = _ids_of(name, graph)
    nodes, links = Records(name, "nodes", "node"), Records(name, "links", "link")
    for at, (node, attributes) in enumerate(graph.nodes(data=True), 1):
        nodes.add(at, _cells(attributes) | {"id": ids[node]})
    for at, (source, target, attributes) in enumerate(graph.edges(data=True), 1):
        links.add(at, _cells(attributes) | {"source": ids[source], "target": ids[target]})
    return Contents(name, "NetworkX graph", links.sheet(), (nodes.sheet(),), graph.is_directed())


def _ids_of(name: str, graph: Any) -> dict[Any, str]:
    nodes: dict[str, Any] = {}
    for node in graph:
        text = ", ".join(map(cell_text, node)) if isinstance(node, tuple) else cell_text(node)
        if (other := nodes.setdefault(text, node)) is not node:
            raise InputError(
                f"{name} has the nodes {shorten(repr(other))} and {shorten(repr(node))}, which are the same "
                "as text. Rename one, or merge them."
            )
    return {node: text for text, node in nodes.items()}


def _cells(attributes: Mapping[Any, Any]) -> dict[str, str]:
    """By custom, `pos` is where a node is drawn."""
    cells = {str(name): cell_text(value) for name, value in attributes.items()}
    position = attributes.get("pos")
    if isinstance(position, tuple | list | np.ndarray) and len(position) == 2:
        del cells["pos"]
        cells |= zip(POSITIONS, map(cell_text, position), strict=True)
    return cells

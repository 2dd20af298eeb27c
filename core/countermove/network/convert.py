"""From NetworkX graphs to networks."""

from typing import Any

import numpy as np

from countermove.network.model import Network
from countermove.network.roles import LINK_COLUMNS, NODE_COLUMNS


def from_networkx(graph: Any, name: str = "Network") -> Network:
    """Convert a simple graph, keeping `label` and the attributes that bear our column names."""
    index = {node: position for position, node in enumerate(graph)}
    nodes = [values for _, values in graph.nodes(data=True)]
    links = list(graph.edges(data=True))
    return Network(
        ids=tuple(str(node) for node in graph),
        sources=np.array([index[source] for source, _, _ in links]),
        targets=np.array([index[target] for _, target, _ in links]),
        directed=graph.is_directed(),
        link_values=_columns([values for _, _, values in links], LINK_COLUMNS),
        node_values=_columns(nodes, NODE_COLUMNS),
        labels=tuple(str(values.get("label", node)) for node, values in zip(graph, nodes, strict=True)),
        name=name,
    )


def _columns(rows: list[dict[str, Any]], names: tuple[str, ...]) -> dict[str, Any]:
    return {
        name: np.array([row.get(name, np.nan) for row in rows], dtype=float)
        for name in names
        if any(name in row for row in rows)
    }

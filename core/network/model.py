"""The one network type that every problem reads."""

import hashlib
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, fields
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from core.arrays import Floats, Ints
from core.errors import InputError
from core.text import listing, shorten

LINK_COLUMNS = (
    *("weight", "probability", "length"),
    *("increase_cost", "decrease_cost", "max_increase", "max_decrease"),
)
NODE_COLUMNS = (
    *("x", "y", "latitude", "longitude", "demand"),
    *("leader_cost", "follower_cost", "positive_threshold", "negative_threshold", "value"),
    *("increase_cost", "decrease_cost", "max_increase", "max_decrease"),
    *("increase_cost_x", "decrease_cost_x", "increase_cost_y", "decrease_cost_y"),
)


class Arcs(NamedTuple):
    """One-way arcs, each with the index of the link that it comes from."""

    tails: Ints
    heads: Ints
    links: Ints


def _no_links() -> Ints:
    return np.zeros(0, np.int32)


@dataclass(frozen=True, eq=False)
class Network:
    """Nodes named by text ids, and links between their indices, with no loops or repeats.

    A column holds one number per node or link, NaN where the cell was blank. `positions` says only
    where to draw the nodes; coordinates that distances are measured on are the columns x and y.
    """

    ids: tuple[str, ...] = ()
    sources: Ints = field(default_factory=_no_links)
    targets: Ints = field(default_factory=_no_links)
    directed: bool = False
    link_values: Mapping[str, Floats] = field(default_factory=dict)
    node_values: Mapping[str, Floats] = field(default_factory=dict)
    labels: tuple[str, ...] = ()
    positions: Floats | None = None
    name: str = "Network"
    notes: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        def store(name: str, value: object) -> None:
            object.__setattr__(self, name, value)

        store("sources", _read_only(self.sources, np.int32))
        store("targets", _read_only(self.targets, np.int32))
        store("link_values", {name: _read_only(v, np.float64) for name, v in self.link_values.items()})
        store("node_values", {name: _read_only(v, np.float64) for name, v in self.node_values.items()})
        store("labels", self.labels or self.ids)
        if self.positions is not None:
            store("positions", _read_only(self.positions, np.float64))
        self._check()

    def _check(self) -> None:
        nodes, links = self.node_count, self.link_count
        if len(set(self.ids)) < nodes:
            raise InputError("Two nodes have the same id. Give each node its own.")
        per_link = (self.sources, self.targets, *self.link_values.values())
        if (
            len(self.labels) != nodes
            or any(column.shape != (nodes,) for column in self.node_values.values())
            or any(column.shape != (links,) for column in per_link)
            or (self.positions is not None and self.positions.shape != (nodes, 2))
        ):
            raise InputError("A column does not have one entry per node or link. Load the network again.")
        ends = np.stack([self.sources, self.targets]).astype(np.int64)
        if links and (ends.min() < 0 or ends.max() >= nodes):
            raise InputError("A link ends at a node that does not exist. Remove the link or add the node.")
        first, second = ends if self.directed else (ends.min(axis=0), ends.max(axis=0))
        pairs = np.sort(first * nodes + second)
        if (first == second).any() or (pairs[1:] == pairs[:-1]).any():
            raise InputError("A link is repeated or joins a node to itself. Remove it.")

    def __getstate__(self) -> dict[str, Any]:
        # Leave the cached look-ups out of what is sent to a worker.
        return {each.name: getattr(self, each.name) for each in fields(self)}

    @property
    def node_count(self) -> int:
        return len(self.ids)

    @property
    def link_count(self) -> int:
        return len(self.sources)

    @cached_property
    def pair_count(self) -> int:
        """Linked pairs of nodes, whatever the direction."""
        low = np.minimum(self.sources, self.targets).astype(np.int64)
        return len(np.unique(low * self.node_count + np.maximum(self.sources, self.targets)))

    @cached_property
    def arcs(self) -> Arcs:
        """The links as arcs: two for each link unless the network is directed."""
        links = np.arange(self.link_count, dtype=np.int32)
        if self.directed:
            return Arcs(self.sources.copy(), self.targets.copy(), links)
        tails, heads = np.append(self.sources, self.targets), np.append(self.targets, self.sources)
        return Arcs(tails, heads, np.tile(links, 2))

    @cached_property
    def degrees(self) -> Ints:
        """The number of links at each node, in or out."""
        return np.bincount(np.append(self.sources, self.targets), minlength=self.node_count)

    @cached_property
    def index(self) -> Mapping[str, int]:
        return {node: position for position, node in enumerate(self.ids)}

    @cached_property
    def fingerprint(self) -> str:
        """Equal for networks that pose the same problem, however they are named or drawn."""
        digest = hashlib.sha256(repr((self.ids, self.directed)).encode())
        digest.update(self.sources.tobytes() + self.targets.tobytes())
        for columns in (self.link_values, self.node_values):
            digest.update(repr(sorted(columns)).encode())
            for name in sorted(columns):
                digest.update(np.where(np.isnan(columns[name]), np.nan, columns[name]).tobytes())
        return digest.hexdigest()

    def indices_of(self, ids: Iterable[str], role: str = "node") -> Ints:
        """The indices of `ids`; an unknown one is refused, called by its `role`."""
        try:
            return np.array([self.index[node] for node in ids], dtype=np.int32)
        except KeyError as unknown:
            raise InputError(
                f'Unknown {role} "{shorten(unknown.args[0])}": the network has no node with that id. '
                f"Choose among {listing(self.ids, empty='its nodes, after adding some')}."
            ) from None

    def ids_of(self, indices: Iterable[Any]) -> tuple[str, ...]:
        return tuple(self.ids[node] for node in indices)

    def labels_of(self, ids: Iterable[str]) -> tuple[str, ...]:
        return tuple(self.labels[self.index[node]] for node in ids)

    def link_name(self, link: int) -> str:
        ends = (shorten(self.labels[end[link]]) for end in (self.sources, self.targets))
        return (" → " if self.directed else " – ").join(ends)

    def node_column(self, name: str, default: float = 1.0) -> Floats:
        """A fresh copy of a node column, with `default` wherever no value is given."""
        return _filled(self.node_values.get(name), self.node_count, default)

    def link_column(self, name: str, default: float = 1.0) -> Floats:
        """A fresh copy of a link column, with `default` wherever no value is given."""
        return _filled(self.link_values.get(name), self.link_count, default)

    def coordinates(self, first: str = "x", second: str = "y") -> Floats | None:
        """Two node columns side by side, if every node has both."""
        points = np.column_stack([self.node_column(first, np.nan), self.node_column(second, np.nan)])
        return points if len(points) and np.isfinite(points).all() else None


def _read_only(values: Any, dtype: type) -> Any:
    array: Any = np.array(values, dtype=dtype)
    array.flags.writeable = False
    return array


def _filled(column: Floats | None, size: int, default: float) -> Floats:
    if column is None:
        return np.full(size, float(default))
    return np.where(np.isnan(column), default, column)

"""The one network type that every problem reads."""

import hashlib
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, fields
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from countermove.arrays import Floats, Ints
from countermove.errors import InputError
from countermove.network.doubts import Doubt, DoubtError
from countermove.network.roles import Kind
from countermove.network.source import Source
from countermove.notes import Note
from countermove.text import count, listing, shorten

# What a node is to the facility problems, as bits. A junction is neither.
JUNCTION, CUSTOMER, SITE, BOTH = range(4)
KIND_NAMES = ("junction", "customer", "site", "both")


class Arcs(NamedTuple):
    """One-way arcs, each with the index of the link that it comes from."""

    tails: Ints
    heads: Ints
    links: Ints


@dataclass(frozen=True)
class Travel:
    """How far a customer is from a site."""

    # Each link is a whole trip, as in a table of distances, and no route is sought.
    direct: bool = False
    # Routes keep to the direction of the links, from customer to site.
    one_way: bool = False
    # TSPLIB's name for its rule of distance between coordinates.
    rule: str = ""
    # The trips of a direct table that no link holds, its zeros and its diagonal: customer, site, distance.
    unlinked: tuple[tuple[str, str, float], ...] = ()
    # What a link with no length counts as. None: the straight line.
    blank_length: float | None = None
    weights_as_lengths: bool = True
    # Of the lengths, if their header names one.
    unit: str = field(default="", compare=False, repr=False)


def _no_links() -> Ints:
    return np.zeros(0, np.int32)


@dataclass(frozen=True, eq=False)
class Network:
    """Nodes named by text ids, and links between their indices, with no loops or repeats.

    The values hold, by role, one number per node or link, NaN where the cell was blank. `positions` says
    only where to draw the nodes; coordinates that distances are measured on are the values x and y.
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
    notes: tuple[Note, ...] = ()
    # For each node CUSTOMER, SITE, BOTH or JUNCTION. None: all are both.
    kinds: Ints | None = None
    # A customer with the same id as a site gets one of our making. This maps it back to the user's.
    given_ids: Mapping[str, str] = field(default_factory=dict)
    travel: Travel = Travel()
    doubts: tuple[Doubt, ...] = ()
    # The user's tables with all their columns, if the network was read from any.
    source: Source | None = None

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
        if self.kinds is not None:
            store("kinds", None if np.all(np.equal(self.kinds, BOTH)) else _read_only(self.kinds, np.int8))
        # Values settle the doubt about their role.
        store("doubts", tuple(each for each in self.doubts if each.role not in self.values_of(each.kind)))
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
            or (self.kinds is not None and self.kinds.shape != (nodes,))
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

    def __repr__(self) -> str:
        return f'<Network "{self.name}": {count(self.node_count, "node")}, {count(self.link_count, "link")}>'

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
        digest.update(repr((self.travel, [each.key for each in self.doubts])).encode())
        digest.update(b"" if self.kinds is None else self.kinds.tobytes())
        return digest.hexdigest()

    @cached_property
    def stamp(self) -> str:
        """Changes with any edit that is more than a move in the picture."""
        names = "" if self.labels == self.ids else repr(self.labels)
        return hashlib.sha256((self.fingerprint + names).encode()).hexdigest()[:16]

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
        places = indices.tolist() if isinstance(indices, np.ndarray) else indices
        return tuple(map(self.ids.__getitem__, places))

    def labels_of(self, ids: Iterable[str]) -> tuple[str, ...]:
        return tuple(self.labels[self.index[node]] for node in ids)

    def link_name(self, link: int) -> str:
        ends = (shorten(self.labels[end[link]]) for end in (self.sources, self.targets))
        return (" → " if self.directed else " – ").join(ends)

    def values_of(self, kind: Kind) -> Mapping[str, Floats]:
        return self.link_values if kind == "links" else self.node_values

    def doubt_about(self, kind: Kind, role: str) -> Doubt | None:
        fitting = (each for each in self.doubts if (each.kind == "links") == (kind == "links"))
        return next((each for each in fitting if each.role == role), None)

    def gives(self, kind: Kind, role: str) -> bool:
        """Whether there are values for a role. Raises the doubt about it, if there is one."""
        if doubt := self.doubt_about(kind, role):
            raise DoubtError(doubt)
        return role in self.values_of(kind)

    def node_column(self, name: str, default: float = 1.0) -> Floats:
        """A fresh copy of a role's values, with `default` wherever none is given. Raises a doubt."""
        given = self.node_values[name] if self.gives("nodes", name) else None
        return _filled(given, self.node_count, default)

    def link_column(self, name: str, default: float = 1.0) -> Floats:
        """A fresh copy of a role's values, with `default` wherever none is given. Raises a doubt."""
        given = self.link_values[name] if self.gives("links", name) else None
        return _filled(given, self.link_count, default)

    def points(self, first: str = "x", second: str = "y") -> Floats:
        """Two node columns side by side, NaN where a node lacks one."""
        columns = (self.node_values.get(name) for name in (first, second))
        return np.column_stack([_filled(column, self.node_count, np.nan) for column in columns])

    def coordinates(self, first: str = "x", second: str = "y") -> Floats | None:
        """Two node columns side by side, if every node has both."""
        points = self.points(first, second)
        return points if len(points) and np.isfinite(points).all() else None


def _read_only(values: Any, dtype: type) -> Any:
    array: Any = np.array(values, dtype=dtype)
    array.flags.writeable = False
    return array


def _filled(column: Floats | None, size: int, default: float) -> Floats:
    if column is None:
        return np.full(size, float(default))
    return np.where(np.isnan(column), default, column)

"""Changes to a network. Each gives a new one, and leaves the other nodes where they are drawn."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from countermove.arrays import Floats, Ints
from countermove.errors import InputError
from countermove.network.distances import KILOMETRES
from countermove.network.layout import positions_of
from countermove.network.merging import Links, merged
from countermove.network.model import BOTH, CUSTOMER, KIND_NAMES, Network, Travel
from countermove.network.placing import coordinate_names, free_places, on_globe, pinned, straight_lengths
from countermove.network.roles import LINK_COLUMNS, NODE_COLUMNS
from countermove.text import shorten

# By column: a number, None for a blank, or the text of `id`, `label`, `source` and `target`.
Row = Mapping[str, Any]

_RANGES = {
    "x": (-math.inf, math.inf),
    "y": (-math.inf, math.inf),
    "latitude": (-90, 90),
    "longitude": (-180, 180),
    "probability": (0, 1),
    "failure": (0, 1),
}


def check_value(column: str, value: float) -> None:
    low, high = _RANGES.get(column, (0, math.inf))
    if not (math.isfinite(value) and low <= value <= high):
        wanted = f" from {low} to {high}" if high < math.inf else " of 0 or more" if low == 0 else ""
        name = column.replace("_", " ").capitalize()
        raise InputError(f"{name} cannot be {value:g}. Use a finite number{wanted}.")


def next_number(network: Network) -> int:
    """A number above all those in use as ids."""
    numbers = (int(node) for node in network.ids if node.isdecimal() and len(node) < 15)
    return max(numbers, default=network.node_count) + 1


def add_nodes(network: Network, rows: Sequence[Row], points: Floats | None = None) -> Network:
    """Nodes at `points`, or in free places. Where all nodes have coordinates, so do the new ones."""
    if not rows:
        return network
    network = pinned(network)
    points = free_places(network, len(rows)) if points is None else points
    size, first = network.node_count, next_number(network)
    ids = tuple(_name(row.get("id")) or str(first + at) for at, row in enumerate(rows))
    _require_new(ids, network.index)
    columns = {name: np.append(old, [np.nan] * len(rows)) for name, old in network.node_values.items()}
    names = coordinate_names(network) or ()
    for name, given in zip(names, (on_globe(points) if "longitude" in names else points).T, strict=False):
        columns[name][size:] = given
    # Beside a list of sites, a new node is a customer.
    kinds = None if network.kinds is None else np.append(network.kinds, [CUSTOMER] * len(rows))
    drawn = network.positions if size else np.zeros((0, 2))
    grown = replace(
        network,
        ids=network.ids + ids,
        labels=network.labels + ids,
        node_values=columns,
        positions=None if drawn is None else np.vstack([drawn, points]),
        kinds=kinds,
        source=network.source and network.source.taken("nodes", np.append(np.arange(size), [-1] * len(rows))),
    )
    filled = (
        {name: value for name, value in row.items() if value is not None and name != "id"} for row in rows
    )
    return change_nodes(grown, dict(enumerate(filled, size)))


def change_nodes(network: Network, changes: Mapping[int, Row]) -> Network:
    ids, labels = list(network.ids), list(network.labels)
    kinds = np.full(len(ids), BOTH) if network.kinds is None else network.kinds.copy()
    for node, row in changes.items():
        if "id" in row:
            if not (new := _name(row["id"])):
                raise InputError(f'Node "{shorten(labels[node])}" needs an id. Type one, or delete its row.')
            labels[node], ids[node] = new if labels[node] == ids[node] else labels[node], new
        if "label" in row:
            labels[node] = _name(row["label"]) or ids[node]
        if "kind" in row:
            if row["kind"] not in KIND_NAMES:
                raise InputError(f"A node is one of these: {', '.join(KIND_NAMES)}. Choose one.")
            kinds[node] = KIND_NAMES.index(row["kind"])
    _require_new(ids, ())
    columns = _changed(network.node_values, changes, NODE_COLUMNS, network.node_count)
    changed = replace(
        network,
        ids=tuple(ids),
        labels=tuple(labels),
        node_values=columns,
        kinds=kinds,
        travel=_renamed(network, ids),
    )
    # A node follows its coordinates, even if others have been dragged away from theirs.
    names = coordinate_names(changed)
    moved = [node for node, row in changes.items() if names and row.keys() & set(names)]
    if names and moved and network.positions is not None:
        if coordinate_names(network) is None:
            return replace(changed, positions=None)
        return move_nodes(changed, moved, np.column_stack([columns[name][moved] for name in names]))
    return changed


def move_nodes(network: Network, nodes: Sequence[int] | Ints, points: Floats) -> Network:
    """Only the picture changes: distances are measured on the coordinate columns."""
    positions = positions_of(pinned(network))
    positions[list(nodes)] = points
    return replace(network, positions=positions)


def remove_nodes(network: Network, nodes: Sequence[int] | Ints) -> Network:
    if not len(nodes):
        return network
    keep = np.ones(network.node_count, bool)
    keep[list(nodes)] = False
    network = remove_links(pinned(network), np.flatnonzero(~(keep[network.sources] & keep[network.targets])))
    kept, renumbered = np.flatnonzero(keep), np.cumsum(keep) - 1
    return replace(
        network,
        ids=network.ids_of(kept),
        labels=tuple(network.labels[node] for node in kept),
        sources=renumbered[network.sources],
        targets=renumbered[network.targets],
        node_values={name: values[keep] for name, values in network.node_values.items()},
        positions=None if network.positions is None else network.positions[keep],
        kinds=None if network.kinds is None else network.kinds[keep],
        travel=_renamed(
            network, [node if stays else None for node, stays in zip(network.ids, keep, strict=True)]
        ),
        source=network.source and network.source.taken("nodes", kept),
    )


def _renamed(network: Network, ids: Sequence[str | None]) -> Travel:
    """The rules of travel for nodes with these ids in place of their own; None for one that has gone."""
    index, unlinked = network.index, network.travel.unlinked
    trips = ((ids[index[a]], ids[index[b]], far) for a, b, far in unlinked if a in index and b in index)
    return replace(network.travel, unlinked=tuple((a, b, far) for a, b, far in trips if a and b))


def find_link(network: Network, source: str, target: str) -> int:
    first, second = network.indices_of([source, target])
    found = (network.sources == first) & (network.targets == second)
    if not network.directed:
        found |= (network.sources == second) & (network.targets == first)
    if not found.any():
        raise InputError(f'There is no link from "{shorten(source)}" to "{shorten(target)}" any more.')
    return int(found.argmax())


def add_links(network: Network, rows: Sequence[Row]) -> Network:
    """Where links have lengths and nodes coordinates, a new link is as long as the straight line."""
    if not rows:
        return network
    network = _with_ends(network, rows)
    size = network.link_count
    sources, targets = (
        network.indices_of(_name(row.get(end)) for row in rows) for end in ("source", "target")
    )
    columns = {name: np.append(old, [np.nan] * len(rows)) for name, old in network.link_values.items()}
    if "length" in columns and (names := coordinate_names(network)):
        per_unit = KILOMETRES.get(network.travel.unit or "km", np.nan) if "longitude" in names else 1
        columns["length"][size:] = straight_lengths(network, sources, targets) / per_unit
    given = ({name: value for name, value in row.items() if value is not None} for row in rows)
    columns = _changed(columns, dict(enumerate(given, size)), LINK_COLUMNS, size + len(rows))
    old = np.append(np.arange(size), [-1] * len(rows))
    return _relinked(
        network, Links(np.append(network.sources, sources), np.append(network.targets, targets), columns, old)
    )


def change_links(network: Network, changes: Mapping[int, Row]) -> Network:
    columns = _changed(network.link_values, changes, LINK_COLUMNS, network.link_count)
    rerouted = {link: row for link, row in changes.items() if row.keys() & {"source", "target"}}
    if not rerouted:
        return replace(network, link_values=columns)
    network = _with_ends(network, list(rerouted.values()))
    ends = {"source": network.sources.copy(), "target": network.targets.copy()}
    for link, row in rerouted.items():
        for end in row.keys() & ends.keys():
            ends[end][link] = network.index[_name(row[end])]
    return _relinked(network, Links(ends["source"], ends["target"], columns, np.arange(network.link_count)))


def remove_links(network: Network, links: Sequence[int] | Ints) -> Network:
    if not len(links):
        return network
    keep = np.ones(network.link_count, bool)
    keep[list(links)] = False
    return _relinked(pinned(network), _links_of(network).take(keep))


def with_direction(network: Network, directed: bool) -> Network:
    """Two-way links become one-way as they were drawn or listed; opposite links merge."""
    return with_links(network, merged(_links_of(network), network.ids, directed, None, []), directed)


def with_links(network: Network, links: Links, directed: bool) -> Network:
    """`links.rows` are their places in `network`, or -1, by which they keep their other columns."""
    source = network.source and network.source.taken("links", links.rows)
    return replace(
        network,
        directed=directed,
        sources=links.sources,
        targets=links.targets,
        link_values=links.values,
        source=source,
    )


def _links_of(network: Network) -> Links:
    return Links(network.sources, network.targets, dict(network.link_values), np.arange(network.link_count))


def _with_ends(network: Network, rows: Sequence[Row]) -> Network:
    """The network with any nodes that the rows name and it lacks."""
    named = dict.fromkeys(_name(row[end]) for row in rows for end in ("source", "target") if end in row)
    if "" in named:
        raise InputError("A link needs a node at each end. Name both, or delete its row.")
    return add_nodes(pinned(network), [{"id": node} for node in named if node not in network.index])


def _relinked(network: Network, links: Links) -> Network:
    keys = links.keys(network.directed)
    order = np.argsort(keys, kind="stable")
    wrong = np.append(np.flatnonzero(links.sources == links.targets), order[1:][np.diff(keys[order]) == 0])
    if len(wrong):
        source, target = (shorten(network.labels[end[wrong[0]]]) for end in (links.sources, links.targets))
        raise InputError(
            f'A link cannot join "{source}" to itself. Choose two nodes.'
            if links.sources[wrong[0]] == links.targets[wrong[0]]
            else f'"{source}" is already linked to "{target}". Change that link instead.'
        )
    return with_links(network, links, network.directed)


def _changed(
    columns: Mapping[str, Floats], changes: Mapping[int, Row], names: Sequence[str], size: int
) -> dict[str, Floats]:
    """The columns with the changed cells. One that is left wholly blank goes."""
    changed = {name: values.copy() for name, values in columns.items()}
    for at, row in changes.items():
        for name in (name for name in names if name in row):
            if row[name] is not None:
                check_value(name, row[name])
            if name not in changed:
                changed[name] = np.full(size, np.nan)
            changed[name][at] = np.nan if row[name] is None else row[name]
    return {name: values for name, values in changed.items() if not np.isnan(values).all()}


def _name(text: object) -> str:
    return "" if text is None else " ".join(str(text).splitlines()).strip()


def _require_new(ids: Sequence[str], taken: Any) -> None:
    seen = set(taken)
    for node in ids:
        if node in seen:
            raise InputError(f'The id "{shorten(node)}" is taken. Give each node its own.')
        seen.add(node)

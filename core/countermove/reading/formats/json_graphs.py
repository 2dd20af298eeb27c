"""Node-link JSON (NetworkX, D3, vis, Graphology), Cytoscape JSON, and plain lists of records."""

import json
import re
from collections.abc import Iterator
from itertools import compress
from operator import not_
from typing import Any

import numpy as np

from countermove.errors import InputError
from countermove.network.names import named_ends
from countermove.network.numbers import is_count
from countermove.network.source import Contents
from countermove.notes import Note
from countermove.reading import limits
from countermove.reading.formats.maps.geojson import is_geojson, read_geojson
from countermove.reading.formats.records import Records, further_networks
from countermove.text import count

_STRING = re.compile(r'"[^"\\]*+(?:\\.[^"\\]*+)*+"?', re.DOTALL)
_WRAPPERS = ("data", "attributes", "properties", "metadata")
# How Cytoscape shows an element says nothing about the network.
_STATES = ("selected", "selectable", "removed", "locked", "grabbable", "pannable", "classes")


def read_json(file: str, text: str) -> Contents:
    document = _parsed(file, text)
    if is_geojson(document):
        return read_geojson(file, document, _flat)
    graph, extra = _first_graph(document)
    is_cytoscape = isinstance(graph, dict) and "elements" in graph
    elements = graph["elements"] if is_cytoscape else graph
    nodes, links = _elements(elements)
    if not nodes and not links:
        raise InputError(
            f'{file} is JSON, but holds no "nodes", "links", "edges" or "elements". '
            "Export the network as node-link JSON, Cytoscape JSON or GeoJSON."
        )
    node_records, link_records = Records(file, "nodes", "node"), Records(file, "links", "link")
    ids = []
    rows = [_flat(node) if isinstance(node, dict) else {"id": _text(node)} for node in nodes]
    key = _id_key(rows)
    for number, values in enumerate(rows):
        ids.append(values.pop(key, "") if key else str(number))
        node_records.add(number + 1, values | {"id": ids[-1]})

    rows = list(_link_rows(links))
    ends = {values[end] for values in rows for end in ("source", "target")}
    # D3's older files give each end as a place in the list of nodes.
    by_place = not ends <= set(ids) and all(is_count(end) and int(end) < len(ids) for end in ends)
    for number, values in enumerate(rows, 1):
        if by_place and (key != "id" or ends.isdisjoint(ids)):
            values |= {end: ids[int(values[end])] for end in ("source", "target")}
        link_records.add(number, values)

    is_cytoscape = is_cytoscape or any(isinstance(each, dict) and "data" in each for each in nodes[:1])
    return Contents(
        file,
        "Cytoscape JSON" if is_cytoscape else "Node-link JSON",
        link_records.sheet() if links else None,
        (node_records.sheet(upside_down=True),) if nodes else (),
        _stated_direction(graph),
        notes=further_networks(extra) + _left_out(elements, len(nodes) + len(links)),
    )


def _parsed(file: str, text: str) -> Any:
    limits.require_within(file, text.count('"source"'), limits.MOST_LINKS, "links")
    marks = np.frombuffer(_STRING.sub("", text).encode(), np.uint8)
    opens = (marks == ord("[")) | (marks == ord("{"))
    steps = np.where(opens[opens | (marks == ord("]")) | (marks == ord("}"))], np.int8(1), np.int8(-1))
    limits.require_within(file, len(steps) // 2, 3 * (limits.MOST_LINKS + limits.MOST_NODES), "entries")
    limits.require_depth(file, int(np.cumsum(steps, dtype=np.int32).max(initial=0)))
    try:
        # Numbers stay as they are written, since they may be ids.
        return json.loads(text, parse_int=str, parse_float=str, parse_constant=str, strict=False)
    except json.JSONDecodeError as error:
        raise InputError(
            f"{file}, line {error.lineno}: the JSON is broken or cut short ({error.msg}, at column "
            f"{error.colno}). Correct it, or export the network again."
        ) from None


def _first_graph(document: Any) -> tuple[Any, int]:
    """The network, and how many more there are."""
    if isinstance(document, dict) and not document.keys() & {"nodes", "links", "edges", "elements"}:
        document = document.get("graph", document.get("graphs", document))
    first = document[0] if isinstance(document, list) and document else None
    if isinstance(first, dict) and first.keys() & {"nodes", "elements"}:
        return first, len(document) - 1
    return document, 0


def _elements(graph: Any) -> tuple[list[Any], list[Any]]:
    if isinstance(graph, list):
        is_link = [isinstance(each, list) or (isinstance(each, dict) and _has_ends(each)) for each in graph]
        others = compress(graph, map(not_, is_link))
        return [each for each in others if isinstance(each, dict)], list(compress(graph, is_link))
    if not isinstance(graph, dict):
        return [], []
    nodes, links = graph.get("nodes", graph.get("vertices")), graph.get("links") or graph.get("edges")
    if isinstance(nodes, dict):
        nodes = [{**(values if isinstance(values, dict) else {}), "id": key} for key, values in nodes.items()]
    nodes = nodes if isinstance(nodes, list) else []
    if isinstance(graph.get("adjacency"), list):
        links = [
            {**_flat(link), "source": _flat(node).get("id"), "target": _flat(link).get("id")}
            for node, neighbours in zip(nodes, graph["adjacency"], strict=False)
            if isinstance(neighbours, list)
            for link in neighbours
        ]
    return nodes, list(links.values()) if isinstance(links, dict) else links if isinstance(
        links, list
    ) else []


def _left_out(elements: Any, read: int) -> tuple[Note, ...]:
    """A list may hold bare values, and a network "edges" beside its "links"."""
    keys = ("nodes", "vertices", "links", "edges")
    lists = [elements.get(key) for key in keys] if isinstance(elements, dict) else [elements]
    left = sum(len(each) for each in lists if isinstance(each, list | dict)) - read
    words = f"Skipped {count(left, 'entry', 'entries')} outside the lists of nodes and links that were read."
    return (Note.warning("skipped", words, count=left),) if left > 0 else ()


def _has_ends(element: dict[str, Any]) -> bool:
    names = _flat(element).keys()
    return element.get("group") == "edges" or names >= {"source", "target"} or names >= {"from", "to"}


def _id_key(rows: list[dict[str, str]]) -> str | None:
    for key in ("id", "key", "name", "label"):
        values = {row.get(key) for row in rows}
        if values != {None} if key == "id" else None not in values and len(values) == len(rows):
            return key
    return None


def _link_rows(links: list[Any]) -> Iterator[dict[str, str]]:
    names = ["source", "target"]
    if links and isinstance(links[0], dict):
        header = list(_flat(links[0]))
        names = [header[column] for column in named_ends(header).values()] or names
    for link in links:
        if isinstance(link, list):
            values = dict(zip((*names, "weight"), map(_text, link), strict=False))
            values |= _flat(link[2]) if len(link) > 2 else {}
        else:
            values = _flat(link)
        values.pop("id", None)
        yield {"source": values.pop(names[0], ""), "target": values.pop(names[1], "")} | values


def _flat(element: Any) -> dict[str, str]:
    """An element's plain values, with those that it wraps."""
    if not isinstance(element, dict):
        return {}
    values: dict[str, str] = {}
    own = {name: value for name, value in element.items() if name not in (*_WRAPPERS, *_STATES)}
    for part in (*(element.get(wrapper) for wrapper in _WRAPPERS), own):
        if isinstance(part, dict):
            values |= {_text(name): text for name, value in part.items() if (text := _text(value))}
    if isinstance(position := element.get("position"), dict):
        values |= {f"position_{axis}": _text(position.get(axis)) for axis in "xy"}
    return values


def _text(value: Any) -> str:
    if isinstance(value, str):
        # JSON can spell half of a character, which no file can hold.
        return value if value.isascii() else value.encode(errors="replace").decode()
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, list) and all(isinstance(each, str) for each in value):
        # NetworkX names the nodes of a grid by pairs.
        return ", ".join(map(_text, value))
    # D3 replaces a link's ends by the nodes themselves.
    return _text(value.get("id")) if isinstance(value, dict) else ""


def _stated_direction(graph: Any) -> bool | None:
    if not isinstance(graph, dict):
        return None
    options = _flat(graph.get("options")).get("type")
    stated = graph.get("directed", {"directed": True, "undirected": False}.get(options or ""))
    return stated if isinstance(stated, bool) else None

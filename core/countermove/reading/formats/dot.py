"""Graphviz DOT. pydot parses it; defaults, ports and links between groups are worked out here."""

import re
from collections.abc import Mapping
from typing import Any

from countermove.errors import InputError
from countermove.network.source import Contents
from countermove.reading import limits
from countermove.reading.formats.records import Records, further_networks

# pydot reads a few hundred links a second, and takes twice as long for each group within a group.
_MOST_BYTES, _MOST_DEPTH = 500_000, 6
_ID = re.compile(r'"((?:[^"\\]|\\.)*)"|<(.*)>|([^:]*)', re.DOTALL)
Values = dict[str, str]


def read_dot(file: str, text: str) -> Contents:
    graphs = _parsed(file, text)
    nodes: dict[str, Values] = {}
    links = Records(file, "links", "link")

    def members(end: Any, defaults: dict[str, Values]) -> list[str]:
        if not isinstance(end, str):
            return walk(end, defaults)
        nodes.setdefault(_name(end), dict(defaults["node"]))
        return [_name(end)]

    def walk(graph: Mapping[str, Any], inherited: dict[str, Values]) -> list[str]:
        defaults, inside = {kind: dict(values) for kind, values in inherited.items()}, []
        parts = [
            each for kind in ("nodes", "edges", "subgraphs") for same in graph[kind].values() for each in same
        ]
        for part in sorted(parts, key=lambda part: part.get("sequence") or 0):
            values = {name: _unquoted(value or "") for name, value in part["attributes"].items()}
            if part["type"] == "edge":
                sources, targets = (members(end, defaults) for end in part["points"])
                limits.require_within(
                    file, len(links) + len(sources) * len(targets), limits.MOST_LINKS, "links"
                )
                for source, target in ((source, target) for source in sources for target in targets):
                    links.add(len(links) + 1, _link(defaults["edge"] | values, source, target))
                inside += sources + targets
            elif part["type"] != "node":
                inside += walk(part, defaults)
            elif part["name"] in ("node", "edge", "graph"):
                defaults.get(part["name"], {}).update(values)
            else:
                inside += members(part["name"], defaults)
                nodes[inside[-1]].update(values)
        return list(dict.fromkeys(inside))

    walk(graphs[0].obj_dict, {"node": {}, "edge": {}})
    records = Records(file, "nodes", "node")
    for number, (node, values) in enumerate(nodes.items(), 1):
        label = re.sub(r"\\[nlr]", " ", values.pop("label", "").replace("\\N", node)).strip()
        place = dict(
            zip(("position_x", "position_y"), values.pop("pos", "").rstrip("!").split(","), strict=False)
        )
        records.add(number, values | place | {"id": node, "label": label})
    directed = graphs[0].get_type() == "digraph"
    sheet = links.sheet(unit_weights=True)
    return Contents(
        file, "Graphviz DOT", sheet, (records.sheet(),), directed, notes=further_networks(len(graphs) - 1)
    )


def _parsed(file: str, text: str) -> list[Any]:
    from pydot.dot_parser import GraphParser
    from pyparsing import ParseBaseException

    depth = deepest = 0
    for brace in re.findall(r'"(?:[^"\\]|\\.)*"|([{}])', text[:_MOST_BYTES]):
        depth += {"{": 1, "}": -1}.get(brace, 0)
        deepest = max(deepest, depth)
    if len(text) > _MOST_BYTES or deepest > _MOST_DEPTH:
        raise InputError(
            f"{file} is DOT of over {_MOST_BYTES // 1000} kB or {_MOST_DEPTH} levels of groups, which is "
            "the limit. "
            "Export the network as GraphML or CSV."
        )
    try:
        return list(GraphParser.parser.parse_string(text, parse_all=True))
    except ParseBaseException as error:
        raise InputError(
            f"{file}, line {error.lineno}: the DOT is broken or cut short, at column {error.column}. "
            "Correct it, or export the network again."
        ) from None
    except (RecursionError, ValueError):
        raise InputError(
            f"{file} is DOT that cannot be read. Export the network as GraphML or CSV."
        ) from None


def _link(values: Values, source: str, target: str) -> Values:
    values.pop("pos", None)
    arrows = values.pop("dir", "")
    source, target = (target, source) if arrows == "back" else (source, target)
    direction = {"direction": "undirected" if arrows in ("both", "none") else "directed"} if arrows else {}
    # Hand-written graphs put a link's number in its label.
    is_weight = "weight" not in values and re.fullmatch(r"\d+(\.\d+)?", values.get("label", ""))
    return (
        values
        | direction
        | ({"weight": values["label"]} if is_weight else {})
        | {"source": source, "target": target}
    )


def _name(text: str) -> str:
    """Without a port."""
    found = _ID.match(text)
    assert found is not None
    return _unquoted(found[0])


def _unquoted(text: str) -> str:
    if len(text) > 1 and text[0] + text[-1] == "<>":
        return re.sub("<[^>]*>", " ", text[1:-1]).strip()
    is_quoted = len(text) > 1 and text[0] == text[-1] == '"'
    return text[1:-1].replace('\\"', '"').replace("\\\n", "") if is_quoted else text

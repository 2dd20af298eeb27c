"""GraphML, with yEd's labels and geometry."""

from countermove.network.numbers import read_number
from countermove.network.source import Contents
from countermove.notes import Note
from countermove.reading.formats.markup import tags_of
from countermove.reading.formats.records import Records, further_networks
from countermove.text import count


def read_graphml(file: str, text: str) -> Contents:
    records = {"node": Records(file, "nodes"), "edge": Records(file, "links")}
    names: dict[str, str] = {}
    defaults: dict[str, dict[str, str]] = {"node": {}, "edge": {}}
    key: dict[str, str] = {}
    # The values of the open nodes and link; a node may hold a graph of its own.
    opened: list[dict[str, str]] = []
    graphs = groups = hyperedges = 0
    directed, is_drawn = None, False
    for name, parent, attributes, line, content in tags_of(file, text):
        if name == "graph" and content is None:
            graphs += parent == "graphml"
            groups += parent != "graphml" and graphs == 1
            if parent == "graphml" and graphs == 1:
                directed = {"directed": True, "undirected": False}.get(attributes.get("edgedefault", ""))
        elif graphs > 1:
            continue
        elif content is None:
            if name in records and parent == "graph":
                opened.append(dict(defaults[name]))
            elif name == "key":
                key = attributes
                names[key.get("id", "")] = key.get("attr.name", key.get("id", ""))
            hyperedges += name == "hyperedge"
        elif name in records and parent == "graph":
            own = ("id",) if name == "node" else ("source", "target", "directed")
            records[name].add(
                line, opened.pop() | {each: attributes[each] for each in own if each in attributes}
            )
        elif name == "default" and parent == "key" and content:
            for kind in defaults:
                if key.get("for", "all") in (kind, "all"):
                    defaults[kind][names[key.get("id", "")]] = content
        elif not opened:
            continue
        elif name == "data" and parent in records and content:
            opened[-1][names.get(attributes.get("key", ""), attributes.get("key", ""))] = content
        elif name in ("NodeLabel", "Label.Text") and content:
            opened[-1].setdefault("label", content)
        elif name == "Label" and attributes.get("Text"):
            opened[-1].setdefault("label", attributes["Text"])
        elif name in ("Geometry", "RectD"):
            box = {side.lower(): read_number(size) or 0 for side, size in attributes.items()}
            opened[-1]["position_x"] = str(box.get("x", 0) + box.get("width", 0) / 2)
            opened[-1]["position_y"] = str(box.get("y", 0) + box.get("height", 0) / 2)
            is_drawn = True

    notes = further_networks(graphs - 1)
    if groups:
        notes += (
            Note.of(
                "groups",
                f"Opened {count(groups, 'group')}: a group and its members are all plain nodes.",
                count=groups,
            ),
        )
    if hyperedges:
        notes += (
            Note.warning(
                "skipped",
                f"Dropped {count(hyperedges, 'hyperedge')}: a link joins exactly two nodes.",
                count=hyperedges,
            ),
        )
    nodes = records["node"].sheet(upside_down=is_drawn)
    return Contents(file, "GraphML", records["edge"].sheet(), (nodes,), directed, notes=notes)

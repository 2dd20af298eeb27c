"""GEXF of any version, as Gephi writes it."""

from countermove.network.source import Contents
from countermove.notes import Note
from countermove.reading.formats.markup import tags_of
from countermove.reading.formats.records import Records, further_networks

_OWN = {"node": ("id", "label"), "edge": ("source", "target", "weight")}


def read_gexf(file: str, text: str) -> Contents:
    records = {"node": Records(file, "nodes"), "edge": Records(file, "links")}
    titles: dict[str, dict[str, str]] = {"node": {}, "edge": {}}
    defaults: dict[str, dict[str, str]] = {"node": {}, "edge": {}}
    # The kind and values of the open nodes and link; a node may hold nodes of its own.
    opened: list[tuple[str, dict[str, str]]] = []
    declaring, title = "node", ""
    graphs, directed, is_dynamic = 0, False, False
    for name, parent, attributes, line, content in tags_of(file, text):
        if name == "graph" and content is None:
            graphs += 1
            directed = attributes.get("defaultedgetype") == "directed" if graphs == 1 else directed
        elif graphs > 1:
            continue
        elif content is not None:
            if name in records:
                own = {each: attributes[each] for each in _OWN[name] if each in attributes}
                if name == "edge" and "type" in attributes:
                    own["direction"] = attributes["type"]
                records[name].add(line, opened.pop()[1] | own)
            elif name == "default" and parent == "attribute":
                defaults[declaring][title] = content
        elif name in records:
            opened.append((name, dict(defaults[name])))
        elif name == "attributes":
            declaring = "edge" if attributes.get("class") == "edge" else "node"
        elif name == "attribute":
            title = titles[declaring][attributes.get("id", "")] = attributes.get(
                "title", attributes.get("id", "")
            )
        elif name == "attvalue" and opened:
            kind, values = opened[-1]
            key = attributes.get("for", attributes.get("id", ""))
            values[titles[kind].get(key, key)] = attributes.get("value", "")
        elif name == "position" and opened:
            opened[-1][1].update(position_x=attributes.get("x", ""), position_y=attributes.get("y", ""))
        is_dynamic = is_dynamic or "start" in attributes or "timestamp" in attributes or "end" in attributes

    notes = further_networks(graphs - 1)
    if is_dynamic:
        notes += (
            Note.of(
                "dynamic",
                "The network changes over time. All its links were read, each with its last listed values.",
            ),
        )
    # Gephi leaves out a weight of 1. In our own files, a blank is a blank.
    links = records["edge"].sheet(unit_weights="<creator>Countermove<" not in text[:500])
    return Contents(file, "GEXF", links, (records["node"].sheet(),), directed, notes=notes)

"""Networks to files that read back the same: ids, labels, direction, values, other columns and positions."""

import csv
import io
import math
import re
from collections.abc import Iterable, Iterator, Mapping
from xml.sax.saxutils import escape, quoteattr

import numpy as np

from countermove.arrays import Floats
from countermove.network.columns import other_columns
from countermove.network.model import BOTH, KIND_NAMES, Network
from countermove.network.roles import POSITIONS, Kind
from countermove.tables import Cell, protect

_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")
Columns = dict[str, list[Cell]]


def links_csv(network: Network) -> bytes:
    """With Gephi's `type` column, which keeps the direction."""
    columns = link_table(network)
    ends = {end: columns.pop(end) for end in ("source", "target")}
    return _csv({**ends, "type": [_direction(network).capitalize()] * len(ends["source"]), **columns})


def nodes_csv(network: Network) -> bytes:
    return _csv(node_table(network))


def graphml(network: Network) -> bytes:
    nodes, links = node_table(network), link_table(network)
    keys = {"node": _keys(nodes, "n", "id"), "edge": _keys(links, "e", "source", "target")}

    def data(kind: str, row: Mapping[str, Cell]) -> str:
        cells = ((key, row[name]) for name, key in keys[kind].items() if name in row)
        return "".join(f'<data key="{key}">{escape(str(cell))}</data>' for key, cell in cells)

    def lines() -> Iterator[str]:
        yield '<graphml xmlns="http://graphml.graphdrawing.org/xmlns">'
        for kind, columns in (("node", nodes), ("edge", links)):
            for name, key in keys[kind].items():
                about = f'attr.name={quoteattr(name)} attr.type="{_type(columns[name])}"'
                yield f'<key id="{key}" for="{kind}" {about}/>'
        yield f'<graph edgedefault="{_direction(network)}">'
        for row in _rows(nodes):
            yield f"<node {_attributes(row, 'id')}>{data('node', row)}</node>"
        for row in _rows(links):
            yield f"<edge {_attributes(row, 'source', 'target')}>{data('edge', row)}</edge>"
        yield "</graph></graphml>"

    return _xml(lines())


def gexf(network: Network) -> bytes:
    nodes, links = node_table(network), link_table(network)
    # GEXF has places of its own for these.
    keys = {
        "node": _keys(nodes, "n", "id", "label", *POSITIONS),
        "edge": _keys(links, "e", "source", "target", "weight"),
    }

    def attvalues(kind: str, row: Mapping[str, Cell]) -> str:
        cells = ((key, row[name]) for name, key in keys[kind].items() if name in row)
        listed = "".join(f'<attvalue for="{key}" value={quoteattr(str(cell))}/>' for key, cell in cells)
        return listed and f"<attvalues>{listed}</attvalues>"

    def lines() -> Iterator[str]:
        space = "http://www.gexf.net/1.2draft"
        yield f'<gexf xmlns="{space}" xmlns:viz="{space}/viz" version="1.2">'
        yield "<meta><creator>Countermove</creator></meta>"
        yield f'<graph mode="static" defaultedgetype="{_direction(network)}">'
        for kind, columns in (("node", nodes), ("edge", links)):
            declared = "".join(
                f'<attribute id="{key}" title={quoteattr(name)} type="{_type(columns[name])}"/>'
                for name, key in keys[kind].items()
            )
            yield declared and f'<attributes class="{kind}">{declared}</attributes>'
        yield "<nodes>"
        for row in _rows(nodes):
            x, y = map(row.get, POSITIONS)
            position = "" if x is None else f'<viz:position x="{x}" y="{y}" z="0"/>'
            yield f"<node {_attributes(row, 'id', 'label')}>{attvalues('node', row)}{position}</node>"
        yield "</nodes><edges>"
        for link, row in enumerate(_rows(links)):
            own = _attributes(row, "source", "target", "weight")
            yield f'<edge id="{link}" {own}>{attvalues("edge", row)}</edge>'
        yield "</edges></graph></gexf>"

    return _xml(lines())


def node_table(network: Network) -> Columns:
    """Each role under its own name, then the columns that play none."""
    columns: Columns = {"id": list(network.ids), "label": list(network.labels)}
    # A capacity counts only beside this column.
    if network.kinds is not None or "capacity" in network.node_values:
        kinds = np.full(network.node_count, BOTH) if network.kinds is None else network.kinds
        columns["kind"] = [KIND_NAMES[kind] for kind in kinds.tolist()]
    positions = {} if network.positions is None else dict(zip(POSITIONS, network.positions.T, strict=True))
    columns |= {role: _cells(values) for role, values in {**network.node_values, **positions}.items()}
    if network.travel.rule:
        columns["travel"] = [network.travel.rule] * network.node_count
    return _with_others(network, "nodes", columns)


def link_table(network: Network) -> Columns:
    """As `node_table`. The trips that no link holds follow the links."""
    travel = network.travel
    columns: Columns = {
        "source": list(network.ids_of(network.sources)),
        "target": list(network.ids_of(network.targets)),
    }
    columns = _with_others(
        network, "links", columns | {role: _cells(each) for role, each in network.link_values.items()}
    )
    role = "length" if "length" in network.link_values else "weight"
    for trip in travel.unlinked if role in network.link_values else ():
        row: dict[str, Cell] = {"source": trip[0], "target": trip[1], role: trip[2]}
        for name, cells in columns.items():
            cells.append(row.get(name))
    if travel.direct or travel.one_way:
        columns["travel"] = ["direct" if travel.direct else "one-way"] * len(columns["source"])
    return columns


def _with_others(network: Network, kind: Kind, columns: Columns) -> Columns:
    for name, cells in other_columns(network, kind).items():
        is_taken = name in columns or (kind == "links" and name.lower() in ("type", "travel"))
        columns[f"{name} [2]" if is_taken else name] = [cell or None for cell in cells]
    return columns


def _direction(network: Network) -> str:
    return "directed" if network.directed else "undirected"


def _cells(column: Floats) -> list[Cell]:
    """Python numbers, which print exactly: whole ones without a point, blanks as None."""
    return [
        None if math.isnan(value) else int(value) if abs(value) < 1e15 and value == int(value) else value
        for value in column.tolist()
    ]


def _keys(columns: Columns, prefix: str, *own: str) -> dict[str, str]:
    return {name: f"{prefix}{at}" for at, name in enumerate(columns) if name not in own}


def _type(cells: list[Cell]) -> str:
    return "string" if any(isinstance(cell, str) for cell in cells) else "double"


def _attributes(row: Mapping[str, Cell], *names: str) -> str:
    return " ".join(f"{name}={quoteattr(str(row[name]))}" for name in names if name in row)


def _rows(columns: Columns) -> Iterator[dict[str, Cell]]:
    for cells in zip(*columns.values(), strict=True):
        yield {name: cell for name, cell in zip(columns, cells, strict=True) if cell is not None}


def _csv(columns: Columns) -> bytes:
    """UTF-8 with a byte-order mark, for Excel. Text is quoted, so that none passes for a comment."""
    text = io.StringIO()
    csv.writer(text).writerow(map(protect, columns))
    safe = (
        [protect(cell) if isinstance(cell, str) else cell for cell in cells] for cells in columns.values()
    )
    csv.writer(text, quoting=csv.QUOTE_NONNUMERIC).writerows(zip(*safe, strict=True))
    return text.getvalue().encode("utf-8-sig")


def _xml(lines: Iterable[str]) -> bytes:
    text = "\n".join(['<?xml version="1.0" encoding="UTF-8"?>', *filter(None, lines), ""])
    return _NOT_IN_XML.sub("\ufffd", text).encode()

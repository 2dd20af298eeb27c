"""Networks to files that read back the same: ids, labels, direction, values and positions."""

import csv
import io
import math
import re
from collections.abc import Iterable, Iterator, Mapping
from xml.sax.saxutils import escape, quoteattr

from core.arrays import Floats
from core.network.model import Network
from core.network.readers.columns import POSITIONS
from core.tables import protect

_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


def links_csv(network: Network) -> bytes:
    """With Gephi's `type` column, which keeps the direction."""
    ids = [protect(node) for node in network.ids]
    ends = ([ids[node] for node in end.tolist()] for end in (network.sources, network.targets))
    types = [_direction(network).capitalize()] * network.link_count
    rows = zip(*ends, types, *map(_cells, network.link_values.values()), strict=True)
    return _csv(("source", "target", "type", *network.link_values), rows)


def nodes_csv(network: Network) -> bytes:
    columns = _node_columns(network)
    rows = zip(
        map(protect, network.ids), map(protect, network.labels), *map(_cells, columns.values()), strict=True
    )
    return _csv(("id", "label", *columns), rows)


def graphml(network: Network) -> bytes:
    columns = _node_columns(network)

    def data(prefix: str, values: Mapping[str, float]) -> str:
        return "".join(f'<data key="{prefix}{name}">{value}</data>' for name, value in values.items())

    def lines() -> Iterator[str]:
        yield '<graphml xmlns="http://graphml.graphdrawing.org/xmlns">'
        yield '<key id="label" for="node" attr.name="label" attr.type="string"/>'
        for kind, names in (("node", columns), ("edge", network.link_values)):
            for name in names:
                yield f'<key id="{kind[0]}_{name}" for="{kind}" attr.name="{name}" attr.type="double"/>'
        yield f'<graph edgedefault="{_direction(network)}">'
        ids = [quoteattr(node) for node in network.ids]
        for node, label, values in zip(ids, network.labels, _filled(columns, len(ids)), strict=True):
            yield f'<node id={node}><data key="label">{escape(label)}</data>{data("n_", values)}</node>'
        for (source, target), values in _links(network):
            yield f"<edge source={ids[source]} target={ids[target]}>{data('e_', values)}</edge>"
        yield "</graph></graphml>"

    return _xml(lines())


def gexf(network: Network) -> bytes:
    def attvalues(values: Mapping[str, float]) -> str:
        listed = "".join(f'<attvalue for="{name}" value="{value}"/>' for name, value in values.items())
        return listed and f"<attvalues>{listed}</attvalues>"

    def lines() -> Iterator[str]:
        space = "http://www.gexf.net/1.2draft"
        yield f'<gexf xmlns="{space}" xmlns:viz="{space}/viz" version="1.2">'
        yield f'<graph mode="static" defaultedgetype="{_direction(network)}">'
        # GEXF has a place of its own for the weight.
        others = [name for name in network.link_values if name != "weight"]
        for kind, names in (("node", list(network.node_values)), ("edge", others)):
            declared = "".join(f'<attribute id="{name}" title="{name}" type="double"/>' for name in names)
            yield f'<attributes class="{kind}">{declared}</attributes>' if names else ""
        yield "<nodes>"
        ids = [quoteattr(node) for node in network.ids]
        for node, label, values in zip(
            ids, network.labels, _filled(_node_columns(network), len(ids)), strict=True
        ):
            x, y = (values.pop(name, None) for name in POSITIONS)
            position = "" if x is None else f'<viz:position x="{x}" y="{y}" z="0"/>'
            yield f"<node id={node} label={quoteattr(label)}>{attvalues(values)}{position}</node>"
        yield "</nodes><edges>"
        for link, ((source, target), values) in enumerate(_links(network)):
            weight = f' weight="{values.pop("weight")}"' if "weight" in values else ""
            ends = f"source={ids[source]} target={ids[target]}"
            yield f'<edge id="{link}" {ends}{weight}>{attvalues(values)}</edge>'
        yield "</edges></graph></gexf>"

    return _xml(lines())


def _direction(network: Network) -> str:
    return "directed" if network.directed else "undirected"


def _node_columns(network: Network) -> dict[str, Floats]:
    positions = {} if network.positions is None else dict(zip(POSITIONS, network.positions.T, strict=True))
    return {**network.node_values, **positions}


def _cells(column: Floats) -> list[float | None]:
    """Python numbers, which print exactly: whole ones without a point, blanks as None."""
    return [
        None if math.isnan(value) else int(value) if abs(value) < 1e15 and value == int(value) else value
        for value in column.tolist()
    ]


def _filled(columns: Mapping[str, Floats], size: int) -> Iterator[dict[str, float]]:
    cells = {name: _cells(column) for name, column in columns.items()}
    for row in range(size):
        yield {name: value for name, column in cells.items() if (value := column[row]) is not None}


def _links(network: Network) -> Iterator[tuple[tuple[int, int], dict[str, float]]]:
    ends = zip(network.sources.tolist(), network.targets.tolist(), strict=True)
    return zip(ends, _filled(network.link_values, network.link_count), strict=True)


def _csv(header: Iterable[str], rows: Iterable[Iterable[object]]) -> bytes:
    """UTF-8 with a byte-order mark, for Excel. Text is quoted, so that none passes for a comment."""
    text = io.StringIO()
    csv.writer(text).writerow(header)
    csv.writer(text, quoting=csv.QUOTE_NONNUMERIC).writerows(rows)
    return text.getvalue().encode("utf-8-sig")


def _xml(lines: Iterable[str]) -> bytes:
    text = "\n".join(['<?xml version="1.0" encoding="UTF-8"?>', *filter(None, lines), ""])
    return _NOT_IN_XML.sub("\ufffd", text).encode()

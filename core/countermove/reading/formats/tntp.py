"""TNTP, the format of the Transportation Networks collection: links, nodes, or trips as demand."""

import re
from dataclasses import replace

from countermove.errors import InputError
from countermove.network.grid import grid_of_columns
from countermove.network.numbers import is_count, is_number, read_number
from countermove.network.source import Contents, Sheet
from countermove.notes import Note
from countermove.reading.formats.cells import as_typed, cleaned, grid_of, lines_of
from countermove.reading.formats.records import Records, numbered_nodes
from countermove.reading.inference.tables import Page, read_table
from countermove.text import count

# The format fixes the order of the columns, whatever a file calls them.
_HEADER = (
    "init_node",
    "term_node",
    "capacity",
    "length",
    "free_flow_time",
    "b",
    "power",
    "speed",
    "toll",
    "link_type",
)


def read_tntp(file: str, text: str) -> Contents:
    fields = {name.upper(): value for name, value in re.findall(r"(?m)^[ \t]*<([\w ]+)>[ \t]*(\d*)", text)}
    body = re.sub(r"(?m)^[ \t]*[<~].*", "", text)
    if re.search(r"(?im)^[ \t]*Origin\s+\d", body):
        return _read_trips(file, body, fields)
    grid = cleaned(
        grid_of(file, (line.replace(";", " ").split() for line in lines_of(body))), as_typed
    ).trimmed()
    if not fields:
        return replace(read_table(Page(file, grid, " "), None, "nodes"), format="TNTP nodes")
    declared = fields.get("NUMBER OF LINKS", "")
    if is_count(declared) and int(declared) != len(grid):
        raise InputError(
            f"{file} declares {int(declared):,} links, but {len(grid):,} follow. Check that it is complete."
        )
    if grid.width < 4 or not all(map(is_number, grid.row(0)[:4])):
        raise InputError(
            f"{file} lacks TNTP's columns: two nodes, a capacity and a length. Check that it is a _net file."
        )
    header = (*_HEADER, *(f"column {at + 1}" for at in range(len(_HEADER), grid.width)))[: grid.width]
    links = Sheet(file, "links", header, grid, {"source": 0, "target": 1, "length": 3})
    ids = grid.texts(grid.distinct(grid.cells[:, :2]))
    is_numbered = set(ids) == {str(node + 1) for node in range(len(ids))}
    first = int(fields.get("FIRST THRU NODE", "")[:9] or 1)
    zones = {node for node in ids if is_count(node) and int(node) < first}
    if first <= 1 or not zones:
        return Contents(file, "TNTP", links, (numbered_nodes(file, len(ids)),) if is_numbered else (), True)
    ids.sort(key=lambda node: (len(node), node))
    marks = ["1" if node in zones else "0" for node in ids]
    # Trips start in zones. Other nodes are junctions, some of which lead nowhere but into a zone.
    roles = {"id": 0, "no_through": 1, "demand": 2}
    nodes = Sheet(file, "nodes", tuple(roles), grid_of_columns([ids, marks, marks]), roles)
    note = Note.of(
        "zones",
        f"As the file lays down, no route passes through its {count(len(zones), 'zone')}. "
        "Where no table gives a demand, a zone has 1 and any other node none.",
        count=len(zones),
    )
    return Contents(file, "TNTP", links, (nodes,), True, notes=(note,))


def _read_trips(file: str, body: str, fields: dict[str, str]) -> Contents:
    nodes = Records(file, "nodes", "origin")
    parts = re.split(r"(?i)Origin\s+(\d{1,9})", body)
    for origin, trips in zip(parts[1::2], parts[2::2], strict=True):
        amounts = [read_number(amount) for amount in re.findall(r":\s*([^\s;]*)", trips)]
        if None in amounts:
            raise InputError(f"{file}, origin {origin}: a number of trips cannot be read. Correct it.")
        nodes.add(int(origin), {"id": origin, "demand": repr(sum(filter(None, amounts)))})
    return Contents(
        file,
        "TNTP trips",
        nodes=(nodes.sheet(),),
        notes=(Note.of("trips-as-demand", "A zone's demand is the trips that start in it."),),
    )

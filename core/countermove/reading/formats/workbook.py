"""Workbooks: sheets of links, of nodes and of sites, also as NodeXL lays them out."""

from dataclasses import replace

import numpy as np

from countermove.errors import InputError
from countermove.network.grid import Grid
from countermove.network.names import is_named_whole, named_roles, numbered_ends
from countermove.network.roles import Kind
from countermove.network.source import Contents, Reading, Sheet
from countermove.reading.formats.spreadsheets import Worksheet, worksheets_of
from countermove.reading.formats.uploads import Upload
from countermove.reading.inference.tables import Page, read_table
from countermove.text import listing, shorten

_KINDS: dict[str, Kind] = {"nodes": "nodes", "vertices": "nodes", "edges": "links", "links": "links"}


def read_workbook(file: Upload, reading: Reading, expected: Kind | None) -> list[Contents]:
    """One entry per sheet that holds a table. The sheet that the user chose comes first."""
    sheets = worksheets_of(file)
    chosen = _chosen(file.name, sheets, reading.sheet)
    grids = {title: sheet.grid for title, sheet in sheets.items()}
    if _is_nodexl(grids) and chosen in (None, "Edges"):
        return [replace(_read_nodexl(file.name, grids), titles=tuple(sheets))]
    found, faults, told = [], [], {name.strip().casefold() for name in reading.tables}
    # Sheets whose names say what they hold come first, and must be readable.
    for title in sorted(sheets, key=lambda title: (title != chosen, title.lower() not in _KINDS)):
        if sheets[title].is_hidden and title != chosen and title.strip().casefold() not in told:
            continue
        name = file.name if len(sheets) == 1 else f'{file.name}, sheet "{title}"'
        kind = "nodes" if _KINDS.get(title.lower()) == "nodes" else expected
        try:
            contents = read_table(Page(name, grids[title]), reading.has_header, kind)
        except InputError as fault:
            if title == chosen or (chosen is None and title.lower() in _KINDS):
                raise
            faults.append(fault)
            continue
        notes = sheets[title].notes
        if len(sheets) > 1:
            contents = replace(contents, title=title)
        described = f"{contents.format} in a workbook"
        found.append(replace(contents, format=described, notes=contents.notes + notes, titles=tuple(sheets)))
    if not found:
        raise (
            faults[0]
            if faults
            else InputError(f"{file.name} holds no rows. Check that it is the right file.")
        )
    return found


def _chosen(file: str, sheets: dict[str, Worksheet], wanted: str | None) -> str | None:
    if wanted is None or wanted in sheets:
        return wanted
    for title in sheets:
        if title.strip().casefold() == wanted.strip().casefold():
            return title
    titles = listing([f'"{title}"' for title in sheets], most=40, empty="none")
    raise InputError(f'{file} has no filled sheet "{shorten(wanted)}". Choose among {titles}.')


def _is_nodexl(grids: dict[str, Grid]) -> bool:
    return "Edges" in grids and any("Vertex 1" in row for row in grids["Edges"].head(2))


def _read_nodexl(file: str, grids: dict[str, Grid]) -> Contents:
    def sheet_of(title: str, kind: Kind, first: str) -> Sheet | None:
        rows = grids[title].head(2) if title in grids else []
        at = next((at for at, row in enumerate(rows) if first in row), None)
        if at is None:
            return None
        header = (*rows[at], *[""] * (grids[title].width - len(rows[at])))
        roles = {
            role: at
            for role, at in named_roles(header, kind).items()
            if is_named_whole(header[at], kind, role) or role in ("source", "target")
        }
        if kind == "links":
            roles |= numbered_ends(header)
        else:
            # Its ID column is a row number, and its X and Y are places on the screen.
            roles = {{"x": "position_x", "y": "position_y"}.get(role, role): at for role, at in roles.items()}
            roles["id"] = header.index(first)
        body = grids[title].take(slice(at + 1, None))
        body = body.take(np.flatnonzero(body.cells[:, list(roles.values())].any(axis=1)))
        return Sheet(f'{file}, sheet "{title}"', kind, header, body, roles, "row", title=title)

    settings = (
        [row for row in grids["Misc"].head(30) if "Graph Directedness" in row] if "Misc" in grids else []
    )
    nodes = sheet_of("Vertices", "nodes", "Vertex")
    directed = "Directed" in settings[0] if settings else None
    return Contents(
        file, "NodeXL workbook", sheet_of("Edges", "links", "Vertex 1"), (nodes,) if nodes else (), directed
    )

"""Excel workbooks: a sheet of links, a sheet of nodes, or both, also as NodeXL lays them out."""

import io
import re
import unicodedata
import warnings
import zipfile
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from core.errors import InputError
from core.network.grid import Grid
from core.network.readers import limits
from core.network.readers.cells import as_typed, cleaned, grid_of
from core.network.readers.columns import Kind, named_roles, numbered_ends
from core.network.readers.contents import Hints
from core.network.readers.tables import Page, read_table
from core.network.readers.uploads import Upload
from core.network.source import Contents, Sheet

_UNCALCULATED = re.compile(rb"</f>(?:<v ?/>|<v></v>)?</c>")
_KINDS: dict[str, Kind] = {"nodes": "nodes", "vertices": "nodes", "edges": "links", "links": "links"}


def read_workbook(file: Upload, hints: Hints, expected: Kind | None) -> list[Contents]:
    """One entry per sheet that holds something."""
    grids = _grids(file)
    if _is_nodexl(grids):
        return [_read_nodexl(file.name, grids)]
    grids.pop("Misc", None)
    found, faults = [], []
    # Sheets whose names say what they hold come first, and must be readable.
    for title in sorted(grids, key=lambda title: title.lower() not in _KINDS):
        name = file.name if len(grids) == 1 else f'{file.name}, sheet "{title}"'
        try:
            contents = read_table(
                Page(name, grids[title]), hints.has_header, _KINDS.get(title.lower(), expected)
            )
        except InputError as fault:
            if title.lower() in _KINDS:
                raise
            faults.append(fault)
        else:
            found.append(replace(contents, format=f"{contents.format} in an Excel workbook"))
    if not found:
        raise (
            faults[0]
            if faults
            else InputError(f"{file.name} holds no rows. Check that it is the right file.")
        )
    return found


def _grids(file: Upload) -> dict[str, Grid]:
    """The filled sheets that the user can see, and NodeXL's hidden settings."""
    from openpyxl import load_workbook

    try:
        with zipfile.ZipFile(io.BytesIO(file.content)) as archive, warnings.catch_warnings():
            warnings.simplefilter("ignore")
            if "xl/workbook.xml" not in archive.namelist():
                raise InputError(
                    f"{file.name} is an OpenDocument, Word or other office file, not an xlsx workbook. "
                    "Save the table as xlsx or CSV."
                )
            has_gaps = _has_uncalculated_cells(file.name, archive)
            books = [
                load_workbook(io.BytesIO(file.content), read_only=True, data_only=is_values, keep_links=False)
                for is_values in ((True, False) if has_gaps else (True,))
            ]
            grids = {
                sheet.title: grid_of(file.name, _rows([book[sheet.title] for book in books]))
                for sheet in books[0].worksheets
                if sheet.sheet_state == "visible" or sheet.title == "Misc"
            }
    except InputError:
        raise
    except Exception:
        # openpyxl passes on whatever its zip and XML parsers raise.
        raise InputError(
            f"{file.name} is a damaged workbook. Open it and save it again, or save it as CSV."
        ) from None
    grids = {title: cleaned(grid, as_typed).trimmed() for title, grid in grids.items()}
    return {title: grid for title, grid in grids.items() if len(grid)}


def _has_uncalculated_cells(name: str, archive: zipfile.ZipFile) -> bool:
    found = False
    for member in archive.infolist():
        with archive.open(member) as stream:
            content = stream.read(member.file_size + 1)
        if b"<!ENTITY" in content:
            raise InputError(
                f"{name} declares XML entities, which are not expanded. Save it again from Excel."
            )
        limits.require_within(name, content.count(b"<row "), limits.MOST_LINKS, "rows")
        found = found or _UNCALCULATED.search(content) is not None
    return found


def _rows(versions: list[Any]) -> Iterator[list[str]]:
    """A sheet's values. A formula that was never calculated shows as itself, not as a blank."""
    for sheet in versions:
        # Some programs declare a wrong size.
        sheet.reset_dimensions()
    for cells, *formulas in zip(
        versions[0].iter_rows(), *(each.values for each in versions[1:]), strict=True
    ):
        row = [
            _text(
                formulas[0][at] if formulas and cell.value is None and cell.data_type == "n" else cell.value
            )
            for at, cell in enumerate(cells)
        ]
        while row and not row[-1]:
            row.pop()
        yield row


def _text(value: Any) -> str:
    if isinstance(value, float):
        # A fourth decimal keeps 1.234 from being taken for a grouped thousand.
        return f"{value:.0f}" if value.is_integer() else re.sub(r"(\.\d{3})$", r"\g<1>0", repr(value))
    return "" if value is None else unicodedata.normalize("NFC", str(value))


def _is_nodexl(grids: dict[str, Grid]) -> bool:
    return "Edges" in grids and any("Vertex 1" in row for row in grids["Edges"].head(2))


def _read_nodexl(file: str, grids: dict[str, Grid]) -> Contents:
    def sheet_of(title: str, kind: Kind, first: str) -> Sheet | None:
        rows = grids[title].head(2) if title in grids else []
        at = next((at for at, row in enumerate(rows) if first in row), None)
        if at is None:
            return None
        header = (*rows[at], *[""] * (grids[title].width - len(rows[at])))
        roles = named_roles(header, kind)
        if kind == "links":
            roles |= numbered_ends(header)
        else:
            # Its ID column is a row number, and its X and Y are places on the screen.
            roles = {{"x": "position_x", "y": "position_y"}.get(role, role): at for role, at in roles.items()}
            roles["id"] = header.index(first)
        body = grids[title].take(slice(at + 1, None))
        body = body.take(np.flatnonzero(body.cells[:, list(roles.values())].any(axis=1)))
        return Sheet(f'{file}, sheet "{title}"', kind, header, body, roles, "row")

    settings = (
        [row for row in grids["Misc"].head(30) if "Graph Directedness" in row] if "Misc" in grids else []
    )
    nodes = sheet_of("Vertices", "nodes", "Vertex")
    directed = "Directed" in settings[0] if settings else None
    return Contents(
        file, "NodeXL workbook", sheet_of("Edges", "links", "Vertex 1"), (nodes,) if nodes else (), directed
    )

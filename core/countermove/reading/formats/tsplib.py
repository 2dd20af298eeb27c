"""TSPLIB and VRPLIB: points with a rule of distance, or a matrix in any of its nine layouts."""

import math
import re
from dataclasses import replace

import numpy as np

from countermove.errors import InputError
from countermove.network.distances import TSPLIB_RULES
from countermove.network.grid import Grid, vocabulary
from countermove.network.numbers import is_count, read_number
from countermove.network.source import Contents, Sheet
from countermove.reading import limits
from countermove.reading.formats.cells import lines_of
from countermove.reading.formats.records import Records
from countermove.reading.inference.matrix_cells import matrix_of
from countermove.text import count, shorten

_COLUMNS = {
    "NODE_COORD_SECTION": ("x", "y"),
    "DISPLAY_DATA_SECTION": ("position_x", "position_y"),
    "DEMAND_SECTION": ("demand",),
}
Rows = list[tuple[int, list[str]]]


def read_tsplib(file: str, text: str) -> Contents:
    fields, sections = _parts(file, text)
    rule = fields.get("EDGE_WEIGHT_TYPE", "EUC_2D")
    if rule not in (*TSPLIB_RULES, "GEO", "EXPLICIT"):
        raise InputError(
            f"{file} measures distance by the rule {shorten(rule)}, which is not supported. "
            f"Use {', '.join(TSPLIB_RULES)}, GEO or EXPLICIT."
        )
    if not is_count(fields.get("DIMENSION", "")):
        raise InputError(f"{file} does not say how many nodes it has. Add a line such as DIMENSION: 52.")
    size = int(fields["DIMENSION"])
    limits.require_within(file, size, limits.MOST_NODES, "nodes")
    needed = "EDGE_WEIGHT_SECTION" if rule == "EXPLICIT" else "NODE_COORD_SECTION"
    if needed not in sections:
        raise InputError(f"{file} has no {needed}, which its distances need. Check that it is complete.")

    nodes: dict[str, tuple[int, dict[str, str]]] = {}
    for section, names in _COLUMNS.items():
        if section in sections and len(sections[section]) != size:
            raise InputError(
                f"{file} declares {count(size, 'node')}, but its {section} has {len(sections[section]):,}. "
                "Check that the file is complete."
            )
        for line, (node, *cells) in sections.get(section, ()):
            if len(cells) < len(names) or any(read_number(cell) is None for cell in cells):
                raise InputError(
                    f"{file}, line {line}: expected a node's number, then its {' and '.join(names)}."
                )
            values = dict(zip(names, cells, strict=False))
            if rule == "GEO" and "x" in values:
                values = {"latitude": _degrees(values["x"]), "longitude": _degrees(values["y"])}
            nodes.setdefault(str(int(node)) if is_count(node) else node, (line, {}))[1].update(values)
    records = Records(file, "nodes")
    for node, (line, values) in nodes.items():
        records.add(line, {"id": node, **values})
    name = "VRPLIB" if "DEMAND_SECTION" in sections else "TSPLIB"
    if rule != "EXPLICIT":
        return Contents(file, name, nodes=(records.sheet(),), directed=False, rule=rule)
    grid = _matrix(file, sections[needed], size, fields.get("EDGE_WEIGHT_FORMAT", "FULL_MATRIX"))
    ids = list(nodes) if len(nodes) == size else [str(node + 1) for node in range(size)]
    matrix = matrix_of(Sheet(file, "links", (), grid, {}), ids, grid, corner="distance")
    tables = (*matrix.nodes, records.sheet()) if nodes else matrix.nodes
    return replace(matrix, format=name, nodes=tables, notes=(), distances="direct")


def _parts(file: str, text: str) -> tuple[dict[str, str], dict[str, Rows]]:
    limits.require_within(file, text.count("\n"), limits.MOST_LINKS, "rows")
    fields: dict[str, str] = {}
    sections: dict[str, Rows] = {}
    rows: Rows = []
    for line, content in enumerate(map(str.strip, lines_of(text)), 1):
        if section := re.fullmatch(r"(?i)(\w+_SECTION)\s*:?\s*(.*)", content):
            rows = sections[section[1].upper()] = [(line, section[2].split())] if section[2] else []
        elif field := re.fullmatch(r"([A-Za-z]\w*)\s*:\s*(.*)", content):
            fields[field[1].upper()] = field[2].upper()
        elif content.upper() == "EOF":
            break
        elif content and not content.startswith("#"):
            rows.append((line, content.split()))
    return fields, sections


def _degrees(text: str) -> str:
    """GEO writes degrees and minutes as DDD.MM."""
    minutes, degrees = math.modf(read_number(text) or 0)
    return repr(degrees + 5 * minutes / 3)


def _matrix(file: str, rows: Rows, size: int, layout: str) -> Grid:
    limits.require_within(file, size * size, 2 * limits.MOST_LINKS, "distances")
    found = re.fullmatch(r"(UPPER|LOWER)(_DIAG)?_(ROW|COL)|FULL_MATRIX", layout)
    if found is None:
        raise InputError(f"{file}: {shorten(layout)} is not a layout of TSPLIB's. Use FULL_MATRIX.")
    places = np.ones((size, size), bool)
    if found[1]:
        # One triangle by columns is the other by rows.
        places = np.triu(places, 0 if found[2] else 1)
        places = places if (found[1] == "UPPER") == (found[3] == "ROW") else places.T
    words = vocabulary()
    codes = np.array([words[cell] for _, cells in rows for cell in cells], np.int32)
    if len(codes) != places.sum():
        raise InputError(
            f"{file} should have {int(places.sum()):,} distances for {count(size, 'node')} in the layout "
            f"{layout}, but has {len(codes):,}. Check that the file is complete."
        )
    cells, lines = np.zeros((2, size, size), np.int32)
    cells[places], lines[places] = (
        codes,
        np.repeat([line for line, _ in rows], [len(each) for _, each in rows]),
    )
    cells = np.where(places, cells, cells.T)
    # Whatever stands there, often a huge number, only bars a tour from staying put.
    np.fill_diagonal(cells, 0)
    return Grid(list(words), cells, lines.max(axis=1))

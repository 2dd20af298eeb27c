"""What a table's columns hold: by their names where they have known ones, else by their cells."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from core.network.grid import Grid
from core.network.readers.columns import PLAIN_ENDS, Kind, named_ends, named_roles, plain_name
from core.network.readers.contents import holds_numbers
from core.network.readers.numbers import is_count, is_number, read_number
from core.network.source import Sheet

# Seconds since 1970 pass this in 1973; weights seldom do.
_EARLIEST_TIME_STAMP = 10**8
_TIME_NAMES = ("time", "timestamp", "date", "year", "ts", "t", "unixts")
_UNNAMED_NODES = {2: ("id", "demand"), 3: ("id", "x", "y"), 4: ("id", "x", "y", "demand")}


def guess_roles(sheet: Sheet, header: Sequence[str], expected: Kind | None) -> tuple[Sheet, tuple[str, ...]]:
    """The sheet with its header, kind and roles, and notes on what had to be guessed."""
    grid = sheet.grid
    names = [*header, *[""] * (grid.width - len(header))]
    sheet = replace(sheet, header=tuple(name or f"column {at + 1}" for at, name in enumerate(names)))
    links, nodes = named_roles(names, "links"), named_roles(names, "nodes")
    is_placed = nodes.keys() >= {"x", "y"} or nodes.keys() >= {"latitude", "longitude"}
    has_ends = "source" in links and not (expected == "nodes" and "id" in nodes)
    # Points may well have columns such as "address 1" and "address 2".
    if has_ends and (named_ends(names, PLAIN_ENDS) or not is_placed):
        return replace(sheet, roles=links), ()
    if not header and (expected == "nodes" or _holds_points(grid)):
        return _unnamed_nodes(replace(sheet, kind="nodes"), expected)
    if header and (expected == "nodes" or is_placed or _holds_nodes(grid, nodes, links)):
        return replace(sheet, kind="nodes", roles=_with_id(grid, names, nodes, expected)), ()
    return _unnamed_links(sheet, names if header else None, links)


def starts_with_row_numbers(grid: Grid) -> bool:
    texts = grid.texts(grid.cells[:1000, 0])
    return bool(texts) and any(texts == [str(at + first) for at in range(len(texts))] for first in (0, 1))


def _is_unique(grid: Grid, column: int) -> bool:
    return len(grid.distinct(grid.cells[:, column])) == len(grid)


def _holds_nodes(grid: Grid, nodes: dict[str, int], links: dict[str, int]) -> bool:
    if any(column not in links.values() for role, column in nodes.items() if role not in ("id", "label")):
        return True
    name = nodes.get("id", nodes.get("label"))
    if name is None or links.keys() & {"length", "probability"}:
        return False
    if len(nodes) > 1 or grid.width == 1:
        return True
    # "name, friend" is a list of links: the same people stand in both columns.
    is_shared = name + 1 < grid.width and np.isin(grid.cells[:, name + 1], grid.cells[:, name]).any()
    return _is_unique(grid, name) and not (is_shared and not holds_numbers(grid, name))


def _with_id(grid: Grid, names: list[str], roles: dict[str, int], expected: Kind | None) -> dict[str, int]:
    """Without an id column, unique names serve, else the first column; else the rows get numbers."""
    if "id" in roles:
        return roles
    if "label" in roles and (expected == "nodes" or _is_unique(grid, roles["label"])):
        return {"id": roles.pop("label"), **roles}
    first = int(plain_name(names[0]) in ("", "unnamed0") and starts_with_row_numbers(grid))
    for column in (first, 0):
        if column < grid.width and column not in roles.values() and _is_unique(grid, column):
            return {"id": column, **roles}
    return roles


def _has_fractions(grid: Grid, column: int) -> bool:
    texts = grid.texts(grid.cells[:200, column])
    return all(map(is_number, texts)) and any(
        (read_number(text) or read_number(text, ",") or 0) % 1 for text in texts
    )


def _holds_points(grid: Grid) -> bool:
    """Fractions that never come back are coordinates, not the ids of linked nodes."""
    if not 2 <= grid.width <= 4 or not _has_fractions(grid, 1):
        return False
    return not np.isin(grid.cells[:, 1], grid.cells[:, 0]).any() or not _has_fractions(grid, 0)


def _unnamed_nodes(sheet: Sheet, expected: Kind | None) -> tuple[Sheet, tuple[str, ...]]:
    grid = sheet.grid
    names = _UNNAMED_NODES.get(grid.width, ("id",))
    if expected != "nodes" and grid.width < 4 and _has_fractions(grid, 0):
        names = ("x", "y", "demand")[: grid.width]
    elif grid.width > 1 and not holds_numbers(grid, 1):
        names = ("id", "label")
    note = f"{sheet.file} has no header, so its columns were taken as {', '.join(names)}."
    return replace(sheet, roles={name: column for column, name in enumerate(names)}), (note,)


def _unnamed_links(
    sheet: Sheet, names: list[str] | None, roles: dict[str, int]
) -> tuple[Sheet, tuple[str, ...]]:
    grid = sheet.grid
    free = [column for column in range(grid.width) if column not in roles.values()]
    if len(free) > 2 and free[0] == 0 and starts_with_row_numbers(grid):
        is_index = names is not None and plain_name(names[0]) in ("", "unnamed0", "index", "id", "no", "row")
        if is_index or not (holds_numbers(grid, 1) or holds_numbers(grid, 2)):
            del free[0]
    if len(free) < 2:
        return sheet, ()
    source, target, *rest = free
    # Names beside numbers are a table of values.
    if names and holds_numbers(grid, target) and not holds_numbers(grid, source):
        return sheet, ()
    roles = {"source": source, "target": target, **roles}
    notes = []
    if rest and not roles.keys() & {"weight", "length", "probability"} and holds_numbers(grid, rest[0]):
        values = grid.texts(grid.cells[:200, rest[0]])
        if all(is_count(value) and int(value) > _EARLIEST_TIME_STAMP for value in values):
            notes.append(f"The numbers in {sheet.header[rest[0]]} look like time stamps, not weights.")
        elif not (names and plain_name(names[rest[0]]) in _TIME_NAMES):
            roles["weight"] = rest[0]
    if names is None:
        notes.insert(0, f"No header was recognised, so {sheet.unit} {grid.lines[0]} was read as a link.")
    return replace(sheet, roles=roles), tuple(notes)

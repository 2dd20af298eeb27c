"""What a table's columns hold: by their names where they have known ones, else by their cells."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import combinations

import numpy as np

from countermove.network import names
from countermove.network.grid import Grid
from countermove.network.model import KIND_NAMES
from countermove.network.numbers import (
    first_cells,
    holds_lengths,
    holds_numbers,
    is_count,
    is_number,
    read_number,
)
from countermove.network.roles import COORDINATES, LINK_COLUMNS, NUMERIC_ROLES, Kind
from countermove.network.source import Sheet
from countermove.notes import Note, column_remedy
from countermove.reading.inference.coordinates import pair_roles, read_angle

# Seconds since 1970 pass this in 1973; weights seldom do.
_EARLIEST_TIME_STAMP = 10**8
# A number under one of these words is neither a length nor a weight.
_NOT_WEIGHTS = frozenset(
    {"time", "timestamp", "date", "year", "since", "ts", "unixts", "type", "class", "lanes", "speed"}
)
_AREAS = ("country", "state", "province", "region", "county")
_MOMENT = re.compile(r"\d+:\d\d|\d+[-/.]\d+[-/.]\d+")
_UNNAMED_NODES = {2: ("id", "demand"), 3: ("id", "x", "y"), 4: ("id", "x", "y", "demand")}


def with_named_roles(sheet: Sheet, kind: Kind) -> Sheet:
    """The roles that the names suggest and the cells allow. Columns that fit equally well are rivals."""
    grid, header = sheet.grid, sheet.header

    def may_play(role: str, column: int) -> bool:
        if role == "kind":
            kinds = {cell.lower() for cell in grid.texts(grid.distinct(grid.cells[:, column]))}
            is_ours = header[column].lower() == "kind" and kinds <= set(KIND_NAMES)
            is_few = sheet.is_table and len(kinds) < 9
            return is_ours or (is_few and set(map(names.party_of, kinds)) == {"customers", "sites"})
        if role not in NUMERIC_ROLES:
            return True
        if role == "length" and names.length_unit(header[column]) == "time" and _holds_times(grid, column):
            return False
        if role == "length" and holds_lengths(grid, column):
            return True
        if role in ("latitude", "longitude"):
            cells = first_cells(grid, column)
            if any(read_angle(cell, role) is not None for cell in cells):
                return True
        # In a user's table, words under a plain name are a fault to report.
        is_plain = sheet.is_table and names.is_named_whole(header[column], kind, role)
        return holds_numbers(grid, column) or (is_plain and names.plain_name(header[column]) != "time")

    roles, rivals = {}, {}
    for role, columns in names.candidates(header, kind, may_play).items():
        columns = [column for column in columns if grid.cells[:, column].any()] or columns
        if role not in NUMERIC_ROLES or _are_alike(sheet, columns):
            roles[role] = columns[0]
        else:
            rivals[role] = tuple(columns)
    if _repeats_degrees(grid, roles):
        del roles["x"], roles["y"]
    if kind != "links" and not {*roles, *rivals} & set(COORDINATES):
        for column, name in enumerate(header[:100]):
            if pair := pair_roles(first_cells(grid, column)[:20], name):
                roles = {role: at for role, at in roles.items() if at != column} | dict.fromkeys(pair, column)
                break
    return replace(sheet, kind=kind, roles=roles, rivals=rivals)


def _repeats_degrees(grid: Grid, roles: dict[str, int]) -> bool:
    """A GIS exports X and Y beside the longitude and latitude that they copy."""
    if not roles.keys() >= set(COORDINATES):
        return False
    x, y, north, east = (
        np.array([read_angle(text, "latitude") for text in grid.texts(grid.cells[:50, roles[role]])], float)
        for role in COORDINATES
    )
    return np.allclose([x, y], [east, north], atol=0.01, equal_nan=True)


def _are_alike(sheet: Sheet, columns: list[int]) -> bool:
    """The same cells, or one distance in several units."""
    units = [names.length_unit(sheet.header[column]) for column in columns]
    is_one_distance = len({names.plain_name(sheet.header[column]) for column in columns}) == 1
    if is_one_distance and len(set(units) & {"km", "m", "miles", "ft"}) == len(units):
        return True
    return all(
        (sheet.grid.cells[:, column] == sheet.grid.cells[:, columns[0]]).all() for column in columns[1:]
    )


def guess_roles(sheet: Sheet, header: Sequence[str], expected: Kind | None) -> tuple[Sheet, tuple[Note, ...]]:
    """The sheet with its header, kind and roles, and notes on what had to be guessed."""
    grid = sheet.grid
    given = [*header, *[""] * (grid.width - len(header))]
    sheet = replace(sheet, header=tuple(name or f"column {at + 1}" for at, name in enumerate(given)))
    if not header:
        is_list = grid.width == 1 and _lists_names(grid)
        if expected == "nodes" or (expected is None and (_holds_points(grid) or is_list)):
            return _unnamed_nodes(replace(sheet, kind="nodes"), expected)
        return _with_ends(replace(sheet, kind="links", roles={}), has_header=False)
    links, nodes = with_named_roles(sheet, "links"), with_named_roles(sheet, "nodes")
    if expected == "links" or _holds_links(links, nodes, expected):
        return _with_ends(links, has_header=True)
    if expected == "nodes" or is_placed(nodes) or _holds_nodes(nodes, links):
        return with_id(nodes, expected), ()
    guessed, notes = _with_ends(replace(links, roles=_without_ends(links)), has_header=True)
    if "source" not in guessed.roles and _lists_names(grid):
        return with_id(nodes, expected), ()
    return guessed, notes


def is_placed(sheet: Sheet) -> bool:
    roles = {*sheet.roles, *sheet.rivals}
    return roles >= {"x", "y"} or roles >= {"latitude", "longitude"}


def starts_with_row_numbers(grid: Grid) -> bool:
    texts = grid.texts(grid.cells[:1000, 0])
    return bool(texts) and any(texts == [str(at + first) for at in range(len(texts))] for first in (0, 1))


def is_unique(grid: Grid, column: int) -> bool:
    return len(grid.distinct(grid.cells[:, column])) == len(grid)


def _without_ends(links: Sheet) -> dict[str, int]:
    return {role: column for role, column in links.roles.items() if role not in ("source", "target")}


def _has_length(links: Sheet) -> bool:
    return "length" in links.roles or "length" in links.rivals


def _holds_links(links: Sheet, nodes: Sheet, expected: Kind | None) -> bool:
    grid, header = links.grid, links.header
    if expected == "nodes" and ("id" in nodes.roles or _is_one_row_each(links)):
        return False
    if names.named_ends(header, names.PLAIN_ENDS):
        # A place may have opening hours "from" and "to".
        return not (is_placed(nodes) and all(map(_MOMENT.match, first_cells(grid, links.roles["source"]))))
    if "source" not in links.roles:
        return expected is None and bool(_every_pair(links)) and (_has_length(links) or not is_placed(nodes))
    source, target = links.roles["source"], links.roles["target"]
    if {"source": source, "target": target} == names.party_ends(header):
        # Otherwise each customer's row merely names its depot, or has its distance to "Depot A" and others.
        is_wide = grid.width > 2 and holds_numbers(grid, target) and not _has_length(links)
        has_values = is_wide or nodes.roles.keys() & NUMERIC_ROLES
        return expected is None and not (is_unique(grid, source) and has_values)
    # Points may well have columns such as "address 1" and "address 2", and accounts a count "following".
    is_count_of = holds_numbers(grid, source) != holds_numbers(grid, target)
    return not is_placed(nodes) and not (
        is_count_of and (len(header) > 2 or expected == "nodes" or _is_one_row_each(links))
    )


def _is_one_row_each(links: Sheet) -> bool:
    return names.named_ends(links.header, names.FOLLOWING) != {} and is_unique(links.grid, 0)


def _free_columns(sheet: Sheet) -> list[int]:
    taken = {*sheet.roles.values(), *(column for rivals in sheet.rivals.values() for column in rivals)}
    return [column for column in range(sheet.grid.width) if column not in taken]


def _every_pair(links: Sheet) -> list[int]:
    """Two columns that hold each pair of their values once, as the ends of a long table of distances do."""
    grid, free = links.grid, _free_columns(links)[:12]
    if not _has_length(links):
        # With no name to go by, the ends are words, and one column of numbers is left for the distance.
        words = [column for column in free if not holds_numbers(grid, column)]
        free = words if len(words) == len(free) - 1 else []
    sizes = {column: len(grid.distinct(grid.cells[:, column])) for column in free}
    for first, second in combinations(sizes, 2):
        if min(sizes[first], sizes[second]) > 1 and sizes[first] * sizes[second] == len(grid):
            keys = grid.cells[:, first].astype(np.int64) << 32 | grid.cells[:, second]
            if len(np.unique(keys)) == len(grid):
                return [first, second]
    return []


def _holds_nodes(nodes: Sheet, links: Sheet) -> bool:
    grid, header = nodes.grid, nodes.header
    of_links = {links.roles.get(role) for role in (*LINK_COLUMNS, "direction")}
    values = {
        role: at for role, at in nodes.roles.items() if role not in ("id", "label") and at not in of_links
    }
    name = nodes.roles.get("id", nodes.roles.get("label"))
    if _has_length(links) and not is_unique(grid, name or 0):
        return False
    if any(names.is_named_whole(header[column], "nodes", role) for role, column in values.items()):
        return True
    if name is None and (values or nodes.rivals or (names.party_of(header[0]) and grid.width != 2)):
        name = 0
    if name is None or ((_has_length(links) or "probability" in links.roles) and grid.width > 2):
        return False
    # Two towns of one name are told apart by their region.
    has_areas = "label" in nodes.roles and any(names.plain_name(each) in _AREAS for each in header)
    if (len(nodes.roles) > 1 and not values) or grid.width == 1 or has_areas:
        return True
    # "name, friend" is a list of links: the same people stand in both columns.
    is_shared = name + 1 < grid.width and np.isin(grid.cells[:, name + 1], grid.cells[:, name]).any()
    return is_unique(grid, name) and not (is_shared and not holds_numbers(grid, name))


def with_id(sheet: Sheet, expected: Kind | None) -> Sheet:
    """Without an id column, unique names serve, else the first column; else the rows get numbers."""
    grid, header, roles = sheet.grid, sheet.header, dict(sheet.roles)
    free = _free_columns(sheet)
    if "id" not in roles and "label" in roles and (expected == "nodes" or is_unique(grid, roles["label"])):
        return replace(sheet, roles={"id": roles.pop("label"), **roles})
    named = [
        column
        for column in free
        if ("name" in names.words_of(header[column]) or names.party_of(header[column]))
        and not holds_numbers(grid, column)
    ]
    if "id" not in roles:
        first = int(_is_index(header[0]) and starts_with_row_numbers(grid))
        coded = (column for column in free if names.is_identifier(header[column]))
        # A first column of amounts under a name of its own is no id.
        leading = (at for at in (first, 0) if at in free and not _has_fractions(grid, at))
        unique = (column for column in (*leading, *coded, *named) if is_unique(grid, column))
        if (column := next(unique, None)) is not None:
            roles = {"id": column, **roles}
    if not named and not roles.keys() & {"id", "label"}:
        named = [column for column in free if not holds_numbers(grid, column)]
    labels = [column for column in named if column != roles.get("id") and is_unique(grid, column)]
    if labels and "label" not in roles:
        roles["label"] = labels[0]
    return replace(sheet, roles=roles)


def _is_index(name: str) -> bool:
    return names.plain_name(name) in ("column1", "unnamed0")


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


def _lists_names(grid: Grid) -> bool:
    """Whether the first column has different words, too short to be prose, as towns to be looked up."""
    if len(grid) < 3 or not is_unique(grid, 0):
        return False
    return all(re.fullmatch(r"[^\W\d_][^\d\s]*( [^\d\s]+){0,3}", cell) for cell in first_cells(grid, 0))


def _holds_times(grid: Grid, column: int) -> bool:
    """Moments, not durations: time stamps or years."""
    cells = first_cells(grid, column)
    return all(
        is_count(cell) and (int(cell) > _EARLIEST_TIME_STAMP or 1900 <= int(cell) <= 2100) for cell in cells
    )


def _unnamed_nodes(sheet: Sheet, expected: Kind | None) -> tuple[Sheet, tuple[Note, ...]]:
    grid = sheet.grid
    roles = _UNNAMED_NODES.get(grid.width, ("id",))
    if expected != "nodes" and grid.width < 4 and _has_fractions(grid, 0):
        roles = ("x", "y", "demand")[: grid.width]
    elif grid.width > 1 and not holds_numbers(grid, 1):
        roles = ("id", "label")
    note = Note.warning(
        "no-header",
        f"{sheet.file} has no header, so its columns were taken as {', '.join(roles)}.",
        file=sheet.file,
    )
    return replace(sheet, roles={role: column for column, role in enumerate(roles)}), (note,)


def _with_ends(sheet: Sheet, has_header: bool) -> tuple[Sheet, tuple[Note, ...]]:
    grid, header = sheet.grid, sheet.header
    notes: list[Note] = []
    is_named = "source" in sheet.roles
    if not is_named:
        ends = (_every_pair(sheet) if has_header else []) or _first_two(sheet, has_header)
        if not ends:
            return sheet, ()
        sheet = replace(sheet, roles={"source": ends[0], "target": ends[1], **sheet.roles})
    if not has_header:
        notes.append(_headerless_links_note(sheet))
    if {*sheet.roles, *sheet.rivals} & {"weight", "length", "probability"}:
        return sheet, tuple(notes)
    numbers = [
        column
        for column in _free_columns(sheet)
        if holds_numbers(grid, column)
        and not (column == 0 and starts_with_row_numbers(grid))
        and not (names.is_identifier(header[column]) or _NOT_WEIGHTS & set(names.words_of(header[column])))
    ]
    stamps = [
        at
        for at in numbers
        if all(is_count(c) and int(c) > _EARLIEST_TIME_STAMP for c in first_cells(grid, at))
    ]
    if stamps:
        notes.insert(
            int(not has_header),
            Note.of("time-stamps", f"The numbers in {header[stamps[0]]} look like time stamps, not weights."),
        )
    numbers = [column for column in numbers if column not in stamps]
    # By custom, the number after unnamed ends is the weight, whatever follows it.
    if len(numbers) == 1 or (numbers and not is_named):
        sheet = replace(sheet, roles={**sheet.roles, "weight": numbers[0]})
    elif not numbers and len(lengths := [at for at in _free_columns(sheet) if holds_lengths(grid, at)]) == 1:
        sheet = replace(sheet, roles={**sheet.roles, "length": lengths[0]})
    return sheet, tuple(notes)


def _headerless_links_note(sheet: Sheet) -> Note:
    """A warning if the rows could well be something else."""
    grid, source, target = sheet.grid, sheet.column("source"), sheet.column("target")
    words = f"No header was recognised, so {sheet.unit} {grid.lines[0]} was read as a link."
    warning = Note.warning("no-header", words, file=sheet.file)
    is_numbered = grid.width > 2 and starts_with_row_numbers(grid) and len(grid) > 4
    if is_numbered and np.isin(target, source).mean() < 0.5:
        points = column_remedy("say which columns are the id, x and y", {"id": "1", "x": "2", "y": "3"})
        return warning.advising("If the rows are points, ", points, ".")
    if grid.width == 2 and is_unique(grid, 0) and holds_numbers(grid, 1) and not holds_numbers(grid, 0):
        places = column_remedy("say so", {"id": "1", "demand": "2"})
        return warning.advising("If each row is a place and its demand, ", places, ".")
    if len(grid) > 4 and not any(map(is_number, grid.row(0)[:2])) and _stands_alone(grid):
        return warning.advising(
            "Its two names occur nowhere else. If it is a header, name those columns source and target, "
            "or say in the preview that the first row is a header."
        )
    return replace(warning, is_warning=False)


def _stands_alone(grid: Grid) -> bool:
    """Whether the first row shares no name with the others."""
    return not np.isin(grid.cells[0, :2], grid.cells[1:, :2]).any()


def _share_cells(grid: Grid, first: int, second: int) -> bool:
    return bool(np.isin(grid.cells[:, first], grid.cells[:, second]).any())


def _first_two(sheet: Sheet, has_header: bool) -> list[int]:
    grid, free = sheet.grid, _free_columns(sheet)
    if len(free) > 2 and free[0] == 0:
        name = sheet.header[0] if has_header else ""
        is_counted = starts_with_row_numbers(grid) and (
            _is_index(name) or name.lower() == "row" or not (holds_numbers(grid, 1) or holds_numbers(grid, 2))
        )
        is_apart = has_header and not holds_numbers(grid, free[2]) and not _share_cells(grid, 0, free[1])
        is_own_id = (names.is_identifier(name) or is_apart) and is_unique(grid, 0)
        if is_counted or (is_own_id and _share_cells(grid, free[2], free[1])):
            del free[0]
    # Names beside numbers are a table of values.
    if len(free) < 2 or (has_header and holds_numbers(grid, free[1]) and not holds_numbers(grid, free[0])):
        return []
    return free[:2]

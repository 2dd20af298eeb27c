"""The roles that a table's columns have by their names, where their cells allow it."""

from dataclasses import replace

import numpy as np

from countermove.network import names
from countermove.network.grid import Grid
from countermove.network.model import KIND_NAMES
from countermove.network.numbers import first_cells, holds_lengths, holds_numbers
from countermove.network.roles import COORDINATES, NUMERIC_ROLES, Kind
from countermove.network.source import Sheet
from countermove.reading.inference.coordinates import pair_roles, read_angle
from countermove.reading.inference.profiles import MOST_SEARCHED, Column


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
        if role == "demand" and names.is_amount(header[column]):
            return holds_numbers(grid, column)
        if role == "length" and names.length_unit(header[column]) == "time":
            cells = Column(grid, column)
            if cells.holds_time_stamps or cells.holds_years:
                return False
        if role == "length" and holds_lengths(grid, column):
            return True
        if role in ("latitude", "longitude"):
            angles = (read_angle(cell, role) for cell in first_cells(grid, column))
            if any(angle is not None for angle in angles):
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
    if kind == "nodes" and sheet.is_table and "kind" not in roles:
        # Whatever its name, a column that holds just customers and depots says which is which.
        free = (at for at in range(min(grid.width, MOST_SEARCHED)) if at not in roles.values())
        if (column := next((at for at in free if _says_customer_or_site(grid, at)), None)) is not None:
            roles["kind"] = column
    if _repeats_degrees(grid, roles):
        del roles["x"], roles["y"]
    if sheet.is_table and not roles.keys() & {"x", "y"} and _are_far_beyond_degrees(grid, roles):
        roles["x"], roles["y"] = roles.pop("longitude"), roles.pop("latitude")
    if kind != "links" and not {*roles, *rivals} & set(COORDINATES):
        for column, name in enumerate(header[:MOST_SEARCHED]):
            if pair := pair_roles(first_cells(grid, column)[:20], name):
                roles = {role: at for role, at in roles.items() if at != column} | dict.fromkeys(pair, column)
                break
    return replace(sheet, kind=kind, roles=roles, rivals=rivals)


def _says_customer_or_site(grid: Grid, column: int) -> bool:
    codes = grid.distinct(grid.cells[:, column])
    words = grid.texts(codes) if len(codes) < min(9, len(grid)) else []
    return {*map(names.party_of, words)} == {"customers", "sites"} and not any(
        map(str.isdecimal, "".join(words))
    )


def _are_far_beyond_degrees(grid: Grid, roles: dict[str, int]) -> bool:
    """A projection's metres, under the names of the degrees that they were made from."""
    columns = [first_cells(grid, roles[role]) for role in ("latitude", "longitude") if role in roles]
    sizes = [[abs(read_angle(cell, "latitude") or 0) for cell in cells] for cells in columns]
    return len(sizes) == 2 and all(min(each, default=0) > 1000 for each in sizes)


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

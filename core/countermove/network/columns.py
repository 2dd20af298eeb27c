"""The columns that a network has kept from the user's tables, whether or not they play a role."""

from collections.abc import Iterator

import numpy as np

from countermove.arrays import Ints
from countermove.errors import InputError
from countermove.network.model import Network
from countermove.network.names import is_identifier, words_of
from countermove.network.numbers import holds_lengths, holds_numbers
from countermove.network.roles import NUMERIC_ROLES, POSITIONS, Kind
from countermove.network.source import Sheet
from countermove.text import listing, shorten

_MOST_NUMBERED_GROUPS = 30
_NO_AMOUNTS = frozenset({"zip", "postcode", "plz", "cod", "codigo", "phone", "tel", "telefon", "telefono"})


def sheets_of(network: Network, kind: Kind) -> Iterator[tuple[Sheet, Ints]]:
    """The tables of links, or of nodes and sites, with the row of each link or node; -1 for none."""
    if network.source is not None:
        size = network.link_count if kind == "links" else network.node_count
        for sheet, rows in zip(network.source.contents.sheets, network.source.rows, strict=True):
            if (sheet.kind == "links") == (kind == "links") and len(rows) == size:
                yield sheet, rows


def column_of(network: Network, kind: Kind, role: str) -> str | None:
    """The name of the column that a role's values come from."""
    sheets = [sheet for sheet, _ in sheets_of(network, kind)]
    sheets.sort(key=lambda sheet: sheet.kind != "sites")
    if kind != "links":
        sheets[:0] = [sheet for sheet, _ in sheets_of(network, "links") if role in sheet.node_roles]
    return next((sheet.name_of(role) for sheet in sheets[::-1] if role in sheet.roles), None)


def name_for(network: Network, kind: Kind, role: str) -> str:
    return column_of(network, kind, role) or role


def is_chosen(network: Network, role: str) -> bool:
    """Whether the user has said which column has a role, or that none has."""
    return network.source is not None and any(role in each.chosen for each in network.source.contents.sheets)


def idle_numbers(network: Network, kind: Kind) -> list[str]:
    """The names of the columns of numbers that have no role, and are no ids."""
    return [
        sheet.names[column]
        for sheet, _ in sheets_of(network, kind)
        if kind != "nodes" or sheet.kind != "sites"
        for column in idle_columns(network, sheet)
        if holds_numbers(sheet.grid, column) or holds_lengths(sheet.grid, column)
        if not is_identifier(sheet.header[column]) and column not in sheet.nominations
        if not _NO_AMOUNTS.intersection(words_of(sheet.header[column]))
        if column or not sheet.header[0].startswith(("column ", "Unnamed"))
    ]


def other_columns(network: Network, kind: Kind) -> dict[str, list[str]]:
    """By name, the cells of the columns that the network does not hold as ids, names or values."""
    columns: dict[str, list[str]] = {}
    for sheet, rows in sheets_of(network, kind):
        for column in idle_columns(network, sheet):
            cells = _cells(sheet, rows, column)
            earlier = columns.get(sheet.names[column], cells)
            columns[sheet.names[column]] = [new or old for new, old in zip(cells, earlier, strict=True)]
    return columns


def idle_columns(network: Network, sheet: Sheet) -> list[int]:
    def is_held(role: str) -> bool:
        values = network.node_values if role in sheet.node_roles else network.values_of(sheet.kind)
        return role not in NUMERIC_ROLES or role in POSITIONS or role in values

    held = {column for role, column in sheet.roles.items() if is_held(role)}
    return [at for at in range(len(sheet.header)) if at not in held and sheet.grid.cells[:, at].any()]


def group_columns(network: Network) -> tuple[str, ...]:
    """The columns that sort the nodes into groups: words that repeat, or a few numbers. Words come first."""
    found = {}
    for sheet, _ in sheets_of(network, "nodes"):
        grid = sheet.grid
        for column in (at for at in idle_columns(network, sheet) if at not in sheet.nominations):
            groups, is_numeric = len(grid.distinct(grid.cells[:, column])), holds_numbers(grid, column)
            if groups < len(grid) and not (is_numeric and groups > _MOST_NUMBERED_GROUPS):
                found[sheet.names[column]] = is_numeric
    return tuple(sorted(found, key=found.__getitem__))


def node_texts(network: Network, name: str) -> tuple[str, ...]:
    """Each node's cell in any column of its tables, as it was written; "" if it has none."""
    tables = list(sheets_of(network, "nodes"))
    for spelling in (str, str.casefold):
        found = [
            _cells(sheet, rows, column)
            for sheet, rows in tables[::-1]
            for column, each in enumerate(sheet.names)
            if spelling(each) == spelling(name)
        ]
        if found:
            return tuple(next(filter(None, cells), "") for cells in zip(*found, strict=True))
    names = list(dict.fromkeys(f'"{shorten(each, 36)}"' for sheet, _ in tables for each in sheet.names))
    choices = f"Choose among {listing(names, most=20)}" if names else "Add a table of nodes that has it"
    raise InputError(f'The nodes have no column "{shorten(name)}". {choices}.')


def _cells(sheet: Sheet, rows: Ints, column: int) -> list[str]:
    return sheet.grid.texts(np.append(sheet.grid.cells[:, column], 0)[rows])

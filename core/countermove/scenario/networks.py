"""A network, with the tables that it was read from, to its record in a scenario and back."""

from collections.abc import Sequence
from dataclasses import asdict, replace
from typing import Any

import numpy as np

from countermove.arrays import Ints
from countermove.errors import InputError
from countermove.network import Network
from countermove.network.doubts import Doubt
from countermove.network.grid import Grid
from countermove.network.layout import MOST_LAID_OUT, given_positions, positions_of
from countermove.network.model import BOTH, Travel
from countermove.network.roles import ROLES
from countermove.network.source import Contents, Reading, Sheet, Source
from countermove.scenario.packing import LONGEST_PLAIN, Packer, Unpacker
from countermove.scenario.schema import NetworkRecord, SheetRecord, SourceRecord, UnknownError
from countermove.text import shorten

# These fields go by the same name in the record and in the network's own classes.
_OF_SHEET = (
    *("file", "kind", "header", "roles", "rivals", "chosen"),
    *("unit", "decimal_mark", "upside_down", "is_table", "title", "nominations", "adds_values"),
)
_OF_CONTENTS = (
    *("file", "format", "titles", "files", "uses", "directed", "mirrored", "matrix"),
    *("merge", "distances", "rule", "blank_length"),
)


def network_record(network: Network, packer: Packer) -> dict[str, Any]:
    # A computed layout is stored too, so that the picture is the same on any machine and release.
    computed = given_positions(network) is None and 0 < network.node_count <= MOST_LAID_OUT
    positions = positions_of(network) if computed else network.positions
    return {
        "name": network.name,
        "directed": network.directed,
        "ids": packer.texts(network.ids),
        "labels": () if network.labels == network.ids else packer.texts(network.labels),
        "sources": packer.ints(network.sources),
        "targets": packer.ints(network.targets),
        "link_values": {role: packer.floats(values) for role, values in network.link_values.items()},
        "node_values": {role: packer.floats(values) for role, values in network.node_values.items()},
        "positions": positions
        if positions is None or positions.size <= LONGEST_PLAIN
        else packer.floats(positions),
        "notes": [asdict(note) for note in network.notes],
        "kinds": None if network.kinds is None else packer.ints(network.kinds),
        "given_ids": network.given_ids,
        "travel": vars(network.travel),
        "doubts": [asdict(doubt) for doubt in network.doubts],
        "source": network.source and _source_record(network.source, network.stamp, packer),
    }


def network_of(record: NetworkRecord, unpacker: Unpacker) -> Network:
    positions = None if record.positions is None else unpacker.floats(record.positions)
    kinds = None if record.kinds is None else unpacker.ints(record.kinds)
    if positions is not None and (positions.size % 2 or not np.isfinite(positions).all()):
        raise InputError("A position is not a pair of numbers.")
    if kinds is not None and not _is_within(kinds, 0, BOTH + 1):
        raise InputError("A node is of no known kind.")
    network = Network(
        ids=tuple(unpacker.texts(record.ids)),
        sources=unpacker.ints(record.sources),
        targets=unpacker.ints(record.targets),
        directed=record.directed,
        link_values={role: unpacker.floats(column) for role, column in record.link_values.items()},
        node_values={role: unpacker.floats(column) for role, column in record.node_values.items()},
        labels=tuple(unpacker.texts(record.labels)),
        positions=None if positions is None else positions.reshape(-1, 2),
        name=record.name,
        notes=record.notes,
        kinds=kinds,
        given_ids=record.given_ids,
        travel=Travel(**dict(record.travel)),
        doubts=tuple(Doubt(**dict(doubt)) for doubt in record.doubts),
    )
    if record.source is None:
        return network
    return replace(network, source=_source_of(record.source, network, unpacker))


def _picked(whole: object, names: Sequence[str]) -> dict[str, Any]:
    return {name: getattr(whole, name) for name in names}


def _source_record(source: Source, stamp: str, packer: Packer) -> dict[str, Any]:
    contents = source.contents
    return {
        **_picked(contents, _OF_CONTENTS),
        "notes": [asdict(note) for note in contents.notes],
        "reading": {
            name: value
            for name, value in vars(source.reading).items()
            if name not in ("columns", "tables", "purpose")
        },
        "edited": source.stamp != stamp,
        "tables": [
            {
                **_picked(sheet, _OF_SHEET),
                "words": packer.texts(sheet.grid.words),
                "cells": packer.ints(sheet.grid.cells.T),
                "lines": packer.ints(sheet.grid.lines),
                "rows": packer.ints(rows),
            }
            for sheet, rows in zip(contents.sheets, source.rows, strict=True)
        ],
    }


def _source_of(record: SourceRecord, network: Network, unpacker: Unpacker) -> Source:
    sheets = [_sheet_of(table, unpacker) for table in record.tables]
    rows = tuple(unpacker.ints(table.rows) for table in record.tables)
    if any(sheet.kind == "links" for sheet in sheets[1:]):
        raise InputError("The table of links is not the first.")
    for sheet, each in zip(sheets, rows, strict=True):
        if not _is_within(each, -1, len(sheet.grid)):
            raise InputError(f"A row of the table {shorten(sheet.file)} is missing.")
    contents = Contents(**_picked(record, _OF_CONTENTS), notes=record.notes)
    reading = Reading(**dict(record.reading))
    return Source(contents.with_sheets(sheets), reading, rows, "" if record.edited else network.stamp)


def _sheet_of(record: SheetRecord, unpacker: Unpacker) -> Sheet:
    words, cells, lines = (
        unpacker.texts(record.words),
        unpacker.ints(record.cells),
        unpacker.ints(record.lines),
    )
    if unknown := {*record.roles, *record.rivals}.difference(*ROLES.values()):
        raise UnknownError(f'There is no role "{shorten(min(unknown))}" for a column.')
    width = len(record.header)
    columns = [*record.roles.values(), *(column for each in record.rivals.values() for column in each)]
    columns += record.nominations
    if (
        words[:1] != [""]
        or len(cells) != width * len(lines)
        or not _is_within(cells, 0, len(words))
        or max(columns, default=-1) >= width
    ):
        raise InputError(f"The cells of the table {shorten(record.file)} do not fit its header and words.")
    grid = Grid(words, cells.reshape(width, len(lines)).T, lines)
    return Sheet(**_picked(record, _OF_SHEET), grid=grid)


def _is_within(numbers: Ints, least: int, end: int) -> bool:
    return bool(((numbers >= least) & (numbers < end)).all())

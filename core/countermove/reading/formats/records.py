"""Sheets from formats in which each node or link brings its own named values."""

from array import array
from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from countermove.network.grid import Grid, vocabulary
from countermove.network.roles import Kind
from countermove.network.source import Sheet
from countermove.notes import Note
from countermove.reading import limits
from countermove.reading.inference.named_roles import with_named_roles
from countermove.text import count


def numbered_nodes(file: str, size: int, first: int = 1) -> Sheet:
    limits.require_within(file, size, limits.MOST_NODES, "nodes")
    codes = np.arange(1, size + 1, dtype=np.int32)
    grid = Grid(["", *map(str, range(first, first + size))], codes[:, None], codes)
    return Sheet(file, "nodes", ("id",), grid, {"id": 0})


@dataclass
class Records:
    """Collects nodes or links that each bring their own named values."""

    file: str
    kind: Kind
    unit: str = "line"
    # The columns that come first, by default the id or the two ends.
    first: tuple[str, ...] | None = None
    _words: dict[str, int] = field(default_factory=vocabulary)
    _columns: dict[str, int] = field(default_factory=dict)
    _lines: "array[int]" = field(default_factory=lambda: array("i"))
    # Row, column and word of each filled cell.
    _cells: "array[int]" = field(default_factory=lambda: array("i"))

    def __post_init__(self) -> None:
        own = ("id",) if self.kind == "nodes" else ("source", "target")
        self._columns.update((name, at) for at, name in enumerate(own if self.first is None else self.first))

    def __len__(self) -> int:
        return len(self._lines)

    def add(self, line: int, values: Mapping[str, str]) -> None:
        row, columns = len(self._lines), self._columns
        self._lines.append(line)
        for name, text in values.items():
            self._cells.extend((row, columns.setdefault(name, len(columns)), self._words[text]))

    def sheet(self, upside_down: bool = False, ignore: str = "", unit_weights: bool = False) -> Sheet:
        """`unit_weights`: the format lays down that a link with no weight has 1."""
        header = tuple(self._columns)
        limits.require_within(self.file, len(self) * len(header), limits.MOST_CELLS, "cells")
        rows, columns, codes = np.array(self._cells, np.int32).reshape(-1, 3).T
        cells = np.zeros((len(self), len(header)), np.int32)
        cells[rows, columns] = codes
        if unit_weights and "weight" in header and (weights := cells[:, header.index("weight")]).any():
            weights[weights == 0] = self._words["1"]
        grid = Grid(list(self._words), cells, np.array(self._lines, np.int32))
        sheet = with_named_roles(
            Sheet(self.file, self.kind, header, grid, {}, self.unit, upside_down=upside_down), self.kind
        )
        return replace(sheet, roles={role: column for role, column in sheet.roles.items() if role != ignore})


def skipped_comments(lines: int) -> tuple[Note, ...]:
    words = f"Skipped {count(lines, 'comment line')} among the rows."
    return (Note.warning("skipped", words, count=lines),) if lines else ()


def further_networks(extra: int) -> tuple[Note, ...]:
    if extra <= 0:
        return ()
    return (
        Note.warning(
            "not-read", f"The file holds {extra + 1:,} networks. Only the first was read.", count=extra
        ),
    )

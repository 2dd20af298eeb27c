"""What every reader yields: a sheet of links and sheets of nodes, with a guess at each column's role."""

from array import array
from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from core.network.grid import Grid, vocabulary
from core.network.readers import limits
from core.network.readers.columns import POSITIONS, Kind, named_roles
from core.network.readers.numbers import is_blank, is_number
from core.network.roles import LINK_COLUMNS, NODE_COLUMNS
from core.network.source import Sheet

NUMERIC_ROLES = frozenset({*LINK_COLUMNS, *NODE_COLUMNS, *POSITIONS})


@dataclass(frozen=True)
class Hints:
    """What the user knows better than our guesses; None leaves it to them."""

    code_page: str | None = None
    separator: str | None = None
    has_header: bool | None = None


def holds_numbers(grid: Grid, column: int) -> bool:
    """Whether most of a column's first filled cells are numbers."""
    codes = grid.cells[:, column]
    texts = [text for text in grid.texts(codes[codes != 0][:200]) if not is_blank(text)]
    return 2 * sum(map(is_number, texts)) >= max(1, len(texts))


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
    _words: dict[str, int] = field(default_factory=vocabulary)
    _columns: dict[str, int] = field(default_factory=dict)
    _lines: "array[int]" = field(default_factory=lambda: array("i"))
    # Row, column and word of each filled cell.
    _cells: "array[int]" = field(default_factory=lambda: array("i"))

    def __post_init__(self) -> None:
        self._columns.update({"id": 0} if self.kind == "nodes" else {"source": 0, "target": 1})

    def __len__(self) -> int:
        return len(self._lines)

    def add(self, line: int, values: Mapping[str, str]) -> None:
        row, columns = len(self._lines), self._columns
        self._lines.append(line)
        for name, text in values.items():
            self._cells.extend((row, columns.setdefault(name, len(columns)), self._words[text]))

    def sheet(self, upside_down: bool = False, ignore: str = "") -> Sheet:
        header = tuple(self._columns)
        limits.require_within(self.file, len(self) * len(header), limits.MOST_CELLS, "cells")
        rows, columns, codes = np.array(self._cells, np.int32).reshape(-1, 3).T
        cells = np.zeros((len(self), len(header)), np.int32)
        cells[rows, columns] = codes
        grid = Grid(list(self._words), cells, np.array(self._lines, np.int32))
        roles = {
            role: column
            for role, column in named_roles(header, self.kind).items()
            if role != ignore and (role not in NUMERIC_ROLES or holds_numbers(grid, column))
        }
        return Sheet(self.file, self.kind, header, grid, roles, self.unit, upside_down=upside_down)


def further_networks(extra: int) -> tuple[str, ...]:
    if extra <= 0:
        return ()
    return (f"The file holds {extra + 1:,} networks. Only the first was read.",)

"""What each column of a table looks like, worked out once and only when it is asked for."""

import re
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from countermove.arrays import Ints
from countermove.network.grid import Grid
from countermove.network.names import named_ends, party_ends, plain_name
from countermove.network.numbers import first_cells, is_count, is_number, read_number
from countermove.network.synonyms import PLAIN_ENDS

# Further columns are kept, and can be given a role, but are not searched for one.
MOST_SEARCHED = 100
# Seconds since 1970 pass this in 1973; weights seldom do.
_EARLIEST_TIME_STAMP = 10**8
_MOMENT = re.compile(r"\d+:\d\d|\d{4}[-/.]\d\d?[-/.]\d\d?(?![\d.])|\d\d?[-/.]\d\d?[-/.]\d{2,4}(?![\d.])")
_SHORT_NAME = re.compile(r"[^\W\d_][^\d\s]*( [^\d\s]+){0,3}")


@dataclass(frozen=True, eq=False)
class Column:
    grid: Grid
    at: int
    name: str = ""

    @property
    def codes(self) -> Ints:
        return self.grid.cells[:, self.at]

    @cached_property
    def sample(self) -> list[str]:
        """The first filled cells."""
        return first_cells(self.grid, self.at)

    @cached_property
    def distinct(self) -> Ints:
        return self.grid.distinct(self.codes)

    @cached_property
    def filled(self) -> int:
        return int(np.count_nonzero(self.codes))

    @property
    def is_unique(self) -> bool:
        """Full, and with no cell twice."""
        return len(self.distinct) == len(self.grid)

    @cached_property
    def holds_numbers(self) -> bool:
        return 2 * sum(map(is_number, self.sample)) >= max(1, len(self.sample))

    @cached_property
    def has_fractions(self) -> bool:
        return all(map(is_number, self.sample)) and any(
            (read_number(cell) or read_number(cell, ",") or 0) % 1 for cell in self.sample
        )

    @cached_property
    def counts_rows(self) -> bool:
        texts = self.grid.texts(self.codes[:1000])
        return bool(texts) and any(texts == [str(at + first) for at in range(len(texts))] for first in (0, 1))

    @property
    def is_index(self) -> bool:
        """The unnamed first column that pandas and R write."""
        return plain_name(self.name) in ("column1", "unnamed0") and self.counts_rows

    @cached_property
    def _counts(self) -> list[int]:
        """The sample, if all of it is whole numbers."""
        return list(map(int, self.sample)) if all(map(is_count, self.sample)) else []

    @property
    def holds_time_stamps(self) -> bool:
        return min(self._counts, default=0) > _EARLIEST_TIME_STAMP

    @property
    def holds_years(self) -> bool:
        return bool(self._counts) and all(1900 <= each <= 2100 for each in self._counts)

    @property
    def holds_long_ids(self) -> bool:
        return min(self._counts, default=0) >= 10**6

    @cached_property
    def holds_moments(self) -> bool:
        """Dates or times of day."""
        return bool(self.sample) and all(map(_MOMENT.match, self.sample))

    @property
    def holds_prose(self) -> bool:
        return sum(cell.count(" ") for cell in self.sample) > 6 * len(self.sample)

    @cached_property
    def lists_names(self) -> bool:
        """Different words, too short to be prose, as towns to be looked up."""
        return len(self.grid) > 2 and self.is_unique and all(map(_SHORT_NAME.fullmatch, self.sample))

    def shared_with(self, other: "Column") -> int:
        """How many different cells stand in both."""
        return len(np.intersect1d(self.distinct, other.distinct, assume_unique=True))


@dataclass(frozen=True, eq=False)
class Profile:
    header: tuple[str, ...]
    grid: Grid
    _columns: dict[int, Column] = field(default_factory=dict)

    def __getitem__(self, at: int) -> Column:
        if at not in self._columns:
            self._columns[at] = Column(self.grid, at, self.header[at])
        return self._columns[at]

    @property
    def searched(self) -> list[Column]:
        return [self[at] for at in range(min(self.grid.width, MOST_SEARCHED))]

    @property
    def has_header(self) -> bool:
        return self.header != unnamed_columns(len(self.header))

    @cached_property
    def plain_ends(self) -> dict[str, int]:
        return named_ends(self.header, PLAIN_ENDS)

    @cached_property
    def party_ends(self) -> dict[str, int]:
        return party_ends(self.header[:MOST_SEARCHED])

    def combinations(self, *columns: int) -> int:
        """How many different rows these columns have together."""
        keys = np.zeros(len(self.grid), np.int64)
        for at in columns:
            keys = np.unique(keys << 32 | self.grid.cells[:, at], return_inverse=True)[1].astype(np.int64)
        return int(keys.max(initial=-1)) + 1


def unnamed_columns(width: int) -> tuple[str, ...]:
    return tuple(f"column {at + 1}" for at in range(width))

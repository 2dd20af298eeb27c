"""The user's tables as they were read, which a network keeps so that it can be read another way."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Literal, get_args

import numpy as np

from countermove.arrays import Ints
from countermove.errors import InputError
from countermove.network.grid import Grid
from countermove.network.roles import SITE_COLUMNS, Kind
from countermove.notes import Note, Part
from countermove.text import shorten

Merge = Literal["min", "last", "sum"]
Distances = Literal["direct", "paths"]
# What a table holds. "nodes" and "customers" are the same; "values" are further ones of known nodes.
Use = Literal["customers", "nodes", "sites", "links", "distances", "survey", "values", "none"]
USES: tuple[Use, ...] = get_args(Use)
# What the problem at hand is about.
Purpose = Literal["places", "ties"]


@dataclass(frozen=True)
class Reading:
    """What the user knows better than our guesses; None leaves it to them."""

    # Role to a column's name, its position from 1, or "none". "sites.x" is the role in those tables alone,
    # and "depots.csv.x" in that one.
    columns: Mapping[str, str] = field(default_factory=dict)
    # A sheet's title or a file's name to one of `USES`.
    tables: Mapping[str, str] = field(default_factory=dict)
    directed: bool | None = None
    reverse: bool = False
    merge: Merge | None = None
    distances: Distances | None = None
    one_way: bool = False
    decimal_mark: str | None = None
    skip_bad_rows: bool = False
    # The words of the warnings that the user has seen and agreed with.
    confirmed: tuple[str, ...] = ()
    purpose: Purpose | None = None
    # The rest say how to open the files, so they cannot be changed on a network that has been read.
    sheet: str | None = None
    code_page: str | None = None
    separator: str | None = None
    has_header: bool | None = None


@dataclass(frozen=True)
class Sheet:
    file: str
    kind: Kind
    header: tuple[str, ...]
    grid: Grid
    # By role, its column.
    roles: Mapping[str, int]
    # What `grid.lines` counts.
    unit: str = "line"
    # "." where the format fixes it; "," where it is merely likelier; else "".
    decimal_mark: str = "."
    # Screen coordinates, with y growing downwards.
    upside_down: bool = False
    # Whether the user made the header, and so may want to hear what became of its columns.
    is_table: bool = False
    # By role, the columns that fit it equally well.
    rivals: Mapping[str, tuple[int, ...]] = field(default_factory=dict)
    # The roles that the user has settled, with a column or with none.
    chosen: tuple[str, ...] = ()
    # Its title, if it is one of several sheets in a workbook. `file` then names both.
    title: str = ""
    # In a survey, the columns in which each row names other nodes.
    nominations: tuple[int, ...] = ()
    # Whether it only gives values to the nodes of other tables, and adds none of its own.
    adds_values: bool = False

    @property
    def names(self) -> tuple[str, ...]:
        """The header, with its position added to a name that is repeated."""
        times = Counter(self.header)
        return tuple(name if times[name] == 1 else f"{name} [{at}]" for at, name in enumerate(self.header, 1))

    @property
    def node_roles(self) -> tuple[str, ...]:
        """In a table of links, the roles that are those of its ends."""
        return ("demand", *SITE_COLUMNS) if self.kind == "links" else ()

    @property
    def is_placed(self) -> bool:
        return (self.has("x") and self.has("y")) or (self.has("latitude") and self.has("longitude"))

    @property
    def free_columns(self) -> list[int]:
        """Those with no role, nor a claim to one."""
        taken = {
            *self.roles.values(),
            *self.nominations,
            *(at for each in self.rivals.values() for at in each),
        }
        return [at for at in range(self.grid.width) if at not in taken]

    def has(self, role: str) -> bool:
        """Whether a column has the role, or several have a claim to it."""
        return role in self.roles or role in self.rivals

    def without_roles(self, *roles: str) -> "Sheet":
        return replace(
            self,
            roles={role: column for role, column in self.roles.items() if role not in roles},
            rivals={role: columns for role, columns in self.rivals.items() if role not in roles},
        )

    def column(self, role: str) -> Ints:
        return self.grid.cells[:, self.roles[role]]

    def name_of(self, role: str) -> str:
        return self.names[self.roles[role]]

    def row_name(self, row: int) -> str:
        """Such as `line 6 ("ST_5")`."""
        node = self.grid.words[self.column("id")[row]] if self.is_table and "id" in self.roles else ""
        return f"{self.unit} {self.grid.lines[row]}" + f' ("{shorten(node)}")' * bool(node)

    def fault(self, row: int, message: str, *more: Part) -> InputError:
        words, line = f"{self.file}, {self.row_name(row)}: {message}", int(self.grid.lines[row])
        return InputError(words, *more, kind="bad-row", file=self.file, line=line)


@dataclass(frozen=True, eq=False)
class Contents:
    """What every reader yields: a sheet of links, and sheets of nodes and of sites."""

    file: str
    format: str
    links: Sheet | None = None
    nodes: tuple[Sheet, ...] = ()
    # None if the file does not say.
    directed: bool | None = None
    # Half of a symmetric matrix: each link stands for both directions.
    mirrored: bool = False
    notes: tuple[Note, ...] = ()
    # The links are the cells of a matrix, among which a 0 is no link.
    matrix: Literal["square", "oblong"] | None = None
    # What the format itself lays down, if anything: see `Reading` and `Travel`.
    merge: Merge | None = None
    distances: Distances | None = None
    rule: str = ""
    blank_length: float | None = None
    # The titles of the sheets, if the file is a workbook.
    titles: tuple[str, ...] = ()
    # As for a `Sheet`, if all of it comes from one.
    title: str = ""
    # The names of the files as they were given, under "main", "nodes", "sites", "sites 2" and so on.
    files: Mapping[str, str] = field(default_factory=dict)
    # What `Reading.tables` must say for those files to give these sheets.
    uses: Mapping[str, str] = field(default_factory=dict)

    @property
    def sheets(self) -> tuple[Sheet, ...]:
        return self.nodes if self.links is None else (self.links, *self.nodes)

    def with_sheets(self, sheets: "list[Sheet]") -> "Contents":
        links = next((sheet for sheet in sheets if sheet.kind == "links"), None)
        return replace(self, links=links, nodes=tuple(sheet for sheet in sheets if sheet.kind != "links"))


@dataclass(frozen=True, eq=False)
class Source:
    """The tables with their roles settled. Editing a network leaves them as they are."""

    contents: Contents
    reading: Reading
    # For each of `contents.sheets`, the row of each of the network's links or nodes; -1 if it has none.
    rows: tuple[Ints, ...]
    # Of the network as it was read, by which an edit is noticed.
    stamp: str = ""

    def taken(self, kind: Kind, old: Ints) -> "Source":
        """For a network whose links or nodes had the indices `old`, -1 for a new one."""
        rows = (
            np.append(rows, -1).astype(np.int32)[old]
            if (sheet.kind == "links") == (kind == "links")
            else rows
            for sheet, rows in zip(self.contents.sheets, self.rows, strict=True)
        )
        return replace(self, rows=tuple(rows))

    def without(self, kind: Kind, role: str) -> "Source":
        """For a network whose values for `role` no longer come from any column."""
        sheets = [
            replace(sheet, roles={each: at for each, at in sheet.roles.items() if each != role})
            if (sheet.kind == "links") == (kind == "links") or role in sheet.node_roles
            else sheet
            for sheet in self.contents.sheets
        ]
        return replace(self, contents=self.contents.with_sheets(sheets))

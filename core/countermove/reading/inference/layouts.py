"""The ways in which one table could be read, each with its evidence."""

import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import combinations, pairwise

import numpy as np

from countermove.network import names
from countermove.network.numbers import holds_lengths, is_number, read_number
from countermove.network.roles import COORDINATES, NOMINATION, NUMERIC_ROLES
from countermove.network.source import Contents, Sheet
from countermove.notes import Note, column_remedy, remedy
from countermove.reading.formats.counts import read_counted
from countermove.reading.inference.adjacency import read_adjacency
from countermove.reading.inference.choices import with_columns_of
from countermove.reading.inference.evidence.links import ON_LINKS, open_columns
from countermove.reading.inference.evidence.matrices import ON_MATRIX, Matrix, columns_are_sites
from countermove.reading.inference.evidence.nodes import ON_NODES
from countermove.reading.inference.evidence.rows import Rows
from countermove.reading.inference.evidence.surveys import ON_SURVEY
from countermove.reading.inference.framing import (
    Frame,
    Top,
    frame_of,
    frames_of,
    names_are_plain,
    with_first_row,
)
from countermove.reading.inference.keys import with_id
from countermove.reading.inference.named_roles import with_named_roles
from countermove.reading.inference.profiles import Column
from countermove.reading.inference.scales import Points
from countermove.reading.inference.surveys import as_survey
from countermove.text import listing, shorten

# By role, the columns that the user has given it in this table.
Wishes = Mapping[str, tuple[int, ...]]

# A number under one of these words is neither a length nor a weight.
_NOT_WEIGHTS = frozenset(
    {"time", "timestamp", "date", "year", "since", "ts", "unixts", "type", "class", "lanes", "speed"}
)
_UNNAMED_NODES = {2: ("id", "demand"), 3: ("id", "x", "y"), 4: ("id", "x", "y", "demand")}
_ENDS_WITHIN = 12


@dataclass(frozen=True, eq=False)
class Layout:
    contents: Contents
    points: Points = field(default_factory=dict)
    # None unless the rows of `contents` are those of the user's table.
    frame: Frame | None = None

    @cached_property
    def score(self) -> float:
        return sum(self.points.values())

    @cached_property
    def ids(self) -> set[str]:
        """Those of the nodes that it names."""
        columns = [
            sheet.grid.texts(sheet.grid.distinct(sheet.column(role)))
            for sheet in self.contents.sheets
            for role in ("source", "target", "id")
            if role in sheet.roles
        ]
        return {node for column in columns for node in column}

    @cached_property
    def ids_by_name(self) -> dict[str, str]:
        named = (sheet for sheet in self.contents.nodes if sheet.roles.keys() >= {"id", "label"})
        columns = ([sheet.grid.texts(sheet.column(role)) for role in ("label", "id")] for sheet in named)
        return {name: node for pair in columns for name, node in zip(*pair, strict=True)}

    @cached_property
    def places(self) -> set[tuple[str, ...]]:
        """The first rows' coordinates, as they are written."""
        sheet = self.contents.nodes[-1]
        columns = [sheet.grid.texts(sheet.column(role)[:2000]) for role in COORDINATES if role in sheet.roles]
        return set(zip(*columns, strict=True))

    @property
    def has_links(self) -> bool:
        return self.contents.links is not None or any(sheet.nominations for sheet in self.contents.nodes)


def whole_layouts(top: Top, is_told_distances: bool) -> list[Layout]:
    """As a matrix, or as links after a line of counts."""
    if matrix := read_adjacency(top.sheet, named_only=top.is_plain, told=is_told_distances):
        points = ON_MATRIX.weigh(Matrix(True, tuple(top.first), matrix.sheets[0]))
        return [Layout(replace(matrix, notes=top.notes + matrix.notes), points)]
    if not names_are_plain(top):
        counted = read_counted(top.sheet, top.page.separator == " ", _without_header)
        if counted is not None:
            return [Layout(replace(counted, notes=top.notes + counted.notes), {"opens_with_counts": 12})]
    return []


def _without_header(sheet: Sheet) -> Sheet:
    return max(row_layouts(frame_of(sheet), {}), key=lambda each: each.score).contents.sheets[0]


def table_layouts(top: Top, has_header: bool | None, wishes_in: Callable[[Sheet], Wishes]) -> list[Layout]:
    return [
        replace(layout, points={**layout.points, "header_is_otherwise": frame.points})
        if frame.points
        else layout
        for frame in frames_of(top, has_header)
        for layout in row_layouts(frame, wishes_in(frame.sheet), top.expects_nodes)
    ]


def row_layouts(frame: Frame, wishes: Wishes, expects_nodes: bool = False) -> list[Layout]:
    """With a link, a node or a respondent in each row, or a customer and its distances."""
    as_links, as_nodes = (with_named_roles(frame.sheet, kind) for kind in ("links", "nodes"))
    as_nodes = with_columns_of(as_nodes, {role: at for role, at in wishes.items() if role in COORDINATES})
    rows = Rows(frame.sheet, frame.profile, as_links, as_nodes)
    placing = {role: at for role, at in wishes.items() if role in ("id", *COORDINATES)}
    return [
        *_as_links(frame, rows, wishes),
        *_as_nodes(frame, rows, placing, expects_nodes),
        *_as_survey(frame, rows, wishes),
        *_as_distances(frame, rows),
    ]


def _as_links(frame: Frame, rows: Rows, wishes: Wishes) -> Iterator[Layout]:
    def layout(sheet: Sheet, points: Points, notes: tuple[Note, ...] = ()) -> Layout:
        return Layout(Contents(sheet.file, "Link list", sheet, notes=frame.notes + notes), points, frame)

    named = rows.as_links
    unnamed = named.without_roles("source", "target")
    # The last resort, which is refused with the way to name the ends.
    yield layout(unnamed, {"nothing_else_fits": 0.125})
    for source, target in _pairs_of_ends(rows, wishes):
        roles = {role: at for role, at in unnamed.roles.items() if at not in (source, target)}
        sheet = replace(unnamed, roles={"source": source, "target": target, **roles})
        is_named = (named.roles.get("source"), named.roles.get("target")) == (source, target)
        sheet, notes = _with_weight(sheet, frame, is_named)
        points = ON_LINKS.weigh(replace(rows, sheet=sheet))
        is_wished = bool(wishes.keys() & {"source", "target"})
        if not frame.named:
            notes = (_headerless_links_note(sheet, frame, is_wished), *notes)
        yield layout(sheet, {**points, "ends_are_chosen": 30} if is_wished else points, notes)


def _pairs_of_ends(rows: Rows, wishes: Wishes) -> list[tuple[int, int]]:
    roles, profile = rows.as_links.roles, rows.profile
    named = [(roles["source"], roles["target"])] if "source" in roles else []
    columns = [at for at in open_columns(rows.as_links)[:_ENDS_WITHIN] if profile[at].filled]
    source, target = (wishes.get(end, (None,))[0] for end in ("source", "target"))
    if source is not None and target is not None:
        return [(source, target)]
    if (one := target if source is None else source) is not None:
        other = next((at for at in (*(at for pair in named for at in pair), *columns) if at != one), None)
        return [] if other is None else [(one, other) if target is None else (other, one)]
    if named and profile.plain_ends:
        return named
    # A column of a node's values is no end of a link.
    values = {
        at for role, at in rows.as_nodes.roles.items() if role in NUMERIC_ROLES and profile[at].holds_numbers
    }
    columns = [at for at in columns if at not in values]
    return [*named, *(pair for pair in combinations(columns, 2) if {*pair} not in map(set, named))]


def _with_weight(sheet: Sheet, frame: Frame, is_named: bool) -> tuple[Sheet, tuple[Note, ...]]:
    """A lone number is the weight, unless it is an id or a time."""
    if any(map(sheet.has, ("weight", "length", "probability"))):
        return sheet, ()
    free = [frame.profile[at] for at in sheet.free_columns]
    numbers = [
        each
        for each in free
        if each.holds_numbers and not (each.at == 0 and each.counts_rows)
        if not (names.is_identifier(each.name) or _NOT_WEIGHTS & set(names.words_of(each.name)))
    ]
    are_ids_long = all(frame.profile[sheet.roles[end]].holds_long_ids for end in ("source", "target"))
    odd = {
        each: "time stamps" if each.holds_time_stamps else "years" if each.holds_years else "ids"
        for each in numbers
        if each.holds_time_stamps
        or (each.holds_long_ids and are_ids_long)
        or (each.holds_years and len(each.sample) > 4)
    }
    notes = tuple(
        Note.of("time-stamps", f"The numbers in {shorten(each.name)} look like {what}, not weights.")
        for each, what in list(odd.items())[:1]
    )
    numbers = [each for each in numbers if each not in odd]
    # By custom, the number after unnamed ends is the weight, whatever follows it.
    if len(numbers) == 1 or (numbers and not is_named):
        return replace(sheet, roles={**sheet.roles, "weight": numbers[0].at}), notes
    if not numbers and len(lengths := [each for each in free if holds_lengths(sheet.grid, each.at)]) == 1:
        return replace(sheet, roles={**sheet.roles, "length": lengths[0].at}), notes
    return sheet, notes


def _headerless_links_note(sheet: Sheet, frame: Frame, is_wished: bool) -> Note:
    """A warning if the rows could well be something else."""
    grid, first, second = sheet.grid, frame.profile[0], frame.profile[1]
    line = grid.lines[0] if len(grid) else 1
    words = f"No header was recognised, so {sheet.unit} {line} was read as a link."
    warning = Note.warning("no-header", words, file=sheet.file)
    is_numbered = grid.width > 2 and first.counts_rows and len(grid) > 4
    if not is_wished and is_numbered and np.isin(second.codes, first.codes).mean() < 0.5:
        points = column_remedy("say which columns are the id, x and y", {"id": "1", "x": "2", "y": "3"})
        return warning.advising("If the rows are points, ", points, ".")
    is_amount = grid.width == 2 and first.is_unique and second.holds_numbers and not first.holds_numbers
    if not is_wished and is_amount:
        places = column_remedy("read it so", {"id": "1", "demand": "2"})
        return warning.advising("If each row is a place and its demand, ", places, ".")
    is_alone = len(grid) > 4 and not np.isin(grid.cells[0, :2], grid.cells[1:, :2]).any()
    if is_alone and not any(map(is_number, grid.row(0)[:2])):
        header = remedy("read it as a header", first_row="header")
        return warning.advising("Its two names occur nowhere else. If they name the columns, ", header, ".")
    return replace(warning, is_warning=False)


def _as_nodes(frame: Frame, rows: Rows, wishes: Wishes, expects_nodes: bool) -> Iterator[Layout]:
    def layout(sheet: Sheet, notes: tuple[Note, ...] = ()) -> Layout:
        contents = Contents(sheet.file, "Node table", nodes=(sheet,), notes=frame.notes + notes)
        return Layout(contents, ON_NODES.weigh(replace(rows, sheet=sheet)), frame)

    if frame.named or (rows.as_nodes.is_placed and not wishes):
        sheet = with_id(rows.as_nodes, frame.profile)
        yield (plain := layout(with_columns_of(sheet, wishes)))
        is_settled = plain.contents.nodes[0].is_placed or wishes.keys() & set(COORDINATES)
        for columns in () if is_settled else _possible_coordinates(frame, rows):
            placed = replace(rows.as_nodes, roles={**rows.as_nodes.roles, **columns})
            yield layout(with_columns_of(with_id(placed, frame.profile), wishes))
        return
    width, profile = frame.sheet.grid.width, frame.profile
    roles = _UNNAMED_NODES.get(width, ("id",))
    if not expects_nodes and width < 4 and profile[0].has_fractions:
        roles = ("x", "y", "demand")[:width]
    elif width > 1 and not profile[1].holds_numbers:
        roles = ("id", "label")
    words = f"{frame.sheet.file} has no header, so its columns were taken as {', '.join(roles)}."
    sheet = replace(rows.as_nodes, roles={role: at for at, role in enumerate(roles)})
    guess = () if wishes else (Note.warning("no-header", words, file=sheet.file),)
    yield layout(with_columns_of(sheet, wishes), guess)


def _possible_coordinates(frame: Frame, rows: Rows) -> Iterator[dict[str, int]]:
    """The first two columns of fine fractions that stand side by side, in each way that they could be."""

    def size(column: Column) -> float:
        return max(abs(read_number(cell) or read_number(cell, ",") or 0) for cell in column.sample)

    fine = [
        each
        for each in map(frame.profile.__getitem__, rows.as_nodes.free_columns)
        if each.has_fractions
        and 2 * sum(bool(re.search(r"[.,]\d{3}", c)) for c in each.sample) > len(each.sample)
    ]
    for first, second in [pair for pair in pairwise(fine) if pair[0].at + 1 == pair[1].at][:1]:
        for north, east in ((first, second), (second, first)):
            if size(north) <= 90 and size(east) <= 180:
                yield {"latitude": north.at, "longitude": east.at}
        yield {"x": first.at, "y": second.at}


def _as_survey(frame: Frame, rows: Rows, wishes: Wishes) -> Iterator[Layout]:
    if frame.sheet.grid.width < 2:
        return
    sheet = as_survey(rows.as_nodes, frame.profile)
    if NOMINATION in wishes:
        sheet = sheet or with_id(rows.as_nodes, frame.profile)
    if sheet is not None and (sheet := with_columns_of(sheet, wishes)).nominations and "id" in sheet.roles:
        points = ON_SURVEY.weigh(replace(rows, sheet=sheet))
        yield Layout(Contents(sheet.file, "Survey", nodes=(sheet,), notes=frame.notes), points, frame)


def _as_distances(frame: Frame, rows: Rows) -> Iterator[Layout]:
    """Names and numbers with no coordinates could be distances from each row to each column."""
    sheet = frame.sheet
    if not frame.named or rows.as_nodes.is_placed or sheet.grid.width < 3 or not frame.profile[0].is_unique:
        return
    if frame.profile[0].holds_numbers and not (
        0 in rows.as_nodes.roles.values() or names.party_of(sheet.header[0])
    ):
        return
    grid = with_first_row(sheet.grid, sheet.header)
    if (matrix := read_adjacency(replace(sheet, grid=grid), any_corner=True)) is None:
        return
    subject, notes = Matrix(False, sheet.header, matrix.sheets[0]), frame.notes + matrix.notes
    if not columns_are_sites(subject):
        columns = listing([f'"{shorten(name, 24)}"' for name in sheet.header[1:]], most=4)
        words = f"{sheet.file} was read as distances from each row to {columns}."
        places = column_remedy("say that each row is a place", {"id": "1"})
        warning = Note.warning("read-as-distances", words, file=sheet.file)
        notes += (warning.advising("If these are values instead, ", places, "."),)
    yield Layout(replace(matrix, notes=notes), ON_MATRIX.weigh(subject))

"""Where on a page the table stands: titles above it, its header, and totals and remarks below."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from countermove.arrays import Bools, Ints
from countermove.errors import InputError
from countermove.network.grid import Grid
from countermove.network.names import is_nomination, named_ends, named_roles, party_of, plain_name
from countermove.network.numbers import holds_numbers, is_blank, is_number, read_number
from countermove.network.source import Sheet
from countermove.network.synonyms import PLAIN_ENDS, TOTAL
from countermove.notes import Note, Part, remedy
from countermove.reading.inference.profiles import Column, Profile, unnamed_columns
from countermove.reading.inference.scales import Scale
from countermove.reading.inference.tables import Page
from countermove.text import count, shorten

_HEADER_WITHIN, _NAMES_WITHIN = 30, 30
# With this many points for or against a header, the other way is not worth listing.
_SETTLED = 5


@dataclass(frozen=True, eq=False)
class Frame:
    """A page cut into a header and rows. The sheet has no roles yet."""

    sheet: Sheet
    profile: Profile
    notes: tuple[Note, ...]
    # How many cells the header has; 0 if there is none.
    named: int
    # By how many points the other way to cut it is likelier; 0 or less.
    points: float = 0


@dataclass(frozen=True, eq=False)
class Top:
    """The cells of a page from the first row that is no title."""

    page: Page
    sheet: Sheet
    # Whether that row's names leave no doubt that it is a header.
    is_plain: bool
    notes: tuple[Note, ...]
    expects_nodes: bool

    @cached_property
    def first(self) -> list[str]:
        return self.sheet.grid.row(0)

    @cached_property
    def body(self) -> Grid:
        return self.sheet.grid.take(slice(1, None))

    @cached_property
    def recurs(self) -> Bools:
        """For each cell of the first row, whether a later row has it too."""
        first = self.sheet.grid.cells[0]
        return np.isin(first, self.body.distinct(self.body.cells))


def top_of(page: Page, has_header: bool | None, expects_nodes: bool) -> Top:
    rows = page.grid.head(1 if page.starts_with_names else _HEADER_WITHIN + 20)
    named_at = None if has_header is False else _plain_header(rows)
    start = _title_rows(rows, page.separator) if named_at is None else named_at
    grid = page.grid.take(slice(start, None)).trimmed() if start else page.grid
    sheet = Sheet(page.file, "links", (), grid, {}, page.unit, "," * (page.separator == ";"), is_table=True)
    notes = _skipped(start, f"{count(start, page.unit)} above the table")
    return Top(page, sheet, named_at is not None, notes, expects_nodes)


ON_HEADER: Scale[Top] = Scale()


@ON_HEADER.worth(40)
def names_are_plain(top: Top) -> bool:
    return top.is_plain or top.page.starts_with_names


@ON_HEADER.worth(30)
def corner_is_blank_above_row_numbers(top: Top) -> bool:
    return not top.first[0] and Column(top.body, 0).counts_rows


@ON_HEADER.worth(20)
def words_stand_above_numbers(top: Top) -> bool:
    """Or above dates."""
    for column, name in enumerate(top.first[:300]):
        cells = Column(top.body, column)
        is_word = not (is_blank(name) or is_number(name) or top.recurs[column])
        if is_word and (cells.holds_numbers or (cells.holds_moments and not re.search(r"\d", name))):
            # A misspelt number in the first link is no header.
            return column < 2 or not top.recurs[:2].any()
    return False


@ON_HEADER.worth(20)
def a_name_is_numbered_below(top: Top) -> bool:
    """As "Member" above "Member 1" and "Member 2"."""
    name, below = plain_name(top.first[0]), [row[0] for row in top.body.head(_HEADER_WITHIN) if row]
    is_numbered = all(_stem(cell) == name != plain_name(cell) for cell in below)
    return bool(name and below) and is_numbered and not top.recurs.any()


def _stem(cell: str) -> str:
    return re.sub(r"\d+$", "", plain_name(cell))


@ON_HEADER.worth(-10)
def first_row_is_like_the_rest(top: Top) -> bool:
    if top.recurs.any() or any(map(is_number, top.first)) or max(map(len, top.first)) == 1:
        return True
    return _stem(top.first[0]) in {_stem(cell) for row in top.body.head(3) for cell in row[:2]}


@ON_HEADER.worth(7)
def names_are_known(top: Top) -> bool:
    is_party = top.expects_nodes and bool(party_of(top.first[0]) or not len(top.body))
    is_named = bool(named_roles(top.first, "nodes").keys() & {"id", "label"})
    return is_party or is_named or names_columns(top.first) or sum(map(is_nomination, top.first)) > 1


@ON_HEADER.worth(3)
def only_first_row_stands_alone(top: Top) -> bool:
    """Nearly every later row shares half its cells with others, and the first shares none."""
    # With more cells in a row, fewer rows are needed to rule out chance.
    if len(top.body) < (12 if len(top.first) < 3 else 4) or top.body.width < 2 or top.recurs.any():
        return False
    cells = top.body.cells[:, :_NAMES_WITHIN]
    times = np.bincount(cells.ravel())
    times[0] = 0
    shared = np.count_nonzero(times[cells] > 1, axis=1)
    return bool((2 * shared >= np.count_nonzero(cells, axis=1)).mean() > 0.95)


@ON_HEADER.worth(-2)
def first_row_could_be_data(top: Top) -> bool:
    return not names_are_plain(top)


def frames_of(top: Top, has_header: bool | None) -> list[Frame]:
    """With a header, without one, or both if the evidence leaves it open."""
    if has_header is not None or names_are_plain(top):
        return [_frame(top, has_header is not False)]
    points = ON_HEADER.score(top)
    if abs(points) >= _SETTLED:
        return [_frame(top, points > 0)]
    words = f'{top.page.file}: "{_quoted(top.sheet.grid, 0)}" was read as a header.'
    guess = Note.warning("header-guessed", words, file=top.page.file)
    guess = guess.advising("If it is not, ", remedy("read it as data", first_row="data"), ".")
    named, bare = _frame(top, True), _frame(top, False)
    return [
        replace(bare, points=min(0, -points)),
        replace(named, points=min(0, points), notes=(*named.notes, guess)),
    ]


def _frame(top: Top, has_header: bool) -> Frame:
    grid, header, notes, page = top.sheet.grid, [], top.notes, top.page
    if has_header:
        header, grid = list(top.first), top.body
        repeated = (grid.cells == top.sheet.grid.cells[0]).all(axis=1)
        if repeated.any() and grid.width > 1:
            grid = grid.take(~repeated)
            notes += _skipped(int(repeated.sum()), f"{count(int(repeated.sum()), 'repeat')} of the header")
        if len(grid) > 1 and _starts_with_units(grid):
            notes += _skipped(1, f'the units below the header: "{_quoted(grid, 0)}"')
            grid = grid.take(slice(1, None))
        # R leaves out the name of its column of row numbers.
        if len(header) == grid.width - 1 and grid.cells[:, -1].all() and Column(grid, 0).counts_rows:
            header.insert(0, "")
    elif len(page.remark) == grid.width and names_columns(page.remark):
        header = list(page.remark)
    if footer := _footer_rows(grid):
        notes += _skipped(footer, f'{count(footer, page.unit)} below the table: "{_quoted(grid, -footer)}"')
        grid = grid.take(slice(-footer))
    if has_header and (totals := _subtotals(grid)).any():
        notes += _skipped(int(totals.sum()), count(int(totals.sum()), "subtotal"))
        grid = grid.take(~totals)
    return frame_of(replace(top.sheet, grid=grid), header, notes)


def frame_of(sheet: Sheet, header: Sequence[str] = (), notes: tuple[Note, ...] = ()) -> Frame:
    given = [*header, *[""] * (sheet.grid.width - len(header))]
    names = tuple(name or other for name, other in zip(given, unnamed_columns(len(given)), strict=True))
    return Frame(replace(sheet, header=names), Profile(names, sheet.grid), notes, len(header))


def with_first_row(grid: Grid, header: Sequence[str]) -> Grid:
    codes = {word: code for code, word in enumerate(grid.words)}
    first = np.array([codes.setdefault(name, len(codes)) for name in header], np.int32)
    return Grid(list(codes), np.vstack([first, grid.cells]), np.append(0, grid.lines))


def _skipped(rows: int, what: str) -> tuple[Note, ...]:
    return (Note.of("skipped", f"Skipped {what}.", count=rows),) if rows else ()


def _plain_header(rows: list[list[str]]) -> int | None:
    """The first row whose names leave no doubt. A title that happens to hold them loses to a purer row."""
    purity = {}
    for at, row in enumerate(rows[:_HEADER_WITHIN]):
        if len(row) > 300 or all(map(is_number, row)):
            continue
        nodes = named_roles(row, "nodes")
        if named_ends(row, PLAIN_ENDS):
            purity[at] = len(named_roles(row, "links")) / sum(map(bool, row))
        elif len(nodes.keys() - {"x", "y"}) > 1 or len(nodes) > 2:
            purity[at] = len(nodes) / sum(map(bool, row))
        if len(purity) == 2:
            break
    first = next(iter(purity), None)
    # Below the header, a row of such names is data.
    if first is None or purity[first] >= 0.6 or len(rows[first]) == len(rows[max(purity)]):
        return first
    return max(purity, key=purity.__getitem__)


def _title_rows(rows: list[list[str]], separator: str) -> int:
    """How many rows of words stand above a table that has no plain header."""
    filled = [sum(map(bool, row)) for row in rows]
    if max(filled) == 1:
        return 0
    usual = filled[len(filled) // 2 :]
    is_numeric = all(is_number(cell) for row in rows[len(rows) // 2 :] for cell in row if cell)
    for at, row in enumerate(rows[:_HEADER_WITHIN]):
        is_words = not all(is_number(cell) for cell in row if cell)
        is_sentence = separator == " " and is_numeric and filled[at] not in (*usual, usual[-1] - 1)
        is_caption = _is_caption(rows[at:])
        if not is_words or not (filled[at] == 1 or is_sentence or is_caption):
            return at
    return 0


def _is_caption(rows: list[list[str]]) -> bool:
    """Whether the first row only groups the columns that the second names, as in a pivot table."""
    if len(rows) < 4 or len(rows[-1]) < 3 or not any(map(is_number, rows[-1])):
        return False
    first, second = rows[:2]
    is_header = len(second) == len(rows[-1]) and len({*second}) == len(second)
    is_header &= not any(is_number(cell) or is_blank(cell) for cell in second[1:])
    return is_header and len({*first} - {""}) < len(second) - (not first[0] and len(second) > 3)


def names_columns(row: Sequence[str]) -> bool:
    return "source" in named_roles(row, "links") or len(named_roles(row, "nodes")) > 1


def _starts_with_units(grid: Grid) -> bool:
    row, body = grid.row(0), grid.take(slice(1, None))
    if len(row) < 3 or row[0] not in ("", "-") or any(map(is_number, row)):
        return False
    return is_blank(row[1]) or holds_numbers(body, 1)


def _subtotals(grid: Grid) -> Bools:
    """The rows that are called a total and have fewer cells than most."""
    codes = [code for code in grid.distinct(grid.cells[:, 0]).tolist() if TOTAL.fullmatch(grid.words[code])]
    found = np.isin(grid.cells[:, 0], codes)
    if found.any():
        filled = np.count_nonzero(grid.cells, axis=1)
        found &= filled < np.median(filled)
    return found


def _footer_rows(grid: Grid) -> int:
    """Totals, and remarks of one cell that are set apart or read like a sentence."""
    footer = 0
    for rows in range(1, min(6, len(grid))):
        row = grid.row(-rows)
        cells = [cell for cell in row if cell]
        is_total = TOTAL.fullmatch(cells[0]) is not None and (
            len(cells) < np.count_nonzero(grid.cells[0]) or _adds_up(grid, len(grid) - rows)
        )
        is_remark = len(cells) == 1 and np.count_nonzero(grid.cells[0]) > 1
        if not (is_total or is_remark):
            break
        is_apart = grid.lines[-rows] > grid.lines[-rows - 1] + 1 and grid.lines[1] == grid.lines[0] + 1
        if is_total or is_apart or ":" in cells[0] or cells[0].count(" ") > 2:
            footer = rows
    return footer


def _adds_up(grid: Grid, row: int) -> bool:
    """Whether a row holds the sum of the rows above it, in some column."""
    for codes in grid.cells[: row + 1, :100].T:
        for mark in ".,":
            *parts, total = (read_number(word, mark) or 0 for word in grid.texts(codes))
            if row > 1 and total and abs(sum(parts) - total) <= 1e-3 * abs(total):
                return True
    return False


def slipped_rows(frame: Frame, separator: str) -> Bools:
    """The rows with too many or too few cells, as when a name or a number holds the separator."""
    grid, named = frame.sheet.grid, frame.named
    if not separator or not len(grid) or (named in (0, grid.width) and grid.cells.all()):
        return np.zeros(len(grid), bool)
    widths, expected = _widths(grid), _expected_width(frame)
    # Without a header, a third cell may be an optional weight.
    wrong = widths > (expected if named else max(expected, 3))
    if separator == " " and named > 3:
        wrong |= widths < expected
    if not named and grid.width > 2 and not holds_numbers(grid, 2) and separator == " ":
        wrong |= widths != expected
    return wrong


def slip_in(frame: Frame, row: int, separator: str, *more: Part) -> InputError:
    grid = frame.sheet.grid
    cure = "names that hold spaces" if separator == " " else "names and numbers that hold the separator"
    return frame.sheet.fault(
        row,
        f'"{_quoted(grid, row)}" has {count(int(_widths(grid)[row]), "cell")} where '
        f"{'the header has' if frame.named else 'other rows have'} {_expected_width(frame)}. "
        f"Give one link or node a row, and put quotation marks around {cure}.",
        *more,
    )


def _widths(grid: Grid) -> Ints:
    return grid.width - (grid.cells[:, ::-1] != 0).argmax(axis=1)


def _expected_width(frame: Frame) -> int:
    return frame.named or max(2, int(np.bincount(_widths(frame.sheet.grid)).argmax()))


def _quoted(grid: Grid, row: int) -> str:
    return shorten(" ".join(filter(None, grid.row(row)[:20])))

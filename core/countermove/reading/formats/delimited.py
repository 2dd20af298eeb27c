"""CSV, TSV and spaced text, cut into cells."""

import csv
import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import islice

import numpy as np

from countermove.errors import InputError
from countermove.network.grid import Grid
from countermove.network.names import is_named_whole, named_ends, named_roles
from countermove.network.numbers import is_number
from countermove.network.roles import Kind
from countermove.network.source import Contents, Reading
from countermove.network.synonyms import PLAIN_ENDS
from countermove.notes import Note
from countermove.reading import limits
from countermove.reading.formats.cells import as_typed, cleaned, grid_of, lines_of
from countermove.reading.formats.records import skipped_comments
from countermove.reading.inference.tables import Page, read_table
from countermove.text import count

# In order of preference: a comma or a space may also stand inside a cell.
SEPARATORS = {
    "\t": "tabs",
    ";": "semicolons",
    "|": "bars",
    ",": "commas",
    "،": "Arabic commas",
    " ": "spaces",
}

# A name may start with # (a hashtag), so where cells can be told apart a comment needs more than that.
_COMMENT = re.compile(r"^[ \t]*(?:[#%](?:[ \t#%].*|[^,;|\t\n]*)|//.*)$", re.MULTILINE)
_SPACED_COMMENT = re.compile(r"^[ \t]*(?:[#%]|//).*|[ \t]#(?: .*)?$", re.MULTILINE)
_HASHTAG = re.compile(r"^#[^\W\d].*", re.MULTILINE)


def read_delimited(file: str, text: str, reading: Reading, expected: Kind | None = None) -> Contents:
    text, hashtags = _with_hashtags_quoted(text) if reading.separator in (None, " ") else (text, 0)
    comments, start = _preamble(text)
    first_line, body = text.count("\n", 0, start) + 1, text[start:]
    declared = re.match(r'(?i)"?sep=(.)"?[,;\t]*(?=\n)', body)
    if declared:
        body = body[declared.end() :]
    separator = reading.separator or (declared[1] if declared else _guess_separator(body))
    body, skipped = without_comments(body, separator)
    grid = split_cells(file, body, separator, first_line)
    # A header is often the last of the opening comments.
    remark = next(_rows(comments[-1].strip().lstrip("#%/"), separator), []) if comments else []
    page = Page(file, grid, separator=separator, remark=tuple(map(as_typed, remark)))
    contents = read_table(page, reading.has_header, expected)
    notes = skipped_comments(skipped) + _read_as_rows(hashtags)
    return replace(
        contents,
        format=f"{contents.format}, separated by {SEPARATORS.get(separator, separator)}",
        directed=_stated_direction(comments) if contents.directed is None else contents.directed,
        notes=contents.notes + notes,
    )


def _with_hashtags_quoted(text: str) -> tuple[str, int]:
    """Among names between spaces, a line with the shape of the others may start with a hashtag.

    Quoting it keeps it from being a comment. Also gives how many there are.
    """
    if "#" not in text or not _HASHTAG.search(text) or re.search(r'[\t;|,"]', text[:20_000]):
        return text, 0
    rows = [row for row in map(str.split, _SPACED_COMMENT.sub("", text[:20_000]).split("\n")) if row]
    if (
        not rows
        or len(rows[0]) < 2
        or any(len(row) != len(rows[0]) or is_number(row[0]) for row in rows[:-1] or rows)
    ):
        return text, 0
    names, quoted = {name for row in rows for name in row[:2]}, 0

    def as_row(line: re.Match[str]) -> str:
        nonlocal quoted
        cells = line[0].split()
        # An opening line of words that never come back is a header.
        if len(cells) != len(rows[0]) or (line.start() == 0 and names.isdisjoint(cells)):
            return line[0]
        quoted += 1
        return " ".join([f'"{cells[0]}"', *cells[1:]])

    return _HASHTAG.sub(as_row, text), quoted


def _read_as_rows(hashtags: int) -> tuple[Note, ...]:
    note = Note.warning(
        "hashtags", f"Read {count(hashtags, 'line')} starting with # as data.", count=hashtags
    )
    return (note.advising("To make one a comment, put a space after its #."),) if hashtags else ()


def without_comments(text: str, separator: str) -> tuple[str, int]:
    """The text with its comments blanked, so that lines keep their numbers, and how many there were."""
    if "#" not in text and "%" not in text and "//" not in text:
        return text, 0
    if separator == " " or '"' not in text or not _COMMENT.search(text):
        return (_SPACED_COMMENT if separator == " " else _COMMENT).subn("", text)
    # A quoted cell may run over several lines, of which one starts with a hashtag.
    cell = rf'((?<![^\n{re.escape(separator)}])"(?:[^"]++|"")*+")'
    kept = re.sub(f"{cell}|{_COMMENT.pattern}", lambda found: found[1] or "\0", text, flags=re.MULTILINE)
    return kept.replace("\0", ""), kept.count("\0")


def split_cells(file: str, text: str, separator: str, first_line: int = 1) -> Grid:
    """The filled rows of `text`, each with the number of its line."""
    limits.require_within(file, text.count("\n") - 100, limits.MOST_LINKS, "rows")
    if separator != " ":
        limits.require_within(file, text.count(separator), limits.MOST_CELLS, "cells")
    rows = _rows(text, separator)
    try:
        grid = grid_of(file, rows, first_line)
    except csv.Error:
        raise _open_quote(file, text, first_line) from None
    if '"' in text:
        breaks = np.array([word.count("\n") for word in grid.words], np.int32)[grid.cells].sum(axis=1)
        if breaks[-1] and text.count('"') % 2:
            raise _open_quote(file, text, first_line)
        grid = replace(grid, lines=grid.lines + np.cumsum(breaks) - breaks)
    return cleaned(grid, as_typed).trimmed()


def _open_quote(file: str, text: str, first_line: int) -> InputError:
    for line, content in enumerate(lines_of(text), first_line):
        if content.count('"') % 2:
            return InputError(f"{file}, line {line}: a quotation mark is not closed. Close or remove it.")
    return InputError(
        f"{file} has a cell that is too long to be a name or a number. Check that it is a table."
    )


def _rows(text: str, separator: str) -> Iterator[list[str]]:
    if separator != " ":
        return csv.reader(lines_of(text), delimiter=separator, skipinitialspace=True)
    if '"' in text:
        return csv.reader(lines_of(text.replace("\t", " ")), delimiter=" ", skipinitialspace=True)
    return map(str.split, lines_of(text))


def _preamble(text: str) -> tuple[list[str], int]:
    """The opening comments, and where the rest starts."""
    comments, start = [], 0
    for line in islice(lines_of(text), 10_000):
        if _COMMENT.match(line):
            comments.append(line)
        elif line.strip():
            break
        start += len(line)
    return comments, start


def _stated_direction(comments: list[str]) -> bool | None:
    """As SNAP's and KONECT's files say it."""
    for comment in comments:
        if said := re.match(r"(?i)[#%\s]+(?:(directed|asym)|undirected|sym)\b", comment):
            return said[1] is not None
    return None


def _is_lone_name(line: str) -> bool:
    """The header of a list of names, in which a space separates nothing."""
    return len(line.split()) == 1 and any(
        is_named_whole(line.strip(), "nodes", role) for role in ("id", "label")
    )


def _guess_separator(text: str) -> str:
    lines = [line for line in text[:200_000].split("\n")[:300] if line.strip() and not _COMMENT.match(line)]
    if lines and _is_lone_name(lines[0]) and not re.search(r"[\t;|,]", text[:200_000]):
        return "\t"
    sample = "\n".join(lines[:-1] if len(lines) > 1 and len(text) > 200_000 else lines)

    def merit(separator: str) -> tuple[bool, float]:
        rows: list[list[str]] = []
        with suppress(csv.Error):
            rows = [row for row in _rows(sample, separator) if any(row)]
        cut = [row for row in rows if len(row) > 1]
        if not cut:
            return False, 0.0
        width, times = Counter(map(len, cut)).most_common(1)[0]
        is_named = 2 * len(cut) > len(rows) and any(
            named_ends(row, PLAIN_ENDS) or len(named_roles(row, "nodes")) > 1
            for row in cut[:10]
            if len(row) < 100 and (separator != " " or len(row) == width)
        )
        if separator == ";" and len(rows[0]) == 1 and all(line.count(",") == 1 for line in lines):
            # Each row is a name and a list, as in `Ann,Bob;Cem`.
            return is_named, 0.9
        if separator != " ":
            # Titles and short rows do not count against a separator that most lines have.
            return is_named, 1.0 if 2 * len(cut) > len(rows) else len(cut) / len(rows) / 2
        # Spaces beat commas that are all decimal marks, and tabs that are mixed with them.
        cells = [cell for row in rows for cell in row]
        is_even = times == len(rows) and width > 2
        has_decimals = "," in sample and all(is_number(cell) for cell in cells if "," in cell)
        is_mixed = " " in sample and "," not in sample and all(map(is_number, cells))
        wins = is_even and (is_mixed or (has_decimals and not re.search(r"[\t;|]|,\s", sample)))
        return is_named, 2.0 if wins else 0.5

    return max((each for each in SEPARATORS if each in sample or each == " "), key=merit)

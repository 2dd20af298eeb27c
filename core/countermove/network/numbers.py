"""Numbers as people write them: 1.5, 1,5, 1 234,5, ۱٫۵, 15 %."""

import math
import re

from countermove.network.grid import Grid
from countermove.network.names import length_unit, words_of

BLANKS = frozenset({"", "-", "–", "—", "?", "na", "n/a", "#n/a", "nan", "<na>", "null", "none"})

_SHARES = (
    "probability",
    "weight",
    "failure",
    "max_increase",
    "max_decrease",
    "positive_threshold",
    "negative_threshold",
)
_SIGNS = str.maketrans("−–٫．，٪", "--..,%", "٬$€£°")
_SPACED_THOUSANDS = re.compile(r"(?<=\d)[\s'’](?=\d{3}(?!\d))")
_DURATION = re.compile(r"(\d{1,4}):([0-5]\d)(?::([0-5]\d))?")
_PLAIN = {mark: re.compile(rf"[+-]?(\d+[{mark}]?\d*|[{mark}]\d+)([eE][+-]?\d+)?") for mark in ".,"}
_GROUPED = {
    mark: re.compile(rf"[+-]?(?!0)\d{{1,3}}([{group}]\d{{2,3}})*[{group}]\d{{3}}([{mark}]\d*)?")
    for mark, group in (".,", ",.")
}


def read_number(text: str, mark: str = ".") -> float | None:
    """The finite value of `text` if `mark` is the decimal mark, else None."""
    if len(text) > 100:
        return None
    scale = 1
    if not _PLAIN[mark].fullmatch(text):
        # The Arabic decimal sign can mean nothing else.
        mark = "." if "٫" in text else mark
        text = _SPACED_THOUSANDS.sub("", text.translate(_SIGNS)).strip()
        if text.endswith("%"):
            text, scale = text[:-1].rstrip(), 100
        if _GROUPED[mark].fullmatch(text):
            text = text.replace("," if mark == "." else ".", "")
        elif not _PLAIN[mark].fullmatch(text):
            return None
    value = float(text.replace(",", ".")) / scale
    return value if math.isfinite(value) else None


def unit_of(text: str) -> str:
    """The unit of a length that is written with one, as in `12 km`. `1:30` is read in minutes."""
    found = re.fullmatch(r"\d[\d.,\s]*([a-zA-Z]+)", text)
    return found[1] if found and length_unit(found[1]) else "min" * bool(_DURATION.fullmatch(text))


def without_unit(text: str, unit: str) -> str:
    if unit == "min" and (found := _DURATION.fullmatch(text)):
        return written(60 * int(found[1]) + int(found[2]) + int(found[3] or 0) / 60)
    return text.removesuffix(unit).rstrip()


def is_number(text: str) -> bool:
    return read_number(text) is not None or read_number(text, ",") is not None


def is_blank(text: str) -> bool:
    return text.lower() in BLANKS


def is_count(text: str) -> bool:
    return text.isdecimal() and len(text) < 19


def written(value: float) -> str:
    """A number as a cell that reads back the same, whatever the decimal mark is taken to be."""
    if math.isnan(value):
        return ""
    # A fourth decimal keeps 1.234 from being taken for a grouped thousand.
    return f"{value:.0f}" if value.is_integer() else re.sub(r"(\.\d{3})$", r"\g<1>0", repr(value))


def holds_numbers(grid: Grid, column: int) -> bool:
    """Whether most of a column's first filled cells are numbers."""
    texts = first_cells(grid, column)
    return 2 * sum(map(is_number, texts)) >= max(1, len(texts))


def holds_lengths(grid: Grid, column: int) -> bool:
    """Whether a column's first filled cells are numbers with a unit of distance or time."""
    texts = first_cells(grid, column)
    return bool(texts) and all(map(unit_of, texts))


def first_cells(grid: Grid, column: int) -> list[str]:
    codes = grid.cells[:, column]
    return [text for text in grid.texts(codes[codes != 0][:200]) if not is_blank(text)]


def scale_of(name: str, role: str) -> float:
    """What the unit in a column's name multiplies its numbers by."""
    words = set(words_of(name))
    if role in ("latitude", "longitude"):
        return 180 / math.pi if words & {"rad", "radians"} else 1
    if role not in _SHARES:
        return 1
    if re.search(r"%|\b0 ?(-|–|to) ?100\b", name) or words & {
        "pct",
        "percent",
        "percentage",
        "cent",
        "prozent",
        "yuzde",
    }:
        return 0.01
    return 0.001 if "‰" in name else 1

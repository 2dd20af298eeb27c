"""Numbers as people write them: 1.5, 1,5, 1 234,5, ۱٫۵, 15 %."""

import math
import re

BLANKS = frozenset({"", "-", "–", "—", "?", "na", "n/a", "#n/a", "nan", "<na>", "null", "none"})

_SIGNS = str.maketrans("−–٫．，٪", "--..,%", "٬$€£°")
_SPACED_THOUSANDS = re.compile(r"(?<=\d)[\s'’](?=\d{3}(?!\d))")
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


def is_number(text: str) -> bool:
    return read_number(text) is not None or read_number(text, ",") is not None


def is_blank(text: str) -> bool:
    return text.lower() in BLANKS


def is_count(text: str) -> bool:
    return text.isdecimal() and len(text) < 19

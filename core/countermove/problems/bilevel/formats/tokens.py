"""Cuts typed text into numbers, names and signs, each with its place."""

import json
import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

from countermove.errors import InputError

Kind = Literal["number", "word", "quoted", "sign", "end"]

_SPELLINGS = {
    "<=": ("=<", "≤", "≦", "⩽"),
    ">=": ("=>", "≥", "≧", "⩾"),
    "=": ("==",),
    "-": ("−", "–", "—", "‐", "‑"),
    "*": ("·", "×", "⋅", "∗", "∙"),
    "/": ("÷", "⁄"),
}
_SIGNS = {other: sign for sign, others in _SPELLINGS.items() for other in others}
_SUBSCRIPTS = str.maketrans("₀₁₂₃₄₅₆₇₈₉", "0123456789")
_TOKEN = re.compile(
    r"(?P<space>[\s\u200b-\u200f\ufeff]+|(?:#|//).*)"
    r"|(?P<number>(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)"
    r"|(?P<sign>(?i:s\.\s?t\.|subject\s+to\b|such\s+that\b)|[<>=]=|=[<>]|[-+*/=():,;\[\]"
    + "".join(sign for sign in _SIGNS if len(sign) == 1)
    + r"])"
    r'|(?P<quoted>"(?:[^"\\]|\\.)*")'
)
_REMEDIES = {
    "<": 'A strict "<" has no best point. Write "<="',
    ">": 'A strict ">" has no best point. Write ">="',
    '"': "This quotation mark is never closed. Close it on the same line",
    **dict.fromkeys("{∈", 'Sets are not read. Write "binary x", "integer x" or "0 <= x <= 1"'),
    **dict.fromkeys("^²³", "A power is not linear. Use sums of multiples of variables"),
}


class TypingError(InputError):
    """A mistake at a line and column, both counted from 1."""

    def __init__(self, line: int, column: int, problem: str) -> None:
        super().__init__(f"Line {line}, column {column}: {problem}.", kind="typing", line=line, column=column)
        self.line, self.column, self.problem = line, column, problem


@dataclass(frozen=True, slots=True)
class Token:
    """A sign's text is its plain spelling; "subject to" in any spelling is the sign "s.t."."""

    kind: Kind
    text: str
    line: int
    column: int

    @property
    def is_name(self) -> bool:
        return self.kind in ("word", "quoted")

    @property
    def key(self) -> str:
        """The text as a sign or keyword. A quoted name is never one."""
        return self.text.lower() if self.kind in ("word", "sign") else ""

    def error(self, problem: str) -> TypingError:
        return TypingError(self.line, self.column, problem)


def lines_of(text: str) -> list[str]:
    return re.split(r"\r\n|\r|\n", text)


def is_plain_name(name: str) -> bool:
    """Whether the name is read back as one word without quotation marks."""
    return bool(name) and _word_end(name, 0) == len(name) and _word(name) == name


def tokens_of(text: str, line: int) -> Iterator[Token]:
    at = 0
    while at < len(text):
        found = _TOKEN.match(text, at)
        end = found.end() if found else _word_end(text, at)
        kind, piece, column = found.lastgroup if found else "word", text[at:end], at + 1
        if kind == "number":
            if re.match(r"[,.]\d", text[end : end + 2]):
                raise TypingError(line, column, "Write a number with one point and no commas, like 1200.5")
            yield Token("number", piece, line, column)
        elif kind == "sign":
            yield Token("sign", "s.t." if piece[0].isalpha() else _SIGNS.get(piece, piece), line, column)
        elif kind == "quoted":
            yield Token("quoted", _unquoted(piece, line, column), line, column)
        elif text[at] == "∞":
            end = at + 1
            yield Token("word", "inf", line, column)
        elif not piece:
            shown = text[at] if text[at].isprintable() else ascii(text[at])[1:-1]
            raise TypingError(line, column, _REMEDIES.get(shown, f'"{shown}" has no meaning here. Remove it'))
        elif kind == "word":
            yield Token("word", _word(piece), line, column)
        at = end


def _word(piece: str) -> str:
    return unicodedata.normalize("NFC", piece.translate(_SUBSCRIPTS))


def _word_end(text: str, start: int) -> int:
    end = start + text[start].isidentifier()
    while start < end < len(text) and text[end] not in _SIGNS and ("a" + _word(text[end])).isidentifier():
        end += 1
    return end


def _unquoted(piece: str, line: int, column: int) -> str:
    try:
        name = json.loads(piece, strict=False)
        name.encode()
    except ValueError:
        raise TypingError(line, column, "This backslash starts no known escape. Double it") from None
    if not name:
        raise TypingError(line, column, "This name is empty. Put one between the quotation marks")
    return name

"""Reads the LP format of CPLEX, which Gurobi, SCIP, HiGHS, PuLP and Pyomo also write, in place of MPS."""

import math
import re
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from countermove.errors import InputError
from countermove.problems.bilevel.formats.mps import Mps, MpsColumn, MpsRow, sense_of
from countermove.problems.bilevel.program import bound_of
from countermove.text import shorten

_SENSE = r"m(?:in|ax)(?:imi[sz]e|imum)?"
_SECTIONS = {
    "objective": _SENSE,
    "rows": r"subject[ \t]+to|such[ \t]+that|s\.t\.|st\.?",
    "bounds": "bounds?",
    "general": "gen(?:erals?)?|integers?",
    "binary": "bin(?:ary|aries)?",
    "unsupported": r"(?:general|lazy)[ \t]+constraints|user[ \t]+cuts|semi-continuous|semis?|sos|pwl(?:obj)?",
    "end": "end",
}
# A section's name starts its line. Before a colon or a comparison, the same word names a row or a variable.
_SECTION = re.compile(
    r"(?im)^[ \t]*+(?:"
    + "|".join(f"(?P<{name}>{words})" for name, words in reversed(_SECTIONS.items()))
    + r")(?!\S)(?![ \t]*+(?:[:<>=]|free\b))"
)
_TOKEN = re.compile(
    r"(?P<line>\n)|(?P<number>(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?|(?i:inf(?:inity)?)(?![^\s<>=+-]))"
    r"|(?P<relation>[<>]=?|=[<>=]?)|(?P<other>->|[\[\]*^])|(?P<sign>[+-])|(?P<colon>:)"
    r"|(?P<name>(?:[^\s\[\]*^<>=:+-]|\[[^\s\[\]]*+\])++)"
)
_COMMENT = re.compile(r"\\.*")
_TURNED = {"L": "G", "G": "L", "E": "E"}


class _Token(NamedTuple):
    kind: str
    text: str
    line: int


def looks_like_lp(text: str) -> bool:
    """A typed model names a player before its objective."""
    return re.match(rf"(?:\s++|\\.*+)*+{_SENSE}(?!\S)", text, re.IGNORECASE) is not None


def read_lp(name: str, text: str) -> Mps:
    """Columns are in the order of their first use. A row with no name is c1, c2 and so on, by its place."""
    text, model = _COMMENT.sub("", text), Mps()
    starts = list(_SECTION.finditer(text))
    if not any(start.lastgroup == "end" for start in starts):
        raise InputError(f"{name} ends without End, so it may be cut short. Check that it is whole.")
    line = 1 + text.count("\n", 0, starts[0].start())
    for start, following in pairwise(starts):
        if start.lastgroup == "end":
            break
        body = text[start.end() : following.start()]
        section = _Section(model, body, line)
        try:
            section.read(str(start.lastgroup), start[0].strip())
        except InputError as error:
            raise InputError(f"{name}, line {section.line}: {error}.") from None
        line += body.count("\n")
    return model


def _tokens_of(text: str, line: int) -> Iterator[_Token]:
    for found in _TOKEN.finditer(text):
        if found.lastgroup == "line":
            line += 1
        else:
            yield _Token(str(found.lastgroup), found[0], line)


class _Section:
    def __init__(self, model: Mps, text: str, line: int) -> None:
        self._model, self.line = model, line
        self._tokens = list(_tokens_of(text, line))[::-1]

    def read(self, kind: str, title: str) -> None:
        if kind == "unsupported" and self._tokens:
            raise InputError(f'"{title}" is no section of a linear model. Remove it')
        if kind == "objective":
            self._read_objective(title)
        while self._tokens:
            if kind == "rows":
                self._read_row()
            elif kind == "bounds":
                self._read_bound()
            else:
                column = self._column(self._take("name", "a variable's name"))
                column.integer = True
                if kind == "binary":
                    lower, upper = column.bounds
                    column.lower, column.upper = max(lower, 0.0), min(upper, 1.0)

    def _read_objective(self, sense: str) -> None:
        if self._model.rows:
            raise InputError("this is a second objective. Keep the leader's; the AUX file has the follower's")
        self._model.sense, name = sense_of(sense), self._label() or "objective"
        terms, constant = self._expression()
        self._model.rows[name] = MpsRow("N", terms, 0.0 - constant)
        if self._tokens:
            self._take("sign", "+, - or Subject To")

    def _read_row(self) -> None:
        rows, name = self._model.rows, self._label()
        if name in rows:
            raise InputError(f'the row "{shorten(name)}" is declared twice. Rename one')
        first = (self._number(), _TURNED[self._relation()]) if self._starts_with_limit() else None
        terms, constant = self._expression()
        limits = [first] if first else []
        if not first or self._is_next("relation"):
            kind = self._relation()
            limits.append((self._number(), kind))
            if (
                self._is_next("name")
                and self._tokens[-1].line == self.line
                and not self._is_next("name", "colon")
            ):
                raise InputError("a variable stands on the right of a comparison. Move it to the left")
        if len(limits) == 2 and {kind for _, kind in limits} != {"L", "G"}:
            raise InputError("a range needs a lower and an upper limit. Write it like 1 <= x + y <= 4")
        row = MpsRow(limits[0][1], terms, limits[0][0] - constant)
        if len(limits) == 2:
            row.other_side = limits[1][0] - constant
        name = name or f"c{len(rows)}"
        while name in rows:
            name += "_"
        rows[name] = row

    def _read_bound(self) -> None:
        limits = [] if self._is_next("name") else [(self._number(), _TURNED[self._relation()])]
        column = self._column(self._take("name", "a variable's name"))
        if self._is_next("name") and self._tokens[-1].text.lower() == "free":
            self._take("name", "")
            limits += [(-math.inf, "G"), (math.inf, "L")]
        elif not limits or self._is_next("relation"):
            kind = self._relation()
            limits.append((self._number(), kind))
        for value, kind in limits:
            column.lower = column.lower if kind == "L" else value
            column.upper = column.upper if kind == "G" else value

    def _label(self) -> str:
        if not self._is_next("name", "colon"):
            return ""
        name = self._take("name", "")
        self._take("colon", "")
        return name

    def _starts_with_limit(self) -> bool:
        return self._is_next("number", "relation") or self._is_next("sign", "number", "relation")

    def _expression(self) -> tuple[dict[str, float], float]:
        """The coefficients, and the constant."""
        terms: dict[str, float] = {}
        constant, is_first = 0.0, True
        while self._is_next("sign") or (is_first and self._tokens and not self._is_next("relation")):
            value, is_first = self._sign(), False
            if self._is_next("number"):
                value *= float(self._take("number", ""))
                if not self._is_next("name"):
                    constant += value
                    continue
            self._column(name := self._take("name", "a variable's name"))
            terms[name] = terms.get(name, 0.0) + value
        return terms, constant

    def _sign(self) -> float:
        sign = 1.0
        while self._is_next("sign"):
            sign *= -1 if self._take("sign", "") == "-" else 1
        return sign

    def _number(self) -> float:
        return bound_of(self._sign() * float(self._take("number", "a number")))

    def _relation(self) -> str:
        text = self._take("relation", "+, -, <=, >= or =")
        return "L" if "<" in text else "G" if ">" in text else "E"

    def _column(self, name: str) -> MpsColumn:
        # Unlike in MPS, every variable starts at 0 with no top, whole or not.
        return self._model.columns.setdefault(name, MpsColumn(False, lower=0.0))

    def _is_next(self, *kinds: str) -> bool:
        return tuple(token.kind for token in self._tokens[: -len(kinds) - 1 : -1]) == kinds

    def _take(self, kind: str, wanted: str) -> str:
        if not self._tokens:
            raise InputError(f"{wanted} is missing at the end of the section. Add it")
        token = self._tokens.pop()
        self.line = token.line
        if token.kind == "other":
            raise InputError(f'"{token.text}" has no place in a linear model. Write terms like 3 x')
        if token.kind != kind:
            raise InputError(f'"{shorten(token.text)}" stands where {wanted} belongs. Correct it')
        return token.text

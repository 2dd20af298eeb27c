"""Reads a model typed as on a whiteboard. docs/models/bilevel.md gives the format."""

import itertools
import math
import re
from collections.abc import Iterator
from typing import cast

from countermove.problems.bilevel.formats.draft import Comparison, Draft
from countermove.problems.bilevel.formats.expressions import INFINITY, Cursor, Linear, read_sum
from countermove.problems.bilevel.formats.tokens import Token, lines_of, tokens_of
from countermove.problems.bilevel.program import MOST, REMARKS, Program, Sense
from countermove.text import shorten

_SENSES: dict[str, Sense] = {
    **dict.fromkeys(("max", "maximise", "maximize"), "max"),
    **dict.fromkeys(("min", "minimise", "minimize"), "min"),
}
_DECLARING = ("controls", "chooses", "variables")
_INTEGRAL = ("integer", "binary")
_LIKE_INTEGRAL = ("int", "integers", "whole", "general", "generals", "bin", "binaries", "bool", "boolean")
_AMONG_NAMES = ("(", ")", ",")
_RELATIONS = {"<=": ">=", ">=": "<=", "=": "="}
# Names that are written in quotation marks.
KEYWORDS = frozenset(
    ("leader", "follower", "bounds", "free", "st", *_SENSES, *_DECLARING, *_INTEGRAL, *INFINITY, *REMARKS)
)
_REMARK = re.compile(rf"\s*({'|'.join(REMARKS)})\s*:(.*)", re.IGNORECASE | re.ASCII)
# Not a relation: after a forgotten number, two rows would be read as one chain.
_CONTINUING = ("+", "-", "*", "/", "(", ",")


def parse(text: str) -> Program:
    """The model, or a TypingError that says where the mistake is.

    >>> parse("leader: max x + 3y\\nfollower: min y\\n2x + y ≤ 12").follower.rows
    (Row(terms=((0, 2.0), (1, 1.0)), relation='<=', rhs=12.0, name=''),)
    """
    return _Reader(text).program()


class _Reader(Draft):
    def __init__(self, text: str) -> None:
        lines = lines_of(text)
        super().__init__(Token("end", "", len(lines), len(lines[-1]) + 1))
        self._section: str | None = None
        for cursor in self._statements(lines):
            while not cursor.done:
                self._read(cursor)

    def _statements(self, lines: list[str]) -> Iterator[Cursor]:
        """One per line, but a line that ends in a sign runs on."""
        tokens: list[Token] = []
        for number, line in enumerate(lines, 1):
            remark = _REMARK.match(line)
            if remark:
                kind = remark[1].lower()
                self._remarks[kind] = f"{self._remarks.get(kind, '')} {remark[2]}"
            fresh = [] if remark else list(tokens_of(line, number))
            if fresh and fresh[0].key in KEYWORDS and tokens:
                yield _cursor(tokens, lines)
                tokens = []
            tokens += fresh
            if tokens and tokens[-1].key not in _CONTINUING:
                yield _cursor(tokens, lines)
                tokens = []
        if tokens:
            yield _cursor(tokens, lines)

    def _read(self, cursor: Cursor) -> None:
        token = cursor.peek()
        if cursor.skip(",", ";", ":", "s.t.", "st") or self._read_header(cursor):
            return
        if self._section is None:
            raise token.error('Start with a line "leader" or "follower", to say whose part this is')
        if cursor.skip(*_DECLARING):
            self._read_declaration(cursor)
        elif token.key in _SENSES:
            self._read_objective(cursor)
        elif _after_names(cursor).key in _INTEGRAL:
            self._read_integral(cursor)
        elif token.key in _LIKE_INTEGRAL and cursor.peek(1).is_name and cursor.peek(1).key not in KEYWORDS:
            raise token.error('Write "integer x, y" for whole numbers, or "binary z" for yes or no')
        else:
            self._read_comparisons(cursor)

    def _read_header(self, cursor: Cursor) -> bool:
        bracket = cursor.peek().key == "["
        token = cursor.peek(bracket)
        if token.key not in self._sections:
            return False
        self._section = token.key
        self._sections[token.key].header = self._sections[token.key].header or token
        cursor.skip("[")
        cursor.take()
        cursor.skip("]")
        cursor.skip(":")
        after = _after_names(cursor)
        if token.key != "bounds" and (after.kind == "end" or after.key in (":", ";", *_SENSES, *_INTEGRAL)):
            self._read_declaration(cursor)
        return True

    def _read_declaration(self, cursor: Cursor) -> None:
        if self._section == "bounds":
            raise cursor.peek(-1).error('Declare variables under "leader" or "follower"')
        cursor.skip(":")
        names = self._read_integral(cursor) if _after_names(cursor).key in _INTEGRAL else _names(cursor)
        for token in names:
            if any(token.text in section.declared for section in self._sections.values()):
                raise token.error(f'"{shorten(token.text)}" is declared twice. Give it to one player, once')
            self._note_name(token)
            self._sections[cast(str, self._section)].declared.append(token.text)
        if not cursor.done and cursor.peek().key not in (":", ";", *_SENSES):
            raise cursor.unexpected("a variable's name")

    def _read_integral(self, cursor: Cursor) -> list[Token]:
        """`integer x, y` or `x, y integer`."""
        names = _names(cursor)
        keyword = cursor.take()
        if not names:
            cursor.skip(":")
            names = _names(cursor)
        elif cursor.peek().is_name or cursor.peek(-2).key == ",":
            raise keyword.error(f'This can be read in two ways. Give "{keyword.key}" a line of its own')
        if not names:
            raise keyword.error(f'Name the variables on this line, as in "{keyword.key} x, y"')
        if not (cursor.done or cursor.peek().key in (",", ":", ";", *_SENSES, *_INTEGRAL)):
            raise cursor.unexpected("a variable's name or the end of the line")
        self._integral += [(name, keyword.key) for name in names]
        return names

    def _read_objective(self, cursor: Cursor) -> None:
        section, token = self._sections[cast(str, self._section)], cursor.take()
        if self._section == "bounds":
            raise token.error('Put an objective under "leader" or "follower"')
        if section.objective is not None:
            raise token.error(
                f'The {self._section} has an objective already. Put the other under "leader" or "follower"'
            )
        cursor.skip(":")
        name = _label(cursor, (":", "="))
        linear = read_sum(cursor, self._note_name)
        linear.require_range(token)
        section.objective = (_SENSES[token.key], linear, name)
        _require_end(cursor, "+, - or the end of the objective")

    def _read_comparisons(self, cursor: Cursor) -> None:
        start, name = cursor.peek(), _label(cursor, (":",))
        rows = self._sections[cast(str, self._section)].rows
        free = cursor.skip("free")
        # `x, y >= 0` is about each of the variables.
        subjects = [self._side(cursor)]
        while subjects[-1][1] and cursor.skip(","):
            subjects.append(self._side(cursor))
        if free or cursor.skip("free"):
            for linear, lone in subjects:
                if not lone:
                    raise start.error('Only a variable can be free, as in "x free"')
                rows.append(Comparison(Linear(linear.terms, math.inf), ">=", "", start, lone=True))
        elif cursor.peek().key not in _RELATIONS:
            raise cursor.unexpected("<=, >= or =")
        while not free and cursor.peek().key in _RELATIONS:
            relation = cursor.take().key
            right, right_lone = self._side(cursor)
            if (
                right_lone
                and not subjects[0][0].terms
                and cursor.peek().key == ","
                and cursor.peek(1).is_name
            ):
                raise cursor.peek().error("This can be read in two ways. Give each variable its own line")
            for left, left_lone in subjects:
                lone = not name and ((left_lone and not right.terms) or (right_lone and not left.terms))
                linear = Linear().add(left).add(right, -1)
                if right.terms and not left.terms:
                    rows.append(Comparison(Linear().add(linear, -1), _RELATIONS[relation], name, start, lone))
                else:
                    rows.append(Comparison(linear, relation, name, start, lone))
            subjects = [(right, right_lone)]
        _require_end(cursor, "+, - or the end of the row")

    def _side(self, cursor: Cursor) -> tuple[Linear, bool]:
        """An expression, and whether it is a bare variable."""
        first = cursor.peek()
        if cursor.peek(first.key in ("+", "-")).key in INFINITY:
            cursor.skip("+", "-")
            cursor.take()
            return Linear(constant=-math.inf if first.key == "-" else math.inf), False
        if _is_variable(first) and cursor.peek(1).key == "free":
            self._note_name(cursor.take())
            return Linear({first.text: 1.0}), True
        linear = read_sum(cursor, self._note_name)
        return linear, first.is_name and cursor.peek(-1) is first

    def _note_name(self, token: Token) -> None:
        if token.kind == "number":
            self._exponents.append(token)
        elif not _is_variable(token):
            raise token.error(
                f'"{token.text}" is a keyword. Start a new line with it, or rename the variable'
            )
        elif self._first_use.setdefault(token.text, token) is token and len(self._first_use) > MOST:
            raise token.error(f"There are too many variables. Use at most {MOST:,}")


def _cursor(tokens: list[Token], lines: list[str]) -> Cursor:
    line = tokens[-1].line
    return Cursor([*tokens, Token("end", "", line, len(lines[line - 1].rstrip()) + 1)])


def _is_variable(token: Token) -> bool:
    return token.is_name and token.key not in KEYWORDS


def _names(cursor: Cursor) -> list[Token]:
    tokens = []
    while _is_variable(cursor.peek()) or cursor.peek().key in _AMONG_NAMES:
        tokens.append(cursor.take())
    return [token for token in tokens if token.is_name]


def _after_names(cursor: Cursor) -> Token:
    ahead = (cursor.peek(place) for place in itertools.count())
    return next(each for each in ahead if not _is_variable(each) and each.key not in _AMONG_NAMES)


def _label(cursor: Cursor, marks: tuple[str, ...]) -> str:
    if not (cursor.peek().is_name and cursor.peek(1).key in marks):
        return ""
    name = cursor.take().text
    cursor.take()
    return name


def _require_end(cursor: Cursor, wanted: str) -> None:
    if not cursor.done and cursor.peek().key not in (",", ";", "s.t."):
        raise cursor.unexpected(wanted)

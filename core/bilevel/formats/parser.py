"""Reads a model typed as on a whiteboard. docs/models/bilevel.md gives the format."""

import difflib
import itertools
import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import cast

from core.bilevel.formats.expressions import INFINITY, Cursor, Linear, read_sum
from core.bilevel.formats.tokens import Token, lines_of, tokens_of
from core.bilevel.program import (
    MOST,
    REMARKS,
    Level,
    Objective,
    Program,
    Relation,
    Row,
    Sense,
    Terms,
    Variable,
    terms_of,
)
from core.text import shorten

_SENSES: dict[str, Sense] = {
    **dict.fromkeys(("max", "maximise", "maximize"), "max"),
    **dict.fromkeys(("min", "minimise", "minimize"), "min"),
}
_DECLARING = ("controls", "chooses", "variables")
_INTEGRAL = ("integer", "binary")
_RELATIONS = {"<=": ">=", ">=": "<=", "=": "="}
# Names that are written in quotation marks.
KEYWORDS = frozenset(
    ("leader", "follower", "bounds", "free", "st", *_SENSES, *_DECLARING, *_INTEGRAL, *INFINITY, *REMARKS)
)
_REMARK = re.compile(rf"\s*({'|'.join(REMARKS)})\s*:(.*)", re.IGNORECASE | re.ASCII)
# Not a relation: after a forgotten number, two rows would be read as one chain.
_CONTINUING = ("+", "-", "*", "/", "(", ",")


@dataclass
class _Section:
    """`objective` and `rows` name their variables, whose owners may not be known until the end."""

    header: Token | None = None
    declared: list[str] = field(default_factory=list)
    objective: tuple[Sense, Linear, str] | None = None
    rows: list["_Comparison"] = field(default_factory=list)


@dataclass(frozen=True)
class _Comparison:
    """`linear` relation 0. It is `lone` if it sets one bare variable against a number, as a bound does."""

    linear: Linear
    relation: str
    name: str
    start: Token
    lone: bool


def parse(text: str) -> Program:
    """The model, or a TypingError that says where the mistake is.

    >>> parse("leader: max x + 3y\\nfollower: min y\\n2x + y ≤ 12").follower.rows
    (Row(terms=((0, 2.0), (1, 1.0)), relation='<=', rhs=12.0, name=''),)
    """
    return _Reader(text).program()


class _Reader:
    def __init__(self, text: str) -> None:
        self._sections = {name: _Section() for name in ("leader", "follower", "bounds")}
        self._section: str | None = None
        self._remarks: dict[str, str] = {}
        self._first_use: dict[str, Token] = {}
        self._exponents: list[Token] = []
        lines = lines_of(text)
        self._end = Token("end", "", len(lines), len(lines[-1]) + 1)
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
        ahead = (cursor.peek(place) for place in itertools.count())
        after = next(each for each in ahead if not _is_variable(each) and each.key not in ("(", ")", ","))
        if token.key != "bounds" and (after.kind == "end" or after.key in (":", ";", *_SENSES)):
            self._read_declaration(cursor)
        return True

    def _read_declaration(self, cursor: Cursor) -> None:
        if self._section == "bounds":
            raise cursor.peek(-1).error('Declare variables under "leader" or "follower"')
        cursor.skip(":")
        while _is_variable(cursor.peek()) or cursor.peek().key in ("(", ")", ","):
            token = cursor.take()
            if not token.is_name:
                continue
            if any(token.text in section.declared for section in self._sections.values()):
                raise token.error(f'"{shorten(token.text)}" is declared twice. Give it to one player, once')
            self._note_name(token)
            self._sections[cast(str, self._section)].declared.append(token.text)
        if not cursor.done and cursor.peek().key not in (":", ";", *_SENSES):
            raise cursor.unexpected("a variable's name")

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
                rows.append(_Comparison(Linear(linear.terms, math.inf), ">=", "", start, lone=True))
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
                    rows.append(
                        _Comparison(Linear().add(linear, -1), _RELATIONS[relation], name, start, lone)
                    )
                else:
                    rows.append(_Comparison(linear, relation, name, start, lone))
            subjects = [(right, right_lone)]
        _require_end(cursor, "+, - or the end of the row")

    def _side(self, cursor: Cursor) -> tuple[Linear, bool]:
        """An expression, and whether it is a bare variable."""
        first = cursor.peek()
        if cursor.peek(first.key in ("+", "-")).key in INFINITY:
            cursor.skip("+", "-")
            cursor.take()
            return Linear(constant=-math.inf if first.key == "-" else math.inf), False
        if {first.key, cursor.peek(1).key} & set(_INTEGRAL):
            raise first.error("Only continuous variables are supported. Remove this line to relax it")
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

    def program(self) -> Program:
        for player in ("leader", "follower"):
            section = self._sections[player]
            if section.header is None:
                raise self._end.error(f'There is no {player}. Add a line "{player}", then its objective')
            if section.objective is None:
                raise section.header.error(f'The {player} has no objective. Add a line such as "max x + 3 y"')
        for token in self._exponents:
            digits, name = cast(re.Match[str], re.match(r"([\d.]+)(\w+)", token.text)).groups()
            if name in self._first_use:
                raise token.error(
                    f'"{token.text}" could be a number. Write "{digits} {name}" or all its digits'
                )
        leading, following = self._owners()
        columns = {name: column for column, name in enumerate(leading + following)}
        variables, rows = self._bounds_and_rows(set(following))

        def terms(linear: Linear) -> Terms:
            return terms_of((columns[name], value) for name, value in linear.terms.items())

        def level(player: str, names: list[str]) -> Level:
            sense, linear, title = cast(tuple[Sense, Linear, str], self._sections[player].objective)
            return Level(
                tuple(variables[name] for name in names),
                Objective(sense, terms(linear), linear.constant, title),
                tuple(
                    Row(terms(row.linear), cast(Relation, row.relation), 0.0 - row.linear.constant, row.name)
                    for row in rows[player]
                ),
            )

        return Program(level("leader", leading), level("follower", following), **self._remarks)

    def _owners(self) -> tuple[list[str], list[str]]:
        """A player that declares nothing takes the rest. If neither declares, x… leads and y… follows."""
        leading, following = (list(self._sections[player].declared) for player in ("leader", "follower"))
        declared = {*leading, *following}
        heir = None if bool(leading) == bool(following) else following if leading else leading
        for name, token in self._first_use.items():
            if name in declared:
                continue
            owner = heir if declared else {"x": leading, "y": following}.get(name[0].lower())
            if owner is None:
                close = difflib.get_close_matches(name, sorted(declared), 1)
                hint = f'Did you mean "{shorten(close[0])}"? If not, add' if close else "Add"
                raise token.error(
                    f'Nobody controls "{shorten(name)}". {hint} it after "leader" or "follower", '
                    f'as in "follower {shorten(name)}"'
                )
            owner.append(name)
        if not following:
            header = cast(Token, self._sections["follower"].header)
            raise header.error('The follower has no variable. Name one here, as in "follower y"')
        return leading, following

    def _bounds_and_rows(
        self, following: set[str]
    ) -> tuple[dict[str, Variable], dict[str, list[_Comparison]]]:
        lowers: dict[str, float] = {}
        uppers: dict[str, tuple[float, Token]] = {}
        rows: dict[str, list[_Comparison]] = {"leader": [], "follower": []}
        for player, section in self._sections.items():
            for row in section.rows:
                name, limit = next(iter(row.linear.terms), ""), 0.0 - row.linear.constant
                open_end = (row.relation, limit) in ((">=", -math.inf), ("<=", math.inf))
                # The leader's limit on a follower's variable is a row, which the follower ignores.
                is_bound = row.lone and (open_end or player != "leader" or name not in following)
                if not (is_bound and open_end):
                    row.linear.require_range(row.start)
                if is_bound and row.relation != "<=":
                    lowers[name] = max(limit, lowers.get(name, limit))
                if is_bound and row.relation != ">=" and limit < uppers.get(name, (math.inf,))[0]:
                    uppers[name] = (limit, row.start)
                if is_bound:
                    continue
                if player == "bounds":
                    raise row.start.error('This is a row, not a bound. Put it under "leader" or "follower"')
                rows[player].append(row)
                if len(rows["leader"]) + len(rows["follower"]) > MOST:
                    raise row.start.error(f"There are too many rows. Use at most {MOST:,}")
        for name, (limit, start) in uppers.items():
            if limit < 0 and name not in lowers:
                raise start.error(f'Variables are 0 or more unless you say so. Add "{shorten(name)} free"')
        variables = {
            name: Variable(name, lowers.get(name, 0.0), uppers.get(name, (math.inf,))[0])
            for name in self._first_use
        }
        return variables, rows


def _cursor(tokens: list[Token], lines: list[str]) -> Cursor:
    line = tokens[-1].line
    return Cursor([*tokens, Token("end", "", line, len(lines[line - 1].rstrip()) + 1)])


def _is_variable(token: Token) -> bool:
    return token.is_name and token.key not in KEYWORDS


def _label(cursor: Cursor, marks: tuple[str, ...]) -> str:
    if not (cursor.peek().is_name and cursor.peek(1).key in marks):
        return ""
    name = cursor.take().text
    cursor.take()
    return name


def _require_end(cursor: Cursor, wanted: str) -> None:
    if not cursor.done and cursor.peek().key not in (",", ";", "s.t."):
        raise cursor.unexpected(wanted)

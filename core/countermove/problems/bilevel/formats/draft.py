"""What has been read of a typed model, and the program that it makes once every name's owner is known."""

import difflib
import math
import re
from dataclasses import dataclass, field
from typing import cast

from countermove.problems.bilevel.formats.expressions import Linear
from countermove.problems.bilevel.formats.tokens import Token
from countermove.problems.bilevel.program import (
    MOST,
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
from countermove.text import shorten


@dataclass
class Section:
    """`objective` and `rows` name their variables, whose owners may not be known until the end."""

    header: Token | None = None
    declared: list[str] = field(default_factory=list)
    objective: tuple[Sense, Linear, str] | None = None
    rows: list["Comparison"] = field(default_factory=list)


@dataclass(frozen=True)
class Comparison:
    """`linear` relation 0. It is `lone` if it sets one bare variable against a number, as a bound does."""

    linear: Linear
    relation: str
    name: str
    start: Token
    lone: bool


class Draft:
    def __init__(self, end: Token) -> None:
        self._end = end
        self._sections = {name: Section() for name in ("leader", "follower", "bounds")}
        self._remarks: dict[str, str] = {}
        self._first_use: dict[str, Token] = {}
        self._exponents: list[Token] = []
        # Each variable's name with the keyword that makes it whole.
        self._integral: list[tuple[Token, str]] = []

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
    ) -> tuple[dict[str, Variable], dict[str, list[Comparison]]]:
        lowers: dict[str, float] = {}
        uppers: dict[str, tuple[float, Token]] = {}
        rows: dict[str, list[Comparison]] = {"leader": [], "follower": []}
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
        for token, keyword in self._integral:
            if token.text not in variables:
                raise token.error(f'"{shorten(token.text)}" is used nowhere else. Check its spelling')
            variables[token.text] = variables[token.text].made_whole(binary=keyword == "binary")
        return variables, rows

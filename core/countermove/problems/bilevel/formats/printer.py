"""Writes a model as text that `parse` reads back exactly."""

import json
import math
from collections.abc import Iterator, Sequence

import numpy as np

from countermove.problems.bilevel.formats.parser import KEYWORDS
from countermove.problems.bilevel.formats.tokens import is_plain_name
from countermove.problems.bilevel.program import REMARKS, Level, Program, Row, Terms, Variable


def to_text(program: Program) -> str:
    remarks = [f"{remark}: {getattr(program, remark)}" for remark in REMARKS if getattr(program, remark)]
    return "\n".join([*model_lines(program), *([""] if remarks else []), *remarks]) + "\n"


def model_lines(program: Program) -> list[str]:
    names = [_name(name) for name in program.names]
    return [*_section("leader", program.leader, names), *_section("follower", program.follower, names)]


def row_text(row: Row, names: Sequence[str]) -> str:
    return f"{sum_text(row.terms, names)} {row.relation} {_number(row.rhs)}"


def sum_text(terms: Terms, names: Sequence[str], constant: float = 0.0) -> str:
    parts = [
        (value, names[column] if abs(value) == 1 else f"{_number(abs(value))} {names[column]}")
        for column, value in terms
    ]
    if constant or not parts:
        parts.append((constant, _number(abs(constant))))
    text = " ".join(f"{'-' if value < 0 else '+'} {part}" for value, part in parts)
    return text[2:] if text[0] == "+" else "-" + text[2:]


def _section(player: str, level: Level, names: Sequence[str]) -> Iterator[str]:
    objective = level.objective
    yield f"{player} {', '.join(_name(each.name) for each in level.variables)}".rstrip()
    aim = sum_text(objective.terms, names, objective.constant)
    yield f"  {objective.sense} {_label(objective.name)}{aim}"
    for row in level.rows:
        # Without its coefficient, such a row would be read as a bound.
        lone = not row.name and [value for _, value in row.terms] == [1]
        yield f"  {_label(row.name)}{'1 ' if lone else ''}{row_text(row, names)}"
    yield from (f"  {bounds}" for each in level.variables if not each.is_binary and (bounds := _bounds(each)))
    for keyword, binary in (("integer", False), ("binary", True)):
        if whole := [
            _name(each.name) for each in level.variables if each.integer and each.is_binary == binary
        ]:
            yield f"  {keyword} {', '.join(whole)}"


def _bounds(variable: Variable) -> str:
    name, lower, upper = _name(variable.name), variable.lower, variable.upper
    if upper == math.inf:
        return "" if lower == 0 else f"{name} free" if lower == -math.inf else f"{name} >= {_number(lower)}"
    return f"{_number(lower)} <= {name} <= {_number(upper)}"


def _label(name: str) -> str:
    return f"{_name(name)}: " if name else ""


def _name(name: str) -> str:
    plain = is_plain_name(name) and name.lower() not in KEYWORDS
    return name if plain else json.dumps(name, ensure_ascii=not name.isprintable())


def _number(value: float) -> str:
    """The shortest digits that read back exactly, never with an exponent that could pass for a variable."""
    return np.format_float_positional(value + 0.0, trim="-")

"""A linear bilevel program, whatever form it was written in."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

from core.arrays import Floats
from core.errors import InputError
from core.text import shorten

Sense = Literal["max", "min"]
Relation = Literal["<=", ">=", "="]
# Pairs of a variable's position (the leader's variables come first) and its nonzero coefficient.
Terms = tuple[tuple[int, float], ...]

# Of variables, and of rows: the solvers hold dense matrices.
MOST = 2000
LARGEST, SMALLEST = 1e15, 1e-30
NUMBER_RANGE = f"Use 0, or a size from {SMALLEST:g} to {LARGEST:g}"
REMARKS = ("title", "story", "source", "note")


def terms_of(coefficients: Iterable[tuple[int, float]]) -> Terms:
    return tuple(sorted((column, float(value)) for column, value in coefficients if value))


def in_range(value: float) -> bool:
    return value == 0 or SMALLEST <= abs(value) <= LARGEST


def bound_of(value: float) -> float:
    """Files write 1e20 or more for no bound."""
    return math.copysign(math.inf, value) if abs(value) >= 1e20 else float(value)


def require_size(variables: int, rows: int) -> None:
    if max(variables, rows) > MOST:
        raise InputError(
            f"The model has {variables:,} variables and {rows:,} rows. Use at most {MOST:,} of each."
        )


@dataclass(frozen=True)
class Variable:
    name: str
    lower: float = 0.0
    upper: float = math.inf


@dataclass(frozen=True)
class Objective:
    sense: Sense
    terms: Terms
    constant: float = 0.0
    name: str = ""

    @property
    def sign(self) -> int:
        """The factor that turns it into something to maximise."""
        return 1 if self.sense == "max" else -1

    def at(self, point: Sequence[float]) -> float:
        return math.fsum(value * point[column] for column, value in self.terms) + self.constant + 0.0


@dataclass(frozen=True)
class Row:
    terms: Terms
    relation: Relation
    rhs: float
    name: str = ""


@dataclass(frozen=True)
class Level:
    """What one player chooses, wants and must respect."""

    variables: tuple[Variable, ...]
    objective: Objective
    rows: tuple[Row, ...] = ()


@dataclass(frozen=True)
class Program:
    """The follower ignores the leader's rows. Remarks are one line each; `note` goes with every result."""

    leader: Level
    follower: Level
    title: str = ""
    story: str = ""
    source: str = ""
    note: str = ""

    def __post_init__(self) -> None:
        require_size(len(self.variables), len(self.rows))
        if not self.follower.variables:
            raise InputError("The follower has no variable. Give it at least one.")
        for remark in REMARKS:
            object.__setattr__(self, remark, " ".join(getattr(self, remark).split()))
        seen = {""}
        for variable in self.variables:
            if variable.name in seen:
                raise InputError(f'"{shorten(variable.name)}" is empty or repeated. Name each variable once.')
            seen.add(variable.name)
        for value in self._numbers():
            if not in_range(value):
                raise InputError(f"The model holds the number {value:g}. {NUMBER_RANGE}.")

    def _numbers(self) -> Iterable[float]:
        for objective in (self.leader.objective, self.follower.objective):
            yield from (objective.constant, *(value for _, value in objective.terms))
        for row in self.rows:
            yield from (row.rhs, *(value for _, value in row.terms))
        yield from (each.lower for each in self.variables if each.lower != -math.inf)
        yield from (each.upper for each in self.variables if each.upper != math.inf)

    @cached_property
    def variables(self) -> tuple[Variable, ...]:
        return self.leader.variables + self.follower.variables

    @cached_property
    def names(self) -> tuple[str, ...]:
        return tuple(variable.name for variable in self.variables)

    @cached_property
    def rows(self) -> tuple[Row, ...]:
        return self.leader.rows + self.follower.rows

    @property
    def split(self) -> int:
        """The position of the follower's first variable."""
        return len(self.leader.variables)

    @property
    def is_planar(self) -> bool:
        return self.split == 1 and len(self.variables) == 2

    def dense(self, terms: Terms) -> Floats:
        values = [0.0] * len(self.variables)
        for column, value in terms:
            values[column] = value
        return np.array(values)

    @cached_property
    def matrix(self) -> Floats:
        """The coefficients of `rows`."""
        return np.array([self.dense(row.terms) for row in self.rows]).reshape(-1, len(self.variables))

    @cached_property
    def limits(self) -> tuple[Floats, Floats]:
        """The least and greatest value of each row's left side, then of each variable."""
        lower = [-math.inf if row.relation == "<=" else row.rhs for row in self.rows]
        upper = [math.inf if row.relation == ">=" else row.rhs for row in self.rows]
        return (
            np.array(lower + [each.lower for each in self.variables], float),
            np.array(upper + [each.upper for each in self.variables], float),
        )

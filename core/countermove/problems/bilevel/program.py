"""A linear bilevel program, whatever form it was written in."""

import math
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

import numpy as np

from countermove.arrays import Bools, Floats, Ints
from countermove.errors import InputError
from countermove.text import count, shorten

Sense = Literal["max", "min"]
Relation = Literal["<=", ">=", "="]
# Pairs of a variable's position (the leader's variables come first) and its nonzero coefficient.
Terms = tuple[tuple[int, float], ...]

# Of variables, and of rows: the solvers hold dense matrices.
MOST = 2000
LARGEST, SMALLEST = 1e15, 1e-30
NUMBER_RANGE = f"Use 0, or a size from {SMALLEST:g} to {LARGEST:g}"
REMARKS = ("title", "story", "source", "note")
_RELAXED = re.compile(
    r" ?Relaxed: [\d,]+ integer variables?\. The value is no bound on the integer model's\."
)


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
    integer: bool = False

    @property
    def is_binary(self) -> bool:
        return self.integer and (self.lower, self.upper) == (0, 1)

    def made_whole(self, binary: bool = False) -> "Variable":
        lower, upper = (max(self.lower, 0.0), min(self.upper, 1.0)) if binary else (self.lower, self.upper)
        return Variable(self.name, lower, upper, integer=True)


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
        for value in self.numbers():
            if not in_range(value):
                raise InputError(f"The model holds the number {value:g}. {NUMBER_RANGE}.")

    def numbers(self) -> Iterable[float]:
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
        """One variable a side."""
        return self.split == 1 and len(self.variables) == 2

    @property
    def is_tiny(self) -> bool:
        """So small that it is solved in fractions throughout, and needs no compiled code."""
        return len(self.variables) <= 2 and len(self.rows) <= 12

    @cached_property
    def whole(self) -> Bools:
        return np.array([each.integer for each in self.variables])

    @property
    def is_yes_or_no(self) -> bool:
        return all(each.is_binary for each in self.variables)

    @property
    def has_whole_follower(self) -> bool:
        return bool(self.whole[self.split :].any())

    @cached_property
    def linking(self) -> list[int]:
        """The leader's variables that share one of the follower's rows with a variable of the follower."""
        rows = self.matrix[len(self.leader.rows) :]
        return np.flatnonzero(rows[rows[:, self.split :].any(axis=1), : self.split].any(axis=0)).tolist()

    @cached_property
    def rows_on_x_alone(self) -> Ints:
        """The leader must keep them, whichever player they are listed under."""
        return np.flatnonzero(~self.matrix[:, self.split :].any(axis=1))

    @cached_property
    def gains(self) -> Floats:
        """The leader's coefficients, as something to maximise."""
        return self.leader.objective.sign * self.dense(self.leader.objective.terms)

    @cached_property
    def follower_gains(self) -> Floats:
        """The follower's, likewise."""
        return self.follower.objective.sign * self.dense(self.follower.objective.terms)

    def can_violate(self, rows: list[int] | Ints, columns: list[int], direction: int) -> bool:
        """Whether raising (1) or lowering (-1) one of these variables can break one of these rows."""
        change, (lower, upper) = direction * self.matrix[rows][:, columns], self.limits
        rising, falling = (change > 0).any(axis=1), (change < 0).any(axis=1)
        return bool((upper[rows][rising] < math.inf).any() or (lower[rows][falling] > -math.inf).any())

    def relaxed(self) -> "Program":
        """With every variable continuous, and a note that says so if any was not."""
        if not self.whole.any():
            return self
        leader, follower = (
            replace(level, variables=tuple(replace(each, integer=False) for each in level.variables))
            for level in (self.leader, self.follower)
        )
        integers = count(int(self.whole.sum()), "integer variable")
        note = f"{self.true_note} Relaxed: {integers}. The value is no bound on the integer model's."
        return replace(self, leader=leader, follower=follower, note=note)

    @property
    def true_note(self) -> str:
        """Without the word that it was relaxed, if it has been given whole variables again."""
        return _RELAXED.sub("", self.note).strip() if self.whole.any() else self.note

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
        low, high = np.array([(each.lower, each.upper) for each in self.variables], float).T
        return (
            np.concatenate([lower, np.where(self.whole, np.ceil(low), low)]),
            np.concatenate([upper, np.where(self.whole, np.floor(high), high)]),
        )

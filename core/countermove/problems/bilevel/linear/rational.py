"""The simplex method in fractions, with Bland's rule. From a basis that is right, it only confirms.

A *quantity* is a row's left side or a variable; rows come first. A basis holds as many quantities at a
limit as there are variables. Nothing is forgiven, except a difference that the rounding of the input
explains (see `numbers`), so a model of short decimals is solved exactly as written.
"""

import math
from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from itertools import chain, islice
from operator import gt
from typing import Any, Literal, NamedTuple

import numpy as np

from countermove.arrays import Floats
from countermove.problems.bilevel.linear import equations
from countermove.problems.bilevel.linear.equations import Form, Vector
from countermove.problems.bilevel.linear.kernels import BASIC, HIGH, LOOSE, LOW
from countermove.problems.bilevel.linear.numbers import (
    ROUNDING,
    Exact,
    Number,
    exact,
    is_finite,
    is_rounded,
    ratio,
)

Outcome = Literal["optimal", "infeasible", "unbounded"]
# Multiplications that one program may take once its first basis has failed: some seconds' worth.
MOST_WORK = 20_000_000
_WORK_OF_A_PIVOT = 1000
_SIMPLE = 10**6


class PrecisionError(Exception):
    """Floats cannot settle the program, and it is too large to search in fractions."""


class _Singular(Exception):
    """The basis fixes no point."""


class _Whole(NamedTuple):
    """A linear form times `factor`, which makes it whole; `rounded` is the part that was rounded input."""

    form: Form
    factor: int
    rounded: Form


def _whole(terms: Iterable[tuple[int, Number]]) -> _Whole:
    written = {column: value for column, value in terms if value}
    form = dict(zip(written, map(exact, written.values()), strict=True))
    if Fraction not in map(type, form.values()):
        return _Whole(form, 1, {})
    above, below = _vector(form)
    return _Whole(above, below, {key: abs(above[key]) for key in above if is_rounded(written[key])})


def _vector(values: dict[int, Exact]) -> Vector:
    below = math.lcm(*(value.denominator for value in values.values()))
    above = {key: value.numerator * (below // value.denominator) for key, value in values.items() if value}
    return Vector(above, below)


class Rational:
    """After `solve`, `sides` is the last basis. `check` may raise to end a solve."""

    def __init__(self, matrix: Any, check: Callable[[], None]) -> None:
        self._height, self._width = matrix.shape
        places = np.nonzero(matrix)
        terms = zip(places[1].tolist(), matrix[places].tolist(), strict=True)
        lengths = np.bincount(places[0], minlength=self._height).tolist()
        self._quantities = [_whole(islice(terms, length)) for length in lengths]
        self._quantities += [_Whole({column: 1}, 1, {}) for column in range(self._width)]
        self._has_rounded = any(each.rounded for each in self._quantities)
        self._factors = [(at, each.factor) for at, each in enumerate(self._quantities) if each.factor > 1]
        self._check = check
        self._work_left = math.inf
        self.sides: list[int] = []

    def solve(
        self, gains: Any, lower: Sequence[Number], upper: Sequence[Number], sides: Iterable[int]
    ) -> Outcome:
        self._aim, self._written = _whole(enumerate(gains.tolist())), {LOW: lower, HIGH: upper}
        self._limits = {side: list(map(exact, limits)) for side, limits in self._written.items()}
        for at, factor in self._factors:
            for limits in self._limits.values():
                limits[at] *= factor
        if any(map(gt, *self._limits.values())) and any(map(self._is_crossed, range(len(lower)))):
            return "infeasible"
        try:
            return self._search(sides)
        except _Singular:
            return self._search([BASIC] * self._height + [LOW] * self._width)

    def point(self) -> list[Exact]:
        above, below = self._point
        return [ratio(above.get(column, 0), below) for column in range(self._width)]

    def value(self) -> Exact:
        return ratio(self._point.dot(self._aim.form), self._point.below * self._aim.factor)

    def levels(self) -> list[float]:
        """Every quantity at the point, or its rate along the ray if there is no best."""
        point = self._point
        return [point.dot(each.form) / (point.below * each.factor) for each in self._quantities]

    def bound_from(self, pulls: Floats, gains: Any, lower: Any, upper: Any) -> float:
        """A limit on the objective, from the simple fractions nearest these multipliers of the rows."""
        aim = _whole(enumerate(gains.tolist()))
        limit = math.inf if aim.rounded else self._limit(pulls * aim.factor, aim.form, lower, upper)
        return float(limit / aim.factor)

    def refutes(self, pulls: Floats, lower: Any, upper: Any) -> bool:
        """Whether simple fractions in about this ratio weigh the rows into a contradiction."""
        return bool(pulls.any()) and self._limit(pulls / np.abs(pulls).max(), {}, lower, upper) < 0

    def _limit(self, pulls: Floats, aim: Form, lower: Any, upper: Any) -> Number:
        guesses = {at: pull / self._quantities[at].factor for at, pull in enumerate(pulls.tolist()) if pull}
        below, total = 1, 0
        for guess in guesses.values():
            if abs(math.remainder(guess * below, 1)) > 1e-9 * abs(guess * below):
                below *= Fraction(guess * below).limit_denominator(_SIMPLE).denominator
            if below > _SIMPLE**2 or self._has_rounded:
                return math.inf
        weights = {at: round(guess * below) for at, guess in guesses.items()}
        for at, weight in self._with_rest(aim, Vector(weights, below)).above.items():
            if weight and (limit := upper[at] if weight > 0 else lower[at]):
                if not is_finite(limit) or is_rounded(limit):
                    return math.inf
                total += weight * self._quantities[at].factor * exact(limit)
        return Fraction(total, below)

    def _search(self, sides: Iterable[int]) -> Outcome:
        self.sides = [side and self._possible(at, side) for at, side in enumerate(sides)]
        self._work_left = math.inf
        # While the point is infeasible, an objective for which the first basis is the best.
        stand_in: Form | None = None
        while True:
            self._point = self._at(
                {
                    at: self._limits[side][at]
                    for at, side in enumerate(self.sides)
                    if side in (LOW, HIGH) and self._limits[side][at]
                }
            )
            if broken := self._first_broken():
                stand_in = self._stand_in() if stand_in is None else stand_in
                outcome = self._mend(*broken, stand_in)
            else:
                outcome = self._improve()
            if outcome:
                return outcome
            self._work_left = min(self._work_left, MOST_WORK)
            self._spend(_WORK_OF_A_PIVOT + self._height * self._width)

    def _possible(self, at: int, side: int) -> int:
        """The side at which a quantity can be held, which is the one asked for if it has a limit there."""
        for each in (HIGH, LOW) if side == HIGH else (LOW, HIGH):
            if type(self._limits[each][at]) is not float:
                return each
        return LOOSE

    def _first_broken(self) -> tuple[int, int] | None:
        point, lower, upper = self._point, self._limits[LOW], self._limits[HIGH]
        for at in self._basic():
            level = point.dot(self._quantities[at].form)
            if type(lower[at]) is not float and level < lower[at] * point.below:
                side = LOW
            elif type(upper[at]) is not float and level > upper[at] * point.below:
                side = HIGH
            else:
                continue
            if abs(Fraction(level, point.below) - self._limits[side][at]) > self._doubt_of_level(at, side):
                return at, side
        return None

    def _stand_in(self) -> Form:
        form: Form = {}
        for at, weight in self._weights(self._aim.form).above.items():
            for column, value in () if self._can_move(at, weight) else self._quantities[at].form.items():
                form[column] = form.get(column, 0) + weight * value
        return form

    def _mend(self, broken: int, side: int, aim: Form) -> Outcome | None:
        """A step of the dual simplex method."""
        rates, costs = self._weights(self._quantities[broken].form).above, self._weights(aim).above
        helpful = [at for at, rate in rates.items() if self._can_move(at, -side * rate)]
        for at in sorted(helpful, key=lambda at: (abs(Fraction(costs.get(at, 0), rates[at])), at)):
            if self._changes(self._quantities[broken], at):
                self.sides[broken], self.sides[at] = side, BASIC
                return None
        return "infeasible"

    def _improve(self) -> Outcome | None:
        """A step of the primal simplex method."""
        rates = self._weights(self._aim.form).above
        helpful = (
            at for at in sorted(rates) if self._can_move(at, rates[at]) and self._changes(self._aim, at)
        )
        if (moved := next(helpful, None)) is None:
            self._settle_on_limits()
            return "optimal"
        point, ray, stops = self._point, self._at({moved: 1 if rates[moved] > 0 else -1}), []
        for at in (*self._basic(), moved):
            form = self._quantities[at].form
            side = HIGH if (rate := ray.dot(form)) > 0 else LOW
            if rate and not isinstance(limit := self._limits[side][at], float):
                stops.append((max(0, Fraction(limit * point.below - point.dot(form), rate)), at, side))
        for _, at, side in sorted(stops):
            if at == moved or self._changes(self._quantities[at], moved):
                self.sides[moved], self.sides[at] = BASIC, side
                return None
        self._point = ray
        return "unbounded"

    def _settle_on_limits(self) -> None:
        """Put on its limit each variable that only the input's rounding keeps from it."""
        if not (self._has_rounded or any(map(is_rounded, chain(*self._written.values())))):
            return
        above, below = self._point
        near = max(map(abs, above.values()), default=0) // 10**6
        settled = {
            at - self._height: limits[at]
            for at in self._basic()
            for side, limits in self._limits.items()
            if at >= self._height and not isinstance(limits[at], float)
            if 0 < (miss := abs(above.get(at - self._height, 0) - limits[at] * below)) <= near
            if miss <= below * self._doubt_of_level(at, side)
        }
        if settled:
            self._point = _vector(dict(enumerate(self.point())) | settled)

    def _can_move(self, at: int, direction: int) -> bool:
        return (
            self.sides[at] != (HIGH if direction > 0 else LOW)
            and self._limits[LOW][at] < self._limits[HIGH][at]
        )

    def _basic(self) -> list[int]:
        return [at for at, side in enumerate(self.sides) if side == BASIC]

    def _core(self) -> tuple[list[int], set[int]]:
        """The rows that are held and the variables that are not."""
        rows = [at for at, side in enumerate(self.sides[: self._height]) if side != BASIC]
        return rows, {column for column, side in enumerate(self.sides[self._height :]) if side == BASIC}

    def _at(self, levels: dict[int, Any]) -> Vector:
        """The point at which the held quantities have these levels, or 0 if none is given."""
        (rows, columns), (given, below) = self._core(), _vector(levels)
        known = Vector({at - self._height: value for at, value in given.items() if at >= self._height}, below)
        forms = [self._quantities[at].form for at in rows]
        found = self._solved(
            [{column: form[column] for column in form.keys() & columns} for form in forms],
            [given.get(at, 0) - known.dot(form) for at, form in zip(rows, forms, strict=True)],
        )
        above = {column: value * found.below for column, value in known.above.items()}
        return Vector(above | found.above, below * found.below)

    def _weights(self, form: Form) -> Vector:
        """The form as a sum of the held quantities."""
        rows, columns = self._core()
        transposed: dict[int, Form] = {column: {} for column in columns}
        for at in rows if form else ():
            for column in self._quantities[at].form.keys() & columns:
                transposed[column][at] = self._quantities[at].form[column]
        sides = [form.get(column, 0) for column in columns]
        weights = self._solved(list(transposed.values()), sides) if any(sides) else Vector({}, 1)
        return self._with_rest(form, weights)

    def _with_rest(self, form: Form, weights: Vector) -> Vector:
        """These weights of the rows, with the weights of the variables that make the sum the form."""
        above, below = weights
        rest = {column: value * below for column, value in form.items()}
        for at, weight in above.items():
            for column, value in self._quantities[at].form.items():
                rest[column] = rest.get(column, 0) - weight * value
        return Vector(
            above | {self._height + column: value for column, value in rest.items() if value}, below
        )

    def _solved(self, forms: list[Form], sides: list[int]) -> Vector:
        found = equations.solve(forms, sides, self._spend)
        if found is None:
            raise _Singular
        return found

    def _spend(self, work: int) -> None:
        self._work_left -= work
        if self._work_left < 0:
            raise PrecisionError
        if work >= _WORK_OF_A_PIVOT:
            self._check()

    def _changes(self, quantity: _Whole, moved: int) -> bool:
        """Whether moving a held quantity changes this one by more than the input's rounding explains."""
        if not (self._has_rounded or quantity.rounded):
            return True
        ray = self._at({moved: 1})
        change = abs(Fraction(ray.dot(quantity.form), ray.below))
        return change > self._doubt(quantity, self._weights(quantity.form), ray)

    def _doubt(self, quantity: _Whole, weights: Vector, point: Vector) -> Fraction:
        """How far the rounding of coefficients may have moved a quantity, to first order."""
        sizes = Vector({column: abs(value) for column, value in point.above.items()}, point.below)
        held = sum(
            abs(weight) * sizes.dot(self._quantities[at].rounded) for at, weight in weights.above.items()
        )
        return ROUNDING * (sizes.dot(quantity.rounded) + Fraction(held, weights.below)) / point.below

    def _doubt_of_level(self, at: int, side: int) -> Number:
        weights = self._weights(self._quantities[at].form)
        held = sum(
            abs(weight) * self._doubt_of_limit(each, self.sides[each])
            for each, weight in weights.above.items()
        )
        own = self._doubt(self._quantities[at], weights, self._point) + self._doubt_of_limit(at, side)
        return own + Fraction(held) / weights.below

    def _doubt_of_limit(self, at: int, side: int) -> Number:
        return (
            ROUNDING * abs(self._limits[side][at])
            if side != LOOSE and is_rounded(self._written[side][at])
            else 0
        )

    def _is_crossed(self, at: int) -> bool:
        excess = self._limits[LOW][at] - self._limits[HIGH][at]
        return excess > self._doubt_of_limit(at, LOW) + self._doubt_of_limit(at, HIGH)

"""The simplex method in fractions, with Bland's rule. From an optimal basis it needs no pivot.

Quantities and their statuses are as in `kernels`; `at` is a quantity's number. There is no tolerance, except
for a difference that the rounding of the input explains (see `numbers`), so a model of short decimals is
solved exactly as written.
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
from countermove.problems.bilevel.linear.kernels import AT_LOWER, AT_UPPER, BASIC, FREE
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
_LARGEST_DENOMINATOR = 10**6


class PrecisionError(Exception):
    """Floats cannot settle the program, and it is too large to search in fractions."""


class _Singular(Exception):
    """The basis matrix has no inverse."""


class _ScaledForm(NamedTuple):
    """A linear form times `factor`, which makes it whole. `rounded` has the sizes of its rounded inputs."""

    form: Form
    factor: int
    rounded: Form


def _scaled_form(terms: Iterable[tuple[int, Number]]) -> _ScaledForm:
    written = {column: value for column, value in terms if value}
    form = dict(zip(written, map(exact, written.values()), strict=True))
    if Fraction not in map(type, form.values()):
        return _ScaledForm(form, 1, {})
    numerators, denominator = _vector(form)
    rounded = {key: abs(numerators[key]) for key in numerators if is_rounded(written[key])}
    return _ScaledForm(numerators, denominator, rounded)


def _vector(values: dict[int, Exact]) -> Vector:
    denominator = math.lcm(*(value.denominator for value in values.values()))
    numerators = {
        key: value.numerator * (denominator // value.denominator) for key, value in values.items() if value
    }
    return Vector(numerators, denominator)


class Rational:
    """After `solve`, `statuses` is the last basis. `check` may raise to end a solve."""

    def __init__(self, matrix: Any, check: Callable[[], None]) -> None:
        self._height, self._width = matrix.shape
        places = np.nonzero(matrix)
        terms = zip(places[1].tolist(), matrix[places].tolist(), strict=True)
        lengths = np.bincount(places[0], minlength=self._height).tolist()
        self._quantities = [_scaled_form(islice(terms, length)) for length in lengths]
        self._quantities += [_ScaledForm({column: 1}, 1, {}) for column in range(self._width)]
        self._has_rounded = any(each.rounded for each in self._quantities)
        self._factors = [(at, each.factor) for at, each in enumerate(self._quantities) if each.factor > 1]
        self._check = check
        self._work_left = math.inf
        self.statuses: list[int] = []

    def solve(
        self, gains: Any, lower: Sequence[Number], upper: Sequence[Number], statuses: Iterable[int]
    ) -> Outcome:
        self._objective = _scaled_form(enumerate(gains.tolist()))
        self._written_limits = {AT_LOWER: lower, AT_UPPER: upper}
        self._limits = {status: list(map(exact, limits)) for status, limits in self._written_limits.items()}
        for at, factor in self._factors:
            for limits in self._limits.values():
                limits[at] *= factor
        if any(map(gt, *self._limits.values())) and any(map(self._is_crossed, range(len(lower)))):
            return "infeasible"
        try:
            return self._search(statuses)
        except _Singular:
            return self._search([BASIC] * self._height + [AT_LOWER] * self._width)

    def point(self) -> list[Exact]:
        numerators, denominator = self._point
        return [ratio(numerators.get(column, 0), denominator) for column in range(self._width)]

    def objective_value(self) -> Exact:
        return ratio(self._point.dot(self._objective.form), self._point.denominator * self._objective.factor)

    def values(self) -> list[float]:
        """Every quantity at the point, or its rate along the ray if there is no best."""
        point = self._point
        return [point.dot(each.form) / (point.denominator * each.factor) for each in self._quantities]

    def bound_from(self, duals: Floats, gains: Any, lower: Any, upper: Any) -> float:
        """An upper bound on the objective, from the simple fractions nearest these duals of the rows."""
        objective = _scaled_form(enumerate(gains.tolist()))
        if objective.rounded:
            return math.inf
        bound = self._dual_bound(duals * objective.factor, objective.form, lower, upper)
        return float(bound / objective.factor)

    def proves_infeasible(self, duals: Floats, lower: Any, upper: Any) -> bool:
        """Whether simple fractions in about the ratio of these duals are a Farkas certificate."""
        return bool(duals.any()) and self._dual_bound(duals / np.abs(duals).max(), {}, lower, upper) < 0

    def _dual_bound(self, duals: Floats, objective: Form, lower: Any, upper: Any) -> Number:
        estimates = {at: dual / self._quantities[at].factor for at, dual in enumerate(duals.tolist()) if dual}
        denominator, total = 1, 0
        for estimate in estimates.values():
            numerator = estimate * denominator
            if abs(math.remainder(numerator, 1)) > 1e-9 * abs(numerator):
                denominator *= Fraction(numerator).limit_denominator(_LARGEST_DENOMINATOR).denominator
            if denominator > _LARGEST_DENOMINATOR**2 or self._has_rounded:
                return math.inf
        weights = Vector({at: round(each * denominator) for at, each in estimates.items()}, denominator)
        for at, weight in self._with_variable_weights(objective, weights).numerators.items():
            if weight and (limit := upper[at] if weight > 0 else lower[at]):
                if not is_finite(limit) or is_rounded(limit):
                    return math.inf
                total += weight * self._quantities[at].factor * exact(limit)
        return Fraction(total, denominator)

    def _search(self, statuses: Iterable[int]) -> Outcome:
        self.statuses = [status and self._allowed_status(at, status) for at, status in enumerate(statuses)]
        self._work_left = math.inf
        phase_one: Form | None = None
        while True:
            self._point = self._point_at(
                {
                    at: self._limits[status][at]
                    for at, status in enumerate(self.statuses)
                    if status in (AT_LOWER, AT_UPPER) and self._limits[status][at]
                }
            )
            if violated := self._first_violated():
                phase_one = self._phase_one_objective() if phase_one is None else phase_one
                outcome = self._dual_simplex_step(*violated, phase_one)
            else:
                outcome = self._primal_simplex_step()
            if outcome:
                return outcome
            self._work_left = min(self._work_left, MOST_WORK)
            self._spend(_WORK_OF_A_PIVOT + self._height * self._width)

    def _allowed_status(self, at: int, status: int) -> int:
        """This nonbasic status if the quantity has that limit, or else the other one, or else FREE."""
        for each in (AT_UPPER, AT_LOWER) if status == AT_UPPER else (AT_LOWER, AT_UPPER):
            if type(self._limits[each][at]) is not float:
                return each
        return FREE

    def _first_violated(self) -> tuple[int, int] | None:
        point, lower, upper = self._point, self._limits[AT_LOWER], self._limits[AT_UPPER]
        for at in self._basic():
            value = point.dot(self._quantities[at].form)
            if type(lower[at]) is not float and value < lower[at] * point.denominator:
                status = AT_LOWER
            elif type(upper[at]) is not float and value > upper[at] * point.denominator:
                status = AT_UPPER
            else:
                continue
            violation = abs(Fraction(value, point.denominator) - self._limits[status][at])
            if violation > self._value_error(at, status):
                return at, status
        return None

    def _phase_one_objective(self) -> Form:
        """The objective less its improving terms, so that the present basis is dual feasible."""
        form: Form = {}
        for at, weight in self._in_nonbasic_terms(self._objective.form).numerators.items():
            for column, value in () if self._can_move(at, weight) else self._quantities[at].form.items():
                form[column] = form.get(column, 0) + weight * value
        return form

    def _dual_simplex_step(self, leaving: int, status: int, objective: Form) -> Outcome | None:
        """Pivot the leaving quantity to the limit that it violates. None while the search goes on."""
        rates = self._in_nonbasic_terms(self._quantities[leaving].form).numerators
        reduced_costs = self._in_nonbasic_terms(objective).numerators
        eligible = [at for at, rate in rates.items() if self._can_move(at, -status * rate)]
        for at in sorted(eligible, key=lambda at: (abs(Fraction(reduced_costs.get(at, 0), rates[at])), at)):
            if self._depends_on(self._quantities[leaving], at):
                self.statuses[leaving], self.statuses[at] = status, BASIC
                return None
        return "infeasible"

    def _primal_simplex_step(self) -> Outcome | None:
        """None while the search goes on. If the program is unbounded, the point becomes the ray."""
        reduced_costs = self._in_nonbasic_terms(self._objective.form).numerators
        eligible = (
            at
            for at in sorted(reduced_costs)
            if self._can_move(at, reduced_costs[at]) and self._depends_on(self._objective, at)
        )
        if (entering := next(eligible, None)) is None:
            self._snap_to_limits()
            return "optimal"
        ray = self._point_at({entering: 1 if reduced_costs[entering] > 0 else -1})
        point, ratios = self._point, []
        for at in (*self._basic(), entering):
            form = self._quantities[at].form
            status = AT_UPPER if (rate := ray.dot(form)) > 0 else AT_LOWER
            if rate and not isinstance(limit := self._limits[status][at], float):
                slack = limit * point.denominator - point.dot(form)
                ratios.append((max(0, Fraction(slack, rate)), at, status))
        for _, at, status in sorted(ratios):
            if at == entering or self._depends_on(self._quantities[at], entering):
                self.statuses[entering], self.statuses[at] = BASIC, status
                return None
        self._point = ray
        return "unbounded"

    def _snap_to_limits(self) -> None:
        """Put on its limit each variable that only the input's rounding keeps from it."""
        if not (self._has_rounded or any(map(is_rounded, chain(*self._written_limits.values())))):
            return
        numerators, denominator = self._point
        near = max(map(abs, numerators.values()), default=0) // 10**6
        snapped = {
            at - self._height: limits[at]
            for at in self._basic()
            for status, limits in self._limits.items()
            if at >= self._height and not isinstance(limits[at], float)
            if 0 < (miss := abs(numerators.get(at - self._height, 0) - limits[at] * denominator)) <= near
            if miss <= denominator * self._value_error(at, status)
        }
        if snapped:
            self._point = _vector(dict(enumerate(self.point())) | snapped)

    def _can_move(self, at: int, direction: int) -> bool:
        return (
            self.statuses[at] != (AT_UPPER if direction > 0 else AT_LOWER)
            and self._limits[AT_LOWER][at] < self._limits[AT_UPPER][at]
        )

    def _basic(self) -> list[int]:
        return [at for at, status in enumerate(self.statuses) if status == BASIC]

    def _square_part(self) -> tuple[list[int], set[int]]:
        """The nonbasic rows and the basic variables, which meet in a square part of the matrix."""
        rows = [at for at, status in enumerate(self.statuses[: self._height]) if status != BASIC]
        columns = {column for column, status in enumerate(self.statuses[self._height :]) if status == BASIC}
        return rows, columns

    def _point_at(self, values: dict[int, Any]) -> Vector:
        """The point at which the nonbasic quantities have these values, those left out being 0."""
        (rows, columns), (given, denominator) = self._square_part(), _vector(values)
        known = Vector(
            {at - self._height: value for at, value in given.items() if at >= self._height}, denominator
        )
        forms = [self._quantities[at].form for at in rows]
        found = self._solved(
            [{column: form[column] for column in form.keys() & columns} for form in forms],
            [given.get(at, 0) - known.dot(form) for at, form in zip(rows, forms, strict=True)],
        )
        numerators = {column: value * found.denominator for column, value in known.numerators.items()}
        return Vector(numerators | found.numerators, denominator * found.denominator)

    def _in_nonbasic_terms(self, form: Form) -> Vector:
        """The form as a weighted sum of the nonbasic quantities. For the objective, the reduced costs."""
        rows, columns = self._square_part()
        transposed: dict[int, Form] = {column: {} for column in columns}
        for at in rows if form else ():
            for column in self._quantities[at].form.keys() & columns:
                transposed[column][at] = self._quantities[at].form[column]
        right_sides = [form.get(column, 0) for column in columns]
        weights = self._solved(list(transposed.values()), right_sides) if any(right_sides) else Vector({}, 1)
        return self._with_variable_weights(form, weights)

    def _with_variable_weights(self, form: Form, weights: Vector) -> Vector:
        """Add to these weights of the rows those of the variables, so that the weighted sum is the form."""
        numerators, denominator = weights
        remainder = {column: value * denominator for column, value in form.items()}
        for at, weight in numerators.items():
            for column, value in self._quantities[at].form.items():
                remainder[column] = remainder.get(column, 0) - weight * value
        return Vector(
            numerators | {self._height + column: value for column, value in remainder.items() if value},
            denominator,
        )

    def _solved(self, forms: list[Form], right_sides: list[int]) -> Vector:
        found = equations.solve(forms, right_sides, self._spend)
        if found is None:
            raise _Singular
        return found

    def _spend(self, work: int) -> None:
        self._work_left -= work
        if self._work_left < 0:
            raise PrecisionError
        if work >= _WORK_OF_A_PIVOT:
            self._check()

    def _depends_on(self, quantity: _ScaledForm, nonbasic: int) -> bool:
        """Whether moving a nonbasic quantity changes this one by more than the input's rounding explains."""
        if not (self._has_rounded or quantity.rounded):
            return True
        ray = self._point_at({nonbasic: 1})
        change = abs(Fraction(ray.dot(quantity.form), ray.denominator))
        return change > self._coefficient_error(quantity, self._in_nonbasic_terms(quantity.form), ray)

    def _coefficient_error(self, quantity: _ScaledForm, weights: Vector, point: Vector) -> Fraction:
        """How far the rounding of coefficients may have moved a quantity, to first order."""
        sizes = Vector({column: abs(value) for column, value in point.numerators.items()}, point.denominator)
        inherited = sum(
            abs(weight) * sizes.dot(self._quantities[at].rounded) for at, weight in weights.numerators.items()
        )
        total = sizes.dot(quantity.rounded) + Fraction(inherited, weights.denominator)
        return ROUNDING * total / point.denominator

    def _value_error(self, at: int, status: int) -> Number:
        """How far all rounding of the input may have moved a basic quantity from one of its limits."""
        weights = self._in_nonbasic_terms(self._quantities[at].form)
        inherited = sum(
            abs(weight) * self._limit_error(each, self.statuses[each])
            for each, weight in weights.numerators.items()
        )
        from_coefficients = self._coefficient_error(self._quantities[at], weights, self._point)
        return from_coefficients + self._limit_error(at, status) + Fraction(inherited) / weights.denominator

    def _limit_error(self, at: int, status: int) -> Number:
        return (
            ROUNDING * abs(self._limits[status][at])
            if status != FREE and is_rounded(self._written_limits[status][at])
            else 0
        )

    def _is_crossed(self, at: int) -> bool:
        excess = self._limits[AT_LOWER][at] - self._limits[AT_UPPER][at]
        return excess > self._limit_error(at, AT_LOWER) + self._limit_error(at, AT_UPPER)

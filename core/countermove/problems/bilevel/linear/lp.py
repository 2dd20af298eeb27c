"""One linear program kept warm, for solving again and again with small changes."""

import math
from collections.abc import Callable
from functools import cached_property
from typing import Any

import numpy as np

from countermove.arrays import Floats, Ints
from countermove.problems.bilevel.linear import kernels
from countermove.problems.bilevel.linear.head_start import suggested_basis
from countermove.problems.bilevel.linear.kernels import PROVE_ALL, PROVE_INFEASIBILITY, PROVE_NOTHING
from countermove.problems.bilevel.linear.rational import Outcome, Rational
from countermove.solving.scaling import balancing_factors, typical_size

# The status of each quantity: see `kernels`.
Basis = Ints
# An array of floats as they were written, or of objects: ints, fractions and floats.
Numbers = Any

_OUTCOMES: dict[int, Outcome] = {
    kernels.OPTIMAL: "optimal",
    kernels.INFEASIBLE: "infeasible",
    kernels.UNBOUNDED: "unbounded",
}
# Table entries that a kernel may touch before Stop is looked at again.
WORK_BETWEEN_CHECKS = 200_000_000


class Lp:
    """Maximise gains·v, with `lower` and `upper` on each row of the matrix and then on each variable.

    From `solve`, "infeasible" and the upper `bound` on the objective are proved, as far as its `proofs` ask.
    The point, the ray and "unbounded" are only guesses until `confirm`. `check` may raise to end a solve.
    Unless `compiled`, all is done in fractions, which for a tiny program is quicker than loading a kernel.
    """

    def __init__(
        self, matrix: Numbers, lower: Numbers, upper: Numbers, check: Callable[[], None], compiled: bool
    ) -> None:
        self.matrix, self.check, self.compiled = matrix, check, compiled
        self.lower, self.upper = lower.astype(object), upper.astype(object)
        self.height, width = matrix.shape
        self._is_confirmed, self.bound = False, math.inf
        floats, limits = matrix.astype(float), np.array([lower, upper], float)
        rows, columns = balancing_factors(floats)
        # What one scaled unit of each row and variable is worth. Powers of two, so nothing is rounded.
        self.units = np.concatenate([1 / rows, columns])
        self.units *= typical_size(limits / self.units)
        scaled, count = floats * rows[:, None] * columns, len(self.units)
        statuses = np.full(count, kernels.AT_LOWER)
        statuses[: self.height] = kernels.BASIC
        self.tableau = kernels.Tableau(
            matrix=np.ascontiguousarray(scaled),
            gains=np.zeros(width),
            lower=limits[0] / self.units,
            upper=limits[1] / self.units,
            table=scaled.T.copy(),
            basic=np.arange(self.height),
            nonbasic=np.arange(self.height, count),
            statuses=statuses,
            values=np.zeros(count),
            reduced_costs=np.zeros(width),
            duals=np.zeros(count),
            dual_errors=np.zeros(count),
            devex_weights=np.zeros(count),
            scratch=np.zeros(self.height, np.int64),
            scratch_column=np.zeros(self.height),
            age=np.zeros(1, np.int64),
        )
        self.gains, self.gain_unit = np.zeros(width), 1.0
        self._step_limit = min(50 + 10 * count, 100 + WORK_BETWEEN_CHECKS // (1 + matrix.size))

    @cached_property
    def exact(self) -> Rational:
        """The solver in fractions, which holds the point and value that `confirm` found."""
        return Rational(self.matrix, self.check)

    def set_gains(self, gains: Numbers) -> None:
        scaled = gains.astype(float) * self.units[self.height :]
        self.gains, self.gain_unit = gains, 2.0 ** math.frexp(np.abs(scaled).max(initial=0))[1]
        np.divide(scaled, self.gain_unit, out=self.tableau.gains)

    def set_limits(self, at: Any, lower: Any, upper: Any) -> None:
        """`at` is a quantity's number, or a slice or array of such numbers."""
        self.lower[at], self.upper[at] = lower, upper
        self.tableau.lower[at], self.tableau.upper[at] = lower / self.units[at], upper / self.units[at]

    def replace_row(self, at: int, row: Numbers, lower: Any) -> None:
        """Give a row other coefficients and another lower limit. It is quick if the row is basic."""
        tableau = self.tableau
        self.matrix[at] = row
        self.set_limits(at, lower, self.upper[at])
        vars(self).pop("exact", None)
        weights = np.zeros(len(self.units))
        weights[self.height :] = tableau.matrix[at] = row * (self.units[self.height :] / self.units[at])
        if tableau.statuses[at] == kernels.BASIC:
            in_nonbasic_terms = tableau.table @ weights[tableau.basic] + weights[tableau.nonbasic]
            tableau.table[:, (tableau.basic == at).argmax()] = in_nonbasic_terms
        elif self.compiled:
            kernels.set_basis(tableau, tableau.statuses.copy(), True)

    def basis(self) -> Basis:
        return self.tableau.statuses.astype(np.int8)

    def values(self) -> Floats:
        """Each row's left side, then each variable; or their rates along the ray."""
        return np.array(self.exact.values()) if self._is_confirmed else self.tableau.values * self.units

    def solve(self, start: Basis | None = None, proofs: int = PROVE_ALL, exactly: bool = False) -> Outcome:
        """Start from this basis, or else the last one. `exactly` confirms an optimum or ray in fractions."""
        self.check()
        if not self.compiled:
            return self.confirm()
        if start is not None:
            kernels.set_basis(self.tableau, start.astype(np.int64), False)
        proofs = PROVE_INFEASIBILITY if exactly else proofs
        outcome = self._solve_in_floats(proofs)
        if outcome is None:
            kernels.set_basis(self.tableau, self.tableau.statuses.copy(), True)
            outcome = self._solve_in_floats(proofs)
        return self.confirm() if outcome is None or (exactly and outcome != "infeasible") else outcome

    def solve_afresh(self) -> None:
        """Bring the table to a best basis, if floats can, having worked it out anew. Proves nothing."""
        kernels.set_basis(self.tableau, self.tableau.statuses.copy(), True)
        self._solve_in_floats(PROVE_NOTHING)

    def confirm(self) -> Outcome:
        """Solve in fractions, from the last basis."""
        exact, tableau = self.exact, self.tableau
        outcome = exact.solve(self.gains, self.lower.tolist(), self.upper.tolist(), tableau.statuses.tolist())
        self._is_confirmed = True
        self.bound = float(exact.objective_value()) if outcome == "optimal" else math.inf
        if outcome != "infeasible" and not self.compiled:
            tableau.statuses[:] = exact.statuses
        return outcome

    def _solve_in_floats(self, proofs: int) -> Outcome | None:
        """None if there is no outcome, or if the proof that was asked for fails."""
        code, bound = kernels.solve(self.tableau, self._step_limit, proofs, -math.inf)
        if code == kernels.UNFINISHED:
            kernels.set_basis(self.tableau, suggested_basis(self.tableau, self.check), False)
            code, bound = kernels.solve(self.tableau, 4 * self._step_limit, proofs, -math.inf)
        outcome, self._is_confirmed, self.bound = _OUTCOMES.get(code), False, bound * self.gain_unit
        needs_proof = (outcome == "optimal" and proofs == PROVE_ALL) or (
            outcome == "infeasible" and proofs != PROVE_NOTHING
        )
        if not needs_proof or bound < math.inf:
            return outcome
        # Floats cannot show that terms cancel exactly, as they do at ties. Duals in fractions can.
        duals = self.tableau.duals[: self.height] / self.units[: self.height]
        if outcome == "infeasible":
            return outcome if self.exact.proves_infeasible(duals, self.lower, self.upper) else None
        self.bound = self.exact.bound_from(duals * self.gain_unit, self.gains, self.lower, self.upper)
        return outcome if self.bound < math.inf else None

"""One linear program kept warm, for solving again and again with small changes."""

import math
from collections.abc import Callable
from functools import cached_property
from typing import Any

import numpy as np

from countermove.arrays import Floats, Ints
from countermove.problems.bilevel.linear import kernels
from countermove.problems.bilevel.linear.head_start import suggested_basis
from countermove.problems.bilevel.linear.kernels import BOUNDS, EMPTINESS, NOTHING
from countermove.problems.bilevel.linear.rational import Outcome, Rational
from countermove.solving.scaling import balancing_factors, typical_size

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

    `solve` proves "infeasible" and `bound`; the point, the ray and "unbounded" are guesses until `confirm`.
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
        sides = np.full(count, kernels.LOW)
        sides[: self.height] = kernels.BASIC
        self.tableau = kernels.Tableau(
            matrix=np.ascontiguousarray(scaled),
            gains=np.zeros(width),
            lower=limits[0] / self.units,
            upper=limits[1] / self.units,
            table=scaled.T.copy(),
            basic=np.arange(self.height),
            held=np.arange(self.height, count),
            sides=sides,
            levels=np.zeros(count),
            rates=np.zeros(width),
            pulls=np.zeros(count),
            doubts=np.zeros(count),
            lengths=np.zeros(count),
            used=np.zeros(self.height, np.int64),
            wear=np.zeros(1, np.int64),
        )
        self.gains, self.gain_unit = np.zeros(width), 1.0
        self._steps = min(50 + 10 * count, 100 + WORK_BETWEEN_CHECKS // (1 + matrix.size))

    @cached_property
    def exact(self) -> Rational:
        """Holds the point and value that `confirm` found."""
        return Rational(self.matrix, self.check)

    def set_gains(self, gains: Numbers) -> None:
        scaled = gains.astype(float) * self.units[self.height :]
        self.gains, self.gain_unit = gains, 2.0 ** math.frexp(np.abs(scaled).max(initial=0))[1]
        np.divide(scaled, self.gain_unit, out=self.tableau.gains)

    def set_limits(self, at: Any, lower: Any, upper: Any) -> None:
        """For one position, or for several."""
        self.lower[at], self.upper[at] = lower, upper
        self.tableau.lower[at], self.tableau.upper[at] = lower / self.units[at], upper / self.units[at]

    def basis(self) -> Basis:
        return self.tableau.sides.astype(np.int8)

    def levels(self) -> Floats:
        """Each row's left side, then each variable; or their rates along the ray."""
        return np.array(self.exact.levels()) if self._is_confirmed else self.tableau.levels * self.units

    def solve(self, start: Basis | None = None, proofs: int = BOUNDS, exactly: bool = False) -> Outcome:
        """From this basis, or else from the last one. `exactly` confirms whatever is left unproved."""
        self.check()
        if not self.compiled:
            return self.confirm()
        if start is not None:
            kernels.move_to(self.tableau, start.astype(np.int64), False)
        proofs = EMPTINESS if exactly else proofs
        outcome = self._run(proofs)
        if outcome is None:
            kernels.move_to(self.tableau, self.tableau.sides.copy(), True)
            outcome = self._run(proofs)
        return self.confirm() if outcome is None or (exactly and outcome != "infeasible") else outcome

    def confirm(self) -> Outcome:
        """Solve in fractions, from the last basis."""
        exact, tableau = self.exact, self.tableau
        outcome = exact.solve(self.gains, self.lower.tolist(), self.upper.tolist(), tableau.sides.tolist())
        self._is_confirmed, self.bound = True, float(exact.value()) if outcome == "optimal" else math.inf
        if outcome != "infeasible" and not self.compiled:
            tableau.sides[:] = exact.sides
        return outcome

    def _run(self, proofs: int) -> Outcome | None:
        """None if floats leave the matter open."""
        code, bound = kernels.solve(self.tableau, self._steps, proofs)
        if code == kernels.PAUSED:
            kernels.move_to(self.tableau, suggested_basis(self.tableau, self.check), False)
            code, bound = kernels.solve(self.tableau, 4 * self._steps, proofs)
        outcome, self._is_confirmed, self.bound = _OUTCOMES.get(code), False, bound * self.gain_unit
        is_owed = (outcome == "optimal" and proofs == BOUNDS) or (
            outcome == "infeasible" and proofs != NOTHING
        )
        if not is_owed or bound < math.inf:
            return outcome
        # Floats cannot show that terms cancel exactly, as they do at ties. Simple multipliers can.
        pulls = self.tableau.pulls[: self.height] / self.units[: self.height]
        if outcome == "infeasible":
            return outcome if self.exact.refutes(pulls, self.lower, self.upper) else None
        self.bound = self.exact.bound_from(pulls * self.gain_unit, self.gains, self.lower, self.upper)
        return outcome if self.bound < math.inf else None

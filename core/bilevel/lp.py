"""One linear program kept warm in HiGHS, for solving again and again with small changes."""

from typing import Any, Literal

import highspy
import numpy as np

from core.arrays import Floats
from core.errors import InputError
from core.solving import Interrupted, Monitor
from core.solving.highs import quiet_highs

Basis = highspy.HighsBasis
Outcome = Literal["optimal", "infeasible", "unbounded"]
# Programs are scaled first, so this is both HiGHS's feasibility tolerance and our test for zero.
ZERO = 1e-9
ILL_CONDITIONED = (
    "The model's numbers are too far apart in size for an answer to be proved. "
    "Change its units so that they are closer."
)
_Status = highspy.HighsModelStatus
_OUTCOMES: dict[Any, Outcome] = {
    _Status.kOptimal: "optimal",
    _Status.kInfeasible: "infeasible",
    _Status.kUnbounded: "unbounded",
}
_OPTIONS = {
    "presolve": "off",
    "simplex_scale_strategy": 0,
    "primal_feasibility_tolerance": ZERO,
    "dual_feasibility_tolerance": ZERO,
}
# Tried in turn, each from a cold start, when a warm solve ends without a verdict.
_RESCUES: tuple[dict[str, Any], ...] = (
    {},
    {"simplex_strategy": 4},
    {"presolve": "on", "simplex_scale_strategy": 2},
    {"primal_feasibility_tolerance": 1e-7, "dual_feasibility_tolerance": 1e-7},
)
# With more coefficients than this, one solve may outlast the patience of someone who pressed Stop.
_LARGE = 50_000


class WarmLp:
    """Minimise cost·v, with `lower` and `upper` on each row of the matrix and then on each variable."""

    def __init__(
        self, matrix: Floats, lower: Floats, upper: Floats, cost: Floats, monitor: Monitor[Any]
    ) -> None:
        self._rows, width = matrix.shape
        self._columns = np.arange(width, dtype=np.int32)
        self._monitor = monitor
        # The stubs of highspy lack some of its methods.
        highs: Any = quiet_highs()
        self._highs = highs
        self._set(_OPTIONS)
        rows, columns = np.nonzero(matrix)
        starts = np.searchsorted(rows, np.arange(self._rows)).astype(np.int32)
        values, cut = matrix[rows, columns], self._rows
        statuses = (
            highs.addVars(width, lower[cut:], upper[cut:]),
            highs.addRows(cut, lower[:cut], upper[:cut], len(rows), starts, columns.astype(np.int32), values),
        )
        if highspy.HighsStatus.kError in statuses or highs.getNumNz() < len(rows):
            raise InputError(ILL_CONDITIONED)
        self.set_cost(cost)
        if len(rows) > _LARGE:
            highs.cbSimplexInterrupt.subscribe(lambda event: event.interrupt(monitor.should_stop()))

    def set_cost(self, cost: Floats) -> None:
        self._highs.changeColsCost(len(cost), self._columns, cost)

    def set_limits(self, position: int, lower: float, upper: float) -> None:
        if position < self._rows:
            self._highs.changeRowBounds(position, lower, upper)
        else:
            self._highs.changeColBounds(position - self._rows, lower, upper)

    def basis(self) -> Basis:
        return self._highs.getBasis()

    def solve(self, start: Basis | None = None) -> Outcome:
        """Solve from this basis, or else from the last one."""
        self._monitor.check()
        if start is not None:
            self._highs.setBasis(start)
        outcome = self._run()
        for options in _RESCUES if outcome is None else ():
            self._highs.clearSolver()
            self._set(options)
            outcome = self._run()
            self._set(_OPTIONS | {"simplex_strategy": 1})
            if outcome is not None:
                break
        if outcome is None:
            raise InputError(ILL_CONDITIONED)
        return outcome

    def values(self) -> Floats:
        return np.array(self._highs.getSolution().col_value)

    def ray(self) -> Floats:
        """After an unbounded solve, a direction without end; zeros if HiGHS has none."""
        _, found, ray = self._highs.getPrimalRay()
        return np.array(ray) if found else np.zeros(len(self._columns))

    def _run(self) -> Outcome | None:
        self._highs.run()
        status = self._highs.getModelStatus()
        if status == _Status.kInterrupt:
            raise Interrupted
        return _OUTCOMES.get(status)

    def _set(self, options: dict[str, Any]) -> None:
        for name, value in options.items():
            self._highs.setOptionValue(name, value)

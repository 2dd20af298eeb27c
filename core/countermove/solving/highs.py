"""The one way to HiGHS for a model that is solved once: in any units, and checked on the way in and out.

PuLP's own adapter drops what HiGHS refuses in silence, says "Optimal" after a time limit and gives
its bound the wrong sign when maximising, so a PuLP model only lends its numbers.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal

import highspy
import numpy as np
import pulp
from scipy.sparse import csr_array

from countermove.arrays import Floats
from countermove.solving.monitor import Monitor
from countermove.solving.scaling import (
    LinearModel,
    TooFarApart,
    in_column_units,
    in_row_units,
    narrowed,
    power_of_two,
)

MilpStatus = Literal["optimal", "stopped", "infeasible", "unbounded"]
_Model = highspy.HighsModelStatus
# The least difference in cost that HiGHS sees, and the share of the objective that we let it be.
_BLUR, _CERTAIN = 1e-6, 1e-8
# Costs are put between these if they fit. Higher up, their rounding outgrows HiGHS's tolerance.
_CHEAPEST, _DEAREST = 2.0**7, 2.0**20
_INFINITE = 1e20
_STRICT = {"mip_feasibility_tolerance": 1e-9, "primal_feasibility_tolerance": 1e-9}


@dataclass(frozen=True)
class Solution:
    """A feasible point, with its objective in the model's own sense."""

    objective: float
    columns: Floats

    def value(self, variable: pulp.LpVariable) -> float:
        return float(self.columns[variable.index])

    def chosen(self, binaries: Sequence[pulp.LpVariable]) -> tuple[int, ...]:
        """The positions in `binaries` of the variables that are 1."""
        return tuple(position for position, each in enumerate(binaries) if self.value(each) > 0.5)


@dataclass(frozen=True)
class Outcome:
    """`bound` is proved: above the optimum when maximising, below it when minimising."""

    status: MilpStatus
    best: Solution | None
    bound: float | None


OnSolution = Callable[[Solution], bool | None]


def quiet_highs() -> highspy.Highs:
    """A silent solver on one thread, which makes runs repeatable."""
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("threads", 1)
    return highs


def add_columns(highs: highspy.Highs, costs: Floats, lower: Floats, upper: Floats) -> None:
    """Add columns as they are given, unless HiGHS would take a cost for infinite or refuse a bound."""
    none = np.zeros(0, np.int32)
    costs, lower, upper = (np.asarray(each, np.float64) for each in (costs, lower, upper))
    status = highs.addCols(len(costs), costs, lower, upper, 0, none, none, np.zeros(0))
    if status == highspy.HighsStatus.kError or not np.all(np.abs(costs) < _INFINITE):
        raise TooFarApart


def add_rows(highs: highspy.Highs, matrix: csr_array, lower: Floats, upper: Floats) -> Floats:
    """Add rows, each in a unit of its own, and see that HiGHS took every coefficient. Returns the units."""
    matrix, units = in_row_units(matrix)
    wanted = highs.getNumRow() + len(units), highs.getNumNz() + matrix.nnz
    starts, columns = matrix.indptr.astype(np.int32), matrix.indices.astype(np.int32)
    highs.addRows(len(units), lower / units, upper / units, matrix.nnz, starts, columns, matrix.data)
    if (highs.getNumRow(), highs.getNumNz()) != wanted:
        raise TooFarApart
    return units


def solve_model(
    model: pulp.LpProblem,
    monitor: Monitor[Any],
    *,
    start: Mapping[pulp.LpVariable, float] | None = None,
    on_solution: OnSolution | None = None,
    on_bound: Callable[[float], None] | None = None,
    options: Mapping[str, Any] | None = None,
) -> Outcome:
    """`solve_arrays` for a PuLP model. Only variables that the model uses can be read back."""
    objective = model.objective if model.objective is not None else pulp.LpAffineExpression()
    arrays = _arrays_of(model, objective)
    return solve_arrays(
        arrays,
        monitor,
        maximise=model.sense == pulp.LpMaximize,
        constant=objective.constant,
        start={variable.index: value for variable, value in (start or {}).items()},
        on_solution=on_solution,
        on_bound=on_bound,
        options=options,
    )


def _arrays_of(model: pulp.LpProblem, objective: pulp.LpAffineExpression) -> LinearModel:
    def limits(values: list[float | None], missing: float) -> Floats:
        return np.array([missing if value is None else value for value in values], float)

    variables, rows = model.variables(), model.constraints()
    for index, variable in enumerate(variables):
        variable.index = index
    values = np.array([value for row in rows for value in row.values()], float)
    columns = np.array([variable.index for row in rows for variable in row.keys()], int)  # noqa: SIM118
    return LinearModel(
        np.array([objective.get(variable, 0.0) for variable in variables], float),
        csr_array((values, columns, np.cumsum([0, *map(len, rows)])), (len(rows), len(variables))),
        limits([row.getLb() for row in rows], -np.inf),
        limits([row.getUb() for row in rows], np.inf),
        limits([variable.lowBound for variable in variables], -np.inf),
        limits([variable.upBound for variable in variables], np.inf),
        np.array([variable.cat == pulp.LpInteger for variable in variables], bool),
    )


def solve_arrays(
    model: LinearModel,
    monitor: Monitor[Any],
    *,
    maximise: bool = False,
    constant: float = 0.0,
    start: Mapping[int, float] | None = None,
    on_solution: OnSolution | None = None,
    on_bound: Callable[[float], None] | None = None,
    options: Mapping[str, Any] | None = None,
) -> Outcome:
    """Solve an LP or MILP to a zero gap, within the monitor's time and until it is stopped.

    `start` may be partial. `on_solution` sees each feasible point found and ends the solve by
    returning True. `on_bound` sees each new proved bound. Raises `TooFarApart` rather than guess.
    """
    solver = _Solver(model, monitor, -1 if maximise else 1, constant, on_solution, on_bound)
    return solver.solve(start or {}, {"mip_rel_gap": 0.0, "mip_abs_gap": 1e-7, **(options or {})})


class _Solver:
    def __init__(
        self,
        model: LinearModel,
        monitor: Monitor[Any],
        sign: int,
        constant: float,
        on_solution: OnSolution | None,
        on_bound: Callable[[float], None] | None,
    ) -> None:
        self._monitor, self._sign, self._constant = monitor, sign, constant
        self._on_solution, self._on_bound = on_solution, on_bound
        self._satisfied, self._last_bound = False, -math.inf
        self._model, self._units = in_column_units(model)
        self._relaxed = narrowed(self._model)
        sizes = np.abs(self._model.costs[self._model.costs != 0])
        # In this unit of cost even the cheapest variable is seen clearly.
        self._finest = float(power_of_two(sizes.min(initial=np.inf) / _CHEAPEST))
        self._unit = max(self._finest, float(power_of_two(sizes.max(initial=self._finest) / _DEAREST)))

    def solve(self, start: Mapping[int, float], options: dict[str, Any]) -> Outcome:
        """Solve again while the answer breaks a row, or is made of costs too small for HiGHS to see."""
        while not self._monitor.should_stop():
            highs = self._run(start, options)
            status, info = highs.getModelStatus(), highs.getInfo()
            if status == _Model.kModelEmpty:
                status = _Model.kOptimal if self._model.allows(np.zeros(0)) else _Model.kInfeasible
            if status == _Model.kInfeasible:
                return Outcome("infeasible", None, None)
            if status in (_Model.kUnbounded, _Model.kUnboundedOrInfeasible) and self._kept_limits(highs):
                return Outcome("unbounded", None, None)
            best = self._solution(highs.getSolution().col_value)
            bound = info.mip_dual_bound if self._model.whole.any() else -math.inf
            if status in (_Model.kTimeLimit, _Model.kInterrupt, _Model.kSolutionLimit):
                found = info.primal_solution_status == highspy.SolutionStatus.kSolutionStatusFeasible
                return Outcome("stopped", best if found else None, self._bound(bound))
            if status != _Model.kOptimal or best is None:
                if options.items() >= _STRICT.items():
                    raise TooFarApart
                options |= _STRICT
                continue
            size = float(np.abs(self._model.costs * (best.columns / self._units)).sum())
            if self._is_clear(size / self._unit):
                proved = self._objective(bound * self._unit) if math.isfinite(bound) else best.objective
                return Outcome("optimal", best, proved)
            unit = float(power_of_two(size / _DEAREST)) if size else 0.0
            self._unit = unit if self._finest < unit < self._unit else self._finest
            self._last_bound = -math.inf
        return Outcome("stopped", None, None)

    def _run(self, start: Mapping[int, float], options: Mapping[str, Any]) -> highspy.Highs:
        model, highs = self._relaxed, quiet_highs()
        add_columns(highs, self._sign * model.costs / self._unit, model.lower, model.upper)
        add_rows(highs, model.matrix, model.row_lower, model.row_upper)
        highs.changeColsIntegrality(
            len(model.whole), np.arange(len(model.whole), dtype=np.int32), model.whole.astype(np.uint8)
        )
        for name, setting in {"time_limit": self._monitor.seconds_left, **options}.items():
            highs.setOptionValue(name, setting)
        if start:
            columns = np.array(list(start), np.int32)
            highs.setSolution(len(start), columns, np.array(list(start.values())) / self._units[columns])
        highs.cbMipInterrupt.subscribe(self._poll)
        if self._on_solution:
            highs.cbMipSolution.subscribe(self._found)
        highs.run()
        if highs.getModelStatus() == _Model.kUnboundedOrInfeasible:
            # Presolve cannot tell the two apart.
            highs.setOptionValue("presolve", "off")
            highs.run()
        return highs

    def _kept_limits(self, highs: highspy.Highs) -> bool:
        """Whether HiGHS had the model itself: it takes a very large limit for none."""
        model, held = self._model, highs.getLp()
        ours = np.concatenate([model.lower, model.upper, model.row_lower, model.row_upper])
        theirs = np.concatenate([held.col_lower_, held.col_upper_, held.row_lower_, held.row_upper_])
        return self._relaxed is model and np.array_equal(np.isinf(ours), np.isinf(theirs))

    def _found(self, event: Any) -> None:
        solution = self._solution(event.data_out.mip_solution)
        if solution and self._on_solution and self._on_solution(solution):
            self._satisfied = True

    def _poll(self, event: Any) -> None:
        if self._on_bound and self._last_bound < event.data_out.mip_dual_bound:
            self._last_bound = event.data_out.mip_dual_bound
            if (bound := self._bound(self._last_bound)) is not None:
                self._on_bound(bound)
        event.interrupt(self._satisfied or self._monitor.should_stop())

    def _solution(self, values: Sequence[float]) -> Solution | None:
        """HiGHS's point with its whole numbers rounded, unless that breaks a row."""
        model = self._model
        if len(values) != len(model.whole):
            return None
        point = np.clip(np.where(model.whole, np.round(values), values), model.lower, model.upper)
        if not model.allows(point):
            return None
        return Solution(float(model.costs @ point) + self._constant, point * self._units)

    def _is_clear(self, size: float) -> bool:
        """Whether an objective of this size, as HiGHS counts it, dwarfs what HiGHS may overlook."""
        if self._unit == self._finest:
            return True
        model, costs = self._model, np.abs(self._model.costs) / self._unit
        unseen = (costs > 0) & (costs < 10 * _BLUR)
        return bool(abs(size) * _CERTAIN >= _BLUR + costs[unseen] @ (model.upper - model.lower)[unseen])

    def _bound(self, bound: float) -> float | None:
        return self._objective(bound * self._unit) if math.isfinite(bound) and self._is_clear(bound) else None

    def _objective(self, cost: float) -> float:
        return self._sign * cost + self._constant

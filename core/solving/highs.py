"""The one adapter from PuLP models to HiGHS.

PuLP's own status says "Optimal" after a time limit and its bound has the wrong sign when
maximising, so both are read from HiGHS here.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal

import highspy
import numpy as np
import pulp

from core.arrays import Floats
from core.solving.monitor import Monitor

MilpStatus = Literal["optimal", "stopped", "infeasible", "unbounded"]
_Model = highspy.HighsModelStatus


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


def quiet_highs() -> highspy.Highs:
    """A silent solver on one thread, which makes runs repeatable."""
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("threads", 1)
    return highs


def solve_model(
    model: pulp.LpProblem,
    monitor: Monitor[Any],
    *,
    start: Mapping[pulp.LpVariable, float] | None = None,
    on_solution: Callable[[Solution], bool | None] | None = None,
    on_bound: Callable[[float], None] | None = None,
    options: Mapping[str, Any] | None = None,
) -> Outcome:
    """Solve an LP or MILP to a zero gap, within the monitor's time and until it is stopped.

    `start` may be partial. `on_solution` sees each feasible point found and ends the solve by
    returning True. `on_bound` sees each new proved bound. Only variables that the model uses
    can be read back.
    """
    sign = -1 if model.sense == pulp.LpMaximize else 1
    if model.objective is None:
        model.setObjective(pulp.LpAffineExpression())
    constant = model.objective.constant
    highs = model.solverModel = quiet_highs()
    pulp.HiGHS(msg=False).buildSolverModel(model)
    if monitor.should_stop():
        return Outcome("stopped", None, None)
    defaults = {"mip_rel_gap": 0.0, "mip_abs_gap": 1e-7, "time_limit": monitor.seconds_left}
    for name, setting in (defaults | dict(options or {})).items():
        highs.setOptionValue(name, setting)
    if start:
        columns = np.array([variable.index for variable in start], np.int32)
        highs.setSolution(len(start), columns, np.array(list(start.values()), float))

    satisfied, last_bound = False, -math.inf

    def found(event: Any) -> None:
        nonlocal satisfied
        objective = sign * event.data_out.objective_function_value + constant
        if on_solution and on_solution(Solution(objective, np.array(event.data_out.mip_solution))):
            satisfied = True

    def poll(event: Any) -> None:
        nonlocal last_bound
        if on_bound and last_bound < event.data_out.mip_dual_bound < math.inf:
            last_bound = event.data_out.mip_dual_bound
            on_bound(sign * last_bound + constant)
        event.interrupt(satisfied or monitor.should_stop())

    highs.cbMipInterrupt.subscribe(poll)
    if on_solution:
        highs.cbMipSolution.subscribe(found)
    highs.run()
    if highs.getModelStatus() == _Model.kUnboundedOrInfeasible:
        # Presolve cannot tell the two apart.
        highs.setOptionValue("presolve", "off")
        highs.run()
    return _outcome(highs, sign, constant, bool(model.isMIP()))


def _outcome(highs: highspy.Highs, sign: int, constant: float, is_mip: bool) -> Outcome:
    status, info = highs.getModelStatus(), highs.getInfo()
    if status == _Model.kModelEmpty:
        return Outcome("optimal", Solution(constant, np.zeros(0)), constant)
    if status == _Model.kInfeasible:
        return Outcome("infeasible", None, None)
    if status in (_Model.kUnbounded, _Model.kUnboundedOrInfeasible):
        return Outcome("unbounded", None, None)
    if status not in (_Model.kOptimal, _Model.kTimeLimit, _Model.kInterrupt, _Model.kSolutionLimit):
        raise RuntimeError(f"HiGHS ended with: {highs.modelStatusToString(status)}")
    best = None
    if info.primal_solution_status == highspy.SolutionStatus.kSolutionStatusFeasible:
        objective = sign * info.objective_function_value + constant
        best = Solution(objective, np.array(highs.getSolution().col_value))
    bound = None
    if is_mip and math.isfinite(info.mip_dual_bound):
        bound = sign * info.mip_dual_bound + constant
    elif status == _Model.kOptimal and best:
        bound = best.objective
    return Outcome("optimal" if status == _Model.kOptimal else "stopped", best, bound)

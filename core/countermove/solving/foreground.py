"""A solve that its caller waits for, as a command or a notebook does. An interrupt is Stop."""

from collections.abc import Callable
from typing import Any

from countermove.errors import InputError, SolverFailed
from countermove.network import Network
from countermove.solving.execution import Execution, Report
from countermove.solving.problem import Problem, Solved
from countermove.solving.result import Result
from countermove.solving.settings import SolverSettings

_REPORT_SECONDS = 0.1

Solve = Callable[[Problem[Any, Any], Network, SolverSettings], Solved[Any, Any]]


def solve_and_wait(
    problem: Problem[Any, Any], network: Network, settings: SolverSettings, show: Callable[[Report], None]
) -> tuple[Solved[Any, Any], bool]:
    """`show` hears of the run while it goes on. Also gives whether the solver's thread has ended.

    A solver in native code may heed neither Stop nor its limit. It is left running; its best so far stands.
    """
    execution = Execution(problem.solve, (network, settings), settings.time_limit)
    while True:
        try:
            report = execution.wait(_REPORT_SECONDS)
            if report.finished or execution.overdue:
                break
            show(report)
        except KeyboardInterrupt:
            execution.stop()
    if report.refusal is not None:
        raise InputError(report.refusal)
    if report.error:
        raise SolverFailed(report.error)
    result = (report if report.finished else report.cut_short()).progress.best
    return Solved(network, settings, result or Result.empty(settings.method, report.seconds)), report.finished

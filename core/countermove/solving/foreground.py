"""A solve that its caller waits for, as a command or a notebook does. An interrupt is Stop."""

from collections.abc import Callable
from functools import partial
from typing import Any

from countermove.errors import InputError, SolverFailed
from countermove.network import Network
from countermove.solving.execution import Execution, Report, Task
from countermove.solving.problem import Problem, Solved
from countermove.solving.result import Result
from countermove.solving.settings import SolverSettings

_REPORT_SECONDS = 0.1

Solve = Callable[[Problem[Any, Any], Network, SolverSettings], Solved[Any, Any]]


def solve_and_wait(
    problem: Problem[Any, Any], network: Network, settings: SolverSettings, show: Callable[[Report], None]
) -> tuple[Solved[Any, Any], bool]:
    """As `wait_for`, for a solve."""
    report, has_ended = wait_for(partial(problem.solve, network, settings), settings.time_limit, show)
    result = report.progress.best or Result.empty(settings.method, report.seconds)
    return Solved(network, settings, result), has_ended


def wait_for(task: Task, time_limit: float | None, show: Callable[[Report], None]) -> tuple[Report, bool]:
    """`show` hears of the run while it goes on. Also gives whether the task's thread has ended.

    A solver in native code may heed neither Stop nor its limit. It is left running; its best so far stands.
    """
    execution = Execution(task, (), time_limit)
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
    return (report if report.finished else report.cut_short()), report.finished

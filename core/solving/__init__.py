"""What every solver shares: results, progress, the stop signal and the description of a problem."""

from core.solving.monitor import Interrupted, Monitor, OnProgress, Progress, Stop
from core.solving.problem import Method, Problem, Solved, SolverSettings, method_named
from core.solving.result import Result, Status, TracePoint

__all__ = [
    "Interrupted",
    "Method",
    "Monitor",
    "OnProgress",
    "Problem",
    "Progress",
    "Result",
    "Solved",
    "SolverSettings",
    "Status",
    "Stop",
    "TracePoint",
    "method_named",
]

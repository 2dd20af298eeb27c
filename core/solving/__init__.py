"""What every solver shares: results, progress, the stop signal and the description of a problem."""

from core.solving.monitor import Interrupted, Monitor, OnProgress, Progress, Stop
from core.solving.problem import Example, Method, Problem, Solved, method_named
from core.solving.result import Result, Status, Step, TracePoint
from core.solving.settings import EXPERT, SolverSettings, setting

__all__ = [
    "EXPERT",
    "Example",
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
    "Step",
    "Stop",
    "TracePoint",
    "method_named",
    "setting",
]

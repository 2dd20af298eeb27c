"""What every solver shares: results, progress, the stop signal and the description of a problem."""

from countermove.solving.monitor import Interrupted, Monitor, OnProgress, Progress, Stop
from countermove.solving.problem import Example, Method, Problem, Solved, method_named
from countermove.solving.result import Result, Status, Step, TracePoint
from countermove.solving.settings import EXPERT, SolverSettings, setting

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

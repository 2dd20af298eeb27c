"""A result in a manager's words. Everything here is plain text, escaped where it is shown.

Each problem's package under `figures` offers `story(solved)`, `picture(solved)` and `tables(solved)`.
They are called only for results that hold a decision, or are infeasible or unbounded.
"""

from dataclasses import dataclass
from importlib import import_module
from typing import Any

import plotly.graph_objects as go

from core.solving import Result, Solved
from core.tables import Table
from core.text import duration, number, percent


@dataclass(frozen=True)
class KeyFigure:
    label: str
    value: str
    help: str = ""


@dataclass(frozen=True)
class Story:
    question: str
    sentence: str
    figures: tuple[KeyFigure, ...] = ()
    assumptions: tuple[str, ...] = ()


def has_answer(result: Result[Any]) -> bool:
    return result.decision is not None or result.status in ("infeasible", "unbounded")


def story_of(problem: str, solved: Solved[Any, Any]) -> Story:
    if not has_answer(solved.result):
        return Story("", "The run ended before it found an answer. Allow more time, or try another method.")
    return import_module(f"figures.{problem}").story(solved)


def picture_of(problem: str, solved: Solved[Any, Any]) -> go.Figure | None:
    return import_module(f"figures.{problem}").picture(solved) if has_answer(solved.result) else None


def tables_of(problem: str, solved: Solved[Any, Any]) -> list[Table]:
    return import_module(f"figures.{problem}").tables(solved) if has_answer(solved.result) else []


def bounds_in_words(result: Result[Any]) -> str:
    low, high = result.lower_bound, result.upper_bound
    if low is not None and high is not None:
        return (
            f"The optimum lies between {number(low)} and {number(high)} (gap {percent(result.gap or 0, 1)})."
        )
    if low is not None:
        return f"The optimum is at least {number(low)}."
    return "No bound is proved." if high is None else f"The optimum is at most {number(high)}."


def status_line(result: Result[Any]) -> str:
    took = f"{duration(result.seconds)} ({result.method})"
    if result.status == "stopped":
        return f"Stopped after {took} with the best answer so far. {bounds_in_words(result)}"
    if result.status == "heuristic":
        return f"Found in {took}, not proved best. {bounds_in_words(result)}"
    return f"Proved {result.status} in {took}."

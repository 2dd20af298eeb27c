"""Runs a solve for a command and prints its result."""

import json
import math
import os
import shutil
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from countermove.errors import InputError
from countermove.network import Network
from countermove.solving import Problem, Result, Solved, SolverSettings
from countermove.solving.execution import Execution, Report
from countermove.text import duration, number, percent

# A run with no time limit says that it goes on after this long, then each time that its age has tripled.
LONG_SECONDS = 20.0

Solve = Callable[[Problem[Any, Any], Network, SolverSettings], Solved[Any, Any]]


def solve_and_print(
    problem: Problem[Any, Any], network: Network, settings: SolverSettings, as_json: bool
) -> None:
    with solving(as_json) as solve:
        solved = solve(problem, network, settings)
        if as_json:
            print(json.dumps(fields_of(problem, solved)))
        else:
            print_summary(problem, solved)


@contextmanager
def solving(quiet: bool) -> Iterator[Solve]:
    """Gives a function that solves within the time limit. Print inside the block: it may end the process."""
    stuck = False

    def solve(problem: Problem[Any, Any], network: Network, settings: SolverSettings) -> Solved[Any, Any]:
        nonlocal stuck
        problem.require_no_doubt(network, settings)
        execution = Execution(problem.run, (network, settings), settings.time_limit)
        report = _follow(execution, sys.stderr.isatty() and not quiet, settings.time_limit is None)
        if report.bad_input:
            raise InputError(report.error)
        if report.error:
            sys.exit(f"countermove: {report.error}")
        stuck |= not report.finished
        result = (report if report.finished else report.cut_short()).progress.best
        result = result or Result.empty(settings.method, report.seconds)
        return Solved(network, settings, result)

    yield solve
    if stuck:
        # A solver is still in native code, which only the end of the process stops.
        sys.stdout.flush()
        os._exit(0)


def fields_of(problem: Problem[Any, Any], solved: Solved[Any, Any]) -> dict[str, Any]:
    used = problem.used(solved.network, solved.settings)
    notes = dict.fromkeys((*solved.network.notes, *used.warnings, *solved.result.notes))
    return solved.result.to_json() | {"notes": list(notes), "used": used.roles}


def print_summary(problem: Problem[Any, Any], solved: Solved[Any, Any]) -> None:
    from countermove.figures.catalogue import view_of
    from countermove.figures.story import status_line

    story = view_of(problem.name).story(solved)
    used = problem.used(solved.network, solved.settings)
    print(story.sentence)
    for figure in story.figures:
        print(f"  {figure.label}: {figure.value}")
    print(status_line(solved.result, view_of(problem.name).display_unit_of(solved)))
    if story.advice:
        print(story.advice.words)
    if used.line:
        print(f"{used.line}.")
    for warning in used.warnings:
        print(f"Warning: {warning}")
    for note in dict.fromkeys((*solved.network.notes, *solved.result.notes)):
        if note not in used.warnings:
            print(f"Note: {note}")


def _follow(execution: Execution, show: bool, endless: bool) -> Report:
    """Wait for the end. Ctrl-C is Stop: the best answer so far is kept."""
    remind_at, width = LONG_SECONDS if endless else math.inf, 0
    while True:
        try:
            report = execution.wait(0.1)
        except KeyboardInterrupt:
            execution.stop()
            continue
        ended = report.finished or execution.overdue
        due = not ended and report.seconds >= remind_at
        if show:
            # Spaces rub out the last line: older Windows consoles print escape codes as they are.
            line = "" if ended or due else _progress_line(report)[: shutil.get_terminal_size().columns - 1]
            print(line.ljust(width), end="\r", file=sys.stderr, flush=True)
            width = len(line)
        if due:
            print(_reminder(report), file=sys.stderr, flush=True)
            remind_at = 3 * report.seconds
        if ended:
            return report


def _reminder(report: Report) -> str:
    best = report.progress.best
    if best is None or best.gap is None:
        state = "No gap is known yet"
    else:
        state = f"The gap is {percent(best.gap, 2)} ({_bounds(best)})"
    return (
        f"countermove: still running after {duration(report.seconds)}, with no time limit. {state}. "
        "Ctrl-C stops it and prints the best answer so far; --time-limit SECONDS sets a limit."
    )


def _bounds(result: Result[Any]) -> str:
    return f"bounds {number(result.lower_bound)} to {number(result.upper_bound)}"


def _progress_line(report: Report) -> str:
    if report.compiling:
        return "Compiling the solver; this happens once."
    best = report.progress.best
    return f"{duration(report.seconds)}  {_bounds(best) if best else ''}  {report.progress.message}"

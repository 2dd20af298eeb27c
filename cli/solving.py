"""Runs a solve for a command and prints its result."""

import json
import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from core.errors import InputError
from core.network import Network
from core.solving import Problem, Result, Solved, SolverSettings
from core.solving.execution import Execution, Report
from core.text import duration, number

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
        execution = Execution(problem.run, (network, settings), settings.time_limit)
        report = _follow(execution, show=sys.stderr.isatty() and not quiet)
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
    from figures.catalogue import view_of
    from figures.story import status_line

    story = view_of(problem.name).story(solved)
    used = problem.used(solved.network, solved.settings)
    print(story.sentence)
    for figure in story.figures:
        print(f"  {figure.label}: {figure.value}")
    print(status_line(solved.result))
    if used.line:
        print(f"{used.line}.")
    for warning in used.warnings:
        print(f"Warning: {warning}")
    for note in dict.fromkeys((*solved.network.notes, *solved.result.notes)):
        if note not in used.warnings:
            print(f"Note: {note}")


def _follow(execution: Execution, show: bool) -> Report:
    """Wait for the end. Ctrl-C is Stop: the best answer so far is kept."""
    while True:
        try:
            report = execution.wait(0.1)
        except KeyboardInterrupt:
            execution.stop()
            continue
        ended = report.finished or execution.overdue
        if show:
            print("\r\x1b[K" + ("" if ended else _progress_line(report)), end="", file=sys.stderr, flush=True)
        if ended:
            return report


def _progress_line(report: Report) -> str:
    if report.compiling:
        return "Compiling the solver; this happens once."
    best = report.progress.best
    bounds = f"bounds {number(best.lower_bound)} to {number(best.upper_bound)}" if best else ""
    return f"{duration(report.seconds)}  {bounds}  {report.progress.message}"

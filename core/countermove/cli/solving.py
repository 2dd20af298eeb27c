"""Runs a solve for a command and prints its result."""

import json
import math
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from countermove.api.progress import TerminalLine, bounds_so_far, progress_line
from countermove.cli.wording import flag_spelling
from countermove.network import Network
from countermove.solving import Problem, Solved, SolverSettings
from countermove.solving.execution import Report
from countermove.solving.foreground import Solve, solve_and_wait
from countermove.solving.problem import json_of
from countermove.text import duration, percent

# A run with no time limit says that it goes on after this long, then each time that its age has tripled.
LONG_SECONDS = 20.0


def solve_and_print(
    problem: Problem[Any, Any], network: Network, settings: SolverSettings, as_json: bool
) -> None:
    with solving(as_json) as solve:
        solved = solve(problem, network, settings)
        if as_json:
            print(json.dumps(json_of(problem, solved, flag_spelling)))
        else:
            print_summary(problem.name, solved)


@contextmanager
def solving(quiet: bool) -> Iterator[Solve]:
    """Gives a function that solves within the time limit. Print inside the block: it may end the process."""
    is_stuck = False

    def solve(problem: Problem[Any, Any], network: Network, settings: SolverSettings) -> Solved[Any, Any]:
        nonlocal is_stuck
        line, remind_at = TerminalLine(), LONG_SECONDS if settings.time_limit is None else math.inf

        def show(report: Report) -> None:
            nonlocal remind_at
            if report.seconds >= remind_at:
                line.clear()
                print(_reminder(report), file=sys.stderr, flush=True)
                remind_at = 3 * report.seconds
            elif not quiet:
                line.show(progress_line(report))

        try:
            solved, has_ended = solve_and_wait(problem, network, settings, show)
        finally:
            line.clear()
        is_stuck |= not has_ended
        return solved

    yield solve
    if is_stuck:
        # A solver is still in native code, which only the end of the process stops.
        sys.stdout.flush()
        os._exit(0)


def print_summary(page: str, solved: Solved[Any, Any]) -> None:
    from countermove.figures.catalogue import view_of
    from countermove.figures.summary import summary_lines

    print("\n".join(summary_lines(view_of(page), solved, flag_spelling)))


def _reminder(report: Report) -> str:
    best = report.progress.best
    if best is None or best.gap is None:
        state = "No gap is known yet"
    else:
        state = f"The gap is {percent(best.gap, 2)} ({bounds_so_far(best)})"
    return (
        f"countermove: still running after {duration(report.seconds)}, with no time limit. {state}. "
        "Ctrl-C stops it and prints the best answer so far; --time-limit SECONDS sets a limit."
    )

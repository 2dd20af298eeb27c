"""Runs a solve for a command and prints its result."""

import json
import math
import os
import sys
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

from countermove.api.progress import TerminalLine, bounds_so_far, progress_line
from countermove.cli.follow_ups import KEYWORDS
from countermove.cli.wording import flag_spelling
from countermove.network import Network
from countermove.solving import Problem, Solved, SolverSettings
from countermove.solving.execution import Report, Task
from countermove.solving.foreground import Solve, solve_and_wait, wait_for
from countermove.solving.problem import json_of
from countermove.text import duration, percent

# A run with no time limit says that it goes on after this long, then each time that its age has tripled.
LONG_SECONDS = 20.0


def solve_and_print(
    problem: Problem[Any, Any],
    network: Network,
    settings: SolverSettings,
    as_json: bool,
    flags: Mapping[str, Any] | None = None,
) -> None:
    keywords = {name: (flags or {}).get(name) for name in KEYWORDS}
    follow_up = _follow_up(problem, network, settings, keywords, as_json)
    with solving(as_json) as solve:
        solved = solve(problem, network, settings)
        if not as_json:
            print_summary(problem.name, solved)
        fields, lines = follow_up(solved)
        if as_json:
            print(json.dumps(json_of(problem, solved, flag_spelling) | dict(fields)))
        elif lines:
            print("\n".join(lines))


def _follow_up(
    problem: Problem[Any, Any],
    network: Network,
    settings: SolverSettings,
    keywords: Mapping[str, Any],
    quiet: bool,
) -> Callable[[Solved[Any, Any]], tuple[Mapping[str, Any], Sequence[str]]]:
    """Checks what is asked. Gives a function that answers it, as fields for the JSON and as lines."""
    if all(value is None for value in keywords.values()):
        return lambda _: ({}, ())
    # The figures take a while to load.
    from countermove.api.follow_ups import answer, asked_in
    from countermove.figures.catalogue import view_of

    view, line = view_of(problem.name), TerminalLine()
    asked = asked_in(view, network, settings, keywords)

    def wait(task: Task) -> Any:
        try:
            last, _ = wait_for(task, None, lambda report: None if quiet else line.show(progress_line(report)))
        finally:
            line.clear()
        return last.progress.best

    def follow_up(solved: Solved[Any, Any]) -> tuple[Mapping[str, Any], Sequence[str]]:
        answered = answer(view, solved, asked, wait)
        return answered.fields, answered.lines

    return follow_up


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

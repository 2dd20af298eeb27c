"""A sweep of 20 points and 100 draws on each page's example, beside the same solves made one by one."""

import os
import pickle
import subprocess
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import psutil

from benchmarks.harness import megabytes_in_use, table, timed, times_as_fast
from countermove.arrays import Floats
from countermove.errors import InputError
from countermove.figures.catalogue import ENTRIES, view_of
from countermove.network import Network
from countermove.reading.samples import load_sample
from countermove.solving import Solved
from countermove.solving.lanes import Workers
from countermove.solving.plans import Plans, Span
from countermove.solving.pool import WorkerPool
from countermove.solving.sweeps import sweep
from countermove.solving.variation import drawn, vary
from countermove.text import duration

TITLE = "Sweeps and varied data"
POINTS, DRAWS, ERROR = 20, 100, 0.3
# By page: the setting and its range. A bilevel model's is its first row.
SWEPT = {
    "competitive": ("follower_budget", 0, 4.75),
    "influence": ("probability", 0.11, 0.3),
    "fortification": ("penalty", 500, 5250),
    "backup": ("failure", 0, 0.95),
    "bilevel": ("", 0, 19),
}


def _processor_seconds() -> float:
    process = psutil.Process()
    return sum(sum(each.cpu_times()[:4]) for each in (process, *process.children()))


def _clocked(function: Callable[..., Any], *arguments: Any) -> tuple[Any, Floats]:
    """Also the seconds by the clock, and those of this process's and its workers' processors."""
    before = _processor_seconds()
    value, seconds = timed(function, *arguments)
    return value, np.array([seconds, max(_processor_seconds() - before, 0.01)])


def _one_by_one(plans: Plans[Any, Any], first: Solved[Any, Any], questions: Sequence[bytes]) -> None:
    """As a user would: each question is solved from its data, and the plan is scored there."""
    for network, settings in map(pickle.loads, questions):
        result = plans.problem.solve(network, settings)
        with suppress(InputError):
            plans.score(network, settings, first.result.decision, result, None)


def _started_cold(plans: Plans[Any, Any], questions: Sequence[tuple[Network, Any]]) -> Floats:
    """The seconds that a new process for each would take, going by a few of them."""
    script = "import pickle, sys; plans, *asked = pickle.load(sys.stdin.buffer); plans.problem.solve(*asked)"
    run = partial(subprocess.run, [sys.executable, "-c", script], check=True)
    sample = [pickle.dumps((plans, *each)) for each in questions[:: len(questions) // 2]]
    return len(questions) * np.mean([_clocked(partial(run, input=each))[1] for each in sample], axis=0)


def _compare(page: str, pool: WorkerPool) -> list[tuple[str, Floats, Floats, Floats]]:
    plans = view_of(page).plans
    problem = plans.problem
    network = load_sample(problem.opening.sample) if problem.samples else Network()
    settings = problem.adapt(network, problem.opening.settings)
    first = Solved(network, settings, problem.solve(network, settings))
    dials, (name, low, high) = plans.dials(network, settings), SWEPT[page]
    name = name or next(iter(dials))
    span = Span(name, tuple(np.linspace(low, high, POINTS).tolist()))
    errors = ((next(iter(plans.columns(network, settings))), ERROR),)
    # A server's workers have loaded their solvers.
    for job in [pool.submit(problem.solve, network, settings) for _ in range(pool.size)]:
        job.wait()
    swept, sweeping = _clocked(sweep, plans, first, [span], Workers(pool))
    _, varying = _clocked(vary, plans, first, errors, DRAWS, Workers(pool))
    points = [(replace(network), each.settings) for each in swept.points if each.result]
    draws = [drawn(plans, first, errors, number) for number in range(DRAWS)]
    return [
        (
            what,
            ours,
            _clocked(_one_by_one, plans, first, list(map(pickle.dumps, each)))[1],
            _started_cold(plans, each),
        )
        for what, ours, each in ((dials[name].label, sweeping, points), (errors[0][0], varying, draws))
    ]


def _in_words(seconds: Floats) -> str:
    return f"{duration(seconds[0])} ({duration(seconds[1])})"


def run(_: Path) -> Iterator[str]:
    pool = WorkerPool(3)
    try:
        found = {page: _compare(page, pool) for page in ENTRIES}
        megabytes = megabytes_in_use(psutil.Process())
    finally:
        pool.close()
    yield (
        f"Each page's example, swept over {POINTS} values and with one column {ERROR:.0%} off in {DRAWS} "
        "draws, on a server's three workers. Beside them are the same solves and scores made one after "
        "another in a running process, each from a fresh copy of the data; and the solves alone in a new "
        "process each, estimated from two or three. Processor time is in brackets. "
        f"The load average was {os.getloadavg()[0]:.1f}."
    )
    rows = [
        (ENTRIES[page].title, f"{verb} {what.lower().replace('_', ' ')}", *map(_in_words, seconds))
        for page, both in found.items()
        for verb, (what, *seconds) in zip(("Sweep", "Vary"), both, strict=True)
    ]
    yield table(("Page", "Question", "Ours", "In a running process", "Started cold"), rows)
    ours, *others = np.array([each[1:] for both in found.values() for each in both]).transpose(1, 2, 0)
    warm, cold = ([times_as_fast(*pair) for pair in zip(ours, other, strict=True)] for other in others)
    yield (
        f"The aim is 3 times as fast. Against solves started cold it is {cold[0]:.1f} ({cold[1]:.1f}), and "
        f"against a running process {warm[0]:.1f} ({warm[1]:.1f}). All four processes then hold "
        f"{megabytes:,.0f} MB."
        " The gain is from warm workers: neighbouring solves share little more than a placement."
    )

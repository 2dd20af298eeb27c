"""The share of each method's time that goes on recording its bounds and steps."""

import signal
import time
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from types import FrameType
from typing import Any

from benchmarks.harness import table
from benchmarks.stopping import large_case
from countermove.figures.catalogue import ENTRIES, view_of
from countermove.network import Network
from countermove.reading.samples import load_sample
from countermove.solving import Problem
from countermove.text import percent

TITLE = "Recording a proof"
SECONDS = 1.5
_INTERVAL = 0.001


def _is_recording(frame: FrameType | None) -> bool:
    """A `Reporter.offer` scores the answer, which a solver would do anyway."""
    while frame is not None and frame.f_code.co_name != "offer":
        if frame.f_code.co_name.lstrip("_") == "record" or Path(frame.f_code.co_filename).name == "steps.py":
            return True
        frame = frame.f_back
    return False


def _share(problem: Problem[Any, Any], network: Network, settings: Any) -> float:
    spent = {True: 0.0, False: 0.0}
    last = time.process_time()

    def sample(_: int, frame: FrameType | None) -> None:
        # A compiled loop holds signals back, so a sample stands for all the time since the last.
        nonlocal last
        now = time.process_time()
        spent[_is_recording(frame)] += now - last
        last = now

    signal.signal(signal.SIGPROF, sample)
    signal.setitimer(signal.ITIMER_PROF, _INTERVAL, _INTERVAL)
    try:
        while sum(spent.values()) < SECONDS / 2:
            problem.solve(network, settings)
    finally:
        signal.setitimer(signal.ITIMER_PROF, 0)
    return spent[True] / sum(spent.values())


def run(_: Path) -> Iterator[str]:
    rows = []
    for name, entry in ENTRIES.items():
        problem, shares = view_of(name).problem, {}
        for method in problem.methods:
            network, fields = large_case(name, method)
            settings = replace(problem.implied.settings, method=method, time_limit=SECONDS, **fields)
            # Compiling would pass for solving.
            problem.solve(network, replace(settings, time_limit=SECONDS / 3))
            shares[method] = _share(problem, network, settings)
        most, opening = max(shares, key=shares.__getitem__), problem.opening
        small = load_sample(opening.sample) if opening.sample else Network()
        problem.solve(small, opening.settings)
        columns = (_share(problem, small, opening.settings), shares["exact"], shares[most])
        rows.append([entry.title, *(percent(each, 1) for each in columns), f"`{most}`"])
    yield (
        f"Each method runs for up to {SECONDS} s on the large problem of the Stop benchmark, and `exact` "
        "also on the page's example. A sampling profiler gives the share of its processor time that is "
        "spent describing and keeping steps and bounds. It needs Linux or macOS."
    )
    yield table(("Problem", "Example, `exact`", "Large, `exact`", "Large, the most", "In"), rows)

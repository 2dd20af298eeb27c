"""Harder published programs: what `exact` proves in a short time, beside the published times."""

import csv
import math
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

from benchmarks.harness import proofs, table, use_processor_time, with_peak_memory
from countermove.problems.bilevel.formats import parse, read_path
from countermove.problems.bilevel.generator import random_program
from countermove.problems.bilevel.problem import search
from countermove.solving import Monitor, Progress, Result
from countermove.text import duration, number

CAP_SECONDS = 20
# Each heading, with the columns of published.csv of which it shows the fastest.
PUBLISHED = {
    "MibS": ("mibs_s",),
    "Fischetti et al.": ("fischetti_general_s", "fischetti_interdiction_s"),
    "Weninger and Fukasawa": ("weninger_fukasawa_16_threads_s",),
}


def against_published(data: Path) -> Iterator[str]:
    folder = data / "bilevel/hard"
    rows, results, firsts, peaks = [], {}, [], []
    for entry in csv.DictReader((folder / "published.csv").read_text("utf-8").splitlines()):
        name, optimum = entry["file"].partition(".mps")[0], float(entry["optimum"])
        (result, first), megabytes = with_peak_memory(_solve, folder / entry["file"])
        low, high = result.lower_bound, result.upper_bound
        margin = 1e-6 * (1 + abs(optimum))
        if (low is not None and low > optimum + margin) or (high is not None and high < optimum - margin):
            raise RuntimeError(f"{name}: exact gives {low} to {high}, and {optimum} is published")
        results[name] = result
        firsts.append(first)
        peaks.append(megabytes)
        ours = (
            (number(result.value), duration(result.seconds))
            if result.status == "optimal"
            else (f"{number(low)} to {number(high)}", "unproved")
        )
        published = (_fastest([entry[column] for column in columns]) for columns in PUBLISHED.values())
        rows.append([name, *ours, _time_or_never(first), f"{megabytes:,.0f}", *published])
    yield (
        f"Each file gets {CAP_SECONDS} s in a fresh process, once it has been read. Our limit and times are "
        "processor time, on a busy machine. No bound contradicts a published optimum. The last three columns "
        "are published seconds **from other machines**, most with a limit of an hour: for MibS; for the "
        "faster of the general and the interdiction method of Fischetti, Ljubić, Monaci and Sinnl, on CPLEX; "
        "and for Weninger and Fukasawa, on 16 threads."
    )
    yield table(("File", "Optimum", "`exact`", "First answer", "Peak, MB", *PUBLISHED), rows)
    yield (
        f"{proofs(results)} The slowest first answer takes {_time_or_never(max(firsts))}, and the highest "
        f"peak is {max(peaks):,.0f} MB."
    )


def _solve(path: Path) -> tuple[Result[Any], float]:
    """The result without its details, and the seconds to its first answer."""
    program, first = parse(read_path(path)), math.inf

    def note_answer(progress: Progress) -> None:
        nonlocal first
        if progress.best.decision is not None:
            first = min(first, progress.best.seconds)

    use_processor_time()
    # Starting the compiler is not charged.
    search(random_program(6, 1, 3), Monitor("exact"))
    result = search(program, Monitor("exact", CAP_SECONDS, note_answer))
    return replace(result, decision=None, trace=(), steps=()), first


def _time_or_never(seconds: float) -> str:
    return duration(seconds) if seconds < math.inf else f"over {CAP_SECONDS} s"


def _fastest(cells: list[str]) -> str:
    times = [float(cell) for cell in cells if cell and not cell.startswith("unproved")]
    return number(min(times)) if times else "unproved" * any(cells)

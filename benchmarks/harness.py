"""What the benchmarks share."""

import multiprocessing
import os
import platform
import re
import statistics
import sys
import time
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any, TypeVar

import psutil

from countermove.solving import Result
from countermove.solving.clock import CLOCK
from countermove.text import duration, percent

Value = TypeVar("Value")
# A heading, and what measures it, given the data folder.
Part = tuple[str, Callable[[Path], Iterable[str]]]


class NotRun(Exception):
    """Raised by a part that lacks what it needs, with the remedy. What is recorded for it stays."""


def hardware() -> str:
    info = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.*)", info.read_text()) if info.exists() else None
    processor = model[1] if model else platform.machine()
    return f"{processor}, {os.cpu_count()} cores, {platform.system()}, Python {platform.python_version()}"


def table(columns: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = [columns, ["---"] * len(columns), *rows]
    return "\n".join("| " + " | ".join(map(str, line)) + " |" for line in lines)


def span(values: Collection[float], write: Callable[[float], str] = duration) -> str:
    """From the least to the greatest, or one figure if they read the same."""
    least, greatest = write(min(values)), write(max(values))
    return least if least == greatest else f"{least} to {greatest}"


def proofs(results: Mapping[str, Result[Any]]) -> str:
    """Sums up runs of `exact`, given by case, and names every case that ends without a proof."""
    seconds = [result.seconds for result in results.values() if result.status == "optimal"]
    slowest = f", the slowest in {duration(max(seconds))}" if seconds else ""
    unproved = "; ".join(
        f"{case} ({'no bound' if result.gap is None else f'gap {percent(result.gap, 2)}'} "
        f"after {duration(result.seconds)})"
        for case, result in results.items()
        if result.status != "optimal"
    )
    proved = f"`exact` proves {len(seconds)} of {len(results)}{slowest}."
    return f"{proved} **Not proved:** {unproved}." if unproved else proved


def geometric_mean(values: Iterable[float]) -> float:
    """The one way to sum up ratios: in a ratio of totals, the slowest case would decide."""
    return statistics.geometric_mean(values)


def times_as_fast(ours: Iterable[float], theirs: Iterable[float]) -> float:
    """From the seconds that each case took us and the baseline, in the same order."""
    return geometric_mean(other / own for own, other in zip(ours, theirs, strict=True))


def timed(function: Callable[..., Value], *arguments: Any) -> tuple[Value, float]:
    started = time.perf_counter()
    return function(*arguments), time.perf_counter() - started


def use_processor_time() -> None:
    """For this process's limits and solve times, so that other work on the machine does not count."""
    CLOCK.source = time.process_time


def with_peak_memory(function: Callable[..., Value], *arguments: Any) -> tuple[Value, float]:
    """Call a module-level function in a fresh process; also give that process's peak in megabytes."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(_measured, function, arguments).result()


def _measured(function: Callable[..., Value], arguments: tuple[Any, ...]) -> tuple[Value, float]:
    return function(*arguments), _peak_bytes() / 2**20


def _peak_bytes() -> int:
    if sys.platform == "win32":
        return psutil.Process().memory_info().peak_wset
    if sys.platform == "linux":
        # Here `getrusage` would report the parent's peak if that were higher.
        return 1024 * int(Path("/proc/self/status").read_text().partition("VmHWM:")[2].split()[0])
    import resource

    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss


def megabytes_in_use(process: psutil.Process) -> float:
    """What a running server and its workers hold now."""
    return sum(each.memory_info().rss for each in (process, *process.children(recursive=True))) / 2**20

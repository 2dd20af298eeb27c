"""What the benchmarks share."""

import multiprocessing
import os
import platform
import re
import time
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any, TypeVar

Value = TypeVar("Value")


def hardware() -> str:
    info = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.*)", info.read_text()) if info.exists() else None
    processor = model[1] if model else platform.machine()
    return f"{processor}, {os.cpu_count()} cores, {platform.system()}, Python {platform.python_version()}"


def table(columns: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = [columns, ["---"] * len(columns), *rows]
    return "\n".join("| " + " | ".join(map(str, line)) + " |" for line in lines)


def timed(function: Callable[..., Value], *arguments: Any) -> tuple[Value, float]:
    started = time.perf_counter()
    return function(*arguments), time.perf_counter() - started


def with_peak_memory(function: Callable[..., Value], *arguments: Any) -> tuple[Value, float]:
    """Call a module-level function in a fresh process; also give that process's peak in megabytes."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(_measured, function, arguments).result()


def _measured(function: Callable[..., Value], arguments: tuple[Any, ...]) -> tuple[Value, float]:
    value = function(*arguments)
    # Linux only. `getrusage` would report the parent's peak if that were higher.
    peak = re.search(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())
    assert peak is not None
    return value, int(peak[1]) / 1024

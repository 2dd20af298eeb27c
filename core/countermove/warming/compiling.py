"""Compiles kernels ahead of need, by rehearsing in processes of their own, and notes which steps are done."""

import os
import pickle
import sys
import threading
import time
import zlib
from collections import deque
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from functools import cache, partial
from importlib import import_module
from pathlib import Path
from typing import Any, NamedTuple

import psutil

from countermove.figures.catalogue import ENTRIES
from countermove.paths import SOURCE_ROOT
from countermove.solving.clock import CLOCK
from countermove.solving.kernel import cache_folder, compiler_version
from countermove.solving.process import WorkerDied, WorkerProcess

# With this variable at 0, each kernel is compiled when it is first used.
COMPILE_AHEAD = "COUNTERMOVE_COMPILE_AHEAD"
_BACKGROUND_PROCESSES = 2


class Step(NamedTuple):
    """`stage` names a function of `rehearsals`."""

    stage: str
    page: str

    def rehearse(self) -> None:
        getattr(import_module("countermove.warming.rehearsals"), self.stage)(self.page)


# In the order in which a visitor needs them.
FIRST_STEPS = [Step("opening", page) for page in ENTRIES]
STEPS = FIRST_STEPS + [Step(stage, page) for stage in ("variations", "harder_cases") for page in ENTRIES]


@cache
def _fingerprint() -> str:
    """It changes whenever a compiled kernel may have gone out of date."""
    sources = sorted((SOURCE_ROOT / "countermove" / "problems").rglob("*.py"))
    versions = [(path.name, path.stat().st_mtime_ns, path.stat().st_size) for path in sources]
    return str(zlib.crc32(repr((compiler_version(), versions)).encode()))


def _mark_of(step: Step) -> Path | None:
    """It lies among the kernels, and so goes when they do."""
    folder = cache_folder()
    return folder and folder / f"{step.stage}-{step.page}.{sys.implementation.cache_tag}.compiled"


def is_done(step: Step) -> bool:
    with suppress(OSError):
        return (mark := _mark_of(step)) is not None and mark.read_bytes() == _fingerprint().encode()
    return False


def compiles_ahead() -> bool:
    """With no folder to write to, no other process would gain by it."""
    return os.environ.get(COMPILE_AHEAD) != "0" and cache_folder() is not None


def left_to_do(steps: Iterable[Step]) -> list[Step]:
    return [step for step in steps if not is_done(step)] if compiles_ahead() else []


def compile_in_background() -> None:
    compile_steps(left_to_do(STEPS), min(_BACKGROUND_PROCESSES, os.cpu_count() or 1), gives_way=True)


def compile_steps(steps: Sequence[Step], processes: int, gives_way: bool = False) -> list[threading.Thread]:
    """The threads end with the work. If it `gives_way`, it gets only processor time that is left over."""
    waiting = deque(steps)
    threads = [
        threading.Thread(target=_work_through, args=(waiting, gives_way), daemon=True)
        for _ in steps[:processes]
    ]
    for thread in threads:
        thread.start()
    return threads


def _work_through(waiting: deque[Step], gives_way: bool) -> None:
    worker = WorkerProcess(())
    if gives_way:
        with suppress(psutil.Error):
            psutil.Process(worker.pid).nice(getattr(psutil, "IDLE_PRIORITY_CLASS", 19))
    # Whatever is left undone is compiled on first use, or at the next start.
    with suppress(IndexError, WorkerDied):
        while True:
            worker.send(pickle.dumps((_compile, (waiting.popleft(),), None)))
            while not ((report := worker.receive(60)) and report.finished):
                pass
    worker.end()


def _compile(step: Step, **_: Any) -> None:
    # However seldom this process gets its turn, a rehearsal goes equally far.
    CLOCK.source, fingerprint = time.process_time, _fingerprint()
    step.rehearse()
    if mark := _mark_of(step):
        with suppress(OSError):
            mark.write_text(fingerprint, "ascii")


def loaders() -> list[Callable[[], object]]:
    """For the pool's workers, so that a page's first answer comes as fast as any later one."""
    return [partial(_load, step) for step in FIRST_STEPS]


def _load(step: Step) -> bool:
    """False if it is too early: a worker that compiled unasked would keep a visitor waiting."""
    ENTRIES[step.page].load()
    if is_done(step):
        step.rehearse()
        return True
    return not compiles_ahead()

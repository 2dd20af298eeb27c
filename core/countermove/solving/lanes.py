"""Many solves side by side: on a server's workers, or here and on helpers that are started when it pays.

Each lane hands a worker half a second's work at a time and then queues again, so that other visitors'
jobs get their turn. The outcomes do not depend on which lane does what.
"""

import os
import secrets
import threading
from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from countermove.solving.clock import CLOCK
from countermove.solving.execution import Execution, Task
from countermove.solving.monitor import Stop
from countermove.solving.plans import Plans
from countermove.solving.pool import Job, WorkerPool
from countermove.solving.problem import Solved

_BATCH_SECONDS, _POLL_SECONDS = 0.5, 0.05
_MOST_IN_A_BATCH = 50
# A helper takes about half of this to start.
_WORTH_HELPERS_SECONDS = 5.0
_MOST_HELPERS = 5
STOPPED = "It was stopped before the end."
_OVERRAN = "A solve did not heed its time limit, and was left out."

Done = Mapping[Any, Any]


@dataclass(frozen=True)
class Workers:
    """Who does the work: a server's `pool`, or else this process, with helpers if it `may_start` them."""

    pool: WorkerPool | None = None
    may_start: bool = False


HERE = Workers()


@dataclass(frozen=True)
class Work:
    """`one(plans, first, question, key, stop)` gives the outcome for a key. All of it must pickle."""

    one: Callable[..., Any]
    plans: Plans[Any, Any]
    first: Solved[Any, Any]
    question: Any
    token: str = ""


def carry_out(
    work: Work,
    due: Callable[[Done], Sequence[Hashable]],
    publish: Callable[[Done, float], None],
    workers: Workers,
    stop: Stop | None,
) -> tuple[Done, str]:
    """The outcomes by key, and why some are missing, if any are.

    `due` lists the keys that are wanted, given what is done, the most urgent first. `publish` hears of what
    is done and of the share that this is.
    """
    bare = replace(work.first, result=work.first.result.bare)
    board = _Board(replace(work, first=bare, token=secrets.token_hex(8)), due, publish, stop)
    if (pool := workers.pool) is None:
        _run_here(board, workers.may_start)
    else:
        for lane in [_started(board.serve, pool, True) for _ in range(pool.size - 1)]:
            lane.join()
    is_cut = board.is_stopped and (board.was_cut or any(key not in board.done for key in due(board.done)))
    return board.done, STOPPED if is_cut else board.trouble


def directed(task: Task, arguments: tuple[Any, ...], wanted: Callable[[], bool]) -> Job:
    """A job that runs in this process, for a task that only hands out work."""
    job, execution = Job(b"", None, True, wanted), Execution(task, arguments, None)
    job.worker_pid = os.getpid()

    def follow() -> None:
        while not job.finished:
            if job.stop_requested or not wanted():
                execution.stop()
            job.update(execution.wait(_POLL_SECONDS))

    _started(follow)
    return job


def _started(target: Callable[..., None], *arguments: Any) -> threading.Thread:
    thread = threading.Thread(target=target, args=arguments, daemon=True)
    thread.start()
    return thread


def _run_here(board: "_Board", may_start: bool) -> None:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    helpers, pool = min(cores - 1, _MOST_HELPERS) * may_start, None
    try:
        while keys := board.take():
            board.put(keys, *_batch(board.work, keys, stop=board.stop))
            if pool is None and helpers and board.seconds_left > _WORTH_HELPERS_SECONDS:
                pool = WorkerPool(helpers)
                for _ in range(helpers):
                    _started(board.serve, pool, False)
    finally:
        if pool is not None:
            pool.close()


class _Board:
    """What is done, and what is being done."""

    def __init__(
        self,
        work: Work,
        due: Callable[[Done], Sequence[Hashable]],
        publish: Callable[[Done, float], None],
        stop: Stop | None,
    ) -> None:
        self.work, self.stop, self._due, self._publish = work, stop, due, publish
        self.done: dict[Any, Any] = {}
        self.trouble, self.was_cut = "", False
        self._busy: set[Hashable] = set()
        self._lost: set[Hashable] = set()
        self._seconds: list[float] = []
        self._changed = threading.Condition()

    @property
    def is_stopped(self) -> bool:
        return self.stop is not None and self.stop.is_set()

    @property
    def seconds_left(self) -> float:
        with self._changed:
            return len(self._waiting()) * sum(self._seconds) / max(1, len(self.done))

    def _waiting(self) -> list[Hashable]:
        taken = self.done.keys() | self._busy | self._lost
        return [key for key in self._due(self.done) if key not in taken]

    def take(self) -> list[Hashable]:
        """Empty once all is done. What is under way may yet call for more."""
        with self._changed:
            while True:
                if not self.is_stopped and (waiting := self._waiting()):
                    keys = waiting[: min(_MOST_IN_A_BATCH, 1 + len(waiting) // 4)]
                    self._busy.update(keys)
                    return keys
                if not self._busy:
                    return []
                self._changed.wait(_POLL_SECONDS)

    def put(self, keys: Sequence[Hashable], found: Done, seconds: float, trouble: str = "") -> None:
        """Keys that are not found are taken again, unless there was `trouble` with the first."""
        with self._changed:
            self._busy.difference_update(keys)
            self.done |= found
            self._seconds.append(seconds)
            self.was_cut |= self.is_stopped
            if trouble:
                self._lost.add(keys[0])
                self.trouble = trouble
            self._publish(self.done, len(self.done) / max(1, len(self.done), len(self._due(self.done))))
            self._changed.notify_all()

    def serve(self, pool: WorkerPool, is_shared: bool) -> None:
        """One lane. A helper of our own loads its solver before it is given work that others could do."""
        limit = self.work.first.settings.time_limit
        # A solve and a score each have the limit.
        limit = limit and 3 * limit + 2 * _BATCH_SECONDS
        if not is_shared:
            pool.submit(_batch, self.work, ()).wait()
        while keys := self.take():
            job = pool.submit(_batch, self.work, keys, time_limit=limit, long=is_shared)
            while not job.wait(_POLL_SECONDS):
                if self.is_stopped or pool.is_closed:
                    job.stop()
            found, seconds = job.outcome or ({}, 0.0)
            self.put(keys, found, seconds, "" if found else job.report.error or _OVERRAN)


# The latest work in this process. Caches know a network by identity, so one copy serves all its batches.
_latest: list[Work] = []


def _batch(
    work: Work, keys: Sequence[Hashable], *, stop: Stop | None, **_signals: object
) -> tuple[Done, float]:
    """As many of the keys as fit in a batch's time, and the seconds that they took."""
    work = next((each for each in _latest if each.token == work.token), work)
    _latest[:] = [work]
    found, started = {}, CLOCK.now()
    for key in keys:
        found[key] = work.one(work.plans, work.first, work.question, key, stop)
        if CLOCK.now() - started > _BATCH_SECONDS or (stop is not None and stop.is_set()):
            break
    return found, CLOCK.now() - started

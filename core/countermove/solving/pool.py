"""A bounded set of warm worker processes, and the jobs that wait for them.

One worker is kept from long jobs, so that a slider never waits behind somebody's hour.
"""

import os
import pickle
import threading
import time
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

from countermove.solving.execution import GRACE_SECONDS, Report, Task
from countermove.solving.process import HangDetector, WorkerDied, WorkerProcess

# A job that was sent as quick counts as long from here on.
QUICK_SECONDS = 3.0
_POLL_SECONDS = 0.05
# Were all workers to load at once, they would take the cores from the first visitor's answer.
_STAGGER_SECONDS = 15.0
_CRASHED = "The solver's process ended unexpectedly, perhaps for lack of memory. It has been replaced."
_HUNG = "The solver's process hung while starting, and has been replaced. Try again."


class Job:
    def __init__(self, request: bytes, time_limit: float | None, long: bool, wanted: Callable[[], bool]):
        self.request = request
        self.time_limit = time_limit
        self.long = long
        self.wanted = wanted
        self.report = Report()
        self.worker_pid: int | None = None
        self.stop_requested = False
        self._finished = threading.Event()

    @property
    def finished(self) -> bool:
        return self._finished.is_set()

    @property
    def waiting(self) -> bool:
        return self.worker_pid is None and not self.finished

    @property
    def outcome(self) -> Any:
        """What the task returned, or its best so far."""
        return self.report.progress.best

    @property
    def came_to_nothing(self) -> bool:
        return self.finished and self.outcome is None

    def stop(self) -> None:
        """A finished job is left as it is: others may be sharing its outcome."""
        if self.finished:
            return
        self.stop_requested = True
        if self.waiting:
            self.update(self.report.cut_short())

    def wait(self, seconds: float | None = None) -> bool:
        return self._finished.wait(seconds)

    def update(self, report: Report) -> None:
        if not self.finished:
            self.report = report
            if report.finished:
                self._finished.set()


def default_size() -> int:
    setting = os.environ.get("COUNTERMOVE_WORKERS", "")
    return max(2, int(setting)) if setting.isdecimal() else min(max(3, os.cpu_count() or 1), 6)


class WorkerPool:
    def __init__(self, size: int | None = None, loaders: Sequence[Callable[[], object]] = ()) -> None:
        """Idle workers call the `loaders`, so that a task finds its solver ready.

        One that returns False is called again later.
        """
        self._loaders = loaders
        self.size = size or default_size()
        self._changed = threading.Condition()
        self._waiting: list[Job] = []
        self._running: dict[int, Job] = {}
        self._closed = False
        self._threads = [
            threading.Thread(target=self._serve, args=(seat,), daemon=True) for seat in range(self.size)
        ]
        for thread in self._threads:
            thread.start()

    def submit(
        self,
        task: Task,
        *arguments: Any,
        time_limit: float | None = None,
        long: bool = False,
        wanted: Callable[[], bool] = lambda: True,
    ) -> Job:
        """Queue `task(*arguments, on_progress=, stop=)`. The job is stopped once `wanted()` is false."""
        job = Job(pickle.dumps((task, arguments, time_limit)), time_limit, long, wanted)
        with self._changed:
            self._waiting.append(job)
            self._changed.notify_all()
        return job

    @property
    def is_closed(self) -> bool:
        return self._closed

    def close(self) -> None:
        with self._changed:
            self._closed = True
            for job in (*self._waiting, *self._running.values()):
                job.stop()
            self._changed.notify_all()
        for thread in self._threads:
            thread.join()

    def _serve(self, seat: int) -> None:
        worker = WorkerProcess(self._loaders, seat * _STAGGER_SECONDS)
        while job := self._take(seat):
            if not worker.alive:
                worker = self._replace(worker)
            job.worker_pid = worker.pid
            try:
                reusable = self._supervise(job, worker)
            except WorkerDied:
                job.update(replace(job.report.cut_short(), error=_CRASHED))
                reusable = False
            if not reusable:
                worker = self._replace(worker)
            with self._changed:
                del self._running[seat]
                self._changed.notify_all()
        worker.end()

    def _replace(self, worker: WorkerProcess) -> WorkerProcess:
        worker.end()
        return WorkerProcess(self._loaders)

    def _has_room_for_long(self) -> bool:
        return sum(job.long for job in self._running.values()) < self.size - 1

    def _take(self, seat: int) -> Job | None:
        with self._changed:
            while not self._closed:
                self._waiting = [job for job in self._waiting if not job.finished]
                room = self._has_room_for_long()
                ready = [job for job in self._waiting if room or not job.long]
                # The first free seat takes the job: its worker has the most kernels loaded.
                if ready and all(earlier in self._running for earlier in range(seat)):
                    job = self._running[seat] = min(ready, key=lambda job: job.long)
                    self._waiting.remove(job)
                    self._changed.notify_all()
                    return job
                self._changed.wait()
        return None

    def _supervise(self, job: Job, worker: WorkerProcess) -> bool:
        """See a job through. Returns whether the worker is fit for another."""
        worker.send(job.request)
        report, heard_at, detector = None, time.monotonic(), HangDetector(worker.pid)
        stopped_at: float | None = None
        while True:
            news, now = worker.receive(_POLL_SECONDS), time.monotonic()
            if news is not None:
                report, heard_at, detector = news, now, HangDetector(worker.pid)
                job.update(report)
                if report.finished:
                    return True
            busy_loading = report is None or report.compiling
            if busy_loading and detector.has_hung():
                job.update(replace(job.report.cut_short(), error=_HUNG))
                return False
            seconds = 0.0 if report is None else report.seconds + (0 if busy_loading else now - heard_at)
            if stopped_at is None:
                if job.stop_requested or not job.wanted() or seconds >= (job.time_limit or float("inf")):
                    stopped_at = now
                    worker.send(None)
                elif seconds > QUICK_SECONDS and not job.long and self._sent_back(job):
                    return False
            elif busy_loading and not self._closed:
                # Let it finish unwatched: killing it would throw the compiled kernels away.
                job.update(job.report.cut_short())
                stopped_at = now
            elif now - stopped_at > GRACE_SECONDS:
                job.update(job.report.cut_short())
                return False

    def _sent_back(self, job: Job) -> bool:
        """Count an overrunning job as long. If it blocks the last seat, it queues to start again."""
        with self._changed:
            if self._has_room_for_long():
                job.long = True
            elif len(self._running) == self.size and any(
                not (each.long or each.finished) for each in self._waiting
            ):
                job.long, job.worker_pid = True, None
                self._waiting.append(job)
                return True
        return False

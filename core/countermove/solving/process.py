"""The server's handle on one worker process."""

import contextlib
import os
import pickle
import queue
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Sequence

import psutil

from countermove.solving.execution import Report

# A worker that is loading says nothing. It has hung if it stands idle, or stays silent, for this long.
IDLE_SECONDS, SILENT_SECONDS = 4.0, 180.0


class WorkerDied(Exception):
    pass


class HangDetector:
    """Tells a silent worker that is loading from one that hangs, by its use of the processor."""

    def __init__(self, pid: int) -> None:
        self._pid = pid
        self._heard_at = self._checked_at = time.monotonic()
        self._used = 0.0

    def has_hung(self) -> bool:
        now = time.monotonic()
        if now - self._checked_at < IDLE_SECONDS:
            return False
        before, self._used, self._checked_at = self._used, self._processor_seconds(), now
        return self._used == before or now - self._heard_at > SILENT_SECONDS

    def _processor_seconds(self) -> float:
        try:
            # On Windows, an environment's Python only launches the real one.
            launcher = psutil.Process(self._pid)
            return sum(sum(each.cpu_times()[:2]) for each in (launcher, *launcher.children()))
        except psutil.Error:
            return 0.0


class WorkerProcess:
    """It calls the `loaders` once it has been idle for `rest_seconds`."""

    def __init__(self, loaders: Sequence[Callable[[], object]], rest_seconds: float = 0.0) -> None:
        # The worker must import the same library as the server, installed or not.
        import_path = os.pathsep.join(sys.path)
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-m", "countermove.solving.worker", str(rest_seconds)],
            # Several workers run at once; a spinning BLAS pool in each would slow them all.
            env={"OPENBLAS_NUM_THREADS": "1", **os.environ, "PYTHONPATH": import_path},
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
        )
        self.pid = self._process.pid
        self._reports: queue.SimpleQueue[Report | None] = queue.SimpleQueue()
        self._requests: queue.SimpleQueue[bytes] = queue.SimpleQueue()
        for pump in (self._read, self._write):
            threading.Thread(target=pump, daemon=True).start()
        self.send(pickle.dumps(loaders))

    @property
    def alive(self) -> bool:
        return self._process.poll() is None

    def send(self, request: bytes | None) -> None:
        """Send a pickled task, or None to stop the current one. Never blocks."""
        self._requests.put(pickle.dumps(request))

    def receive(self, seconds: float) -> Report | None:
        try:
            report = self._reports.get(timeout=seconds)
        except queue.Empty:
            return None
        if report is None:
            raise WorkerDied
        return report

    def end(self) -> None:
        self._process.kill()
        self._process.wait()
        self._requests.put(b"")

    def _read(self) -> None:
        assert self._process.stdout
        try:
            with contextlib.suppress(EOFError, pickle.UnpicklingError), self._process.stdout as pipe:
                while True:
                    self._reports.put(pickle.load(pipe))
        finally:
            self._reports.put(None)

    def _write(self) -> None:
        assert self._process.stdin
        with contextlib.suppress(OSError), self._process.stdin as pipe:
            while request := self._requests.get():
                pipe.write(request)
                pipe.flush()

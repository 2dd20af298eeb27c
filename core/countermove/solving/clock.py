"""A clock that stands still while kernels are compiled or loaded, which is not solving."""

import threading
import time


class Clock:
    def __init__(self) -> None:
        self.compiling = False
        # A benchmark on a busy machine reads the processor's time instead.
        self.source = time.perf_counter
        self._lock = threading.Lock()
        self._pauses = 0
        self._paused_at = 0.0
        self._skipped = 0.0

    def now(self) -> float:
        with self._lock:
            return (self._paused_at if self._pauses else self.source()) - self._skipped

    def pause(self) -> None:
        with self._lock:
            if not self._pauses:
                self._paused_at = self.source()
            self._pauses += 1

    def resume(self) -> None:
        with self._lock:
            self._pauses -= 1
            if not self._pauses:
                self._skipped += self.source() - self._paused_at
                self.compiling = False


CLOCK = Clock()

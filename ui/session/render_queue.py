"""Lets visitors' pages be drawn one at a time, in order of arrival.

Python runs one thread at a time anyway. Left to take turns, thirty pages all arrive with the last.
"""

import itertools
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

# A page that takes longer carries on, but no longer holds up the next.
TURN_SECONDS = 0.3


class RenderQueue:
    def __init__(self) -> None:
        self._lock, self._own, self._numbers = threading.Lock(), threading.local(), itertools.count()
        self._waiting: dict[int, threading.Condition] = {}
        self._inside: int | None = None
        self._ends = 0.0

    @contextmanager
    def turn(self) -> Iterator[None]:
        number = self._own.number = next(self._numbers)
        self._enter(number)
        try:
            yield
        finally:
            self._own.number = None
            self._leave(number)

    @contextmanager
    def aside(self) -> Iterator[None]:
        """While waiting for a worker, let others by, and then come back ahead of them."""
        number = getattr(self._own, "number", None)
        if number is not None:
            self._leave(number)
        yield
        if number is not None:
            self._enter(number)

    def _enter(self, number: int) -> None:
        with self._lock:
            call = self._waiting[number] = threading.Condition(self._lock)
            while True:
                is_next, left = number == min(self._waiting), self._ends - time.monotonic()
                if is_next and (self._inside is None or left <= 0):
                    break
                call.wait(left if is_next else None)
            del self._waiting[number]
            self._inside, self._ends = number, time.monotonic() + TURN_SECONDS
            self._call_next()

    def _leave(self, number: int) -> None:
        with self._lock:
            if self._inside == number:
                self._inside = None
                self._call_next()

    def _call_next(self) -> None:
        if self._waiting:
            self._waiting[min(self._waiting)].notify()


RENDER_QUEUE = RenderQueue()

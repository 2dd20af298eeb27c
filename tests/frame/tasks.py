"""Tasks for the pool's tests. Workers import them by name."""

import os
import time

from countermove.errors import InputError
from countermove.solving import Monitor
from countermove.solving.clock import CLOCK


def process_id(*, on_progress, stop):
    return os.getpid()


def until_stopped(*, on_progress, stop):
    monitor = Monitor("patient", None, on_progress, stop)
    monitor.offer("early", 1)
    while not monitor.should_stop():
        time.sleep(0.01)
    monitor.offer("last word", 2)
    return monitor.result("stopped")


def deaf(*, on_progress, stop):
    """Like HiGHS on a large model: it reports once, then hears nothing."""
    monitor = Monitor("deaf", None, on_progress, stop)
    monitor.offer("early", 1)
    monitor.record(lower=1, upper=9)
    time.sleep(3600)


def compiling(seconds, *, on_progress, stop):
    CLOCK.pause()
    CLOCK.compiling = True
    time.sleep(seconds)
    CLOCK.resume()
    return "stopped early" if stop.is_set() else "compiled"


def refuse(*, on_progress, stop):
    raise InputError("Too many. Use fewer.")


def fail(*, on_progress, stop):
    print("noise on standard output")
    raise KeyError("bug")


def standard_input(*, on_progress, stop):
    return os.read(0, 1)


class OnArrival:
    """An argument that makes the worker call a function while it reads the request, as imports do."""

    def __init__(self, function, *arguments):
        self.call = function, arguments

    def __reduce__(self):
        return self.call


def work(seconds):
    until = time.monotonic() + seconds
    while time.monotonic() < until:
        pass
    return 0


def load_once_there(ready, loaded):
    return ready.exists() and loaded.touch()

"""Rehearses every step in a fresh process, and prints the kernels that none of them calls."""

import pkgutil
import time
from importlib import import_module

from numba.core.dispatcher import Dispatcher

from countermove import problems
from countermove.solving.clock import CLOCK
from countermove.warming.compiling import STEPS


def left_out():
    names = [each.name for each in pkgutil.walk_packages(problems.__path__, f"{problems.__name__}.")]
    kernels = {each for name in names for each in vars(import_module(name)).values() if is_kernel(each)}
    # A kernel that comes from the cache brings those that it calls.
    called = [each for each in kernels if each.signatures]
    for caller in called:
        named = map(caller.py_func.__globals__.get, caller.py_func.__code__.co_names)
        called += [each for each in named if is_kernel(each) and each not in called]
    return sorted(f"{each.__module__}.{each.__name__}" for each in kernels.difference(called))


def is_kernel(value):
    return isinstance(value, Dispatcher)


if __name__ == "__main__":
    CLOCK.source = time.process_time
    for step in STEPS:
        step.rehearse()
    print(*left_out())

"""The one way to compile a hot loop."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
from numba.core import event

from core.solving.clock import CLOCK

Function = TypeVar("Function", bound=Callable[..., Any])


def kernel(function: Function) -> Function:
    """Compile on first use and cache on disk. The GIL is released, so progress and Stop get through.

    numba notices edits only to a kernel's own file: keep kernels that call each other together.
    """
    return cast(Function, numba.njit(cache=True, nogil=True, error_model="numpy")(function))


class _PauseClock(event.Listener):
    def on_start(self, _: event.Event) -> None:
        CLOCK.pause()

    def on_end(self, _: event.Event) -> None:
        CLOCK.resume()


class _FlagCompiling(event.Listener):
    def on_start(self, _: event.Event) -> None:
        CLOCK.compiling = True

    def on_end(self, _: event.Event) -> None:
        """The flag is lowered when the clock resumes, after any nested compiling."""


event.register("numba:compiler_lock", _PauseClock())
event.register("numba:compile", _FlagCompiling())

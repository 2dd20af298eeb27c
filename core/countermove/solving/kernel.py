"""The one way to compile a hot loop."""

import contextlib
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
from numba.core import event
from numba.core.caching import FunctionCache
from numba.extending import intrinsic

from countermove.solving.clock import CLOCK

Function = TypeVar("Function", bound=Callable[..., Any])


def kernel(function: Function) -> Function:
    """Compile on first use and cache on disk. The GIL is released, so progress and Stop get through.

    numba notices edits only to a kernel's own file: keep kernels that call each other together.
    """
    compiled: Any = numba.njit(nogil=True, error_model="numpy")(function)
    # With no folder to write to, each process compiles for itself.
    with contextlib.suppress(RuntimeError, OSError):
        compiled._cache = _ForgivingCache(function)
    return cast(Function, compiled)


def _count_bits(_: Any, word: Any) -> Any:
    return word(word), lambda _context, builder, _signature, values: builder.ctpop(values[0])


# For kernels only: the number of ones in a word, by the processor's own instruction.
bits_in = cast(Callable[[Any], Any], intrinsic(_count_bits))


class _ForgivingCache(FunctionCache):
    """numba's own raises for ever on a damaged file, and on a full disk."""

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        try:
            return super().load_overload(sig, target_context)
        except Exception:
            with contextlib.suppress(OSError):
                self.flush()
            return None

    def save_overload(self, sig: Any, data: Any) -> None:
        with contextlib.suppress(Exception):
            super().save_overload(sig, data)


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

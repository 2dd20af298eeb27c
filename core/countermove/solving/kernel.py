"""The one way to compile a hot loop."""

import contextlib
import hashlib
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from llvmlite.binding import get_host_cpu_name
from numba.core import event
from numba.core.caching import FunctionCache, IndexDataCacheFile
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


@cache
def cache_folder() -> Path | None:
    """Where a kernel of this file would be kept, if anywhere."""
    with contextlib.suppress(RuntimeError, OSError):
        return Path(FunctionCache(kernel).cache_path)
    return None


def compiler_version() -> str:
    """Kernels from another compiler, or for another processor, are compiled again."""
    return f"{numba.__version__} {get_host_cpu_name()}"


def _count_bits(_: Any, word: Any) -> Any:
    return word(word), lambda _context, builder, _signature, values: builder.ctpop(values[0])


# For kernels only: the number of ones in a word, by the processor's own instruction.
bits_in = cast(Callable[[Any], Any], intrinsic(_count_bits))


class _SharedFiles(IndexDataCacheFile):
    """numba numbers its files, and lists one before writing it.

    A process that reads meanwhile, or after the writer was ended, would run some other version's code.
    """

    def save(self, key: Any, data: Any) -> None:
        digest = hashlib.sha256(repr((key, self._source_stamp, self._version)).encode()).hexdigest()
        name = self._data_name(int(digest[:12], 16))
        self._save_data(name, data)
        self._save_index({**self._load_index(), key: name})


class _ForgivingCache(FunctionCache):
    """numba's own raises for ever on a damaged file, and on a full disk."""

    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        stamp = self._impl.locator.get_source_stamp()
        self._cache_file = _SharedFiles(self.cache_path, self._impl.filename_base, stamp)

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

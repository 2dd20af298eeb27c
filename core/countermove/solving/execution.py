"""A task on a thread of its own, so that its caller can report on it and give up on it.

A task is a function that takes the keywords `on_progress` and `stop`.
"""

import threading
import time
import traceback
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

from countermove.errors import InputError
from countermove.notes import Note
from countermove.solving.clock import CLOCK
from countermove.solving.monitor import Progress
from countermove.solving.result import Result

# How long a task may take to notice Stop or its time limit before it is abandoned.
GRACE_SECONDS = 1.2

Task = Callable[..., Any]


@dataclass(frozen=True)
class Report:
    """The state of a task. When it is `finished`, `progress.best` is its outcome."""

    progress: Progress = Progress()  # noqa: RUF009
    seconds: float = 0.0
    compiling: bool = False
    finished: bool = False
    error: str = ""
    # Set if the error is the user's to mend.
    refusal: Note | None = None

    def cut_short(self) -> "Report":
        """The final report on a task that is ended from outside: its best answer so far stands."""
        best = self.progress.best
        if isinstance(best, Result):
            best = replace(best, seconds=max(best.seconds, self.seconds))
        return replace(self, progress=Progress(best), compiling=False, finished=True)


class Execution:
    def __init__(self, task: Task, arguments: tuple[Any, ...], time_limit: float | None) -> None:
        self._stop = threading.Event()
        self._stopped_at: float | None = None
        self._time_limit = time_limit
        self._progress = Progress()
        self._final: Report | None = None
        self._started = CLOCK.now()
        self._thread = threading.Thread(target=self._run, args=(task, arguments), daemon=True)
        self._thread.start()

    def stop(self) -> None:
        if self._stopped_at is None:
            self._stopped_at = time.monotonic()
        self._stop.set()

    @property
    def overdue(self) -> bool:
        """Whether it was told to stop, and has had time to."""
        return self._stopped_at is not None and time.monotonic() - self._stopped_at > GRACE_SECONDS

    def wait(self, seconds: float) -> Report:
        """Wait for the end, at most this long, and enforce the time limit."""
        self._thread.join(seconds)
        if self._final is not None:
            return self._final
        elapsed = CLOCK.now() - self._started
        if self._time_limit is not None and elapsed >= self._time_limit:
            self.stop()
        return Report(self._progress, elapsed, CLOCK.compiling)

    def _run(self, task: Task, arguments: tuple[Any, ...]) -> None:
        def keep(progress: Progress) -> None:
            self._progress = progress

        try:
            final = Report(Progress(task(*arguments, on_progress=keep, stop=self._stop)))
        except InputError as error:
            final = Report(error=str(error), refusal=error.note)
        except MemoryError:
            final = Report(error="The solver ran out of memory. Try a smaller network or smaller settings.")
        except Exception as error:
            traceback.print_exc()
            final = Report(error=f"The solver failed ({error!r}). Try another method or other settings.")
        self._final = replace(final, seconds=CLOCK.now() - self._started, finished=True)

"""One line on a long solve or a first compile, which is gone when the answer comes."""

import shutil
import sys
import time
from typing import Any

from countermove.solving import Result
from countermove.solving.execution import Report, Task
from countermove.solving.foreground import wait_for
from countermove.text import duration, number


def progress_line(report: Report) -> str:
    if report.compiling:
        return "Compiling the solver; this happens once."
    best = report.progress.best
    bounds = bounds_so_far(best) if isinstance(best, Result) else ""
    return f"{duration(report.seconds)}  {bounds}  {report.progress.message}"


def bounds_so_far(result: Result[Any]) -> str:
    return f"bounds {number(result.lower_bound)} to {number(result.upper_bound)}"


class TerminalLine:
    """Silent unless standard error is a terminal."""

    def __init__(self) -> None:
        self._width = 0

    def show(self, text: str) -> None:
        if sys.stderr.isatty():
            line = text[: shutil.get_terminal_size().columns - 1]
            # Spaces rub out the last line: older Windows consoles print escape codes as they are.
            print(line.ljust(self._width), end="\r", file=sys.stderr, flush=True)
            self._width = len(line)

    def clear(self) -> None:
        if self._width:
            self.show("")


class NotebookLine:
    """It appears only once the solve has taken a while, so that a quick cell's output does not flicker."""

    _PAUSE_SECONDS = 0.5

    def __init__(self) -> None:
        self._handle: Any = None
        self._due = time.monotonic() + self._PAUSE_SECONDS

    def show(self, text: str) -> None:
        from IPython.display import display

        if time.monotonic() < self._due:
            return
        self._due = time.monotonic() + self._PAUSE_SECONDS
        output = {"text/plain": f"{text.strip()}\nInterrupt the kernel to stop with the best answer so far."}
        if self._handle is None:
            self._handle = display(output, raw=True, display_id=True)
        else:
            self._handle.update(output, raw=True)

    def clear(self) -> None:
        if self._handle is not None:
            self._handle.update({"text/plain": ""}, raw=True)


def line_for_this_console() -> TerminalLine | NotebookLine:
    shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    return NotebookLine() if hasattr(shell, "kernel") else TerminalLine()


def wait_in_console(task: Task) -> Any:
    """The task's outcome, or its best so far if it is interrupted."""
    line = line_for_this_console()
    try:
        return wait_for(task, None, lambda report: line.show(progress_line(report)))[0].progress.best
    finally:
        line.clear()

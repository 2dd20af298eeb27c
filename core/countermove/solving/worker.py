"""A worker process: runs the tasks that arrive on standard input and reports on standard output.

It is a plain child process, not one of `multiprocessing`, which would run the app's script again.
"""

import contextlib
import os
import pickle
import queue
import signal
import sys
import threading
from collections import deque
from collections.abc import Callable, Iterator
from typing import BinaryIO

from countermove.solving.execution import Execution

REPORT_SECONDS = 0.1
_RETRY_SECONDS = 0.2
STOP = None


def _listen(pipe: BinaryIO, inbox: queue.SimpleQueue[bytes | None]) -> None:
    try:
        while True:
            inbox.put(pickle.load(pipe))
    finally:
        # The pipe closes however the server ends, so no worker outlives it.
        os._exit(0)


def _requests(inbox: queue.SimpleQueue[bytes | None], rest_seconds: float) -> Iterator[bytes | None]:
    """What arrives, after a list of what to load in the gaps that follow an idle `rest_seconds`."""
    loaders: deque[Callable[[], object]] = deque(pickle.loads(inbox.get() or b""))
    while loaders:
        with contextlib.suppress(queue.Empty):
            while True:
                yield inbox.get(timeout=rest_seconds)
        load, rest_seconds = loaders.popleft(), 0
        # A problem that cannot load must not take the others with it; its own task will say why.
        with contextlib.suppress(Exception):
            if load() is False:
                loaders.append(load)
                rest_seconds = _RETRY_SECONDS
    while True:
        yield inbox.get()


def _serve(request: bytes, inbox: queue.SimpleQueue[bytes | None], outbox: BinaryIO) -> None:
    execution = Execution(*pickle.loads(request))
    while True:
        report = execution.wait(REPORT_SECONDS)
        outbox.write(pickle.dumps(report))
        outbox.flush()
        if report.finished:
            return
        if not inbox.empty() and inbox.get() is STOP:
            execution.stop()


def _private_pipes() -> tuple[BinaryIO, BinaryIO]:
    """Take the server's pipes out of the libraries' reach.

    They may print, and on Windows loading SciPy hangs while a thread waits on standard input.
    """
    pipes = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    nothing = os.open(os.devnull, os.O_RDONLY)
    os.dup2(nothing, 0)
    os.close(nothing)
    os.dup2(2, 1)
    return pipes


def main() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    pipe, outbox = _private_pipes()
    inbox: queue.SimpleQueue[bytes | None] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(pipe, inbox), daemon=True).start()
    for request in _requests(inbox, float(sys.argv[1])):
        if request is not None:
            _serve(request, inbox, outbox)


if __name__ == "__main__":
    main()

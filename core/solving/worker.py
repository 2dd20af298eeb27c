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
from collections.abc import Iterator
from typing import BinaryIO

from core.problems import NAMES, problem_named
from core.solving.execution import Execution

REPORT_SECONDS = 0.1
STOP = None


def _listen(inbox: queue.SimpleQueue[bytes | None]) -> None:
    try:
        while True:
            inbox.put(pickle.load(sys.stdin.buffer))
    finally:
        # The pipe closes however the server ends, so no worker outlives it.
        os._exit(0)


def _requests(inbox: queue.SimpleQueue[bytes | None], rest_seconds: float) -> Iterator[bytes | None]:
    """What arrives. After an idle `rest_seconds`, the gaps are used to load the problems."""
    for name in NAMES:
        with contextlib.suppress(queue.Empty):
            while True:
                yield inbox.get(timeout=rest_seconds)
        rest_seconds = 0
        # A problem that cannot load must not take the others with it; its own task will say why.
        with contextlib.suppress(Exception):
            problem_named(name)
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


def main() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    # Keep the real standard output for reports, safe from anything that a library prints.
    outbox = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    inbox: queue.SimpleQueue[bytes | None] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(inbox,), daemon=True).start()
    for request in _requests(inbox, float(sys.argv[1])):
        if request is not None:
            _serve(request, inbox, outbox)


if __name__ == "__main__":
    main()

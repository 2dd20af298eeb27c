"""Sends work to the worker processes and shows it running, without blocking the page."""

import atexit
import time
from collections import deque
from collections.abc import Callable
from typing import Any

import streamlit as st

from ui.session.render_queue import RENDER_QUEUE
from ui.session.workspace import StartedJob, workspace
from ui.widgets.show import plain

from countermove.figures.display_unit import DisplayUnit
from countermove.figures.story import bounds_in_words
from countermove.network import Network
from countermove.solving import Result
from countermove.solving.execution import Task
from countermove.solving.pool import Job, WorkerPool
from countermove.text import duration
from countermove.warming.compiling import loaders

# A job that ends this soon never shows a progress panel.
PATIENCE_SECONDS = 1.5
_QUEUE_SECONDS = 3.0

_public_jobs: deque[tuple[object, Job]] = deque(maxlen=24)


@st.cache_resource(show_spinner=False)
def worker_pool() -> WorkerPool:
    pool = WorkerPool(loaders=loaders())
    atexit.register(pool.close)
    return pool


def question_of(task: Task, arguments: tuple[Any, ...]) -> object:
    return (task, *(each.fingerprint if isinstance(each, Network) else each for each in arguments))


def start(
    key: str,
    task: Task,
    arguments: tuple[Any, ...],
    time_limit: float | None,
    long: bool,
    public: bool = False,
) -> Job:
    """Start a job under `key`, in place of any earlier one.

    A `public` job is on nobody's own data, so one that ran to its end serves all who ask the same.
    """
    cancel(key)
    job = _done_before(task, arguments) if public else None
    if job is None:
        job = worker_pool().submit(
            task, *arguments, time_limit=time_limit, long=long, wanted=workspace().is_attended
        )
        if public:
            _public_jobs.appendleft(((task, arguments), job))
    workspace().jobs[key] = StartedJob(question_of(task, arguments), job, arguments)
    await_briefly(job)
    return job


def answer_ahead(pool: WorkerPool, task: Task, arguments: tuple[Any, ...]) -> None:
    """See a public job through before anyone asks for it."""
    if _done_before(task, arguments) is None:
        job = pool.submit(task, *arguments)
        _public_jobs.appendleft(((task, arguments), job))
        job.wait()


def _done_before(task: Task, arguments: tuple[Any, ...]) -> Job | None:
    for asked, job in list(_public_jobs):
        # A bare result was stopped, or could not be drawn.
        is_whole = job.finished and job.outcome is not None and not isinstance(job.outcome, Result)
        if is_whole and not job.stop_requested and asked == (task, arguments):
            return job
    return None


def await_briefly(job: Job) -> None:
    """A quick job's time in the queue is forgiven, since a progress panel means drawing the page twice."""
    if job.finished:
        return
    with RENDER_QUEUE.aside():
        until = time.monotonic() + _QUEUE_SECONDS
        while job.waiting and not job.long and time.monotonic() < until:
            job.wait(0.1)
        job.wait(0.1 if job.long else PATIENCE_SECONDS)


def await_end(job: Job) -> None:
    """For many quick solves, which are worth the same patience as one."""
    with RENDER_QUEUE.aside():
        job.wait(PATIENCE_SECONDS)


def cancel(key: str) -> None:
    if started := workspace().jobs.pop(key, None):
        started.job.stop()


def outcome_of(
    key: str,
    task: Task,
    *arguments: Any,
    time_limit: float | None,
    button: str = "",
    live: Callable[[Any], None] | None = None,
    display_unit: DisplayUnit | None = None,
    public: bool = False,
) -> Any:
    """What `task(*arguments)` returns, or None while a progress panel or a button stands in for it.

    It starts unasked, unless a `button` label is given. The outcome is kept while the arguments stay
    equal. A stopped task gives its best so far. `live` draws that best while the task runs.
    """
    started = workspace().jobs.get(key)
    if started is not None and started.question == question_of(task, arguments):
        job = started.job
    else:
        cancel(key)
        place = st.empty()
        if button and not place.button(button, key=f"{key}.start", type="primary"):
            return None
        place.empty()
        job = start(key, task, arguments, time_limit, bool(button), public)
    if not job.finished:
        watch(key, job, live, display_unit)
        return None
    if job.report.error:
        st.error(plain(job.report.error))
    elif job.outcome is None:
        st.info("This was stopped before it had anything to show.")
    if not job.report.refusal and (job.report.error or job.stop_requested or job.outcome is None):
        st.button("Run again", key=f"{key}.again", on_click=cancel, args=(key,))
    return job.outcome


def watch(
    key: str, job: Job, live: Callable[[Any], None] | None = None, display_unit: DisplayUnit | None = None
) -> None:
    """A panel with the job's state and Stop. It reruns the page when the job ends."""

    @st.fragment(run_every=0.4)
    def panel() -> None:
        if job.finished:
            st.rerun()
        with st.container(border=True, key=f"job-{key}"):
            words, button = st.columns([6, 1], vertical_alignment="center")
            words.markdown(_state_in_words(job, display_unit))
            button.button("Stop", key=f"{key}.stop", on_click=job.stop, width="stretch")
            if job.report.progress.fraction is not None:
                st.progress(min(1.0, job.report.progress.fraction))
            if live is not None and job.outcome is not None:
                live(job.outcome)

    panel()


def _state_in_words(job: Job, display_unit: DisplayUnit | None) -> str:
    report = job.report
    if job.stop_requested:
        return "**Stopping.**"
    if job.waiting:
        return "**Waiting for a free solver.** Others are busy; this starts by itself."
    if report.compiling:
        return "**Compiling the solver for this machine.** This happens once and takes some seconds."
    if not report.seconds:
        return "**Starting the solver.**"
    message = f"{report.progress.message}. " if report.progress.message else ""
    bounds = bounds_in_words(job.outcome, display_unit) if isinstance(job.outcome, Result) else ""
    return f"**Solving, {duration(report.seconds)}.** {plain(message + bounds)}"

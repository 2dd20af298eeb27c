"""Opens a scenario only if all of it can be shown, so that a damaged file replaces nothing."""

from typing import Any

from countermove.errors import InputError
from countermove.figures.catalogue import problem_named, view_of
from countermove.figures.holding import finding_of
from countermove.figures.proof import proof_replay
from countermove.scenario import Scenario, open_scenario
from countermove.solving.execution import Task
from countermove.solving.pool import Job, WorkerPool

OPENING_SECONDS = 120
_TRIES = 3


def run_to_end(pool: WorkerPool, task: Task, *arguments: Any) -> Job:
    """The finished job. A worker that dies says nothing about the file, so another is given the task."""
    for _ in range(_TRIES):
        job = pool.submit(task, *arguments, time_limit=OPENING_SECONDS)
        job.wait()
        if not job.report.error or job.report.refusal:
            break
    return job


def open_in_worker(pool: WorkerPool, name: str, content: bytes) -> Scenario:
    job = run_to_end(pool, open_and_draw, name, content)
    if job.outcome is None:
        raise InputError(job.report.error or f"{name} took too long to check. Save a smaller scenario.")
    return job.outcome


def open_and_draw(name: str, content: bytes, **_signals: object) -> Scenario:
    scenario = open_scenario(name, content, problem_named)
    for page in scenario.settings:
        view = view_of(page)
        try:
            for solved in scenario.results_on(page):
                for show in (view.story, view.picture, view.tables):
                    show(solved)
                proof_replay(view, solved)
            for study in scenario.studies_on(page):
                finding_of(view, study)
        except Exception:
            raise InputError(
                f"{name} is damaged. The result of {page} does not fit its network and settings. "
                "Open another copy, or save it again."
            ) from None
    return scenario

import os
import subprocess
import sys
import threading
import time

import psutil
import pytest

from countermove.paths import ROOT
from countermove.solving import pool as pool_module
from countermove.solving import process
from countermove.solving.pool import WorkerPool
from tests.frame import tasks

PATIENCE = 120


@pytest.fixture(scope="module")
def pool():
    workers = WorkerPool(2)
    yield workers
    workers.close()


def eventually(condition):
    deadline = time.monotonic() + PATIENCE
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def finished(job):
    assert job.wait(PATIENCE)
    return job


def under_way(job):
    eventually(lambda: job.outcome is not None)
    return job


def test_workers_are_other_processes_and_stay_warm(pool):
    used = {finished(pool.submit(tasks.process_id)).outcome for _ in range(8)}
    assert len(used) <= pool.size
    assert os.getpid() not in used


def test_stop_lets_a_solver_have_its_last_word(pool):
    job = under_way(pool.submit(tasks.until_stopped))
    job.stop()
    assert finished(job).outcome.decision == "last word"
    assert psutil.pid_exists(job.worker_pid)


@pytest.mark.parametrize("time_limit", [None, 0.3])
def test_a_deaf_solver_is_ended_and_its_best_answer_kept(pool, time_limit):
    job = under_way(pool.submit(tasks.deaf, time_limit=time_limit))
    if time_limit is None:
        job.stop()
    result = finished(job).outcome
    assert (result.status, result.decision, result.upper_bound, job.report.error) == (
        "stopped",
        "early",
        9,
        "",
    )
    eventually(lambda: not psutil.pid_exists(job.worker_pid))


def test_a_crashed_worker_gives_a_message_and_is_replaced(pool):
    job = under_way(pool.submit(tasks.until_stopped))
    psutil.Process(job.worker_pid).kill()
    assert "ended unexpectedly" in finished(job).report.error
    assert job.outcome.decision == "early"
    assert finished(pool.submit(tasks.process_id)).outcome not in (None, job.worker_pid)


def test_errors_come_back_as_messages(pool):
    refused, failed = (finished(pool.submit(task)).report for task in (tasks.refuse, tasks.fail))
    assert refused.error == str(refused.refusal) == "Too many. Use fewer."
    assert "KeyError" in failed.error and failed.refusal is None


def test_compiling_shows_and_does_not_count_against_the_limit(pool):
    job = pool.submit(tasks.compiling, 1.5, time_limit=0.7)
    eventually(lambda: job.report.compiling)
    assert finished(job).outcome == "compiled"


@pytest.mark.parametrize(("hang", "stopped"), [(time.sleep, False), (time.sleep, True), (tasks.work, False)])
def test_a_worker_that_hangs_before_its_first_report_loses_its_seat(pool, monkeypatch, hang, stopped):
    monkeypatch.setattr(process, "IDLE_SECONDS", 0.3)
    monkeypatch.setattr(process, "SILENT_SECONDS", 2 if hang is tasks.work else 3600)
    job = pool.submit(tasks.compiling, tasks.OnArrival(hang, 3600), time_limit=0.1)
    eventually(lambda: not job.waiting)
    if stopped:
        job.stop()
    assert ("hung while starting" in finished(job).report.error) != stopped
    eventually(lambda: not psutil.pid_exists(job.worker_pid))


def test_a_worker_that_is_slow_to_load_is_waited_for(pool, monkeypatch):
    monkeypatch.setattr(process, "IDLE_SECONDS", 1)
    job = pool.submit(tasks.compiling, tasks.OnArrival(tasks.work, 3), time_limit=2)
    assert finished(job).outcome == "compiled"


def test_requests_do_not_come_by_standard_input(pool):
    assert finished(pool.submit(tasks.standard_input)).outcome == b""


def test_quick_jobs_pass_long_ones(pool):
    first = under_way(pool.submit(tasks.until_stopped, long=True))
    second = pool.submit(tasks.until_stopped, long=True)
    assert finished(pool.submit(tasks.process_id)).outcome
    assert second.waiting and not first.finished
    first.stop()
    under_way(second).stop()
    finished(second)


def test_a_job_that_only_claimed_to_be_quick_makes_way(pool, monkeypatch):
    monkeypatch.setattr(pool_module, "QUICK_SECONDS", 0.2)
    jobs = [under_way(pool.submit(tasks.until_stopped)) for _ in range(pool.size)]
    assert finished(pool.submit(tasks.process_id)).outcome
    assert not any(job.finished for job in jobs)
    for job in jobs:
        job.stop()
        finished(job)


def test_an_abandoned_job_ends(pool):
    gone = threading.Event()
    job = under_way(pool.submit(tasks.until_stopped, wanted=lambda: not gone.is_set()))
    gone.set()
    assert finished(job).outcome.status == "stopped"


def test_no_worker_outlives_a_killed_server():
    script = (
        "from countermove.solving.pool import WorkerPool; from tests.frame import tasks; import time\n"
        "job = WorkerPool(2).submit(tasks.deaf)\n"
        "while job.outcome is None: time.sleep(0.05)\n"
        "print(flush=True); time.sleep(3600)"
    )
    with subprocess.Popen([sys.executable, "-c", script], cwd=ROOT, stdout=subprocess.PIPE) as server:
        server.stdout.readline()
        # On Windows, each Python in an environment is a launcher with a child.
        workers = psutil.Process(server.pid).children(recursive=True)
        server.kill()

    def has_ended(worker):
        try:
            return worker.status() == psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return True

    assert len(workers) >= 2
    eventually(lambda: all(map(has_ended, workers)))

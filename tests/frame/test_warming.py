"""Solvers are compiled ahead of need, and never at a visitor's expense."""

import os
import runpy
import subprocess
import sys
from collections import deque
from contextlib import closing
from functools import partial

import psutil
import pytest

from ui.home import warm_up
from ui.session import tasks as jobs

from countermove.paths import ROOT
from countermove.solving.pool import WorkerPool
from countermove.warming import compiling
from countermove.warming.compiling import FIRST_STEPS, STEPS, Step, is_done, left_to_do
from countermove.warming.rehearsals import opening_question
from tests.frame import tasks
from tests.frame.dashboard import Dashboard
from tests.frame.test_pool import eventually, finished


@pytest.fixture
def new_installation(tmp_path, monkeypatch):
    monkeypatch.delenv(compiling.COMPILE_AHEAD)
    monkeypatch.setattr(compiling, "cache_folder", lambda: tmp_path)
    # Compiling sets the clock of its own process.
    monkeypatch.setattr(compiling.CLOCK, "source", compiling.CLOCK.source)
    rehearsed = []
    monkeypatch.setattr(Step, "rehearse", lambda step: rehearsed.append(step))
    return rehearsed


def test_the_rehearsals_call_every_kernel():
    command = [sys.executable, "-m", "tests.frame.kernels"]
    left_out = subprocess.check_output(command, cwd=ROOT, text=True, timeout=1500).split()
    assert not left_out, "Add a case that calls these to warming/harder_cases.py"


def test_set_up_compiles_once_for_each_installation(tmp_path):
    compile_for_dashboard, commands = runpy.run_path(str(ROOT / "run"))["compile_for_dashboard"], []
    compile_for_dashboard.__globals__.update(
        VENV=tmp_path, succeeds=lambda *words: not commands.append(words)
    )
    (installed := tmp_path / "installed-app").touch()
    for later in (0, 0, 100):
        os.utime(installed, (4e9 + later,) * 2)
        compile_for_dashboard()
    assert [words[-1] for words in commands] == ["countermove.warming"] * 2


def test_a_step_is_done_once_until_the_solvers_change(new_installation, monkeypatch):
    assert left_to_do(STEPS) == STEPS and STEPS[: len(FIRST_STEPS)] == FIRST_STEPS
    compiling._compile(STEPS[0])
    assert new_installation == STEPS[:1] and left_to_do(STEPS) == STEPS[1:]
    monkeypatch.setattr(compiling, "_fingerprint", lambda: "after an upgrade")
    assert not is_done(STEPS[0])


def test_nothing_is_compiled_ahead_if_it_is_turned_off_or_could_not_be_kept(new_installation, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setenv(compiling.COMPILE_AHEAD, "0")
        assert not left_to_do(STEPS)
    monkeypatch.setattr(compiling, "cache_folder", lambda: None)
    assert not left_to_do(STEPS) and compiling.loaders()[0]() is True and not new_installation


def test_a_worker_rehearses_only_what_is_compiled(new_installation):
    load = compiling.loaders()[0]
    assert load() is False and not new_installation
    compiling._compile(STEPS[0])
    assert load() is True and new_installation == [STEPS[0]] * 2


def test_a_first_visitor_is_given_the_examples_solved_ahead_once_they_are_compiled(monkeypatch):
    *compiled, last = (step for step in FIRST_STEPS if step.page != "bilevel")
    monkeypatch.setattr(jobs, "_public_jobs", deque())
    monkeypatch.setattr(warm_up, "is_done", lambda step: step != last)
    monkeypatch.setattr(warm_up, "_PATIENCE_SECONDS", 0)
    questions = {step: opening_question(step.page) for step in (*compiled, last)}
    warm_up.answer_when_compiled(jobs.worker_pool(), questions)
    ahead, visitor = [job for _, job in reversed(jobs._public_jobs)], Dashboard()
    for step, job in zip(compiled, ahead, strict=True):
        assert visitor.open(step.page).space.solved[step.page].result is job.outcome.result


def test_a_loader_that_is_too_early_holds_up_no_job_and_is_called_again(tmp_path):
    ready, loaded = tmp_path / "ready", tmp_path / "loaded"
    with closing(WorkerPool(2, [partial(tasks.load_once_there, ready, loaded)])) as pool:
        assert finished(pool.submit(tasks.process_id)).outcome and not loaded.exists()
        ready.touch()
        eventually(loaded.exists)


def test_the_background_gives_way_marks_its_step_and_ends(tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    before, usual = set(psutil.Process().children()), psutil.Process().nice()
    (thread,) = compiling.compile_steps([Step("opening", "backup")], 2, gives_way=True)
    eventually(lambda: set(psutil.Process().children()) - before)
    (process,) = set(psutil.Process().children()) - before
    eventually(lambda: process.nice() != usual or usual == 19)
    thread.join()
    assert len(list(tmp_path.rglob("opening-backup.*"))) == 1 and not process.is_running()

"""Whatever keeps a server from its store, the work in it is whole afterwards. And old work does go."""

import os
import sqlite3
import threading
import time
from contextlib import closing, contextmanager
from dataclasses import replace

import pytest

from ui.session import server, workspace_store
from ui.session.workspace import Workspace
from ui.session.workspace_store import WorkspaceStore

from countermove.errors import InputError
from countermove.figures.saved import run_to_end
from countermove.reading.samples import load_sample
from countermove.scenario import store as store_module
from countermove.scenario.store import KEPT_DAYS, Store
from countermove.teaching.classroom.register import Register

SECRET = "5" * 32


class Running:
    """What a server holds."""

    def __init__(self, path, pool):
        self.store = Store(path, 8501)
        self.register, self.workspaces = Register(self.store, pool), WorkspaceStore(self.store, pool)

    def work(self, name):
        space = self.workspaces.claim(SECRET)
        space.use_network(replace(load_sample("karate"), name=name))
        self.catch_up()
        return space

    def catch_up(self):
        self.workspaces.save_changes()
        self.register.load()

    def close(self):
        self.store.close()


@contextmanager
def locked(path):
    with closing(sqlite3.connect(path)) as other:
        other.executescript("PRAGMA locking_mode = EXCLUSIVE; BEGIN EXCLUSIVE")
        yield


@contextmanager
def refused(path):
    """As a read-only or full folder does, which root's tests could not have."""

    def connect(*_, **__):
        raise sqlite3.OperationalError("attempt to write a readonly database")

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(sqlite3, "connect", connect)
        yield


def in_use(path):
    return closing(Store(path, 8502))


@pytest.fixture(params=[locked, refused, in_use])
def outage(request, monkeypatch):
    monkeypatch.setattr(store_module, "_WAIT_SECONDS", 0)
    return request.param


@pytest.fixture
def path(tmp_path):
    return tmp_path / "store.sqlite"


@pytest.fixture
def code(path, pool, game):
    """Of a lecturer's challenge. Her work is in the store too."""
    with closing(Running(path, pool)) as first:
        challenge = first.register.start(first.work("Earlier").owner, "Hers", game)
        challenge.join("student", "owl")
        return challenge.code


def test_after_a_start_without_the_store_the_next_start_has_it_all(path, pool, code, outage):
    with outage(path):
        during = Running(path, pool)
        during.work("Meanwhile")
        assert during.store.warning
        with pytest.raises(InputError, match="out of reach"):
            during.register.find(code)
    during.catch_up()
    during.close()
    after = Running(path, pool)
    space = after.workspaces.claim(SECRET)
    assert space.network.name == "Earlier"
    after.register.find(code).set_state(space.owner, "revealed")


def test_when_the_store_comes_back_the_earlier_work_is_offered(path, pool, code, outage):
    with outage(path):
        running = Running(path, pool)
        space, newcomer = running.work("Meanwhile"), running.workspaces.claim("")
        newcomer.choices["competitive.view"] = "proof"
    running.catch_up()
    assert not running.store.warning and running.register.find(code).player("student")
    assert running.store.get(f"work/{newcomer.owner}", "scenario") and not newcomer.unopened
    assert space.unopened and space.network.name == "Meanwhile"
    running.workspaces.reopen(space)
    assert not space.unopened and space.network.name == "Earlier"


def test_forgetting_takes_effect_when_the_store_comes_back(path, pool, code, outage):
    with outage(path):
        running = Running(path, pool)
        space = running.work("Meanwhile")
        running.register.forget(space.owner)
        running.workspaces.forget(space)
    running.catch_up()
    assert not running.store.find("*", "*") and not running.register.hosted_by(space.owner)


class PoolThatLosesAWorker:
    def __init__(self, pool):
        self.pool, self.jobs = pool, []

    def submit(self, task, *arguments, **options):
        # The first job ends its own worker.
        asked = (task, *arguments) if self.jobs else (DeadlyTask(),)
        self.jobs.append(self.pool.submit(*asked, **options))
        return self.jobs[-1]


class DeadlyTask:
    def __reduce__(self):
        return os._exit, (1,)


def test_a_worker_that_dies_while_reopening_is_replaced(path, pool, code):
    running = Running(path, losing := PoolThatLosesAWorker(pool))
    assert running.workspaces.claim(SECRET).network.name == "Earlier"
    assert "ended unexpectedly" in losing.jobs[0].report.error
    losing.jobs.clear()
    assert running.register.find(code).game.side and len(losing.jobs) == 2


def test_a_worker_that_always_dies_is_given_up_on(pool):
    assert run_to_end(pool, DeadlyTask()).came_to_nothing


@pytest.mark.parametrize("is_kept", [True, False])
def test_old_work_expires_while_the_server_runs(path, pool, game, monkeypatch, is_kept):
    running, stopping = Running(path if is_kept else None, pool), threading.Event()
    gone = running.work("Old")
    running.register.start(gone.owner, "Old", game)
    present = running.workspaces.claim("")
    present.choices["competitive.view"] = "proof"
    monkeypatch.setattr(server, "_PAUSE_SECONDS", 0.01)
    parts = (running.store, running.register, running.workspaces, stopping)
    threading.Thread(target=server.keep_up, args=parts, daemon=True).start()
    time.sleep(0.2)
    assert running.register.hosted_by(gone.owner)

    now, away = time.time, workspace_store.KEPT_SECONDS + 1
    monkeypatch.setattr(Workspace, "seconds_away", lambda space: away if space is gone else 0)
    monkeypatch.setattr(time, "time", lambda: now() + (KEPT_DAYS + 1) * 86_400)
    left = {(f"work/{present.owner}", "scenario")} if is_kept else set()
    for _ in range(300):
        time.sleep(0.1)
        if not running.register.hosted_by(gone.owner) and set(running.store.find("*", "*")) == left:
            break
    stopping.set()
    assert not running.register.hosted_by(gone.owner) and set(running.store.find("*", "*")) == left
    assert running.workspaces.claim(SECRET).network is None

import pytest

from countermove.scenario.store import Store
from countermove.solving.pool import WorkerPool
from countermove.teaching.classroom.game import open_game
from countermove.teaching.classroom.register import Register


@pytest.fixture(scope="module")
def pool():
    workers = WorkerPool(2)
    yield workers
    workers.close()


@pytest.fixture(scope="module")
def game():
    return open_game("competitive", "", "competitive", b"")


@pytest.fixture
def store(tmp_path):
    opened = Store(tmp_path / "store.sqlite")
    yield opened
    opened.close()


@pytest.fixture
def register(store, pool):
    return Register(store, pool)


@pytest.fixture
def challenge(register, game):
    return register.start("lecturer", "Whom do we seed?", game)

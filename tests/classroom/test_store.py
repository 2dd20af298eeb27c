import sqlite3
import time
from contextlib import closing

import pytest

from countermove.scenario import store as module
from countermove.scenario.store import KEEP_NOTHING, KEPT_DAYS, VERSION, Store, store_path


@pytest.fixture
def path(tmp_path):
    return tmp_path / "data" / "store.sqlite"


def test_records_outlive_a_store_that_was_never_closed(path):
    first = Store(path)
    first.put("work/a", "scenario", b"one")
    first.put("work/a", "scenario", b"two")
    first.put("work/b", "scenario", b"three")
    assert Store(path).find("work/*", "*") == {
        ("work/a", "scenario"): b"two",
        ("work/b", "scenario"): b"three",
    }
    assert not first.warning


def test_what_is_deleted_is_gone_from_the_disk(path, monkeypatch):
    monkeypatch.setattr(module.zlib, "compress", lambda content, _: content)
    store = Store(path)
    store.put("work/a", "scenario", b"confidential" * 1000)
    assert any(b"confidential" in file.read_bytes() for file in path.parent.iterdir())
    store.delete("work/a")
    assert not any(b"confidential" in file.read_bytes() for file in path.parent.iterdir())


def test_a_folder_expires_as_a_whole_after_its_last_change(path, monkeypatch):
    store, now = Store(path), time.time()
    monkeypatch.setattr(module.time, "time", lambda: now - (KEPT_DAYS + 1) * 86_400)
    store.put("old", "one", b"")
    store.put("used", "one", b"")
    monkeypatch.undo()
    store.put("used", "two", b"")
    assert set(Store(path).find("*", "*")) == {("used", "one"), ("used", "two")}


def test_a_full_disk_is_a_warning_and_the_record_is_written_once_there_is_room(path):
    store, content = Store(path), module.os.urandom(200_000)
    store._connection.execute("PRAGMA max_page_count = 8")
    store.put("work/a", "scenario", content)
    assert "disk is full" in store.warning
    store._connection.execute("PRAGMA max_page_count = 10000")
    store.settle()
    assert not store.warning
    assert Store(path).get("work/a", "scenario") == content


def test_a_folder_that_cannot_be_made_is_a_warning(path):
    path.parent.write_text("a file in the way")
    store = Store(path)
    store.put("work/a", "scenario", b"one")
    assert "cannot be kept" in store.warning
    assert store.get("work/a", "scenario") is None


@pytest.mark.parametrize("damage", [lambda _: b"not a database" * 99, lambda sound: sound[:5000]])
def test_a_damaged_store_is_set_aside_and_a_new_one_works(path, damage):
    first = Store(path)
    first.put("work/a", "scenario", module.os.urandom(50_000))
    first.close()
    path.write_bytes(damaged := damage(path.read_bytes()))
    store = Store(path)
    assert "set aside" in store.warning
    assert [file.read_bytes() for file in path.parent.glob("damaged-*.sqlite")] == [damaged]
    store.put("work/a", "scenario", b"new")
    assert Store(path).get("work/a", "scenario") == b"new"


def test_one_damaged_record_leaves_the_others(path):
    store = Store(path)
    store.put("work/a", "scenario", b"one")
    store.put("work/b", "scenario", b"two")
    with closing(sqlite3.connect(path)) as connection, connection:
        connection.execute("UPDATE records SET content = x'00' WHERE folder = 'work/a'")
    assert store.find("*", "*") == {("work/b", "scenario"): b"two"}
    assert "damaged" in store.warning


def test_a_newer_store_is_left_untouched(path):
    path.parent.mkdir()
    with closing(sqlite3.connect(path)) as connection:
        connection.execute(f"PRAGMA user_version = {VERSION + 1}")
    before, store = path.read_bytes(), Store(path)
    store.put("work/a", "scenario", b"one")
    assert "newer Countermove" in store.warning
    assert path.read_bytes() == before


def test_keeping_nothing_writes_nothing(tmp_path, monkeypatch):
    monkeypatch.setenv("COUNTERMOVE_DATA", str(tmp_path))
    monkeypatch.setenv(KEEP_NOTHING, "1")
    store = Store(store_path())
    store.put("work/a", "scenario", b"one")
    assert store.get("work/a", "scenario") is None
    assert not store.warning
    assert not list(tmp_path.iterdir())

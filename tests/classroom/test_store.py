import sqlite3
import time
from contextlib import closing
from types import SimpleNamespace

import pytest

from countermove.scenario import store as module
from countermove.scenario import store_file
from countermove.scenario.store import KEEP_NOTHING, KEPT_DAYS, VERSION, Store, Unreadable, store_path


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
    with pytest.raises(Unreadable):
        store.get("work/a", "scenario")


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


def test_a_read_sees_the_changes_that_the_file_has_yet_to_take(path):
    store = Store(path)
    for folder in ("work/a", "work/b"):
        store.put(folder, "scenario", b"old")
    store._connection.execute("PRAGMA query_only = ON")
    store.put("work/a", "scenario", b"new")
    store.delete("work/b")
    assert store.find("work/*", "*") == {("work/a", "scenario"): b"new"}
    assert store.is_failing


def journal_of(store):
    return store._connection.execute("PRAGMA journal_mode").fetchone()[0]


def leave_a_store_with_a_log(path):
    store = Store(path)
    store.put("work/a", "scenario", b"one")
    assert journal_of(store) == "wal"
    store.close()


@pytest.mark.parametrize(("kind", "options"), [("nfs4", "rw"), ("smbfs", ""), ("NTFS", "rw,remote")])
def test_on_a_network_folder_there_is_no_write_ahead_log(path, monkeypatch, kind, options):
    leave_a_store_with_a_log(path)
    mounts = [
        SimpleNamespace(mountpoint=path.anchor, fstype="ext4", opts="rw"),
        SimpleNamespace(mountpoint=str(path.parent.resolve()), fstype=kind, opts=options),
    ]
    monkeypatch.setattr(store_file.psutil, "disk_partitions", lambda all: mounts)
    store = Store(path)
    store.put("work/b", "scenario", b"two")
    assert (journal_of(store), store.warning) == ("delete", "")
    assert len(Store(path).find("*", "*")) == 2
    assert not store_file.is_on_network(path.parent.parent)


@pytest.mark.skipif(module.os.name != "posix", reason="needs SQLite's Unix layer without shared memory")
def test_nor_is_there_where_memory_cannot_be_shared(path, monkeypatch):
    leave_a_store_with_a_log(path)
    connect = sqlite3.connect
    monkeypatch.setattr(
        sqlite3, "connect", lambda file, **how: connect(f"{file.as_uri()}?vfs=unix-dotfile", uri=True, **how)
    )
    store = Store(path)
    store.put("work/b", "scenario", b"two")
    assert (journal_of(store), store.warning, len(store.find("*", "*"))) == ("delete", "", 2)


def test_one_server_has_the_store_and_the_next_takes_over(path):
    first = Store(path, 8501)
    second = Store(path, 8502)
    second.put("work/b", "scenario", b"two")
    assert "port 8501" in second.warning
    assert not first.warning and not first.find("*", "*")
    first.close()
    second.settle()
    assert not second.warning and second.get("work/b", "scenario") == b"two"
    assert "port 8502" in Store(path, 8501).warning


def test_a_damaged_lock_does_not_cost_the_store(path):
    leave_a_store_with_a_log(path)
    path.with_suffix(".lock").write_bytes(b"not a database" * 99)
    store = Store(path, 8501)
    assert (store.get("work/a", "scenario"), store.warning) == (b"one", "")

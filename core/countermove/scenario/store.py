"""What outlives the server: named records in folders, in one SQLite file.

Stores live for ever, like scenario files: a change to the table, or to what a record holds, needs a
new version and a migration. Trouble with the file is reported in `warning`. A write that fails is tried
again later; a read that fails raises `Unreadable`, since it does not mean that nothing is there.
"""

import os
import sqlite3
import threading
import time
import zlib
from collections.abc import Callable
from contextlib import suppress
from fnmatch import fnmatchcase
from pathlib import Path
from typing import Any

import platformdirs

from countermove.errors import InputError
from countermove.scenario.store_file import InUse, TooNew, connect, error_code, reserve

VERSION = 1
# A folder is dropped this long after its last change, or when so many newer ones stand before it.
KEPT_DAYS = 30
MOST_FOLDERS = 2000
# The dashboard's command passes --keep-nothing on by this.
KEEP_NOTHING = "COUNTERMOVE_KEEP_NOTHING"

_TABLE = """CREATE TABLE IF NOT EXISTS records (
    folder TEXT NOT NULL, name TEXT NOT NULL, changed REAL NOT NULL, content BLOB NOT NULL,
    PRIMARY KEY (folder, name))"""
_EXPIRED = """SELECT DISTINCT folder FROM records WHERE folder NOT IN (
    SELECT folder FROM records GROUP BY folder HAVING max(changed) > ? ORDER BY max(changed) DESC LIMIT ?)"""
_DAMAGE = (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB)
_WAIT_SECONDS = 2


class Unreadable(InputError):
    pass


def store_path() -> Path | None:
    if os.environ.get(KEEP_NOTHING):
        return None
    folder = os.environ.get("COUNTERMOVE_DATA") or platformdirs.user_data_dir("Countermove", appauthor=False)
    return Path(folder) / "store.sqlite"


def _empty_log(connection: sqlite3.Connection) -> None:
    """Until then the log still holds what was deleted."""
    connection.execute("PRAGMA wal_checkpoint(TRUNCATE)")


class Store:
    def __init__(self, path: Path | None, port: int | None = None) -> None:
        """With no path it keeps nothing. A server gives its `port`, and has the store to itself or waits."""
        self.path, self._port = path, port
        self._connection: sqlite3.Connection | None = None
        self._reservation: sqlite3.Connection | None = None
        self._lock = threading.RLock()
        # Changes that the file has yet to take, in order. No content is a deletion; no name, the folder.
        self._owed: dict[tuple[str, str | None], bytes | None] = {}
        self._failure = self._notice = ""
        self.expire()

    @property
    def warning(self) -> str:
        return self._failure or self._notice

    @property
    def is_failing(self) -> bool:
        return bool(self._failure)

    def put(self, folder: str, name: str, content: bytes) -> None:
        if self.path is not None:
            self._owe(folder, name, zlib.compress(content, 1))

    def delete(self, folder: str, name: str | None = None) -> None:
        self._owe(folder, name, None)
        self._attempt(_empty_log)

    def get(self, folder: str, name: str) -> bytes | None:
        return self.find(folder, name).get((folder, name))

    def find(self, folders: str, names: str) -> dict[tuple[str, str], bytes]:
        """The records whose folder and name match these patterns, in which * stands for anything."""
        query = "SELECT folder, name, content FROM records WHERE folder GLOB ? AND name GLOB ?"
        with self._lock:
            rows = self._attempt(lambda connection: connection.execute(query, (folders, names)).fetchall())
            if rows is None and self._failure:
                raise Unreadable("What was kept from before the restart cannot be read just now.")
            packed = {(folder, name): content for folder, name, content in rows or ()}
            for (folder, name), content in self._owed.items():
                if name is None or content is None:
                    packed = {key: each for key, each in packed.items() if key != (folder, name or key[1])}
                elif fnmatchcase(folder, folders) and fnmatchcase(name, names):
                    packed[folder, name] = content
        found = {}
        for (folder, name), content in packed.items():
            try:
                found[folder, name] = zlib.decompress(content)
            except (zlib.error, TypeError):
                self.report_damage()
        return found

    def report_damage(self) -> None:
        self._notice = "Part of what was kept from before the restart is damaged, and has been left out."

    def settle(self) -> None:
        """Try again to write what could not be written."""

        def write(connection: sqlite3.Connection) -> None:
            with connection:
                for (folder, name), content in self._owed.items():
                    if content is None:
                        query = "DELETE FROM records WHERE folder = ? AND name = coalesce(?, name)"
                        connection.execute(query, (folder, name))
                    else:
                        row = (folder, name, time.time(), content)
                        connection.execute("REPLACE INTO records VALUES (?, ?, ?, ?)", row)
            self._owed.clear()

        if self._owed or self._failure:
            self._attempt(write)

    def expire(self) -> list[str]:
        """Drops the folders that are past their time, and returns them."""

        def drop(connection: sqlite3.Connection) -> list[str]:
            limits = (time.time() - KEPT_DAYS * 86_400, MOST_FOLDERS)
            with connection:
                expired = connection.execute(_EXPIRED, limits).fetchall()
                connection.executemany("DELETE FROM records WHERE folder = ?", expired)
            if expired:
                _empty_log(connection)
            return [folder for (folder,) in expired]

        return self._attempt(drop) or []

    def close(self) -> None:
        with self._lock:
            self._disconnect()
            if self._reservation is not None:
                self._reservation.close()
            self._reservation = None

    def _disconnect(self) -> None:
        if self._connection is not None:
            self._connection.close()
        self._connection = None

    def _owe(self, folder: str, name: str | None, content: bytes | None) -> None:
        with self._lock:
            if self.path is not None:
                self._owed.pop((folder, name), None)
                self._owed[folder, name] = content
                self.settle()

    def _attempt(self, action: Callable[[sqlite3.Connection], Any]) -> Any:
        """None if it fails, or if nothing is kept."""
        with self._lock:
            if self.path is None:
                return None
            try:
                outcome = action(self._connected(self.path))
            except (sqlite3.Error, OSError, InUse, TooNew) as error:
                self._note_trouble(error)
                return None
            if not self._owed:
                self._failure = ""
            return outcome

    def _note_trouble(self, error: Exception) -> None:
        if isinstance(error, TooNew):
            self._notice = (
                f"{self.path} is from a newer Countermove (store version {error.version}), so it is left as "
                "it is and nothing is kept. Update Countermove to use it."
            )
            self.close()
            self.path, self._owed, self._failure = None, {}, ""
        elif isinstance(error, InUse):
            self._failure = (
                f"Another Countermove, on port {error.port}, has the kept work and the class challenges. Use "
                "that one, or stop it. Until then, nothing that is done here is kept for a restart."
            )
        elif error_code(error) in _DAMAGE and self._set_aside():
            self._failure = ""
        else:
            self._failure = (
                f"Work cannot be kept for a restart just now ({error}). What was kept before is safe. Save a "
                f"scenario, and see that {self.path} can be written and its disk has room."
            )

    def _connected(self, path: Path) -> sqlite3.Connection:
        # Pages wait for a locked file once, not at every click.
        wait_seconds = 0 if self._failure else _WAIT_SECONDS
        if self._connection is None:
            path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
            if self._port is not None and self._reservation is None:
                self._reservation = reserve(path, self._port)
            path.touch(mode=0o600)
            self._connection = connect(path, VERSION, wait_seconds)
            try:
                self._connection.execute(_TABLE)
            except sqlite3.Error:
                self._disconnect()
                raise
        self._connection.execute(f"PRAGMA busy_timeout = {1000 * wait_seconds}")
        return self._connection

    def _set_aside(self) -> bool:
        assert self.path is not None
        self._disconnect()
        aside = self.path.with_name(f"damaged-{time.strftime('%Y%m%d-%H%M%S')}.sqlite")
        try:
            self.path.replace(aside)
        except OSError:
            return False
        for ending in ("-wal", "-shm"):
            with suppress(OSError):
                Path(f"{self.path}{ending}").replace(f"{aside}{ending}")
        self._notice = (
            f"What was kept from before is damaged, and has been set aside as {aside}. New work is kept as "
            "usual. Open a saved scenario to get earlier work back."
        )
        return True

"""What outlives the server: named records in folders, in one SQLite file.

Stores live for ever, like scenario files: a change to the table, or to what a record holds, needs a
new version and a migration. Trouble with the file is reported in `warning` and never raised.
"""

import os
import sqlite3
import threading
import time
import zlib
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

import platformdirs

VERSION = 1
# A folder is dropped this long after its last change, or when so many newer ones stand before it.
KEPT_DAYS = 30
MOST_FOLDERS = 2000
# The dashboard's command passes --keep-nothing on by this.
KEEP_NOTHING = "COUNTERMOVE_KEEP_NOTHING"

_TABLE = """CREATE TABLE IF NOT EXISTS records (
    folder TEXT NOT NULL, name TEXT NOT NULL, changed REAL NOT NULL, content BLOB NOT NULL,
    PRIMARY KEY (folder, name))"""
_EXPIRE = """DELETE FROM records WHERE folder NOT IN (
    SELECT folder FROM records GROUP BY folder HAVING max(changed) > ? ORDER BY max(changed) DESC LIMIT ?)"""
_DAMAGE = (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB)


def store_path() -> Path | None:
    if os.environ.get(KEEP_NOTHING):
        return None
    folder = os.environ.get("COUNTERMOVE_DATA") or platformdirs.user_data_dir("Countermove", appauthor=False)
    return Path(folder) / "store.sqlite"


class Store:
    def __init__(self, path: Path | None) -> None:
        """With no path it keeps nothing."""
        self.path = path
        self._connection: sqlite3.Connection | None = None
        self._lock = threading.RLock()
        # Changes that the file has yet to take, in order. No content is a deletion; no name, the folder.
        self._owed: dict[tuple[str, str | None], bytes | None] = {}
        self._failure = self._notice = ""
        self.expire()

    @property
    def warning(self) -> str:
        return self._failure or self._notice

    def put(self, folder: str, name: str, content: bytes) -> None:
        if self.path is not None:
            self._owe(folder, name, zlib.compress(content, 1))

    def delete(self, folder: str, name: str | None = None) -> None:
        self._owe(folder, name, None)
        # Until then the log still holds what was deleted.
        self._attempt(lambda connection: connection.execute("PRAGMA wal_checkpoint(TRUNCATE)"))

    def get(self, folder: str, name: str) -> bytes | None:
        return self.find(folder, name).get((folder, name))

    def find(self, folders: str, names: str) -> dict[tuple[str, str], bytes]:
        """The records whose folder and name match these patterns, in which * stands for anything."""
        query = "SELECT folder, name, content FROM records WHERE folder GLOB ? AND name GLOB ?"
        found = {}
        for folder, name, content in (
            self._attempt(lambda connection: connection.execute(query, (folders, names)).fetchall()) or ()
        ):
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
            self._failure = ""

        if self._owed:
            self._attempt(write)

    def expire(self) -> None:
        def drop(connection: sqlite3.Connection) -> None:
            with connection:
                connection.execute(_EXPIRE, (time.time() - KEPT_DAYS * 86_400, MOST_FOLDERS))

        self._attempt(drop)

    def close(self) -> None:
        with self._lock:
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
        with self._lock:
            try:
                connection = self._connected()
                return None if connection is None else action(connection)
            except (sqlite3.Error, OSError) as error:
                if getattr(error, "sqlite_errorcode", 0) & 0xFF not in _DAMAGE or not self._set_aside():
                    self._failure = (
                        f"Work cannot be kept for a restart just now ({error}). Save a scenario to be safe, "
                        f"and see that {self.path} can be written and its disk has room."
                    )
                return None

    def _connected(self) -> sqlite3.Connection | None:
        if self._connection is not None or self.path is None:
            return self._connection
        self.path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        self.path.touch(mode=0o600)
        connection = self._connection = sqlite3.connect(self.path, timeout=2, check_same_thread=False)
        try:
            if (version := connection.execute("PRAGMA user_version").fetchone()[0]) > VERSION:
                self._notice = (
                    f"{self.path} is from a newer Countermove (store version {version}), so it is left as it "
                    "is and nothing is kept. Update Countermove to use it."
                )
                self.close()
                self.path = None
                return None
            pragmas = (
                "auto_vacuum = FULL",
                "journal_mode = WAL",
                "synchronous = NORMAL",
                "secure_delete = ON",
            )
            for pragma in (*pragmas, f"user_version = {VERSION}"):
                connection.execute(f"PRAGMA {pragma}")
            connection.execute(_TABLE)
        except sqlite3.Error:
            self.close()
            raise
        return connection

    def _set_aside(self) -> bool:
        assert self.path is not None
        self.close()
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

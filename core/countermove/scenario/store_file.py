"""Opening the store's file: safely on a network folder too, and for one server at a time."""

import sqlite3
from contextlib import closing, suppress
from pathlib import Path

import psutil

_NETWORK_SYSTEMS = ("nfs", "cifs", "smb", "afp", "afs", "webdav", "9p", "ceph", "lustre", "gpfs", "beegfs")
# What SQLite says where it cannot map the memory that a write-ahead log (WAL) needs.
_NO_SHARED_MEMORY = (sqlite3.SQLITE_CANTOPEN, sqlite3.SQLITE_IOERR, sqlite3.SQLITE_PROTOCOL)


class InUse(Exception):
    def __init__(self, port: int) -> None:
        self.port = port


class TooNew(Exception):
    def __init__(self, version: int) -> None:
        self.version = version


def error_code(error: Exception) -> int:
    return getattr(error, "sqlite_errorcode", 0) & 0xFF


def is_on_network(folder: Path) -> bool:
    folder = folder.resolve()
    mounts = [each for each in psutil.disk_partitions(all=True) if folder.is_relative_to(each.mountpoint)]
    if not mounts:
        # On Windows, a share that has no drive letter.
        return folder.drive.startswith("\\\\")
    # Of two mounts on one folder, the later hides the earlier.
    mount = max(reversed(mounts), key=lambda each: len(each.mountpoint))
    kind = mount.fstype.lower()
    return kind.startswith((*_NETWORK_SYSTEMS, "fuse")) or "remote" in mount.opts.split(",")


def connect(path: Path, newest_version: int, wait_seconds: float) -> sqlite3.Connection:
    """With a WAL, which spares each change a wait for the disk, or else with a rollback journal."""
    if not is_on_network(path.parent):
        try:
            return _connect(path, newest_version, wait_seconds, "WAL")
        except sqlite3.Error as error:
            if error_code(error) not in _NO_SHARED_MEMORY:
                raise
    return _connect(path, newest_version, wait_seconds, "DELETE")


def _connect(path: Path, newest_version: int, wait_seconds: float, journal: str) -> sqlite3.Connection:
    connection = sqlite3.connect(path, timeout=wait_seconds, check_same_thread=False)
    try:
        if journal != "WAL":
            # Only so can a file that was left with a WAL be opened without shared memory.
            connection.execute("PRAGMA locking_mode = EXCLUSIVE")
        if (version := connection.execute("PRAGMA user_version").fetchone()[0]) > newest_version:
            raise TooNew(version)
        for pragma in (
            "auto_vacuum = FULL",
            f"journal_mode = {journal}",
            "locking_mode = NORMAL",
            "synchronous = NORMAL",
            "secure_delete = ON",
            f"user_version = {newest_version}",
        ):
            connection.execute(f"PRAGMA {pragma}")
    except (sqlite3.Error, TooNew):
        connection.close()
        raise
    return connection


def reserve(path: Path, port: int) -> sqlite3.Connection:
    """Keeps other servers from the store until the connection is closed or its process ends, however.

    The lock is an open transaction on a file beside the store. That file holds only the server's port.
    """
    lock_path = path.with_suffix(".lock")
    lock = sqlite3.connect(lock_path, timeout=0.05, isolation_level=None, check_same_thread=False)
    try:
        for statement in (f"PRAGMA user_version = {port:d}", "BEGIN IMMEDIATE"):
            lock.execute(statement)
    except sqlite3.Error as error:
        with closing(lock):
            if error_code(error) == sqlite3.SQLITE_BUSY:
                raise InUse(lock.execute("PRAGMA user_version").fetchone()[0]) from None
        if error_code(error) in (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB):
            with suppress(FileNotFoundError):
                lock_path.unlink()
        # As an OSError, lest damage to the lock be taken for damage to the store.
        raise OSError(str(error)) from None
    return lock

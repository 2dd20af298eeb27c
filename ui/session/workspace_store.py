"""Keeps visitors' workspaces under the secret in their cookie: in memory, and in the store for a restart."""

import logging
import threading
import time
from collections.abc import Callable

from ui.session.workspace import Workspace, owner_of

from countermove.errors import InputError
from countermove.figures.saved import open_in_worker
from countermove.scenario import Scenario, save_scenario
from countermove.scenario.store import Store
from countermove.solving.pool import WorkerPool

# The work of visitors who have left is dropped from memory, oldest first, past any of these.
KEPT_SECONDS = 24 * 3600
MOST_KEPT = 200
MOST_KEPT_LINKS = 5_000_000
# Saving waits this long, or longer if it would otherwise take over a tenth of the server's time.
_PAUSE_SECONDS, _REST = 1.0, 9
_RECORD = "scenario"


def _folder(secret: str) -> str:
    return f"work/{owner_of(secret)}"


class WorkspaceStore:
    def __init__(self, store: Store, pool: WorkerPool, knows: Callable[[str], bool]) -> None:
        """`knows` tells whether an owner has anything besides work here, such as a place in a class."""
        self._store, self._pool, self._knows = store, pool, knows
        self._kept: dict[str, Workspace] = {}
        self._saved: dict[str, Scenario] = {}
        self._lock, self._saving = threading.Lock(), threading.Lock()

    def claim(self, secret: str) -> Workspace:
        """The workspace with this secret, else a new one with a secret of our own making."""
        space = self._kept.get(secret) or self._fetch(secret) or Workspace()
        with self._lock:
            space = self._kept.setdefault(space.secret, space)
            space.last_seen = time.monotonic()
            links = 0
            for place, each in enumerate(sorted(self._kept.values(), key=Workspace.seconds_away)):
                links += each.link_count
                full = place >= MOST_KEPT or links > MOST_KEPT_LINKS
                if each.seconds_away() > KEPT_SECONDS or (full and not each.is_attended()):
                    del self._kept[each.secret]
                    self._saved.pop(each.secret, None)
            return space

    def forget(self, space: Workspace) -> None:
        with self._saving:
            space.become(Scenario())
            space.unopened = None
            self._saved.pop(space.secret, None)
            self._store.delete(_folder(space.secret))

    def save_changes(self) -> None:
        for space in list(self._kept.values()):
            with self._saving:
                scenario = space.snapshot()
                if space.unopened or scenario == self._saved.get(space.secret, Scenario()):
                    continue
                self._saved[space.secret] = scenario
                try:
                    self._store.put(_folder(space.secret), _RECORD, save_scenario(scenario))
                except Exception:
                    logging.exception("A visitor's work could not be kept")
        self._store.settle()

    def keep_saving(self) -> None:
        """Runs on a thread of its own for as long as the server does."""
        while True:
            started = time.thread_time()
            self.save_changes()
            time.sleep(max(_PAUSE_SECONDS, _REST * (time.thread_time() - started)))

    def _fetch(self, secret: str) -> Workspace | None:
        content = self._store.get(_folder(secret), _RECORD)
        if content is None:
            return Workspace(secret=secret) if self._knows(owner_of(secret)) else None
        space = Workspace(secret=secret)
        try:
            space.become(open_in_worker(self._pool, "Your earlier work", content))
        except InputError as error:
            space.unopened = (str(error), content)
        return space

"""Keeps visitors' workspaces under the secret in their cookie: in memory, and in the store for a restart."""

import logging
import threading
import time
from collections.abc import Collection

from ui.session.cookie import is_secret, new_secret
from ui.session.workspace import Workspace, owner_of

from countermove.errors import InputError
from countermove.figures.deck_parts import Template
from countermove.figures.saved import open_in_worker
from countermove.scenario import Scenario, save_scenario
from countermove.scenario.store import Store, Unreadable
from countermove.solving.pool import WorkerPool

# The work of visitors who have left is dropped from memory, oldest first, past any of these.
KEPT_SECONDS = 24 * 3600
MOST_KEPT = 200
MOST_KEPT_LINKS = 5_000_000
_RECORD, _TEMPLATE = "scenario", "template"


def _folder(secret: str) -> str:
    return f"work/{owner_of(secret)}"


class WorkspaceStore:
    def __init__(self, store: Store, pool: WorkerPool) -> None:
        self._store, self._pool = store, pool
        self._kept: dict[str, Workspace] = {}
        self._saved: dict[str, Scenario] = {}
        self._saved_templates: dict[str, Template | None] = {}
        # Secrets under which the store may hold work that could not be read. Nothing is written over it.
        self._unread: set[str] = set()
        self._lock, self._saving = threading.Lock(), threading.Lock()

    def claim(self, secret: str) -> Workspace:
        """The workspace with this secret. What is no secret gets a new workspace, with one of its own."""
        secret = secret if is_secret(secret) else new_secret()
        space, is_unread = self._kept.get(secret), False
        if space is None:
            space = Workspace(secret=secret)
            is_unread = not self._read(space)
            self.reopen(space)
        with self._lock:
            if is_unread and secret not in self._kept:
                self._unread.add(secret)
            space = self._kept.setdefault(secret, space)
            space.last_seen = time.monotonic()
        self.make_room()
        return space

    def reopen(self, space: Workspace) -> None:
        """Put the earlier work that is on offer in place of the present, or note why it will not open."""
        if space.unopened is None:
            return
        _, content = space.unopened
        try:
            space.become(open_in_worker(self._pool, "Your earlier work", content))
            space.unopened = None
        except InputError as error:
            space.unopened = (str(error), content)

    def forget(self, space: Workspace) -> None:
        """A new workspace takes its place, so that a click in another tab acts on what that tab shows."""
        with self._saving, self._lock:
            self._drop(space.secret)
            self._kept[space.secret] = Workspace(secret=space.secret)
            self._store.delete(_folder(space.secret))

    def is_forgotten(self, space: Workspace) -> bool:
        return self._kept.get(space.secret, space) is not space

    def save_changes(self) -> None:
        self._store.settle()
        for space in list(self._kept.values()):
            with self._saving:
                if not self.is_forgotten(space):
                    self._save(space)

    def make_room(self) -> None:
        with self._lock:
            links = 0
            for place, each in enumerate(sorted(self._kept.values(), key=Workspace.seconds_away)):
                links += each.link_count
                full = place >= MOST_KEPT or links > MOST_KEPT_LINKS
                if each.seconds_away() > KEPT_SECONDS or (full and not each.is_attended()):
                    self._drop(each.secret)

    def expire(self, dropped: Collection[str]) -> None:
        """Let go of those who left long ago. Others' work is written anew if the store has `dropped` it."""
        self.make_room()
        for secret in list(self._saved):
            if _folder(secret) in dropped:
                self._saved.pop(secret, None)
                self._saved_templates.pop(secret, None)

    def _save(self, space: Workspace) -> None:
        if space.secret in self._unread:
            if self._store.is_failing or not self._read(space):
                return
            self._unread.discard(space.secret)
        self._save_template(space)
        scenario = space.snapshot()
        if space.unopened or scenario == self._saved.get(space.secret, Scenario()):
            return
        self._saved[space.secret] = scenario
        try:
            self._store.put(_folder(space.secret), _RECORD, save_scenario(scenario))
        except Exception:
            logging.exception("A visitor's work could not be kept")

    def _save_template(self, space: Workspace) -> None:
        template, folder = space.template, _folder(space.secret)
        if template is self._saved_templates.get(space.secret):
            return
        self._saved_templates[space.secret] = template
        if template is None:
            self._store.delete(folder, _TEMPLATE)
        else:
            name = template.name.replace("\0", " ").encode(errors="replace")
            self._store.put(folder, _TEMPLATE, name + b"\0" + template.content)

    def _read(self, space: Workspace) -> bool:
        """Put any earlier work on offer, as `unopened`. Returns whether the store could be read."""
        try:
            content = self._store.get(_folder(space.secret), _RECORD)
            template = self._store.get(_folder(space.secret), _TEMPLATE)
        except Unreadable:
            return False
        if template is not None and space.template is None:
            name, _, file = template.partition(b"\0")
            space.template = self._saved_templates[space.secret] = Template(
                name.decode(errors="replace"), file
            )
        if content is not None:
            space.unopened = ("Your earlier work is within reach again.", content)
        return True

    def _drop(self, secret: str) -> None:
        self._kept.pop(secret, None)
        self._saved.pop(secret, None)
        self._saved_templates.pop(secret, None)
        self._unread.discard(secret)

"""The challenges of one server, by code."""

import json
import secrets
import threading
import time
from collections import defaultdict
from collections.abc import Collection
from typing import TypeVar

from countermove.errors import InputError
from countermove.scenario.schema import validated
from countermove.scenario.store import KEPT_DAYS, Store, Unreadable
from countermove.solving.pool import WorkerPool
from countermove.teaching.classroom.challenge import Challenge, Setup, folder_of
from countermove.teaching.classroom.game import Game
from countermove.teaching.classroom.players import Player

CODE_LENGTH = 4
MOST_PER_HOST, MOST_IN_ALL = 20, 200
# No vowels, so that a code spells nothing, and no letter that passes for a digit.
_LETTERS = "CDHJKLMNPQRTVWX"
_Record = TypeVar("_Record", Setup, Player)


class Register:
    def __init__(self, store: Store, pool: WorkerPool) -> None:
        self._store, self._pool = store, pool
        self._challenges: dict[str, Challenge] = {}
        self._lock = threading.Lock()
        self._is_loaded = False
        # Those who asked to be forgotten while the store could not be read.
        self._to_forget: set[str] = set()
        self.load()

    def load(self) -> None:
        """Take up the challenges from before a restart, unless that is done or the store cannot be read."""
        with self._lock:
            if self._is_loaded:
                return
            try:
                entries, terms = (self._store.find(folder_of("*"), names) for names in ("player/*", "terms"))
            except Unreadable:
                return
            players: dict[str, dict[str, Player]] = defaultdict(dict)
            for (folder, name), content in entries.items():
                if player := self._read(Player, content):
                    players[folder][name.removeprefix("player/")] = player
            for (folder, _), content in terms.items():
                code = folder.removeprefix(folder_of(""))
                if code in self._challenges or not (setup := self._read(Setup, content)):
                    continue
                found = Challenge(code, setup, players[folder], self._store, self._pool)
                self._challenges[code] = found
                for owner in self._to_forget:
                    self._erase(owner, found)
            self._is_loaded = True

    def start(self, host: str, title: str, game: Game) -> Challenge:
        setup = Setup(host, title, game.page, game.side.key, time.time(), game.lesson)
        with self._lock:
            if len(self.hosted_by(host)) >= MOST_PER_HOST or len(self._challenges) >= MOST_IN_ALL:
                raise InputError("There are too many challenges. Delete an old one on the Class page.")
            while (code := "".join(secrets.choice(_LETTERS) for _ in range(CODE_LENGTH))) in self._challenges:
                pass
            challenge = self._challenges[code] = Challenge(code, setup, {}, self._store, self._pool, game)
        if not game.lesson and self._store.path is not None:
            self._store.put(folder_of(code), "scenario", game.scenario())
        challenge.keep_setup(setup)
        return challenge

    def find(self, typed: str) -> Challenge:
        if challenge := self._challenges.get("".join(typed.split()).upper()):
            return challenge
        if not self._is_loaded:
            raise InputError("Challenges from before the restart are out of reach just now. Try again soon.")
        raise InputError(f"No challenge has that code. Check the {CODE_LENGTH} letters on the projector.")

    def hosted_by(self, owner: str) -> list[Challenge]:
        """The newest first."""
        hosted = [each for each in list(self._challenges.values()) if each.setup.host == owner]
        return sorted(hosted, key=lambda each: -each.setup.started)

    def joined_by(self, owner: str) -> list[Challenge]:
        return [each for each in list(self._challenges.values()) if each.player(owner)]

    def delete(self, owner: str, challenge: Challenge) -> None:
        challenge.require_host(owner)
        self._end(challenge)

    def forget(self, owner: str) -> None:
        with self._lock:
            if not self._is_loaded:
                self._to_forget.add(owner)
            for challenge in list(self._challenges.values()):
                self._erase(owner, challenge)

    def expire(self, dropped: Collection[str]) -> None:
        """End those whose folders the store has `dropped` or, if nothing is kept, that began as long ago."""
        oldest = time.time() - KEPT_DAYS * 86_400 if self._store.path is None else 0.0
        for each in list(self._challenges.values()):
            if folder_of(each.code) in dropped or each.setup.started < oldest:
                self._end(each)

    def _erase(self, owner: str, challenge: Challenge) -> None:
        if challenge.setup.host == owner:
            self._end(challenge)
        else:
            challenge.leave(owner)

    def _end(self, challenge: Challenge) -> None:
        self._challenges.pop(challenge.code, None)
        challenge.end()

    def _read(self, kind: type[_Record], content: bytes) -> _Record | None:
        try:
            return validated(kind, json.loads(content), "")
        except (InputError, ValueError):
            self._store.report_damage()
            return None

"""One challenge and its rules. A visitor is known by an `owner`, which only their browser can produce."""

import json
import math
import threading
import time
from collections import OrderedDict
from dataclasses import asdict, dataclass, replace
from typing import Literal

from countermove.errors import InputError
from countermove.figures.moves import Move, Outcome, Picks, Score
from countermove.figures.saved import run_to_end
from countermove.scenario.store import Store
from countermove.solving.pool import Job, WorkerPool
from countermove.solving.result import json_ready
from countermove.teaching.classroom.game import Game, open_game, play_out
from countermove.teaching.classroom.players import (
    Attempt,
    Mark,
    Placing,
    Player,
    likeness,
    nickname_from,
    ranking,
)

MOST_PLAYERS = 500
SECONDS_BETWEEN_MOVES = 3
# For the best reply to one move, so that no student holds up the room.
SCORING_SECONDS = 20.0
_MOST_OUTCOMES = 150

State = Literal["open", "closed", "revealed"]


@dataclass(frozen=True)
class Setup:
    host: str
    title: str
    page: str
    side: str
    started: float
    # The lesson that it is played on, if any; else the store holds its scenario.
    lesson: str = ""
    state: State = "open"
    # The likenesses of the nicknames that the lecturer removed.
    removed: tuple[str, ...] = ()


def folder_of(code: str) -> str:
    return f"challenge/{code}"


class Challenge:
    def __init__(
        self,
        code: str,
        setup: Setup,
        players: dict[str, Player],
        store: Store,
        pool: WorkerPool,
        game: Game | None = None,
    ) -> None:
        self.code, self.setup = code, setup
        # Deleted or expired. A page that was drawn before may still hold it.
        self.has_ended = False
        self._players, self._store, self._pool, self._game = players, store, pool, game
        self._plays: OrderedDict[Move, Job] = OrderedDict()
        # By owner. A job is held here until its score is taken, even if `_plays` has let it go.
        self._scoring: dict[str, Job] = {}
        self._lock, self._opening = threading.RLock(), threading.Lock()

    @property
    def game(self) -> Game:
        """After a restart, the first to ask waits while a worker checks the stored answer."""
        with self._opening:
            if self._game is None:
                setup, scenario = self.setup, self._store.get(folder_of(self.code), "scenario") or b""
                job = run_to_end(self._pool, open_game, setup.page, setup.side, setup.lesson, scenario)
                if job.outcome is None:
                    remedy = "Start a new one." if job.report.refusal else "Reload the page to try again."
                    raise InputError(f"This challenge cannot be opened. {job.report.error} {remedy}")
                self._game = job.outcome
            return self._game

    @property
    def is_revealed(self) -> bool:
        return self.setup.state == "revealed"

    def player(self, owner: str) -> Player | None:
        return self._players.get(owner)

    def players(self) -> list[Player]:
        with self._lock:
            return list(self._players.values())

    def ranking(self) -> list[Placing]:
        return ranking(self.players())

    def join(self, owner: str, typed: str) -> None:
        nickname = nickname_from(typed)
        with self._lock:
            if owner in self._players:
                return
            self._require_open()
            if len(self._players) >= MOST_PLAYERS:
                raise InputError(f"This challenge is full, at {MOST_PLAYERS} players. Play with a neighbour.")
            taken = (likeness(each.nickname) for each in self._players.values())
            if likeness(nickname) in (*taken, *self.setup.removed):
                raise InputError("That nickname is taken. Choose another.")
            self._keep_player(owner, Player(nickname))

    def submit(self, owner: str, move: Move) -> Job:
        """The move is stored at once, and scored when a worker is free."""
        rule = self.game.side.rule
        if reason := rule.refusal(move) or ("" if rule.is_ready(move) else "Finish your move first."):
            raise InputError(reason)
        with self._lock:
            self._require_open()
            if (player := self._players.get(owner)) is None:
                raise InputError("You are not in this challenge. Join it first.")
            if player.latest is not None and player.latest.is_pending:
                raise InputError("Your last move is still being scored. Submit again when it has been.")
            since = math.inf if player.latest is None else time.time() - player.latest.at
            if 0 <= since < SECONDS_BETWEEN_MOVES:
                raise InputError(f"Leave {SECONDS_BETWEEN_MOVES} seconds between moves, then submit again.")
            self._keep_player(
                owner, replace(player, tries=player.tries + 1, latest=Attempt(move, time.time()))
            )
            job = self._scoring[owner] = self.played(move)
            return job

    def played(self, move: Move) -> Job:
        """The job whose outcome is this move against the best reply. Equal moves share one."""
        game = self.game
        key = tuple(sorted(move)) if isinstance(game.side.rule, Picks) else move
        with self._lock:
            if key not in self._plays or self._plays[key].came_to_nothing:
                limit = min(SCORING_SECONDS, game.solved.settings.time_limit or math.inf)
                self._plays[key] = self._pool.submit(
                    play_out, game.side.play, game.solved, key, time_limit=limit
                )
            self._plays.move_to_end(key)
            if len(self._plays) > _MOST_OUTCOMES:
                self._plays.popitem(last=False)
            return self._plays[key]

    def collect(self) -> None:
        """Take the scores that are ready, and start on those that a restart cut short."""
        with self._lock:
            waiting = [
                (key, each) for key, each in self._players.items() if each.latest and each.latest.is_pending
            ]
        for owner, player in waiting:
            assert player.latest is not None
            job = self._scoring.get(owner) or self._scoring.setdefault(owner, self.played(player.latest.move))
            with self._lock:
                if job.finished and self._players.get(owner) is player:
                    del self._scoring[owner]
                    self._keep_player(owner, _scored(player, player.latest, job))

    def final_scores(self) -> tuple[tuple[Placing, ...], Mark | None]:
        """The ranking once every move is scored, and what the tempting plan scores."""
        self.collect()
        for job in list(self._scoring.values()):
            job.wait()
        self.collect()
        tempting = self.game.side.tempting
        outcome = None if tempting is None else self.outcome_of(tempting)
        return tuple(self.ranking()), Mark.of(outcome.score) if outcome and outcome.score else None

    def wording(self) -> Score | None:
        """The leading score, for its unit and its way of writing numbers, which the store does not hold."""
        placings = self.ranking()
        outcome = self.outcome_of(placings[0].move) if placings else None
        return outcome.score if outcome else None

    def outcome_of(self, move: Move) -> Outcome | None:
        job = self.played(move)
        job.wait()
        return job.outcome

    def set_state(self, owner: str, state: State) -> None:
        with self._lock:
            self.require_host(owner)
            if self.has_ended:
                raise InputError("This challenge has been deleted. Start a new one.")
            if self.is_revealed and state != "revealed":
                raise InputError("The answer is out, so this challenge stays closed. Start a new one.")
            self.keep_setup(replace(self.setup, state=state))

    def remove(self, owner: str, nickname: str) -> None:
        """The student may join again, under another nickname."""
        with self._lock:
            self.require_host(owner)
            for each in [key for key, player in self._players.items() if player.nickname == nickname]:
                self.leave(each)
                self.keep_setup(replace(self.setup, removed=(*self.setup.removed, likeness(nickname))))

    def leave(self, owner: str) -> None:
        with self._lock:
            self._scoring.pop(owner, None)
            if self._players.pop(owner, None):
                self._store.delete(folder_of(self.code), f"player/{owner}")

    def end(self) -> None:
        with self._lock:
            self.setup, self.has_ended = replace(self.setup, state="closed"), True
            self._players.clear()
            self._store.delete(folder_of(self.code))

    def require_host(self, owner: str) -> None:
        if owner != self.setup.host:
            raise InputError("Only the browser that started this challenge can do that.")

    def keep_setup(self, setup: Setup) -> None:
        self.setup = setup
        self._store.put(folder_of(self.code), "terms", _record(setup))

    def _keep_player(self, owner: str, player: Player) -> None:
        self._players[owner] = player
        self._store.put(folder_of(self.code), f"player/{owner}", _record(player))

    def _require_open(self) -> None:
        if self.setup.state != "open":
            raise InputError("This challenge is closed. Ask your lecturer for the next code.")


def _record(fields: Setup | Player) -> bytes:
    return json.dumps(json_ready(asdict(fields))).encode()


def _scored(player: Player, attempt: Attempt, job: Job) -> Player:
    outcome = job.outcome
    if outcome is None or outcome.score is None:
        failure = (
            outcome.words if outcome else job.report.error or "No reply was found in time. Try another move."
        )
        return replace(player, latest=replace(attempt, failure=failure))
    mark = Mark.of(outcome.score)
    attempt = replace(attempt, score=mark)
    stands = player.best and player.best.score and not mark.beats(player.best.score)
    return replace(player, latest=attempt, best=player.best if stands else attempt)

"""The students in a challenge, and their order. The store holds these records field by field."""

import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass

from core.errors import InputError
from figures.moves import Score

LONGEST_NICKNAME = 20
# Persian and emoji need these two; other invisible characters could disguise a name, or turn a line round.
_JOINERS = "\N{ZERO WIDTH NON-JOINER}\N{ZERO WIDTH JOINER}"

StoredMove = tuple[str | tuple[str | float, ...], ...]


@dataclass(frozen=True)
class Attempt:
    move: StoredMove
    # Seconds since the epoch.
    at: float
    # It holds the optimum: before the reveal, show only `yours`.
    score: Score | None = None
    # Why it earned no score. With neither, it is still being scored.
    failure: str = ""

    @property
    def is_pending(self) -> bool:
        return self.score is None and not self.failure


@dataclass(frozen=True)
class Player:
    nickname: str
    tries: int = 0
    latest: Attempt | None = None
    best: Attempt | None = None


@dataclass(frozen=True)
class Placing:
    """Equal scores share a place."""

    place: int
    player: Player
    move: StoredMove
    score: Score


def nickname_from(typed: str) -> str:
    nickname = " ".join(unicodedata.normalize("NFC", typed).split())
    if not nickname.strip(f"{_JOINERS} "):
        raise InputError("Type a nickname to go on the leaderboard.")
    if len(nickname) > LONGEST_NICKNAME:
        raise InputError(f"A nickname has at most {LONGEST_NICKNAME} characters. Shorten it.")
    if any(unicodedata.category(each) in ("Cc", "Cf", "Cs") and each not in _JOINERS for each in nickname):
        raise InputError("That nickname has invisible characters. Type it afresh.")
    return nickname


def likeness(nickname: str) -> str:
    """Equal for nicknames that a room could not tell apart."""
    return "".join(
        each for each in unicodedata.normalize("NFKC", nickname).casefold() if each not in _JOINERS
    )


def beats(one: Score, other: Score) -> bool:
    return Score(one.measure, other.yours, one.yours, one.higher_wins, scale=one.scale).behind > 0


def ranking(players: Iterable[Player]) -> list[Placing]:
    """By best score, and then by who reached it first."""
    scored = [(each, each.best, each.best.score) for each in players if each.best and each.best.score]
    scored.sort(key=lambda row: (-row[2].yours if row[2].higher_wins else row[2].yours, row[1].at))
    placings: list[Placing] = []
    for player, attempt, score in scored:
        is_tied = bool(placings) and not beats(placings[-1].score, score)
        placings.append(
            Placing(placings[-1].place if is_tied else len(placings) + 1, player, attempt.move, score)
        )
    return placings

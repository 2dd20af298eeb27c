"""The students in a challenge, and their order. The store holds these records field by field."""

import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass

from countermove.errors import InputError
from countermove.figures.moves import Score

LONGEST_NICKNAME = 20
# Persian and emoji need these two; other invisible characters could disguise a name, or turn a line round.
_JOINERS = "\N{ZERO WIDTH NON-JOINER}\N{ZERO WIDTH JOINER}"

StoredMove = tuple[str | tuple[str | float, ...], ...]


@dataclass(frozen=True)
class Mark:
    """A score as it is stored, with its words. Before the reveal, show only the `measure` and `words`."""

    measure: str
    value: float
    words: str
    higher_wins: bool
    scale: float
    proved: bool
    # Such as "the optimum", and what that scores.
    target: str
    best: float
    best_words: str
    behind: float
    reached: bool
    verdict: str

    @classmethod
    def of(cls, score: Score) -> "Mark":
        return cls(
            score.measure,
            float(score.yours * score.factor),
            score.write(score.yours),
            score.higher_wins,
            float(score.scale * score.factor),
            bool(score.proved),
            score.target,
            float(score.best * score.factor),
            score.write(score.best),
            float(score.behind * score.factor),
            bool(score.behind <= score.margin),
            score.verdict,
        )

    def beats(self, other: "Mark") -> bool:
        return Score(self.measure, other.value, self.value, self.higher_wins, scale=self.scale).behind > 0


@dataclass(frozen=True)
class Attempt:
    move: StoredMove
    # Seconds since the epoch.
    at: float
    score: Mark | None = None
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
    score: Mark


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


def ranking(players: Iterable[Player]) -> list[Placing]:
    """By best score, and then by who reached it first."""
    scored = [(each, each.best, each.best.score) for each in players if each.best and each.best.score]
    scored.sort(key=lambda row: (-row[2].value if row[2].higher_wins else row[2].value, row[1].at))
    placings: list[Placing] = []
    for player, attempt, score in scored:
        is_tied = bool(placings) and not placings[-1].score.beats(score)
        placings.append(
            Placing(placings[-1].place if is_tied else len(placings) + 1, player, attempt.move, score)
        )
    return placings

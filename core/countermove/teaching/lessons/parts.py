"""What a lesson is made of. All text is plain."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, TypeVar

from countermove.figures.moves import Picks, Side
from countermove.figures.replay import Picture
from countermove.network import Network
from countermove.solving import Problem, Result, Solved
from countermove.solving.problem import Settings

Decision = TypeVar("Decision")


@dataclass(frozen=True)
class Lesson:
    # Its case, which Explore opens on the problem's page, and the side that the student plays.
    solved: Solved[Any, Any]
    side: Side
    setting: str
    board: Picture
    question: str
    guesses: tuple[str, ...]
    # Worked out from the results, never assumed. The surprise is that it is not the first guess.
    right_guess: int
    moral: str
    why: str
    exhibits: tuple[tuple[str, Picture], ...]


@dataclass(frozen=True)
class Note:
    """For the lecturer: what to get across, the mistake that most will make, and questions to close on."""

    aim: str
    mistake: str
    questions: tuple[str, str]


@dataclass(frozen=True)
class Topic:
    """A lesson on the problem `page`, set on its `sample` if it needs one. It is prepared in a worker."""

    title: str
    page: str
    sample: str | None
    prepare: Callable[..., Lesson]
    note: Note


def whole(side: Side, prompt: str) -> Side:
    """A page's side for a lesson, in which a move counts only once every pick is made."""
    assert isinstance(side.rule, Picks)
    return replace(side, prompt=prompt, rule=replace(side.rule, whole=True))


def proved(
    problem: Problem[Settings, Decision], network: Network, settings: Settings
) -> tuple[Decision, float, Result[Any]]:
    """The optimal decision, its value and the whole result."""
    result = problem.solve(network, settings)
    if result.status != "optimal" or result.decision is None or result.value is None:
        raise RuntimeError(f"The lesson's example ended as {result.status}")
    return result.decision, result.value, result

"""What a lesson is made of. All text is plain."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeVar

import plotly.graph_objects as go

from core.network import Network
from core.solving import Problem, Result
from core.solving.problem import Settings
from figures.network import Scene

Decision = TypeVar("Decision")


@dataclass(frozen=True)
class Pick:
    """A move made by clicking `count` of the `options`."""

    prompt: str
    scene: Scene
    options: tuple[str, ...]
    count: int


@dataclass(frozen=True)
class Amount:
    """A move made with a slider."""

    prompt: str
    low: float
    high: float
    step: float


@dataclass(frozen=True)
class Lesson:
    setting: str
    board: go.Figure
    question: str
    guesses: tuple[str, ...]
    # Worked out from the results, never assumed. The surprise is that it is not the first guess.
    right_guess: int
    move: Pick | Amount
    moral: str
    why: str
    exhibits: tuple[tuple[str, go.Figure], ...]


@dataclass(frozen=True)
class Reply:
    text: str
    picture: go.Figure
    measure: str
    yours: float
    best: float
    higher_wins: bool
    proved: bool = True


@dataclass(frozen=True)
class Topic:
    """A lesson on the problem `page`. Its two tasks run in a worker; `play` takes the student's move."""

    title: str
    page: str
    prepare: Callable[..., Lesson]
    play: Callable[..., Reply]


def proved(
    problem: Problem[Settings, Decision], network: Network, settings: Settings
) -> tuple[Decision, float, Result[Any]]:
    """The optimal decision, its value and the whole result."""
    result = problem.run(network, settings)
    if result.status != "optimal" or result.decision is None or result.value is None:
        raise RuntimeError(f"The lesson's example ended as {result.status}")
    return result.decision, result.value, result

"""What a challenge is played on: one side of a solved page, or a lesson."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from countermove.errors import InputError
from countermove.figures.catalogue import problem_named, view_of
from countermove.figures.moves import Move, Outcome, Side
from countermove.figures.replay import Replay, replay_of
from countermove.scenario import Scenario, open_scenario, save_scenario
from countermove.solving import Solved
from countermove.teaching.lessons.catalogue import LESSONS


@dataclass(frozen=True, eq=False)
class Game:
    page: str
    solved: Solved[Any, Any]
    side: Side
    # If it is a lesson: its name, and its story.
    lesson: str = ""
    setting: str = ""

    @property
    def task(self) -> str:
        return f"{self.setting} {self.side.prompt}".strip()

    @cached_property
    def rules(self) -> tuple[str, ...]:
        """What was assumed, which tells nothing of the answer."""
        return view_of(self.page).story(self.solved).assumptions

    @cached_property
    def board(self) -> Replay:
        """Drawn once for the whole room."""
        return replay_of(self.side.board(self.solved))

    def scenario(self) -> bytes:
        page, solved = self.page, self.solved
        return save_scenario(Scenario(page=page, settings={page: solved.settings}, solved={page: solved}))


def play_out(
    play: Callable[..., Outcome | None], solved: Solved[Any, Any], move: Move, **signals: Any
) -> Outcome | None:
    """A task for a worker, which also does the drawing."""
    outcome = play(solved, move, **signals)
    if outcome is None:
        return None
    picture = replay_of(outcome.picture)
    picture.to_json()
    return replace(outcome, picture=picture)


def open_game(page: str, side: str, lesson: str, scenario: bytes, **signals: Any) -> Game:
    """A task for a worker."""
    if lesson in LESSONS:
        prepared = LESSONS[lesson].prepare(**signals)
        return Game(page, prepared.solved, prepared.side, lesson, prepared.setting)
    solved = open_scenario("Its scenario", scenario, problem_named).solved.get(page)
    for each in view_of(page).sides(solved) if solved else ():
        if solved and each.key == side:
            return Game(page, solved, each)
    raise InputError("Its scenario has no such move to make.")

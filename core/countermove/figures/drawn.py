"""A solve that also draws its answer, so that the workers share out the drawing."""

from dataclasses import dataclass
from threading import Event
from typing import Any

from countermove.figures.catalogue import view_of
from countermove.figures.replay import Replay
from countermove.figures.story import Story
from countermove.network import Network
from countermove.solving import Result, Solved
from countermove.solving.monitor import OnProgress, Progress


@dataclass(frozen=True)
class Drawn:
    result: Result[Any]
    story: Story
    replay: Replay | None


def solve_and_draw(
    page: str, network: Network, settings: Any, *, on_progress: OnProgress, stop: Event
) -> Result[Any] | Drawn:
    """A task for a worker. With no time left to draw, it gives the bare result."""
    view = view_of(page)
    result = view.problem.solve(network, settings, on_progress=on_progress, stop=stop)
    if stop.is_set() or result.status == "stopped":
        return result
    # The result stands even if the time limit cuts the drawing short.
    on_progress(Progress(result, "Drawing the answer"))
    solved = Solved(network, settings, result)
    try:
        drawn = Drawn(result, view.story(solved), view.replay(solved))
    except Exception:
        # The page meets the same fault when it draws, and says so there.
        return result
    if drawn.replay is not None:
        drawn.replay.to_json()
    return drawn


def result_in(outcome: Result[Any] | Drawn | None) -> Result[Any] | None:
    return outcome.result if isinstance(outcome, Drawn) else outcome

"""A run replayed: what the method was considering at each step, beside the bounds at that moment."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

from countermove.figures.convergence import BOUNDS, Axis, bounds_chart, place_of
from countermove.figures.replay import Frame, Replay, Trace
from countermove.figures.story import View, bounds_in_words
from countermove.figures.style import NEUTRAL, OUTLINE, escape
from countermove.solving import Result, Solved, Step, TracePoint

_CHART_SHARE = 0.4
_MILLISECONDS = 1800


def proof_replay(
    view: View[Any, Any],
    solved: Solved[Any, Any],
    others: Mapping[str, Result[Any]] | None = None,
    axis: Axis = "iteration",
) -> Replay | None:
    """`others` are laid over the run's own bounds. It opens on the last step."""
    display_unit = view.display_unit_of(solved)
    result = display_unit.shown(ending_as_reported(solved.result))
    steps = result.steps
    if steps and view.retrace is not None:
        replay = view.retrace(solved)
    else:
        picture = view.replay(solved)
        frames = [Frame()] * len(steps) or [Frame(caption=bounds_in_words(solved.result, display_unit))]
        replay = replace(picture.still() if picture else Replay(None), frames=frames)
    runs = {
        view.problem.title_of(name): display_unit.shown(ending_as_reported(run))
        for name, run in {solved.result.method: solved.result, **(others or {})}.items()
    }
    chart = bounds_chart(runs, axis, display_unit.title)
    if not chart["data"]:
        return replay if replay.ground else None
    if steps:
        # Any frame after the last step's shows the answer, where that step was considering another plan.
        steps = (*steps, *[replace(steps[-1], tried=None)] * (len(replay.frames) - len(steps)))
        before = [Step("").at, *(step.at for step in steps)]
        frames = [
            replace(
                frame,
                heading=_movement(was, step.at, display_unit.write),
                charted=_cursor(step, axis, display_unit.write, plain=bool(others)),
                # Other runs go on beyond this one's steps.
                until=None if others or step is steps[-1] else place_of(step.at, axis),
            )
            for frame, step, was in zip(replay.frames, steps, before, strict=False)
        ]
        replay = replace(replay, frames=frames, start=len(frames) - 1)
    return replace(replay, chart=chart, chart_share=_CHART_SHARE, milliseconds=_MILLISECONDS)


def ending_as_reported(result: Result[Any]) -> Result[Any]:
    """With a trace that ends on the bounds of the status line and the tables.

    A heuristic may report a weaker bound than it passed on the way, and a run may end between two records.
    """
    low, high = result.lower_bound, result.upper_bound
    if not result.trace or result.value is None:
        return result

    def within(point: TracePoint) -> TracePoint:
        lower, upper = point.lower_bound, point.upper_bound
        lower = None if lower is None or low is None else min(lower, low)
        upper = None if upper is None or high is None else max(upper, high)
        is_same = (lower, upper) == (point.lower_bound, point.upper_bound)
        return point if is_same else replace(point, lower_bound=lower, upper_bound=upper)

    trace = tuple(map(within, result.trace))
    if (trace[-1].lower_bound, trace[-1].upper_bound) != (low, high):
        seconds = max(result.seconds, trace[-1].time)
        trace += (TracePoint(seconds, trace[-1].iteration + 1, low, high, result.value),)
    return replace(
        result, trace=trace, steps=tuple(replace(step, at=within(step.at)) for step in result.steps)
    )


def _movement(was: TracePoint, now: TracePoint, write: Callable[[float], str]) -> str:
    moves = [
        f"{name} bound {'starts at' if old is None else verb} {write(new)}"
        for name, verb, old, new in (
            ("lower", "rises to", was.lower_bound, now.lower_bound),
            ("upper", "falls to", was.upper_bound, now.upper_bound),
        )
        if new not in (old, None)
    ]
    if now.lower_bound is not None and now.lower_bound == now.upper_bound:
        return f"The bounds {'meet' if moves else 'have met'} at {write(now.lower_bound)}."
    return f"The {', and the '.join(moves)}." if moves else "No bound moves."


def _cursor(step: Step, axis: Axis, write: Callable[[float], str], plain: bool) -> list[Trace]:
    """The bounds and the plan tried at this step, enlarged."""
    marks = [
        (getattr(step.at, field), NEUTRAL if plain else colour, symbol, side)
        for (field, _, colour, _, symbol), side in zip(BOUNDS, ("top center", "bottom center"), strict=True)
    ]
    marks.append((step.tried, NEUTRAL, "circle", "middle left"))
    # Where two are equal, one stands for both.
    shown = {mark[0]: mark for mark in reversed(marks) if mark[0] is not None}
    if not shown:
        return []
    values, colours, symbols, sides = map(list, zip(*shown.values(), strict=True))
    marker = {"color": colours, "symbol": symbols, "size": 14, "line": {"color": OUTLINE, "width": 1}}
    cursor = {"x": [place_of(step.at, axis)] * len(values), "y": values, "mode": "markers+text"}
    cursor |= {"text": [f"<b>{escape(write(each))}</b>" for each in values], "textposition": sides}
    return [{**cursor, "marker": marker, "hoverinfo": "skip", "showlegend": False, "cliponaxis": False}]

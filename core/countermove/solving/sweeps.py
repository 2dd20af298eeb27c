"""What if a setting were different? The best plan at each of its values, and what our own plan gets there."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import product
from math import prod
from typing import Any

from countermove.errors import InputError
from countermove.network import Network
from countermove.solving.dials import MOST_IN_A_RANGE, Dial, dial_named
from countermove.solving.lanes import HERE, Done, Work, Workers, carry_out
from countermove.solving.monitor import OnProgress, Progress, Stop
from countermove.solving.plans import Plans, Span
from countermove.solving.problem import Solved
from countermove.solving.regret import Regret, attempt, gain_of, regret_of
from countermove.solving.result import Result

MOST_POINTS = 2500
MOST_STEPS = 200
_MOST_ON_A_SIDE = 8
# A budget's steps are sought from so many places at once.
_STARTS = 4
MORE_STEPS = f"There are more steps than {MOST_STEPS} solves could find. Narrow the range to see them all."

At = tuple[float, ...]


@dataclass(frozen=True)
class Point:
    """`at` has a value for each span. There is no `result` where the settings are refused."""

    at: At
    settings: Any
    result: Result[Any] | None
    regret: Regret


@dataclass(frozen=True)
class Sweep:
    """The points are in the order of the spans' values, the last span changing fastest."""

    first: Solved[Any, Any]
    spans: tuple[Span, ...]
    points: tuple[Point, ...] = ()
    # Whether each point is the least budget that buys its plan, and holds up to the next.
    is_steps: bool = False
    # Why some points are missing, if any are.
    unfinished: str = ""

    def solved_at(self, point: Point) -> Solved[Any, Any] | None:
        """None unless there is a best plan there."""
        if point.result is None or point.result.value is None:
            return None
        return Solved(self.first.network, point.settings, point.result)


def checked_spans(
    plans: Plans[Any, Any], network: Network, settings: Any, spans: Sequence[Span]
) -> tuple[Span, ...]:
    """With the dials' own names. Refuses what cannot be swept, and needs no solve."""
    dials, found = plans.dials(network, settings), list[Span]()
    for span in spans:
        name = dial_named(plans.problem, dials, span.name)
        values, label = tuple(map(dials[name].checked, span.values)), dials[name].label
        if not values or (span.is_range and values[0] > values[-1]):
            raise InputError(f'There are no values of "{label}" to try. Give some, the lowest first.')
        found.append(Span(name, values, span.is_range))
    if not 1 <= len(found) <= 2 or len({span.name for span in found}) < len(found):
        raise InputError("A sweep is over one setting, or two different ones. Name each once.")
    if (size := prod(len(span.values) for span in found)) > MOST_POINTS:
        raise InputError(f"That is {size:,} points to solve. Ask for at most {MOST_POINTS:,}.")
    return tuple(found)


def sweep(
    plans: Plans[Any, Any],
    first: Solved[Any, Any],
    spans: Sequence[Span],
    workers: Workers = HERE,
    *,
    with_extras: bool = False,
    on_progress: OnProgress | None = None,
    stop: Stop | None = None,
) -> Sweep:
    """Solve at every value of one span, or every pair of values of two. The time limit is for each solve.

    `first` is the answer whose plan is scored at each point. Unless it is `with_extras`, the points leave out
    what a problem works out beside its plan, such as the ranking of the seeds.
    """
    require_plan(first)
    spans, dials = checked_spans(plans, first.network, first.settings, spans), _dials(plans, first)
    is_steps = has_steps(plans, first, spans)
    empty = Sweep(first, spans, is_steps=is_steps)
    grid = [] if is_steps else grid_of(dials, spans)

    def due(done: Done) -> list[At]:
        if is_steps:
            return _budgets_due(dials[spans[0].name], spans[0], done)[:MOST_STEPS]
        return list(dict.fromkeys(grid))

    def so_far(done: Done) -> Sweep:
        points = _steps_among(done) if is_steps else tuple(done[at] for at in grid if at in done)
        return replace(empty, points=points)

    def publish(done: Done, share: float) -> None:
        if on_progress is not None:
            message = f"{len(done):,} solved" if is_steps else f"{len(done):,} of {len(set(grid)):,} solved"
            on_progress(Progress(replace(so_far(done), unfinished="It is under way."), message, share))

    one = partial(point_at, is_step=is_steps, with_extras=with_extras)
    done, unfinished = carry_out(Work(one, plans, first, spans), due, publish, workers, stop)
    if is_steps and len(_budgets_due(dials[spans[0].name], spans[0], done)) > MOST_STEPS:
        unfinished = unfinished or MORE_STEPS
    if done and not unfinished and all(point.result is None for point in done.values()):
        label = dials[spans[0].name].label
        raise InputError(f'No value of "{label}" can be solved. {done[min(done)].regret.refusal}')
    return replace(so_far(done), unfinished=unfinished)


def has_steps(plans: Plans[Any, Any], first: Solved[Any, Any], spans: Sequence[Span]) -> bool:
    """Whether the sweep is over a range of a budget that buys things whole."""
    if len(spans) > 1 or not spans[0].is_range:
        return False
    settings = _dials(plans, first)[spans[0].name].put(first.settings, spans[0].values[-1])
    return plans.budget(settings) == spans[0].name and plans.has_steps(settings)


def require_plan(first: Solved[Any, Any]) -> None:
    if first.result.value is None:
        raise InputError("There is no plan to put to the test. Allow more time, or ask what can be met.")


def grid_of(dials: Mapping[str, Dial], spans: Sequence[Span]) -> list[At]:
    most = MOST_IN_A_RANGE if len(spans) == 1 else _MOST_ON_A_SIDE
    sides = (
        dials[span.name].values_from(span.values[0], span.values[-1], most) if span.is_range else span.values
        for span in spans
    )
    return list(product(*sides))


def settings_at(dials: Mapping[str, Dial], settings: Any, spans: Sequence[Span], at: At) -> Any:
    for span, value in zip(spans, at, strict=True):
        settings = dials[span.name].put(settings, value)
    return settings


def _dials(plans: Plans[Any, Any], first: Solved[Any, Any]) -> dict[str, Dial]:
    return plans.dials(first.network, first.settings)


def point_at(
    plans: Plans[Any, Any],
    first: Solved[Any, Any],
    spans: tuple[Span, ...],
    at: At,
    stop: Stop | None,
    is_step: bool,
    with_extras: bool,
) -> Point:
    network, dials = first.network, _dials(plans, first)
    asked = first.settings if with_extras else plans.lean(first.settings)
    settings = settings_at(dials, asked, spans, at)
    found = attempt(plans, first, network, settings, stop)
    result = None if isinstance(found, str) else found
    if is_step and result is not None and result.value is not None:
        # A plan that is best for one budget is best for any smaller one that pays for it.
        spent = float(f"{plans.spent(Solved(network, settings, result)):.15g}")
        at = (min(at[0], max(spent, spans[0].values[0])),)
        settings = settings_at(dials, asked, spans, at)
    return Point(at, settings, result, regret_of(plans, first, network, settings, found, stop))


def _budgets_due(dial: Dial, span: Span, done: Mapping[At, Point]) -> list[At]:
    """From each of a few budgets, solve just below what the last plan spent, down to the next of them.

    Each solve settles all budgets from what it spends up to what it was given, so no step is passed over.
    The stretches nearest the present budget come first.
    """
    low, high = span.values[0], span.values[-1]
    now = high if dial.now is None else min(max(dial.now, low), high)
    tops = sorted(
        {now, *(float(f"{low + (high - low) * part / _STARTS:.12g}") for part in range(1, _STARTS)), high}
    )
    stretches = []
    for bottom, top in zip((None, *tops), tops, strict=False):
        asked = [(top,)]
        while (point := done.get(asked[-1])) is not None and point.regret.best is not None:
            below = point.at[0] * (1 - dial.resolution)
            if point.at[0] <= low or (bottom is not None and below <= bottom):
                break
            asked.append((max(low, below),))
        stretches.append(asked)
    stretches.sort(key=lambda asked: (asked[0][0] < now, abs(asked[0][0] - now)))
    # What is solved stays due, so that the count of solves is limited too.
    wanted = [at for asked in stretches for at in asked]
    return sorted(wanted, key=lambda at: at not in done)


def _steps_among(done: Mapping[At, Point]) -> tuple[Point, ...]:
    """Without the plans that cost more than another and are proved to do no better."""
    steps: list[Point] = []
    best: float | None = None
    for _, point in sorted(done.items(), key=lambda each: (each[1].at, each[0])):
        regret = point.regret
        if regret.best is None:
            continue
        is_better = best is None or gain_of(regret.best, best, regret.higher_wins) > 0
        if is_better or not (regret.is_best_proved or point.at == steps[-1].at):
            steps = [*(each for each in steps if each.at != point.at), point]
        best = regret.best if is_better else best
    return tuple(steps)

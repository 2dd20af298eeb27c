"""The answers to the questions that followed a result, as a report or a deck is given them."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, replace
from typing import Any

from countermove.errors import InputError
from countermove.figures.briefing import CURVE_SECONDS, Curve
from countermove.figures.budget_curve import Deadline
from countermove.figures.catalogue import view_of
from countermove.figures.deck_parts import APPENDIX, HOLDS, OPTIONS, PARTS
from countermove.figures.holding import Finding, SweepWording, finding_of
from countermove.figures.options import Rating, Shortlist, rate, shortlist_of
from countermove.figures.summary import curve_of
from countermove.solving import Solved
from countermove.solving.execution import Task
from countermove.solving.options import Option, is_same_plan
from countermove.solving.sweeps import Sweep
from countermove.solving.variation import Variation, vary
from countermove.text import whole_names

_RATING_SECONDS = 60.0
# The test of a plan that the user has put to none: how far off the data are, in so many draws at most.
_USUAL_ERROR, _MOST_DRAWS, _LEAST_DRAWS, _DRAW_SECONDS = 0.2, 40, 5, 8.0

# Gives a task's outcome, or None if it takes over so many seconds.
Run = Callable[[Task, tuple[Any, ...], float], Any]


@dataclass(frozen=True)
class FollowUps:
    shortlist: Shortlist | None = None
    findings: tuple[Finding, ...] = ()
    # Whether one of the findings says what a budget buys.
    covers_budget: bool = False


def follow_ups_of(
    page: str,
    solved: Solved[Any, Any],
    options: Sequence[Option] = (),
    studies: Sequence[Sweep | Variation] = (),
    ratings: Sequence[Rating] | None = None,
) -> FollowUps:
    """The options are scored, unless their `ratings` are given. Studies of another plan are left out."""
    view = view_of(page)
    if solved.result.value is None:
        return FollowUps()
    shortlist = None
    if options:
        ratings = rate(page, solved, [each.solved for each in options]) if ratings is None else ratings
        shortlist = shortlist_of(view, solved, options, ratings)
    studies = [each for each in studies if is_same_plan(view.plans, each.first, solved)]
    findings = tuple(finding for each in studies if (finding := finding_of(view, each)).chart)
    sweeps = (SweepWording(view, each) for each in studies if isinstance(each, Sweep))
    return FollowUps(shortlist, findings, any(each.is_budget and each.points for each in sweeps))


def usual_draws(page: str, solved: Solved[Any, Any], **_signals: object) -> Variation | None:
    """A task for a worker: the first column that the answer rests on, varied. None if that is too slow."""
    plans = view_of(page).plans
    errors = tuple((role, _USUAL_ERROR) for role in plans.columns(solved.network, solved.settings))[:1]
    if not errors or solved.result.seconds > _DRAW_SECONDS / 2:
        return None
    try:
        found = vary(plans, solved, errors, _MOST_DRAWS, stop=Deadline(_DRAW_SECONDS))
    except InputError:
        return None
    # Nobody asked for a number of draws, so none is missing.
    return (
        replace(found, asked=len(found.draws), unfinished="") if len(found.solved) >= _LEAST_DRAWS else None
    )


def gather(
    page: str,
    solved: Solved[Any, Any],
    options: Sequence[Option],
    studies: Sequence[Sweep | Variation],
    run: Run = lambda task, arguments, _seconds: task(*arguments),
    parts: Collection[str] = PARTS,
) -> tuple[FollowUps, Curve | None]:
    """All the further solving that these parts of a deck, or a report, need."""
    if solved.result.value is None:
        return FollowUps(), run(curve_of, (page, solved), 2 * CURVE_SECONDS) if HOLDS in parts else None
    options = options if OPTIONS in parts or APPENDIX in parts else ()
    ratings = options and run(rate, (page, solved, [each.solved for each in options]), _RATING_SECONDS)
    with whole_names():
        found = follow_ups_of(page, solved, options, studies, ratings or ())
    if HOLDS not in parts:
        return found, None
    # A sweep of the budget says what more would buy, and not whether the plan holds.
    is_untested = len(found.findings) == int(found.covers_budget)
    if is_untested and (draws := run(usual_draws, (page, solved), 2 * _DRAW_SECONDS)):
        with whole_names():
            found = replace(
                found, findings=(*follow_ups_of(page, solved, (), [draws]).findings, *found.findings)
            )
    return found, None if found.covers_budget else run(curve_of, (page, solved), 2 * CURVE_SECONDS)

"""The answers to the questions that followed a result, as a report or a deck is given them."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from countermove.figures.catalogue import view_of
from countermove.figures.holding import Finding, SweepWording, finding_of
from countermove.figures.options import Rating, Shortlist, rate, shortlist_of
from countermove.solving import Solved
from countermove.solving.options import Option, is_same_plan
from countermove.solving.sweeps import Sweep
from countermove.solving.variation import Variation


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

"""What a budget buys, for a report or a deck that was not given a sweep."""

import time
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from countermove.errors import InputError
from countermove.figures.briefing import Curve
from countermove.figures.holding import SweepWording
from countermove.solving import Solved
from countermove.solving.sweeps import sweep

if TYPE_CHECKING:
    from countermove.figures.story import View


class Deadline:
    def __init__(self, seconds: float) -> None:
        self._at = time.monotonic() + seconds

    def is_set(self) -> bool:
        return time.monotonic() >= self._at


def budget_curve(view: "View[Any, Any]", solved: Solved[Any, Any], seconds: float) -> Curve | None:
    """None if there is no budget, or too little is found in the time."""
    plans, budget = view.plans, view.plans.budget(solved.settings)
    if solved.result.value is None or not budget:
        return None
    first = replace(solved, settings=replace(solved.settings, method="exact"))
    try:
        found = sweep(plans, first, next(iter(plans.ready_sweeps(first).values())), stop=Deadline(seconds))
    except InputError:
        return None
    wording = SweepWording(view, found)
    return wording.curve() if len({each.regret.best for each in wording.points}) > 1 else None

"""Which tabs suit the question."""

from collections.abc import Callable
from functools import partial

from ui.backup.controls import Page
from ui.backup.failures import show_failures
from ui.backup.sweeps import show_budgets, show_counts, show_sweeps

from countermove.problems.backup import Plan, Settings
from countermove.solving import Solved

Panels = dict[str, Callable[[Solved[Settings, Plan]], object]]


def panels_for(page: Page, solved: Solved[Settings, Plan] | None) -> Panels:
    if solved is None:
        return {}
    settings = solved.settings
    panels: Panels = {"What one more buys": partial(show_counts, page)}
    if settings.change != "none":
        panels = {"What budget buys": partial(show_budgets, page)}
    if settings.change == "coordinates" and settings.budget is not None:
        panels["Sweeps"] = show_sweeps
    return panels | {"As failures grow": show_failures}

"""Which tabs suit the question."""

from collections.abc import Callable
from functools import partial

from core.backup import Plan, Settings, build_instance
from core.backup.problem import methods_for
from core.solving import Solved
from ui.backup.changes import show_changes
from ui.backup.controls import Page
from ui.backup.failures import show_failures
from ui.backup.sweeps import show_budgets, show_swarms, show_sweeps

Panels = dict[str, Callable[[Solved[Settings, Plan]], object]]


def panels_for(page: Page, solved: Solved[Settings, Plan] | None) -> Panels:
    if solved is None:
        return {}
    settings, methods = solved.settings, methods_for(build_instance(solved.network, solved.settings))
    panels: Panels = {}
    if settings.change != "none":
        panels["Changes" if solved.result.decision else "What to relax"] = partial(show_changes, page)
        panels["What budget buys"] = show_budgets
    if "pso" in methods:
        panels |= {"Swarms": show_swarms, "Sweeps": show_sweeps}
    return panels | {"As failures grow": show_failures}

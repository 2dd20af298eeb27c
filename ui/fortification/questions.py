"""Further questions to the solver about the facilities of a solved problem."""

from dataclasses import replace
from typing import Any

from ui.session import tasks

from countermove.problems.fortification import PROBLEM, Plan, Settings
from countermove.solving import Solved
from countermove.solving.execution import Task


def pinned(solved: Solved[Settings, Plan], **changes: Any) -> Settings:
    """The settings with the facilities named, so that they are not placed again."""
    assert solved.result.decision is not None
    changes = {
        "facilities": solved.result.decision.facilities,
        "method": "exact",
        "list_ties": False,
        "compare_threats": False,
        **changes,
    }
    return replace(solved.settings, **changes)


def ask(
    name: str, task: Task, solved: Solved[Settings, Plan], settings: Settings, button: str, quick: bool
) -> Any:
    """The task's outcome, or None. Unless it and the problem are `quick`, it waits for the button."""
    button = "" if quick and PROBLEM.is_quick(solved.network, settings) else button
    key, arguments = f"fortification.{name}", (solved.network, settings)
    return tasks.outcome_of(key, task, *arguments, time_limit=settings.time_limit, button=button)

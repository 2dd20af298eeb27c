"""The page's questions: which one the settings ask, and the change from one to another."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import streamlit as st

from ui.session.workspace import workspace
from ui.widgets.form import Form

from countermove.network import Network
from countermove.network.columns import group_columns, node_texts
from countermove.problems.influence import PROBLEM, Settings
from countermove.problems.influence.goals import GOAL_METHODS, MOST_GROUPS, RUMOUR_METHODS

MOST, MOST_WITH_FLOOR = "Reach the most", "Reach the most, fairly"
TARGET, TARGET_WITH_FLOOR = "Reach a target cheaply", "Reach a target, fairly"
RUMOUR = "Stop a rumour"
QUESTIONS = (MOST, MOST_WITH_FLOOR, TARGET, TARGET_WITH_FLOOR, RUMOUR)
_FIRST_FLOOR = 0.05
_LISTS = ("must", "never")


def question_of(settings: Settings) -> str:
    # A rumour whose last source has just been taken away is still the question.
    if settings.has_rumour or settings.block is not None:
        return RUMOUR
    if settings.has_target:
        return TARGET if settings.floor is None else TARGET_WITH_FLOOR
    return MOST if settings.floor is None else MOST_WITH_FLOOR


def methods_for(settings: Settings) -> Sequence[str]:
    """With the one that is chosen, which a link may have got wrong."""
    suited = GOAL_METHODS if settings.has_goal else tuple(PROBLEM.methods)
    return tuple(dict.fromkeys((*(RUMOUR_METHODS if settings.has_rumour else suited), settings.method)))


def floor_columns(network: Network) -> list[str]:
    return [each for each in group_columns(network) if len(set(node_texts(network, each))) <= MOST_GROUPS]


def ask(form: Form[Settings], question: str) -> None:
    """What the questions share stays. What this one adds starts from values that suit the network."""
    was = form.settings
    has_target, has_floor = (question in (each, TARGET_WITH_FLOOR) for each in (TARGET, MOST_WITH_FLOOR))
    is_rumour, changes = question == RUMOUR, dict[str, Any]()
    changes |= {"budget": None if has_target or is_rumour else was.budget, "block": 0 if is_rumour else None}
    changes |= {"target": None, "target_share": 0.0 if has_target else None}
    if has_target and was.has_target:
        changes |= {"target": was.target, "target_share": was.target_share}
    changes |= {"floor": None, "group": None, "rumour": (), "rumour_column": None}
    if has_floor:
        changes["floor"] = _first_floor(form, has_target) if was.floor is None else was.floor
        changes["group"] = was.group or next(iter(floor_columns(form.network)), None)
    if is_rumour != (question_of(was) == RUMOUR):
        changes |= _swapped_lists(form, is_rumour)
    suited = RUMOUR_METHODS if is_rumour else GOAL_METHODS if question != MOST else (was.method,)
    changes |= {} if was.method in suited else {"method": "exact"}
    changes |= {"replications": 0} if was.replications and question != MOST else {}
    form.update(**changes)
    if has_target and not was.has_target:
        form.fit("target_share", *["cost_rule"] * (was.budget is None))
    if is_rumour:
        form.fit("block", *["rumour"] * (not form.settings.has_rumour))


def _first_floor(form: Form[Settings], has_target: bool) -> float:
    """Just over what the answer on show gives its least reached group, so that the floor has an effect."""
    solved = workspace().solved.get(form.page)
    if solved and solved.settings.has_target and not has_target:
        # What a target's many seeds reach may be far beyond a few.
        return _FIRST_FLOOR
    is_of_use = (
        solved and solved.network.fingerprint == form.network.fingerprint and not solved.settings.has_rumour
    )
    outlook = solved.result.decision.outlook if solved and is_of_use and solved.result.decision else None
    least = outlook.least_reached if outlook else None
    return min(1.0, (math.floor(100 * least.share.mean) + 1) / 100) if least else _FIRST_FLOOR


def _swapped_lists(form: Form[Settings], to_rumour: bool) -> dict[str, Any]:
    """Who must be a seed says nothing of who must be blocked. Each finds its lists as it left them."""
    kept, network = st.session_state.setdefault("influence.lists", {}), form.network.fingerprint
    names = _LISTS if to_rumour else (*_LISTS, "rumour", "rumour_column")
    kept[network, not to_rumour] = {name: getattr(form.settings, name) for name in names}
    return dict(kept.get((network, to_rumour), dict.fromkeys(_LISTS, ())))


def suit_sample_to_methods(form: Form[Settings]) -> None:
    """Only the exact method aims at the true expectation. Others are run, and compared, on a fixed sample.

    The automatic sample comes back with the exact method, unless anything else has changed at that moment.
    """
    key, settings = "influence.automatic_set_aside", form.settings
    rivals = workspace().choices.get("influence.against")
    others = set(methods_for(settings)) - {"exact"}
    is_compared = isinstance(rivals, list | tuple) and any(each in rivals for each in others)
    before = st.session_state.pop(key, None)
    if settings.method != "exact" or is_compared:
        if settings.true_reach:
            form.update(true_reach=False)
        if settings.true_reach or (before is not None and before.scenarios == settings.scenarios):
            st.session_state[key] = replace(form.settings, method="exact")
    elif before == settings:
        form.update(true_reach=True)

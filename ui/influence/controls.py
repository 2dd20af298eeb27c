"""The sidebar."""

import streamlit as st

from ui.stage.problem_page import ProblemPage
from ui.widgets.binding import mirror

from countermove.problems.influence import Seeding, Settings
from countermove.problems.influence.effort import SCENARIO_STEPS, scenario_count
from countermove.problems.influence.settings import (
    COLUMNS,
    MODELS,
    strength_of,
)
from countermove.solving import EXPERT

Page = ProblemPage[Settings, Seeding]
_LIMITS = ("Number of seeds", "Budget")
_NOT_ON_THE_PAGE = (
    "target",
    "target_share",
    "rumour",
    "rumour_column",
    "block",
    "group",
    "floor",
    "true_reach",
)


def show_controls(page: Page) -> None:
    form, network = page.form, page.network
    strength = strength_of(network, form.settings)
    lacking = {each for each, column in COLUMNS.items() if column not in network.link_values} - {strength}
    strengths = [each for each in form.declared["strength"].choices or () if each not in lacking]
    with page.fold():
        _choose_limit(page)
    page.controls(
        budget=lambda: _show_budget(page),
        # What suits one model rarely suits the other.
        model=lambda: form.select("model", MODELS, store=lambda new: form.update(model=new, strength=None)),
        strength=lambda: form.select("strength", strengths, show=lambda _: strength),
        scenarios=lambda: _choose_scenarios(page),
        replications=None,
        **dict.fromkeys(_NOT_ON_THE_PAGE),
    )
    if form.settings.budget is None and page.shows(EXPERT):
        page.fold(EXPERT).number_input(
            "Any number of seeds",
            min(1, form.settings.seed_count),
            help="k, beyond the slider.",
            **mirror("influence.any_count", form.settings.seed_count, lambda k: form.update(seed_count=k)),
        )


def _choose_limit(page: Page) -> None:
    form = page.form

    def store(limit: str) -> None:
        form.update(budget=0.0 if limit == _LIMITS[1] else None)
        if limit == _LIMITS[1]:
            form.fit("cost_rule", "budget")

    binding = mirror("influence.limit", _LIMITS[form.settings.budget is not None], store)
    st.radio("Limited by", _LIMITS, horizontal=True, label_visibility="collapsed", **binding)


def _show_budget(page: Page) -> None:
    """A box, since money comes in any size. A step is about a tenth of it."""
    budget = page.form.settings.budget or 0.0
    step = 10.0 ** (int(f"{budget or 1:e}".split("e")[1]) - (f"{budget:e}" < "3"))
    st.number_input(min_value=min(0.0, budget), step=step, format="%.12g", **page.form.bind("budget", float))


def _choose_scenarios(page: Page) -> None:
    form, scenarios = page.form, page.form.settings.scenarios
    automatic = scenario_count(page.network, form.declared["scenarios"].put(form.settings, None))
    st.selectbox(
        options=[0, *sorted({*SCENARIO_STEPS, scenarios or SCENARIO_STEPS[0]})],
        format_func=lambda size: f"{size:,}" if size else f"As many as stay quick: {automatic:,}",
        **form.bind(
            "scenarios", lambda size: size or 0, lambda size: form.update(scenarios=size or None), automatic
        ),
    )

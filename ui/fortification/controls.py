"""The sidebar, and what a click on the map does."""

import numpy as np
import streamlit as st

from ui.fortification import sites
from ui.session.workspace import workspace
from ui.stage.editing import Edit, NodeList, switch_on
from ui.stage.problem_page import ProblemPage
from ui.widgets.binding import mirror
from ui.widgets.form import Form
from ui.widgets.show import remembered

from countermove.errors import InputError
from countermove.figures.fortification.service_map import site_board
from countermove.figures.replay import Picture, Replay
from countermove.figures.style import YOURS
from countermove.network.siting import siting_of
from countermove.problems.fortification import Plan, Settings
from countermove.problems.fortification.fitting import costs_under
from countermove.problems.fortification.resilience.scope import needs_search
from countermove.problems.fortification.rules import check_system
from countermove.problems.fortification.settings import ATTACK, CHANCE, REAL_WORLD

_PLACED, _CHOSEN = "Placed for me", "My choice"
_SWITCHES = {
    "protect_budget": "Sites differ in their cost to protect",
    "attack_budget": "Sites differ in their cost to attack",
}


def show_controls(page: ProblemPage[Settings, Plan]) -> None:
    form = page.form
    if page.shows(REAL_WORLD):
        with page.fold(REAL_WORLD):
            _choose_threat(form)
    page.controls(
        facilities=lambda: _choose_source(page),
        protect_budget=lambda: _budget_slider(form, "protect_budget"),
        attack_budget=lambda: _budget_slider(form, "attack_budget"),
        compare_threats=lambda: st.toggle(
            **form.bind("compare_threats", store=lambda on: _weigh(form, compare_threats=on))
        ),
        keep=None,
        must=None,
        never=None,
        invest=None,
        targets=None,
        events=None,
        within=None,
        objective=None,
        threat=None,
        list_ties=None,
    )
    sites.offer_restoring(form)


def _choose_threat(form: Form[Settings]) -> None:
    st.radio(
        options=list(dict.fromkeys([ATTACK, CHANCE, form.settings.threat])),
        format_func=dict(form.declared["threat"].choices or {}).__getitem__,
        horizontal=True,
        **form.bind("threat", store=lambda threat: _weigh(form, threat=threat)),
    )
    _switch_budget(form, "protect_budget")
    if form.settings.weighs(ATTACK):
        _switch_budget(form, "attack_budget")


def methods_for(form: Form[Settings]) -> list[str]:
    """The chosen one stays on the list, to be refused by name."""
    settings = form.settings
    try:
        is_plain = settings.threat == ATTACK and not needs_search(form.network, settings)
        suits_paper = is_plain and check_system(form.network, settings).capacities is None
    except InputError:
        suits_paper = True
    return [
        each for each in form.problem.methods if suits_paper or each in ("exact", "greedy", settings.method)
    ]


def _weigh(form: Form[Settings], **changes: object) -> None:
    form.update(**changes)
    if form.settings.failure is None:
        form.fit("failure")


def _switch_budget(form: Form[Settings], budget: str) -> None:
    def switch(on: bool) -> None:
        form.update(**{budget: 0.0 if on else None})
        if on:
            form.fit(budget)

    about = "A budget then replaces the count. Enter the costs in the Sites tab; a blank one is 1."
    is_on = getattr(form.settings, budget) is not None
    st.toggle(_SWITCHES[budget], help=about, **mirror(f"fortification.has_{budget}", is_on, switch))


def _budget_slider(form: Form[Settings], budget: str) -> None:
    costs = costs_under(budget, form.network, form.settings)
    most = float(np.mean(costs)) * min(form.settings.facility_count, 20)
    step = 10.0 ** np.floor(np.log10(max(min(costs), most / 200)))
    step = step if all(each % step == 0 for each in costs) or most / step > 100 else step / 10
    form.control(budget, (0.0, float(f"{np.ceil(most / step) * step:.12g}"), float(step)))


def edits_of(page: ProblemPage[Settings, Plan]) -> list[Edit]:
    form, network = page.form, page.network
    facilities = NodeList(form, "facilities")

    def board() -> Picture:
        return remembered(
            site_board,
            network,
            tuple(node for node in facilities.ids() if node in network.index),
            form.settings,
        )

    def mark(picture: Replay) -> Replay:
        solved = workspace().solved.get(page.name)
        shown = solved.result.decision.facilities if solved and solved.result.decision else ()
        changed = tuple(sorted(set(facilities.ids()).symmetric_difference(shown)))
        return remembered(_with_changes, picture, changed) if shown and changed else picture

    edits = [sites.edit_by_click(form)]
    if form.settings.facilities is not None and len(siting_of(network).sites):
        edits.insert(0, facilities.edit("Open or close a facility", mark=mark, board=board))
    return edits


def _with_changes(picture: Replay, changed: tuple[str, ...]) -> Replay:
    return picture.marked(changed, "Changed since this answer", YOURS, "circle-open")


def _choose_source(page: ProblemPage[Settings, Plan]) -> None:
    def switch(source: str) -> None:
        solved = workspace().solved.get(page.name)
        shown = solved.result.decision.facilities if solved and solved.result.decision else ()
        kept = tuple(node for node in shown if node in page.network.index)
        page.form.update(facilities=kept if source == _CHOSEN else None)
        if source == _CHOSEN:
            switch_on(page.name, edits_of(page)[0])

    st.radio(
        "Facilities",
        (_PLACED, _CHOSEN),
        horizontal=True,
        help="Your own choice starts from the facilities that are shown now.",
        **mirror(
            "fortification.source_of_sites",
            _PLACED if page.form.settings.facilities is None else _CHOSEN,
            switch,
        ),
    )

"""The sidebar: the facilities, then what can go wrong, what we can buy and what counts."""

from collections.abc import Callable, Mapping

import numpy as np
import streamlit as st

from ui.fortification import events, sites
from ui.fortification.changes import buys_sites, change_question, shown_facilities
from ui.fortification.clicks import opening_and_closing
from ui.stage.editing import NodeList, switch_on
from ui.stage.problem_page import ProblemPage
from ui.widgets.binding import mirror
from ui.widgets.form import Form

from countermove.errors import InputError
from countermove.network.siting import siting_of
from countermove.problems.fortification import Plan, Settings
from countermove.problems.fortification.fitting import costs_under, has_offers, usual_budget, usual_standard
from countermove.problems.fortification.penalty import default_penalty, may_go_unserved
from countermove.problems.fortification.resilience.event_lists import example_event
from countermove.problems.fortification.resilience.scope import needs_search
from countermove.problems.fortification.rules import check_system
from countermove.problems.fortification.settings import (
    ATTACK,
    BEYOND,
    CHANCE,
    EVENTS,
    ROADS,
    SITES,
    TRAVEL,
)
from countermove.solving import EXPERT

_PLACED, _CHOSEN = "Placed for me", "My choice"
_THREATS = {
    ATTACK: "An attacker",
    "attack_budget": "An attacker with a budget",
    CHANCE: "Sites fail by chance",
    EVENTS: "Events, such as floods",
}
_PURCHASES = {
    "protect": "A number of protections",
    "protect_budget": "Protection, on a budget",
    "invest": "Protect, open or expand",
}
_AIMS = {TRAVEL: "Travel", "within": "Travel, beside a standard", BEYOND: "Demand beyond a standard"}
# The settings whose controls follow one of the three questions.
_ASKED = (
    *("threat", "attack", "attack_budget", "failure", "outage_days", "events", "targets"),
    *("protect", "protect_budget", "invest", "objective", "within"),
)


def show_controls(page: ProblemPage[Settings, Plan]) -> None:
    form = page.form
    is_penalty_in_sight = may_go_unserved(form.network, form.settings)
    page.controls(
        **dict.fromkeys(_ASKED),
        facilities=lambda: _choose_source(form),
        penalty=lambda: (
            st.caption("The penalty is under “What counts”.")
            if is_penalty_in_sight
            else form.control("penalty")
        ),
        compare_threats=lambda: st.toggle(
            **form.bind("compare_threats", store=lambda on: change_question(form, compare_threats=on))
        ),
        keep=NodeList(form, "keep").show_box,
        must=NodeList(form, "must", ["never"], takes_links=True).show_box,
        never=NodeList(form, "never", ["must"], takes_links=True).show_box,
        list_ties=None,
    )
    with page.fold():
        _ask_what_can_go_wrong(form)
        _ask_what_we_can_buy(form)
        _ask_what_counts(form)
        if is_penalty_in_sight and form.settings.objective == TRAVEL:
            _show_penalty(form)
        elif is_penalty_in_sight and page.shows(EXPERT):
            # It no longer counts, but still limits how far anyone travels.
            form.control("penalty")
    sites.offer_restoring(form)


def _ask(
    question: str, answers: Mapping[str, str], now: str, store: Callable[[str], None], about: str
) -> None:
    binding = mirror(f"fortification.{question.lower().replace(' ', '_')}", now, store)
    st.selectbox(f"**{question}**", list(answers), format_func=answers.__getitem__, help=about, **binding)


def _show_those_in_use(form: Form[Settings], *names: str) -> None:
    for name in names:
        if form.declared[name].when(form.network, form.settings):
            (_budget_slider if name.endswith("budget") or name == "invest" else Form.control)(form, name)


def _ask_what_can_go_wrong(form: Form[Settings]) -> None:
    network, settings = form.network, form.settings

    def store(answer: str) -> None:
        if answer == EVENTS and not form.settings.events and (facilities := shown_facilities(form)):
            form.update(events=(example_event(network, facilities[0]),))
        if answer == CHANCE:
            # Roads do not fail by independent chance.
            form.update(targets=SITES)
        has_budget = answer == "attack_budget"
        budget = usual_budget(answer, network, form.settings) if has_budget else None
        change_question(form, threat=ATTACK if has_budget else answer, attack_budget=budget)

    now = (
        "attack_budget"
        if settings.threat == ATTACK and settings.attack_budget is not None
        else settings.threat
    )
    _ask("What can go wrong", _THREATS, now, store, form.declared["threat"].about)
    if settings.threat == ATTACK:
        _choose_targets(form, "Its targets, and ours")
    if settings.threat == EVENTS:
        events.show_summary(form)
    _show_those_in_use(form, "attack", "attack_budget", "failure", "outage_days")


def _ask_what_we_can_buy(form: Form[Settings]) -> None:
    network, settings = form.network, form.settings

    def store(answer: str) -> None:
        if answer == "invest" and form.settings.facilities is None and "opening_cost" in network.node_values:
            # The budget decides which candidates open, so nothing is left to place.
            form.update(facilities=shown_facilities(form) or None, keep=())
        budgets: dict[str, float | None] = {"protect_budget": None, "invest": None}
        if answer in budgets:
            budgets[answer] = usual_budget(answer, network, form.settings)
        form.update(**budgets)

    about = "On a budget, each site or road has its own cost. One that has none costs 1."
    _ask("What we can buy", _PURCHASES, settings.spending[0], store, about)
    if settings.threat != ATTACK:
        _choose_targets(form, "We can protect")
    _show_those_in_use(form, "protect", "protect_budget", "invest")
    if settings.invest is not None and not has_offers(network):
        st.caption("Nothing can be opened or expanded yet. Edit a site, and give it a cost for that.")


def _ask_what_counts(form: Form[Settings]) -> None:
    settings = form.settings

    def store(answer: str) -> None:
        within = None if answer == TRAVEL else form.settings.within
        if answer != TRAVEL and within is None:
            try:
                within = usual_standard(form.network, shown_facilities(form))
            except (InputError, ValueError):
                # The page says what is wrong with the data.
                within = 1.0
        form.update(objective=BEYOND if answer == BEYOND else TRAVEL, within=within)

    now = "within" if settings.objective == TRAVEL and settings.within is not None else settings.objective
    about = (
        "Travel is demand times distance. A service standard is a distance: we can show who is served from "
        "further than that, or keep as much demand as possible within it."
    )
    _ask("What counts", _AIMS, now, store, about)
    if now != TRAVEL:
        form.control("within")


def _show_penalty(form: Form[Settings]) -> None:
    form.control("penalty")
    try:
        is_default = form.settings.penalty == default_penalty(form.network, form.settings)
    except InputError:
        return
    if is_default:
        st.caption("Default: twice the longest trip.")


def _choose_targets(form: Form[Settings], label: str) -> None:
    network, settings = form.network, form.settings
    has_roads = network.link_count and not network.travel.direct
    if settings.targets != SITES or (has_roads and settings.threat != CHANCE):
        titles = {SITES: "Sites", ROADS: "Roads", "both": "Both"}
        binding = form.bind(
            "targets", store=lambda targets: change_question(form, targets=targets), label=label
        )
        st.radio(options=list(titles), format_func=titles.__getitem__, horizontal=True, **binding)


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


def _budget_slider(form: Form[Settings], budget: str) -> None:
    costs = costs_under(budget, form.network, form.settings)
    is_of_facilities = budget != "invest" and form.settings.targets == SITES
    most = float(np.mean(costs)) * min(form.settings.facility_count if is_of_facilities else len(costs), 20)
    step = 10.0 ** np.floor(np.log10(max(min(costs), most / 200)))
    step = step if all(each % step == 0 for each in costs) or most / step > 100 else step / 10
    form.control(budget, (0.0, float(f"{np.ceil(most / step) * step:.12g}"), float(step)))


def _choose_source(form: Form[Settings]) -> None:
    settings = form.settings
    if buys_sites(form):
        return

    def switch(source: str) -> None:
        form.update(facilities=shown_facilities(form) if source == _CHOSEN else None, keep=())
        if source == _CHOSEN and len(siting_of(form.network).sites):
            switch_on(form.page, opening_and_closing(form))

    st.radio(
        "Facilities",
        (_PLACED, _CHOSEN),
        horizontal=True,
        help="Your own choice starts from the facilities that are shown now.",
        **mirror(
            "fortification.source_of_sites", _PLACED if settings.facilities is None else _CHOSEN, switch
        ),
    )

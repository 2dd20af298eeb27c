"""The sidebar, and the choice of facilities by clicking the map."""

import streamlit as st

from core.fortification import Plan, Settings
from figures.fortification.service_map import site_board
from figures.replay import Picture
from ui.binding import mirror
from ui.editing import Edit, NodeList, switch_on
from ui.problem_page import ProblemPage
from ui.show import remembered
from ui.workspace import workspace

_PLACED, _CHOSEN = "Placed for me", "My choice"


def show_controls(page: ProblemPage[Settings, Plan]) -> None:
    page.controls(facilities=lambda: _choose_source(page), list_ties=None)


def edits_of(page: ProblemPage[Settings, Plan]) -> list[Edit]:
    if page.form.settings.facilities is None:
        return []
    facilities = NodeList(page.form, "facilities")

    def board() -> Picture:
        known = tuple(node for node in facilities.ids() if node in page.network.index)
        return remembered(site_board, page.network, known)

    return [facilities.edit("Open or close a facility", board=board)]


def _choose_source(page: ProblemPage[Settings, Plan]) -> None:
    def switch(source: str) -> None:
        solved = workspace().solved.get(page.name)
        shown = solved.result.decision.facilities if solved and solved.result.decision else ()
        kept = tuple(node for node in shown if node in page.network.index)
        page.form.update(facilities=kept if source == _CHOSEN else None)
        for edit in edits_of(page):
            switch_on(page.name, edit)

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

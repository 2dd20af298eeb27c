"""The sidebar, and the board on which facilities are clicked."""

from collections.abc import Sequence

import streamlit as st

from core.fortification import Plan, Settings
from core.text import id_list
from figures.fortification.service_map import site_board
from ui.binding import choice, mirror
from ui.problem_page import ProblemPage
from ui.workspace import workspace
from ui.your_move import Picker

_PLACED, _CHOSEN = "Placed for me", "My choice"
_PICKING = "fortification.picking"


class FacilityPicker(Picker):
    """A picker whose picks are a setting."""

    def __init__(self, page: ProblemPage[Settings, Plan]) -> None:
        self._form, key = page.form, "fortification.sites"
        workspace().choices[key] = page.form.settings.facilities or ()
        super().__init__(key, page.network, page.network.ids, lambda _: "")

    def choose(self, picks: Sequence[str]) -> None:
        self._form.update(facilities=tuple(picks))

    def show_map(self) -> None:
        if self._network.node_count:
            st.caption(
                "Click a customer to put a facility there, or a facility to remove it. "
                "To see the attack again, switch off “Click them on the map”."
            )
            self.show_board(site_board(self._network, self.picks))


def show_controls(page: ProblemPage[Settings, Plan]) -> FacilityPicker | None:
    """Returns the picker while the user is clicking facilities on the map."""
    picker = FacilityPicker(page)

    def facilities() -> None:
        _choose_source(page)
        if page.form.settings.facilities is not None:
            with st.popover(f"List of facilities ({len(picker.picks):,})", width="stretch"):
                picker.show_list("Facilities")
                label = "Or paste their ids, separated by commas"
                st.text_input(
                    **page.form.bind(
                        "facilities", ", ".join, lambda text: picker.choose(id_list(text)), label=label
                    )
                )
            st.toggle("Click them on the map", **choice(_PICKING, False))

    page.controls(facilities=facilities, list_ties=None)
    space = workspace()
    picking = page.form.settings.facilities is not None and space.choices.get(_PICKING)
    return picker if picking and not space.presenting else None


def _choose_source(page: ProblemPage[Settings, Plan]) -> None:
    def switch(source: str) -> None:
        solved = workspace().solved.get(page.name)
        shown = solved.result.decision.facilities if solved and solved.result.decision else ()
        kept = tuple(node for node in shown if node in page.network.index)
        page.form.update(facilities=kept if source == _CHOSEN else None)
        workspace().choices[_PICKING] = True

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

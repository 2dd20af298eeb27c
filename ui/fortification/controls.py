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
    form, picking = page.form, None
    with st.sidebar:
        _choose_source(page)
        if form.settings.facilities is None:
            about = "p. They go where normal service costs least: the p-median problem."
            form.slider("Facilities to open", "open_count", 1, min(page.network.node_count, 100), help=about)
        else:
            picker = FacilityPicker(page)
            with st.popover(f"List of facilities ({len(picker.picks):,})", width="stretch"):
                picker.show_list("Facilities")
                st.text_input(
                    "Or paste their ids, separated by commas", **form.bind("facilities", ", ".join, id_list)
                )
            if st.toggle("Click them on the map", **choice(_PICKING, False)) and not workspace().presenting:
                picking = picker
        most = form.settings.facility_count - 1
        form.slider("We protect", "protect", 0, min(most, 20), help="q. These cannot be destroyed.")
        form.slider(
            "The attacker destroys", "attack", 0, min(most, 12), help="r, chosen after seeing our plan."
        )
    with page.expert_settings():
        pass
    return picking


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

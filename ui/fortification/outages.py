"""The button that plays random outages against the plan, on the answer's own picture."""

import streamlit as st

from ui.session.workspace import workspace
from ui.stage.editing import switch_off
from ui.widgets.show import remembered

from countermove.figures.fortification import VIEW
from countermove.figures.fortification.resilience.answer import answer_of
from countermove.figures.fortification.resilience.what_if import OUTAGES, outages
from countermove.figures.replay import Picture
from countermove.problems.fortification import Plan, Settings
from countermove.problems.fortification.settings import CHANCE
from countermove.solving import Solved

_DRAWS, _PLAYED_FOR = "fortification.outages.draws", "fortification.outages.for"


def _is_playing(solved: Solved[Settings, Plan]) -> bool:
    return st.session_state.get(_PLAYED_FOR) is solved.result


def show_buttons() -> None:
    solved = workspace().solved.get("fortification")
    if solved is None or solved.settings.threat != CHANCE or solved.result.decision is None:
        return

    def play() -> None:
        st.session_state[_DRAWS] = st.session_state.get(_DRAWS, 0) + 1
        st.session_state[_PLAYED_FOR] = solved.result
        switch_off("fortification")

    st.button("Play random outages", help=f"{OUTAGES} fresh random occasions each time.", on_click=play)
    if _is_playing(solved):
        st.button(
            "Back to the plan", type="tertiary", on_click=lambda: st.session_state.pop(_PLAYED_FOR, None)
        )


def picture(solved: Solved[Settings, Plan]) -> Picture:
    if _is_playing(solved):
        return remembered(_played, solved, st.session_state[_DRAWS])
    replay = remembered(VIEW.replay, solved)
    assert replay is not None
    return replay


def _played(solved: Solved[Settings, Plan], draw: int) -> Picture:
    return outages(answer_of(solved), solved.settings.random_seed + draw)

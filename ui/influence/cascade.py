"""The answer's cascade, which can be rolled again."""

import streamlit as st

from ui.session.workspace import workspace
from ui.widgets.show import remembered

from countermove.figures.influence import VIEW, picture
from countermove.figures.replay import Picture
from countermove.problems.influence import Seeding, Settings
from countermove.solving import Solved

_ROLL = "influence.roll"


def _roll() -> int:
    roll = workspace().choices.get(_ROLL)
    return roll if isinstance(roll, int) and 0 <= roll < 2**32 else 0


def rolled_cascade(solved: Solved[Settings, Seeding]) -> Picture:
    # The worker has drawn the first.
    first = None if _roll() else remembered(VIEW.replay, solved)
    return first or remembered(picture, solved, _roll())


def offer_roll() -> None:
    st.button("Roll again", on_click=workspace().choices.update, args=({_ROLL: _roll() + 1},))

"""The answer's cascade, which can be rolled again."""

import streamlit as st

from core.influence import Seeding, Settings
from core.solving import Solved
from figures.influence import picture
from figures.replay import Picture
from ui.show import remembered
from ui.workspace import workspace

_ROLL = "influence.roll"


def _roll() -> int:
    roll = workspace().choices.get(_ROLL)
    return roll if isinstance(roll, int) and 0 <= roll < 2**32 else 0


def rolled_cascade(solved: Solved[Settings, Seeding]) -> Picture:
    return remembered(picture, solved, _roll())


def offer_roll() -> None:
    st.button("Roll again", on_click=workspace().choices.update, args=({_ROLL: _roll() + 1},))

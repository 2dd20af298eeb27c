"""The answer, with a cascade that can be rolled again."""

import streamlit as st

from core.influence import Seeding, Settings
from core.solving import Solved
from figures.influence import picture
from figures.story import changes_between
from ui.answer import show_picture
from ui.problem_page import ProblemPage
from ui.workspace import workspace

_ROLL = "influence.roll"
# The button sits in the picture's empty corner, beside the period slider, so that both fit the screen.
_CORNER = """<style>
.st-key-influence-roll { margin-top: -3.4rem; pointer-events: none; }
.st-key-influence-roll button { pointer-events: auto; position: relative; }
</style>"""


def show_answer_and_cascade(page: ProblemPage[Settings, Seeding]) -> Solved[Settings, Seeding] | None:
    space = workspace()
    roll = space.choices.get(_ROLL)
    roll = roll if isinstance(roll, int) and 0 <= roll < 2**32 else 0
    solved, pinned = page.answer(picture=not roll), space.pinned.get(page.name)
    if solved is None or (pinned is not None and changes_between(page.problem, pinned, solved)):
        return solved
    if roll:
        show_picture(picture(solved, roll), f"{page.name}.picture")
    st.html(_CORNER)
    with st.container(key="influence-roll", horizontal=True, horizontal_alignment="right"):
        st.button("Roll again", on_click=lambda: space.choices.update({_ROLL: roll + 1}))
    return solved

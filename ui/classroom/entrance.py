"""The ways into a challenge: starting one, or typing its code."""

from typing import Any

import streamlit as st

from ui.session.server import register
from ui.session.workspace import workspace
from ui.widgets.show import explained, plain, remembered

from countermove.figures.catalogue import ENTRIES
from countermove.figures.story import View, has_answer
from countermove.solving import Solved
from countermove.teaching.classroom.challenge import Challenge
from countermove.teaching.classroom.game import Game
from countermove.teaching.classroom.register import CODE_LENGTH

SCRIPT = "pages/play.py"


def offer_page_challenge(view: View[Any, Any], solved: Solved[Any, Any]) -> None:
    """The class plays the side that is chosen under Your move."""
    page = view.problem.name
    if sides := remembered(view.sides, solved) if has_answer(solved.result) else ():
        chosen = workspace().choices.get(f"{page}.role")
        side = next((each for each in sides if each.title == chosen), sides[0])
        title = remembered(view.story, solved).question or ENTRIES[page].question
        offer_challenge(title, Game(page, solved, side), width="stretch")


def offer_challenge(title: str, game: Game, **look: Any) -> None:
    about = "The room plays this on their phones, and sees the answer only when you reveal it."
    if st.button("Start a class challenge", help=about, **look):
        with explained():
            _enter(register().start(workspace().owner, title, game))


def ask_for_code() -> None:
    with st.form("code", border=False), st.container(horizontal=True, vertical_alignment="bottom"):
        typed = st.text_input("Class code", max_chars=2 * CODE_LENGTH, autocomplete="off", width=130)
        is_sent = st.form_submit_button("Find the challenge")
    if is_sent:
        with explained():
            _enter(register().find(typed))


def show_entrance() -> None:
    owner = workspace().owner
    with st.container(key="sentence"):
        st.subheader("Play one problem as a class, against the proved best move.", anchor=False)
    joining, hosting = (column.container(border=True, height="stretch") for column in st.columns(2))
    with joining:
        st.markdown("**Joining?** Type the code on the projector.")
        ask_for_code()
        _list("You have played in", register().joined_by(owner))
    with hosting:
        st.markdown(
            "**Teaching?** Solve any page, on a sample or on your own data, and choose **Share**, then "
            "**Start a class challenge**. Each lesson can be played too."
        )
        st.page_link("pages/lessons.py", label="Go to the lessons")
        _list("You have started", register().hosted_by(owner))


def _list(heading: str, challenges: list[Challenge]) -> None:
    if challenges:
        st.caption(heading)
    for each in challenges:
        label = plain(f"{each.code}: {each.setup.title} ({each.setup.state})")
        st.page_link(SCRIPT, label=label, query_params={"code": each.code})


def _enter(challenge: Challenge) -> None:
    workspace().presenting = False
    st.switch_page(SCRIPT, query_params={"code": challenge.code})

"""Which of the stage's three views a page has on show."""

import streamlit as st

from ui.session.workspace import workspace
from ui.widgets.binding import mirror

ANSWER, PROOF, MOVE = "answer", "proof", "move"
TITLES = {ANSWER: "Answer", PROOF: "Proof", MOVE: "Your move"}


def view_on_show(page: str) -> str:
    view = workspace().choices.get(f"{page}.view")
    return view if isinstance(view, str) and view in TITLES else ANSWER


def side_key(page: str) -> str:
    """Among the choices, that of the side being played in Your move."""
    return f"{page}.role"


def open_view(page: str, view: str, then: str = "") -> None:
    """`then` is the view to open when the page's run ends, unless the visitor chooses one meanwhile."""
    space = workspace()
    space.choices[f"{page}.view"], space.next_views[page] = view, then


def choose_view(page: str, shown: str, disabled: bool) -> None:
    st.segmented_control(
        "View",
        list(TITLES),
        format_func=TITLES.__getitem__,
        required=True,
        label_visibility="collapsed",
        disabled=disabled,
        **mirror(f"{page}.view", shown, lambda view: open_view(page, view)),
    )

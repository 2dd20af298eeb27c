"""Above the tabs: the network in a sentence, undo and redo. Below them: where it came from."""

from collections.abc import Sequence

import streamlit as st

from ui.network.history import history
from ui.network.intake import NETWORK_PAGE, open_change
from ui.network.strokes import caught_up
from ui.widgets.show import plain

from countermove.figures.explore import summary
from countermove.network import Network
from countermove.notes import Note
from countermove.text import shorten


def show_header(network: Network) -> None:
    steps = history()
    with st.container(horizontal=True, vertical_alignment="center"):
        with st.container(key="sentence"):
            st.subheader(plain(f"{shorten(network.name)}: {summary(network)}."), anchor=False)
        if steps.present.network is None:
            st.button(
                "Use on every page",
                type="primary",
                help="This is a sample to start from. Changing it makes it yours too.",
                on_click=lambda: history().edit(lambda same: same),
            )
        about = "Give the columns other roles, turn the links round, or add a table."
        st.button("Columns", help=about, disabled=not network.node_count, on_click=_change)
        st.button("Undo", on_click=lambda: caught_up().undo(), disabled=not steps.past)
        st.button("Redo", on_click=lambda: caught_up().redo(), disabled=not steps.future)
    # Always there, so that a message does not rebuild the canvas below it.
    with st.container():
        if steps.refusal:
            st.error(plain(steps.refusal))
            steps.refusal = ""


def _change() -> None:
    caught_up()
    open_change(NETWORK_PAGE)


def show_report(network: Network) -> None:
    if network.notes:
        with st.expander("Where this network came from", expanded=True):
            show_notes(network.notes)


def show_notes(notes: Sequence[Note | str]) -> None:
    st.markdown("\n".join(f"- {plain(str(note))}" for note in notes))

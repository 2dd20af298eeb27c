"""Under every answer: the columns and defaults that it was worked out from, and the way to change them."""

from typing import Any

import streamlit as st

from ui.network.intake import open_change
from ui.session.workspace import workspace
from ui.widgets.show import plain, remembered

from countermove.errors import InputError
from countermove.network.used import Used
from countermove.solving import Problem, Solved


def show_used(problem: Problem[Any, Any], solved: Solved[Any, Any]) -> None:
    used = remembered(_used, problem, solved)
    if used.line:
        with st.container(key="used", horizontal=True, vertical_alignment="center", wrap=False):
            st.caption(plain(f"{used.line}."), width="content")
            if not workspace().presenting:
                st.button("Change", type="tertiary", on_click=open_change, args=(problem.name,))
    if used.warnings:
        with st.container(key="cautions"):
            st.markdown(plain(" ".join(map(str, used.warnings))))


def _used(problem: Problem[Any, Any], solved: Solved[Any, Any]) -> Used:
    try:
        return problem.used(solved.network, solved.settings)
    except InputError:
        # A saved result may be older than the doubt, which the page then asks about.
        return Used()

"""Which of its three tabs a problem's page has open."""

import streamlit as st

OPTIONS, HOLDING, DETAILS = "Why not another plan?", "Does it hold?", "Tables and details"


def tab_key(page: str) -> str:
    return f"{page}.tab"


def open_tab(page: str, title: str) -> None:
    """For a callback."""
    st.session_state[tab_key(page)] = title

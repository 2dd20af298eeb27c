"""The frame around every page."""

import logging
from collections.abc import Callable

import streamlit as st

from ui.session.render_queue import RENDER_QUEUE
from ui.session.scenario_menu import show_scenario_error, show_scenario_menu
from ui.session.server import admit_visitor, remember_visitor, show_trouble_keeping
from ui.session.workspace import workspace
from ui.streamlit_internals import require_internals
from ui.widgets.player import load_plotly
from ui.widgets.show import explained, plain

from countermove.figures.catalogue import ENTRIES
from countermove.paths import ROOT

_FRAMED = "framed"
_PRESENTING = (ROOT / "ui" / "stage" / "presenting.js").read_text("utf-8")


def main() -> None:
    require_internals()
    admit_visitor()
    with RENDER_QUEUE.turn():
        _show_frame()


def _show_frame() -> None:
    st.set_page_config(page_title="Countermove", page_icon=ROOT / "ui" / "icon.svg", layout="wide")
    st.html(ROOT / "ui" / "style.css")
    pages = [
        st.Page("pages/home.py", title="Home", default=True),
        st.Page("pages/network.py", title="Network"),
        *(st.Page(entry.script, title=entry.title) for entry in ENTRIES.values()),
        st.Page("pages/lessons.py", title="Lessons"),
        st.Page("pages/play.py", title="Class"),
    ]
    page = st.navigation(pages, position="top")
    st.set_page_config(page_title=f"{page.title} · Countermove")
    st.session_state[_FRAMED] = True
    with st.container(key="scenario", gap=None, width="content"):
        remember_visitor()
        show_scenario_menu()
        load_plotly()
        st.html(f"<script>{_PRESENTING}</script>", unsafe_allow_javascript=True)
    show_scenario_error()
    show_trouble_keeping()
    _run_safely(page.url_path, page.run)


def _run_safely(name: str, run: Callable[[], None]) -> None:
    """Work outlives a reload, so a page that fails on it needs a way out."""
    try:
        with explained():
            run()
    except Exception as error:
        logging.exception("The page %s failed", name)
        with st.container(key="fault"):
            st.error(
                plain(f"This page could not be shown ({error!r}). Your network and other pages are kept.")
            )
            st.button("Reset this page", on_click=workspace().reset_page, args=(name,))


def ensure_frame() -> None:
    """Call first on every page: a deep link into a fresh server runs the page without `app.py`."""
    if not st.session_state.get(_FRAMED):
        main()
        st.stop()

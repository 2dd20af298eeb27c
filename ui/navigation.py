"""The frame around every page."""

import streamlit as st

from ui.session.faults import guarded, show_message
from ui.session.render_queue import RENDER_QUEUE
from ui.session.scenario_menu import show_scenario_menu
from ui.session.server import admit_visitor, show_trouble_keeping
from ui.streamlit_internals import require_internals
from ui.widgets.player import load_plotly

from countermove.figures.catalogue import ENTRIES
from countermove.paths import ROOT

_FRAMED = "framed"
_SCRIPTS = "".join((ROOT / "ui" / "stage" / name).read_text("utf-8") for name in ("presenting.js", "tabs.js"))


def main() -> None:
    with guarded():
        require_internals()
        is_forgotten = admit_visitor()
        with RENDER_QUEUE.turn():
            _show_frame(is_forgotten)


def _show_frame(is_forgotten: bool) -> None:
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
    if is_forgotten:
        st.switch_page(pages[0])
    with st.container(key="scenario", gap=None, width="content"):
        show_scenario_menu()
        load_plotly()
        st.html(f"<script>{_SCRIPTS}</script>", unsafe_allow_javascript=True)
    with st.container(key="messages"):
        show_message()
        show_trouble_keeping()
    with guarded(page.url_path):
        page.run()


def ensure_frame() -> None:
    """Call first on every page: a deep link into a fresh server runs the page without `app.py`."""
    if not st.session_state.get(_FRAMED):
        main()
        st.stop()

"""The frame around every page."""

import streamlit as st

from core import ROOT
from ui.catalogue import ENTRIES
from ui.tasks import worker_pool

_FRAMED = "framed"


def main() -> None:
    st.set_page_config(page_title="Countermove", page_icon=ROOT / "ui" / "icon.svg", layout="wide")
    st.html(ROOT / "ui" / "style.css")
    worker_pool()
    pages = [st.Page("pages/home.py", title="Home", default=True)]
    if (ROOT / "pages/network.py").exists():
        pages.append(st.Page("pages/network.py", title="Network"))
    pages += [st.Page(entry.script, title=entry.title) for entry in ENTRIES.values()]
    page = st.navigation(pages, position="top")
    st.set_page_config(page_title=f"{page.title} · Countermove")
    st.session_state[_FRAMED] = True
    page.run()


def ensure_frame() -> None:
    """Call first on every page: a deep link into a fresh server runs the page without `app.py`."""
    if not st.session_state.get(_FRAMED):
        main()
        st.stop()

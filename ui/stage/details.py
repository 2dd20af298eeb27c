"""The one tab for a page's own tables and details."""

from collections.abc import Callable, Mapping
from typing import Any

import streamlit as st

from ui.widgets.binding import choice

from countermove.solving import Solved

Panels = Mapping[str, Callable[[Solved[Any, Any]], object]]


def show_details(page: str, panels: Panels, solved: Solved[Any, Any]) -> None:
    """Only the chosen panel is drawn, so the others start no work."""
    titles = list(panels)
    title = titles[0]
    if len(titles) > 1:
        binding = choice(f"{page}.details", title, titles)
        with st.container(key="details"):
            chosen = st.pills("Details", titles, required=True, label_visibility="collapsed", **binding)
        title = chosen or title
    panels[title](solved)

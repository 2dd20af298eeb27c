"""Pictures and charts on a page. They are drawn, stepped through and clicked in the browser."""

from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

import plotly.graph_objects as go
import streamlit as st

from ui import streamlit_internals
from ui.session.workspace import workspace

from countermove.figures import player
from countermove.figures.replay import Picture, replay_of


def load_plotly() -> None:
    """The player draws with Streamlit's own copy of plotly, which the browser fetches for its first chart."""
    with st.container(key="plotly"):
        st.plotly_chart(_blank_chart())


@cache
def _blank_chart() -> go.Figure:
    return go.Figure(go.Scatter(), {"template": "none"})


@cache
def _sources() -> dict[str, Any]:
    own = Path(__file__).with_name("player.js").read_text("utf-8")
    script = "\n".join((player.script(), streamlit_internals.script(), own))
    return {"html": '<div class="player"></div>', "css": player.style(), "js": script}


def show_figure(
    picture: Picture,
    key: str,
    on_click: Callable[[str], None] | None = None,
    *,
    anywhere: bool = False,
    fills: bool = False,
    growing: bool = False,
    headline: str = "",
) -> None:
    """`on_click` gets the `customdata` of a clicked point or, if `anywhere`, the place as "x,y".

    A picture that `fills` reaches to the foot of the screen. One that is `growing` keeps an earlier
    frame that the visitor has gone back to. A saved copy carries the `headline`, or else the page's.
    """
    widget = f"{key}.player"

    def take_clicks() -> bool:
        taken = st.session_state.get(f"{widget}.taken", 0)
        fresh = [each for each in st.session_state.get(widget, {}).get("clicks") or () if each[0] > taken]
        for time, point in fresh:
            st.session_state[f"{widget}.taken"] = time
            if on_click is not None:
                on_click(str(point))
        return bool(fresh)

    def on_change() -> None:
        if not streamlit_internals.is_fragment_run():
            take_clicks()

    if take_clicks():
        # They came with a progress panel's poll, or the run that held their callback was cut short.
        st.rerun()
    data = {
        "replay": replay_of(picture).to_json(),
        "name": "-".join(key.lower().split(".")[:2]),
        "clicks": on_click and ("spots" if anywhere else "points"),
        "taken": st.session_state.get(f"{widget}.taken", 0),
        "large": workspace().presenting,
        "fills": fills,
        "growing": growing,
        "headline": headline,
    }
    component = st.components.v2.component("player", isolate_styles=False, **_sources())
    component(key=widget, data=data, on_clicks_change=on_change)

"""Uses the time in which the home page is read, so that the first page after it opens as fast as any."""

import ast
from functools import cache
from importlib import import_module

import plotly.graph_objects as go
import streamlit as st

from ui.session.render_queue import RENDER_QUEUE
from ui.widgets.player import show_figure

from countermove.figures.catalogue import ENTRIES
from countermove.paths import ROOT


def warm_up() -> None:
    """For the foot of a page that is read before any is used."""
    with st.container(key="warm-up"):
        # A browser takes seconds over its first picture, control and table, so it builds hidden ones.
        show_figure(_picture(), "warm-up")
        st.selectbox("Warm-up", ["Warm-up"])
        st.slider("Warm-up")
        st.toggle("Warm-up")
        st.segmented_control("Warm-up", ["Warm-up"])
        st.metric("Warm-up", 0)
        st.dataframe({"Warm-up": [0]})
        place = st.empty()
    for entry in ENTRIES.values():
        if _import_for.cache_info().currsize < len(ENTRIES):
            with RENDER_QUEUE.aside():
                _import_for(entry.script)
            # Streamlit heeds a click only when something is drawn.
            place.empty()


@cache
def _import_for(script: str) -> None:
    for statement in ast.parse((ROOT / script).read_text("utf-8")).body:
        if isinstance(statement, ast.ImportFrom) and statement.module:
            import_module(statement.module)


@cache
def _picture() -> go.Figure:
    points = go.Scatter(x=[0, 1], y=[0, 1], text=["a", "b"], mode="lines+markers+text", showlegend=True)
    return go.Figure([points, go.Bar(x=[0], y=[1])], {"template": "none", "height": 200})

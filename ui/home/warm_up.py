"""A browser takes seconds over its first picture, control and table, so it builds hidden ones in advance."""

from functools import cache

import plotly.graph_objects as go
import streamlit as st

from ui.widgets.player import show_figure


def warm_up() -> None:
    """For the foot of a page that is read before any is used."""
    with st.container(key="warm-up"):
        show_figure(_picture(), "warm-up")
        st.selectbox("Warm-up", ["Warm-up"])
        st.slider("Warm-up")
        st.toggle("Warm-up")
        st.segmented_control("Warm-up", ["Warm-up"])
        st.metric("Warm-up", 0)
        st.dataframe({"Warm-up": [0]})


@cache
def _picture() -> go.Figure:
    points = go.Scatter(x=[0, 1], y=[0, 1], text=["a", "b"], mode="lines+markers+text", showlegend=True)
    return go.Figure([points, go.Bar(x=[0], y=[1])], {"template": "none", "height": 200})

"""Uses the time in which the home page is read, so that the first page after it opens as fast as any."""

import ast
import threading
import time
from functools import cache
from importlib import import_module
from typing import Any

import plotly.graph_objects as go
import streamlit as st

from ui.session.render_queue import RENDER_QUEUE
from ui.session.tasks import answer_ahead, worker_pool
from ui.widgets.player import show_figure

from countermove.figures.catalogue import ENTRIES, view_of
from countermove.figures.drawn import solve_and_draw
from countermove.paths import ROOT
from countermove.solving.pool import WorkerPool
from countermove.warming.compiling import FIRST_STEPS, Step, compiles_ahead, is_done
from countermove.warming.rehearsals import opening_question

_POLL_SECONDS, _PATIENCE_SECONDS = 0.2, 120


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
    _start_on_the_examples()


@cache
def _import_for(script: str) -> None:
    for statement in ast.parse((ROOT / script).read_text("utf-8")).body:
        if isinstance(statement, ast.ImportFrom) and statement.module:
            import_module(statement.module)


@cache
def _start_on_the_examples() -> None:
    if compiles_ahead():
        # Only answers on a sample are shared.
        questions = {
            step: opening_question(step.page) for step in FIRST_STEPS if view_of(step.page).problem.samples
        }
        threading.Thread(target=answer_when_compiled, args=(worker_pool(), questions), daemon=True).start()


def answer_when_compiled(pool: WorkerPool, questions: dict[Step, tuple[Any, ...]]) -> None:
    """One at a time, and none that would have to compile, so that a visitor finds a worker free."""
    deadline = time.monotonic() + _PATIENCE_SECONDS
    for step, arguments in questions.items():
        while not is_done(step) and time.monotonic() < deadline:
            time.sleep(_POLL_SECONDS)
        if is_done(step) and not pool.is_closed:
            answer_ahead(pool, solve_and_draw, arguments)


@cache
def _picture() -> go.Figure:
    points = go.Scatter(x=[0, 1], y=[0, 1], text=["a", "b"], mode="lines+markers+text", showlegend=True)
    return go.Figure([points, go.Bar(x=[0], y=[1])], {"template": "none", "height": 200})

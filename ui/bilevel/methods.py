"""Under the proof: the annealing's temperature, and the methods by value and time."""

from collections.abc import Mapping

import streamlit as st

from ui.widgets.player import show_figure

from countermove.figures.bilevel.bars import race_charts
from countermove.figures.convergence import reading_chart
from countermove.problems.bilevel import PROBLEM, Plan, Settings
from countermove.solving import Result
from countermove.text import count

_MEASURE = PROBLEM.measure(Settings())


def show_runs(results: Mapping[str, Result[Plan]]) -> None:
    if len(results) > 1:
        charts = race_charts({PROBLEM.title_of(name): run for name, run in results.items()}, _MEASURE)
        for column, key, figure in zip(st.columns(2), ("values", "times"), charts, strict=True):
            with column:
                show_figure(figure, f"bilevel.{key}")
    elif (walk := results.get("annealing")) and walk.trace:
        ruled_out = count(int(walk.trace[-1].readings.get("ruled_out", 0)), "candidate")
        st.caption(f"The annealing's memory of failures ruled out {ruled_out} with no solving.")
        cooling = reading_chart(walk, "temperature", "Temperature")
        cooling.update_layout(yaxis={"type": "log", "exponentformat": "power"})
        show_figure(cooling, "bilevel.temperature")

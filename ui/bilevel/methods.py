"""The annealing at work, and the three methods by value and time."""

from collections.abc import Mapping
from dataclasses import replace

import streamlit as st

from core.bilevel import PROBLEM, Plan, Settings, program_of
from core.bilevel.what_if import Walk, annealing_walk
from core.solving import Result, Solved
from core.text import count, duration, number
from figures.bilevel.bars import race_charts
from figures.bilevel.replay import walk_picture
from figures.convergence import reading_chart
from ui import tasks
from ui.player import show_figure
from ui.show import plain

_MEASURE = PROBLEM.measure(Settings())


def show_annealing(solved: Solved[Settings, Plan]) -> None:
    settings = replace(solved.settings, method="annealing")
    PROBLEM.check(solved.network, settings)
    button = "" if PROBLEM.is_quick(solved.network, settings) else "Run the annealing"
    walk = tasks.outcome_of(
        "bilevel.walk",
        annealing_walk,
        settings,
        time_limit=settings.time_limit,
        button=button,
        live=_show_run,
    )
    if walk is None:
        return
    result, program = walk.result, program_of(settings.text)
    if result.status in ("infeasible", "unbounded"):
        st.info(f"The annealing has no walk to show: it proved the model {result.status}.")
        return
    last = result.trace[-1] if result.trace else None
    found = "found no allowed point" if result.value is None else f"reached {number(result.value)}"
    optimum = f" The optimum is {number(solved.result.value)}." if solved.result.status == "optimal" else ""
    st.markdown(
        f"**The annealing {found} in {duration(result.seconds)}.**{optimum} It made "
        f"{count(max(0, walk.moves - 1), 'move')} between vertices, and its memory of failures ruled out "
        f"{count(int(last.readings.get('ruled_out', 0)) if last else 0, 'candidate')}."
    )
    if program.is_planar and walk.visits:
        show_figure(walk_picture(program, walk), "bilevel.walk")
        if len(walk.visits) < walk.moves:
            st.caption(
                plain(f"The replay shows {len(walk.visits)} of its stops: the first, and each new best.")
            )
    _show_run(walk)


def _show_run(walk: Walk) -> None:
    cooling = reading_chart(walk.result, "temperature", "Temperature")
    show_figure(
        cooling.update_layout(yaxis={"type": "log", "exponentformat": "power"}), "bilevel.temperature"
    )


def show_race(results: Mapping[str, Result[Plan]]) -> None:
    if len(results) < 2:
        return
    for column, key, figure in zip(
        st.columns(2), ("values", "times"), race_charts(results, _MEASURE), strict=True
    ):
        with column:
            show_figure(figure, f"bilevel.{key}")

"""The tabs on how the answer was proved: one run's bounds, and several methods on one chart."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import streamlit as st

from core.solving import Result, Solved
from core.tables import Table
from figures.convergence import Axis, convergence_chart
from ui import tasks
from ui.binding import choice
from ui.problem_page import ProblemPage
from ui.show import plain, show_figure, show_table
from ui.workspace import workspace


def _choose_axis(name: str, default: Axis) -> Axis:
    axes: list[Axis] = ["iteration", "time"]
    return st.radio(
        "Plot against", axes, format_func=str.capitalize, horizontal=True, **choice(name, default)
    )


def show_bounds(page: ProblemPage[Any, Any], solved: Solved[Any, Any]) -> Axis:
    """Returns the chosen axis, for a page that adds a chart of its own."""
    result, method = solved.result, page.problem.methods[solved.settings.method]
    st.markdown(f"**{plain(method.title)}.** {plain(method.guarantee)} The optimum lies between the bounds.")
    axis = _choose_axis(f"{page.name}.axis", "iteration")
    if result.trace:
        measure = page.problem.measure(solved.settings)
        show_figure(convergence_chart({result.method: result}, axis, measure), f"{page.name}.bounds")
    return axis


def compare_methods(
    page: ProblemPage[Any, Any],
    solved: Solved[Any, Any],
    suggested: Sequence[str],
    offered: Sequence[str] | None = None,
    extra: Callable[[Mapping[str, Result[Any]]], None] | None = None,
) -> None:
    """Run methods one after another on the same problem. `extra` adds a page's own view of the results."""
    key, methods, choices = f"{page.name}.compare", page.problem.methods, workspace().choices
    options = list(offered or methods)
    choices[key] = [name for name in choices.get(key, suggested) if name in options]
    left, middle, right = st.columns([5, 1.3, 1.3], vertical_alignment="bottom")
    names = left.multiselect(
        "Methods", options, format_func=lambda name: methods[name].title, **choice(key, [])
    )
    limit = middle.number_input("Seconds each", 1, 3600, **choice(f"{key}.limit", 10))
    question = (solved.network.fingerprint, solved.settings, limit)
    if right.button("Compare", type="primary", width="stretch", disabled=not names):
        st.session_state[f"{key}.asked"] = question
    asked = st.session_state.get(f"{key}.asked") == question
    for name in options:
        if not asked or name not in names:
            tasks.cancel(f"{key}.{name}")
    if not asked:
        return

    axis = _choose_axis(f"{key}.axis", "time")
    measure = page.problem.measure(solved.settings)
    results: dict[str, Result[Any]] = {}

    def draw(running: Result[Any] | None = None) -> None:
        shown = results | ({running.method: running} if running else {})
        show_figure(convergence_chart(shown, axis, measure), f"{key}.chart")

    for name in names:
        settings = replace(solved.settings, method=name, time_limit=float(limit))
        arguments = (solved.network, settings)
        result = tasks.outcome_of(f"{key}.{name}", page.problem.run, *arguments, time_limit=limit, live=draw)
        if result is not None:
            results[name] = result
        elif not workspace().tickets[f"{key}.{name}"].job.came_to_nothing:
            return
    if results:
        draw()
        if extra is not None:
            extra(results)
        rows = [
            [
                name,
                each.status,
                each.value,
                each.lower_bound,
                each.upper_bound,
                each.seconds,
                methods[name].guarantee,
            ]
            for name, each in results.items()
        ]
        columns = ("method", "status", measure.lower(), "lower bound", "upper bound", "seconds", "guarantee")
        show_table(Table("Methods", columns, rows), page.name)

"""What each further unit of budget buys, and the paper's swarms and sweeps in the plane."""

from collections.abc import Sequence
from dataclasses import replace

import streamlit as st

from core.backup import PROBLEM, Plan, Settings, build_instance
from core.backup.evaluation import expected_travel, values_of
from core.backup.problem import is_quick
from core.backup.suggestions import most_useful_budget, round_step
from core.backup.what_if import Reading, sweep
from core.solving import Result, Solved
from core.tables import Table
from core.text import duration, number, percent
from figures.backup.curves import marginal_chart, marginal_gains, swarm_chart, sweep_chart
from ui import tasks
from ui.binding import choice
from ui.player import show_figure
from ui.show import show_table

_BUDGET_STEPS = 25
_SWARMS = ("pso", "ipso")
_SWEEPS = {"failure": "Chance of failure", "norm": "Norm", "budget": "Budget"}


def _multiples(top: float, steps: int) -> tuple[float, ...]:
    step = round_step(top, steps)
    return tuple(float(f"{step * each:.12g}") for each in range(int(max(1, -(-top // step))) + 1))


def _table(title: str, setting: str, readings: Sequence[Reading]) -> Table:
    rows = [
        [
            each.setting,
            each.method,
            expected_travel(each.value, each.failure),
            each.value,
            each.status,
            each.seconds,
        ]
        for each in readings
    ]
    return Table(title, (setting, "method", "expected travel", "F", "status", "seconds"), rows)


def show_budgets(solved: Solved[Settings, Plan]) -> None:
    network, plan = solved.network, solved.result.decision
    instance = build_instance(network, solved.settings)
    budgets = _multiples(most_useful_budget(instance), _BUDGET_STEPS)
    settings = replace(solved.settings, budget=0.0, method="exact")
    spent = instance.lever.cost(values_of(instance, plan)) if plan and instance.goal == "travel" else None

    def draw(readings: Sequence[Reading]) -> None:
        left, right = st.columns(2)
        with left:
            show_figure(sweep_chart(readings, "Budget", spent), "backup.budget_curve")
        with right:
            show_figure(marginal_chart(readings), "backup.marginal")

    button = "" if is_quick(network, settings) and instance.size <= 300 else "Solve for every budget"
    arguments = (network, settings, "budget", budgets, ("exact",))
    readings = tasks.outcome_of(
        "backup.budgets", sweep, *arguments, time_limit=None, button=button, live=draw
    )
    if readings:
        if gains := marginal_gains(readings):
            words = f"At first the budget saves {number(gains[0])} of expected travel per unit."
            later = [
                gain for gain, end in zip(gains, budgets[1:], strict=False) if spent and end > spent * 1.001
            ]
            st.markdown(
                words + (f" Around this plan's spending, a unit saves {number(later[0])}." if later else "")
            )
        draw(readings)
        show_table(_table("Budgets", "budget", readings), "backup")


def show_swarms(solved: Solved[Settings, Plan]) -> None:
    network, settings = solved.network, solved.settings
    results: dict[str, Result[Plan]] = {}

    def draw(running: Result[Plan] | None = None) -> None:
        shown = results | ({running.method: running} if running else {})
        show_figure(swarm_chart(shown, settings.failure), "backup.swarms")

    for method in ("exact", *_SWARMS):
        each = replace(settings, method=method)
        button = "" if is_quick(network, each) else f"Run {PROBLEM.methods[method].title.lower()}"
        result = tasks.outcome_of(
            f"backup.race.{method}",
            PROBLEM.run,
            network,
            each,
            time_limit=each.time_limit,
            button=button,
            live=draw,
        )
        if result is None:
            return
        results[method] = result
    bound = results["exact"].lower_bound
    st.markdown(
        "  \n".join(
            f"**{PROBLEM.methods[method].title}** ends {percent(result.value / bound - 1, 2)} above "
            f"the proved bound, in {duration(result.seconds)}."
            for method, result in results.items()
            if bound and result.value is not None
        )
    )
    draw()


def show_sweeps(solved: Solved[Settings, Plan]) -> None:
    network, settings = solved.network, solved.settings
    left, right = st.columns([2, 1], vertical_alignment="bottom")
    field = left.radio(
        "Vary",
        list(_SWEEPS),
        format_func=_SWEEPS.__getitem__,
        horizontal=True,
        **choice("backup.vary", "failure", _SWEEPS),
    )
    with_swarms = right.toggle("Run the two swarms too", **choice("backup.with_swarms", False))
    values = {
        "failure": tuple(each / 10 for each in range(10)),
        "norm": (1.0, 1.5, 2.0, 3.0, 5.0, 10.0),
        "budget": _multiples(most_useful_budget(build_instance(network, settings)), 10),
    }[field]

    def draw(readings: Sequence[Reading]) -> None:
        figure = sweep_chart(readings, _SWEEPS[field])
        show_figure(
            figure.update_layout(xaxis_tickformat=".0%" if field == "failure" else ""), "backup.sweep"
        )

    arguments = (network, settings, field, values, ("exact", *(_SWARMS if with_swarms else ())))
    button = "Run the sweep" if with_swarms or network.node_count > 300 else ""
    if readings := tasks.outcome_of(
        "backup.sweeping", sweep, *arguments, time_limit=None, button=button, live=draw
    ):
        draw(readings)
        show_table(_table("Sweep", _SWEEPS[field].lower(), readings), "backup")

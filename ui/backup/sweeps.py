"""What each further facility or unit of budget buys, and the paper's sweeps in the plane."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import streamlit as st

from ui.backup.controls import Page
from ui.session import tasks
from ui.widgets.binding import choice
from ui.widgets.player import show_figure
from ui.widgets.show import plain, show_table

from countermove.figures.backup.curves import marginal_chart, marginal_gains, sweep_chart
from countermove.figures.backup.situation import Answer, wording_for
from countermove.figures.travel import TravelWording
from countermove.problems.backup import Settings, build_instance
from countermove.problems.backup.effort import is_quick
from countermove.problems.backup.evaluation import expected_travel, values_of
from countermove.problems.backup.problem import SWARMS
from countermove.problems.backup.suggestions import most_useful_budget, round_step
from countermove.problems.backup.what_if import Reading, sweep
from countermove.tables import Table

_BUDGET_STEPS = 25
_SWEEPS = {"failure": "Chance of failure", "norm": "Norm", "budget": "Budget"}
_TITLES = _SWEEPS | {"open_count": "Facilities"}


def _multiples(top: float, steps: int) -> tuple[float, ...]:
    step = round_step(top, steps)
    return tuple(float(f"{step * each:.12g}") for each in range(int(max(1, -(-top // step))) + 1))


def _table(title: str, field: str, readings: Sequence[Reading], wording: TravelWording) -> Table:
    columns = (
        _TITLES[field].lower(),
        wording.title(f"expected {wording.noun}"),
        "status",
        "method",
        "seconds",
    )
    kept = len(columns) if len({each.method for each in readings}) > 1 else 3
    travel = [expected_travel(each.value, each.failure) * wording.factor for each in readings]
    rows = [
        (each.setting, shown, each.status, each.method, each.seconds)[:kept]
        for each, shown in zip(readings, travel, strict=True)
    ]
    return Table(title, columns[:kept], rows)


def show_counts(page: Page, solved: Answer) -> None:
    now, sites = solved.settings.open_count, len(build_instance(solved.network, solved.settings).candidates)
    # In tens, so that a click on a neighbour does not solve them all again.
    top = min(max(2, sites), (now // 10 + 1) * 10)
    question = Settings(
        failure=solved.settings.failure, norm=solved.settings.norm, penalty=solved.settings.penalty
    )
    question = replace(question, time_limit=solved.settings.time_limit)
    button = "" if solved.network.node_count * sites <= 150**2 else "Solve for every number"
    counts = tuple(range(max(1, top - 15), top + 1))
    _show_curve(
        solved, question, "open_count", counts, now, button, lambda at: page.form.update(open_count=int(at))
    )


def show_budgets(page: Page, solved: Answer) -> None:
    network, plan = solved.network, solved.result.decision
    instance = build_instance(network, solved.settings)
    budgets = _multiples(most_useful_budget(instance), _BUDGET_STEPS)
    question = replace(solved.settings, budget=0.0, method="exact")
    spent = (
        instance.adjustable.cost(values_of(instance, plan)) if plan and instance.goal == "travel" else None
    )
    button = "" if is_quick(network, question) and instance.size <= 300 else "Solve for every budget"
    _show_curve(solved, question, "budget", budgets, spent, button, lambda at: page.form.update(budget=at))


def _show_curve(
    solved: Answer,
    question: Settings,
    field: str,
    amounts: tuple[float, ...],
    now: float | None,
    button: str,
    choose: Callable[[float], None],
) -> None:
    wording, title = wording_for(solved), _TITLES[field]

    def draw(readings: Sequence[Reading]) -> None:
        left, right = st.columns(2)
        with left:
            curve = sweep_chart(readings, title, wording, now)
            show_figure(curve, f"backup.{field}_curve", lambda point: choose(float(point)))
        with right:
            show_figure(marginal_chart(readings, title, wording), "backup.marginal")

    arguments = (solved.network, question, field, amounts, ("exact",))
    readings = tasks.outcome_of(
        f"backup.{field}s", sweep, *arguments, time_limit=None, button=button, live=draw
    )
    if not readings:
        return
    gains = zip(marginal_gains(readings), readings[1:], strict=True)
    gain = next((gain for gain, end in gains if end.setting > (now or 0) * 1.001), 0.0)
    more = "unit of budget" if field == "budget" else "facility"
    st.markdown(plain(f"The next {more} saves {wording.total(max(0, gain))}. Click a point for its plan."))
    draw(readings)
    show_table(
        _table("Budgets" if field == "budget" else "Numbers of facilities", field, readings, wording),
        "backup",
    )


def show_sweeps(solved: Answer) -> None:
    network, settings, wording = solved.network, solved.settings, wording_for(solved)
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
        figure = sweep_chart(readings, _SWEEPS[field], wording)
        show_figure(
            figure.update_layout(xaxis_tickformat=".0%" if field == "failure" else ""), "backup.sweep"
        )

    arguments = (network, settings, field, values, ("exact", *(SWARMS if with_swarms else ())))
    button = "Run the sweep" if with_swarms or network.node_count > 300 else ""
    if readings := tasks.outcome_of(
        "backup.sweeping", sweep, *arguments, time_limit=None, button=button, live=draw
    ):
        draw(readings)
        show_table(_table("Sweep", field, readings, wording), "backup")

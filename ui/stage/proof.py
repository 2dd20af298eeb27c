"""The Proof view: the choice of method, and its run replayed or followed, with others laid over it."""

import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from ui.session import tasks
from ui.session.examples import visit
from ui.session.workspace import StartedJob, workspace
from ui.stage.solving import SolveState
from ui.stage.views import PROOF, open_view
from ui.widgets.binding import choice
from ui.widgets.form import Form
from ui.widgets.player import show_figure
from ui.widgets.show import plain, remembered, show_table

from countermove.figures.convergence import Axis
from countermove.figures.display_unit import DisplayUnit
from countermove.figures.proof import proof_replay
from countermove.figures.replay import Replay
from countermove.figures.story import View
from countermove.solving import Result, Solved
from countermove.tables import Table

# By method: the page's own run first, then those that it is compared with.
Runs = Mapping[str, Result[Any]]
_POLL_SECONDS = 0.6
# A live picture rests this many times as long as it took to draw, so that a large one leaves the server free.
_REST = 4


def show_proof(
    view: View[Any, Any],
    form: Form[Any],
    state: SolveState,
    toolbar: DeltaGenerator,
    offered: Sequence[str] | None,
    beneath: Callable[[Runs], object] | None,
) -> None:
    offered = list(offered or form.problem.methods)
    with toolbar:
        rivals, limit, axis = _show_tools(form, offered)
    stage, solved, running = st.container(), state.solved, state.running
    others, racing = _race(view, solved if state.current and not running else None, rivals, limit)

    def draw() -> None:
        own = running.so_far() if running else solved
        if own is None or (running and running.job.outcome is None):
            return
        runs = others | (
            {racing.job.outcome.method: racing.job.outcome} if racing and racing.job.outcome else {}
        )
        scale: Axis = "time" if runs else axis
        if running or racing:
            replay = _paced(
                f"{form.page}.live", running or racing, lambda: proof_replay(view, own, runs, scale)
            )
        else:
            replay = remembered(_replay, view, own, tuple(runs.items()), scale)
        if replay is not None:
            show_figure(replay, f"{form.page}.proof", fills=True, growing=bool(running or racing))
        if beneath is not None and not workspace().presenting:
            beneath({own.result.method: own.result, **runs})

    with stage:
        (st.fragment(draw, run_every=_POLL_SECONDS) if running or racing else draw)()
    if others and solved is not None and not workspace().presenting:
        show_table(
            _table(form, view.display_unit_of(solved), {solved.result.method: solved.result, **others}),
            form.page,
        )


def _replay(view: View[Any, Any], solved: Solved[Any, Any], others: Any, axis: Axis) -> Replay | None:
    return proof_replay(view, solved, dict(others), axis)


def _paced(key: str, running: StartedJob | None, build: Callable[[], Replay | None]) -> Replay | None:
    of, due, replay = st.session_state.get(key, (None, 0.0, None))
    started = time.monotonic()
    if of is not running or started >= due:
        replay = build()
        st.session_state[key] = (running, started + (1 + _REST) * (time.monotonic() - started), replay)
    return replay


def _show_tools(form: Form[Any], offered: list[str]) -> tuple[list[str], int, Axis]:
    """Returns the methods to compare with, the seconds that each may take, and the chart's axis."""
    methods, name, key = form.problem.methods, form.settings.method, f"{form.page}.against"
    with st.container(width=300):
        form.select("method", offered, label_visibility="collapsed")
    st.markdown("", help=plain(methods[name].guarantee), width="content")
    others, choices = [each for each in offered if each != name], workspace().choices
    earlier = choices.get(key)
    choices[key] = [each for each in others if isinstance(earlier, list | tuple) and each in earlier]
    with st.popover("Compare", key=f"{key}.popover"):
        rivals = st.multiselect(
            "Compare with these methods",
            others,
            format_func=lambda each: methods[each].title,
            placeholder="Choose methods" if others else "No other method suits this question",
            width=380,
            **choice(key, []),
        )
        limit = st.number_input("Seconds for each", 1, 3600, **choice(f"{form.page}.compare.limit", 10))
        axes: list[Axis] = ["iteration", "time"]
        axis = st.radio(
            "Plot one run against",
            axes,
            format_func=str.capitalize,
            horizontal=True,
            **choice(f"{form.page}.axis", axes[0], axes),
        )
    _offer_showcase(form, offered)
    return rivals, limit, axis


def _offer_showcase(form: Form[Any], offered: Sequence[str]) -> None:
    """The chosen method's showcase, or else that of the first method to have one."""
    methods = form.problem.methods
    for name in (form.settings.method, *offered, *methods):
        if (case := methods[name].showcase) is not None:
            break
    else:
        return
    example = replace(case, settings=replace(case.settings, method=name))

    def watch() -> None:
        visit(form.problem, example)
        open_view(form.page, PROOF)

    if (workspace().sources.get(form.page), form.settings) != (example.sample, example.settings):
        label = "Watch it on a small case" if name == form.settings.method else "Watch the paper's method"
        about = f"{case.title}, solved in seconds. Your own network and settings are kept."
        st.button(label, help=plain(about), on_click=watch)


def _race(
    view: View[Any, Any], solved: Solved[Any, Any] | None, rivals: Sequence[str], limit: int
) -> tuple[dict[str, Result[Any]], StartedJob | None]:
    """Run the rivals in turn on a result's own problem. Returns those done, and the one under way."""
    results: dict[str, Result[Any]] = {}
    keys = {name: f"{view.problem.name}.against.{name}" for name in view.problem.methods}
    for name, key in keys.items():
        if solved is None or name not in rivals:
            tasks.cancel(key)
    if solved is None:
        return results, None
    for name in rivals:
        arguments = (solved.network, replace(solved.settings, method=name, time_limit=float(limit)))
        result = tasks.outcome_of(
            keys[name],
            view.problem.solve,
            *arguments,
            time_limit=limit,
            display_unit=view.display_unit_of(solved),
        )
        started = workspace().jobs[keys[name]]
        if result is not None:
            results[name] = result
        elif not started.job.came_to_nothing:
            return results, started
    return results, None


def _table(form: Form[Any], display_unit: DisplayUnit, runs: Runs) -> Table:
    measure, methods = display_unit.title[:1].lower() + display_unit.title[1:], form.problem.methods
    rows = [
        [method.title, run.status, run.value, run.lower_bound, run.upper_bound, run.seconds, method.guarantee]
        for method, run in zip(
            (methods[name] for name in runs), map(display_unit.shown, runs.values()), strict=True
        )
    ]
    columns = ("method", "status", measure, "lower bound", "upper bound", "seconds", "guarantee")
    return Table("Methods", columns, rows)

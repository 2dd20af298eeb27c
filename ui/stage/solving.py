"""A page's own solve: started unasked if it is quick, else by Run, and followed to its end."""

from dataclasses import dataclass, replace
from typing import Any

import streamlit as st

from ui.session import tasks
from ui.session.workspace import StartedJob, solve_key, workspace
from ui.stage.remedies import show_refusal
from ui.stage.views import ANSWER, PROOF, open_view, view_on_show
from ui.widgets.form import Form
from ui.widgets.show import plain, remember

from countermove.errors import InputError
from countermove.figures.drawn import Drawn, solve_and_draw
from countermove.figures.story import View
from countermove.network.cautions import explained
from countermove.scenario import OWN
from countermove.solving import Solved
from countermove.solving.repeats import best_of

_EARLIER = "The result below is for earlier settings."


@dataclass(frozen=True)
class SolveState:
    # The latest result. Unless it is `current` it is for other settings: use its own network and settings.
    solved: Solved[Any, Any] | None
    current: bool
    running: StartedJob | None
    # Whether the current result is of a run that Stop or the time limit ended.
    is_cut_short: bool = False


def run(form: Form[Any], long: bool = True) -> None:
    """A long run is watched in the Proof view, which hands back to the Answer if that was on show."""
    if long and view_on_show(form.page) == ANSWER:
        open_view(form.page, PROOF, then=ANSWER)
    public = not long and workspace().sources.get(form.page) != OWN
    tasks.start(
        solve_key(form.page), solve_and_draw, _arguments(form), form.settings.time_limit, long, public
    )


def _arguments(form: Form[Any]) -> tuple[Any, ...]:
    return (form.page, form.network, form.settings)


def solve(view: View[Any, Any], form: Form[Any]) -> SolveState:
    """Start or follow the job, and say where things stand."""
    space, problem, arguments = workspace(), form.problem, (form.network, form.settings)
    _collect(view, form)
    try:
        problem.check(*arguments)
        quick = problem.is_quick(*arguments)
    except InputError as error:
        solved = space.solved.get(form.page)
        is_of_another = solved is not None and solved.network.name != form.network.name
        stale = "The result below is for another network." if is_of_another else _EARLIER
        show_refusal(form, explained(error.note, form.network), stale if solved else "")
        return SolveState(solved, False, _follow(view, form))

    started = space.jobs.get(solve_key(form.page))
    asked = started is not None and started.question == tasks.question_of(solve_and_draw, _arguments(form))
    is_invited = st.session_state.pop(f"{form.page}.run_at_once", False)
    if not asked and not _is_current(form) and (quick or is_invited):
        run(form, long=not quick)
        asked = True
        _collect(view, form)
    started, current, running = space.jobs.get(solve_key(form.page)), _is_current(form), _follow(view, form)
    if current and space.solved[form.page].network is not form.network:
        # Positions and labels may have changed; they do not change the answer.
        space.solved[form.page] = replace(space.solved[form.page], network=form.network)
    solved = space.solved.get(form.page)
    error_words = started.job.report.error if asked and started is not None else ""
    if error_words and started is not None and started.job.report.refusal:
        show_refusal(form, started.job.report.refusal)
    elif error_words:
        st.error(plain(error_words))
    stopped = current and solved is not None and solved.result.status == "stopped"
    is_stale = solved is not None and not current
    if running and asked:
        if is_stale and view_on_show(form.page) != PROOF:
            st.markdown(f":orange[**{_EARLIER}**]")
    elif not current:
        if running and not is_stale:
            st.markdown(":orange[**This run is for earlier settings.**]")
        _offer_run(form, bool(error_words), is_stale, quick)
    return SolveState(solved, current, running, is_cut_short=stopped and not running)


def _offer_run(form: Form[Any], again: bool, is_stale: bool, quick: bool) -> None:
    caution = form.problem.methods[form.settings.method].caution(form.network, form.settings)
    words = [f":orange[**{_EARLIER}**]"] if is_stale else []
    if caution:
        words.append(f"**{plain(caution)}**")
    elif not again:
        words.append("This may take a while. You can watch the bounds, and stop at any time.")
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        st.button("Run again" if again else "Run", type="primary", on_click=run, args=(form, not quick))
        st.markdown(" ".join(words), width="stretch")


def offer_run_again(form: Form[Any]) -> None:
    caution = form.problem.methods[form.settings.method].caution(form.network, form.settings)
    about = f"{caution} The time limit is under Expert settings."
    st.button("Run again", type="primary", help=plain(about.strip()), on_click=run, args=(form,))


def _is_current(form: Form[Any]) -> bool:
    solved = workspace().solved.get(form.page)
    return (
        solved is not None
        and solved.settings == form.settings
        and solved.network.fingerprint == form.network.fingerprint
    )


def _collect(view: View[Any, Any], form: Form[Any]) -> None:
    """Take a finished job's result. A failed job's ticket stays, so that it is not tried in a loop."""
    space = workspace()
    started = space.jobs.get(solve_key(form.page))
    if started is None or not started.job.finished:
        return
    outcome, failed = started.job.outcome, bool(started.job.report.error)
    if not failed:
        space.jobs.pop(solve_key(form.page), None)
        if after := space.next_views.get(form.page):
            open_view(form.page, after)
    if outcome is not None or not failed:
        latest = started.so_far()
        solved = space.solved[form.page] = best_of(form.problem, space.solved.get(form.page), latest)
        if isinstance(outcome, Drawn) and solved is latest:
            remember(outcome.story, view.story, solved)
            remember(outcome.replay, view.replay, solved)


def _follow(view: View[Any, Any], form: Form[Any]) -> StartedJob | None:
    started = workspace().jobs.get(solve_key(form.page))
    if started is None or started.job.report.error:
        return None
    tasks.watch(solve_key(form.page), started.job, display_unit=view.display_unit_of(started.so_far()))
    return started

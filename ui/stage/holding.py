"""The tab that asks whether the plan holds: under other settings, or if the data are off."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import Any
from zlib import crc32

import streamlit as st

from ui.session import tasks
from ui.session.options import start_making
from ui.session.workspace import StartedJob, workspace
from ui.stage.tabs import OPTIONS, open_tab
from ui.widgets.binding import choice, mirror
from ui.widgets.player import show_figure
from ui.widgets.show import plain, remembered, show_table

from countermove.errors import InputError
from countermove.figures.briefing import Curve
from countermove.figures.charts import chart_of
from countermove.figures.holding import Finding, SweepWording, finding_of
from countermove.figures.replay import Replay, replay_of
from countermove.figures.story import View
from countermove.solving import Solved
from countermove.solving.dials import Dial
from countermove.solving.lanes import Workers, directed
from countermove.solving.options import is_same_plan
from countermove.solving.plans import Span
from countermove.solving.sweeps import MORE_STEPS, Sweep, checked_spans, settings_at, sweep
from countermove.solving.variation import USUAL_DRAWS, Errors, Variation, vary

Answer = Solved[Any, Any]
Study = Sweep | Variation
# The spans of a sweep, or the errors and the number of draws.
Question = tuple[Span, ...] | tuple[Errors, int]
_MOST_DRAWS, _MOST_DIALS, _USUAL_ERROR = 1000, 200, 30
_PICTURE_HEIGHT = 330


def _job_key(page: str) -> str:
    return f"{page}.holding"


def collect_study(view: View[Any, Any], solved: Answer | None) -> None:
    """Keep what has been found. A run for another plan is ended. A failed job's ticket stays."""
    space, page = workspace(), view.problem.name
    if (started := space.jobs.get(_job_key(page))) is None:
        return
    if started.job.finished and not started.job.report.error:
        del space.jobs[_job_key(page)]
        if isinstance(found := started.job.outcome, Sweep):
            space.sweeps[page] = found
        elif found is not None:
            space.variations[page] = found
    elif solved is None or not is_same_plan(view.plans, started.inputs, solved):
        tasks.cancel(_job_key(page))


def show_holding(view: View[Any, Any], solved: Answer) -> None:
    if solved.result.value is None:
        st.info("There is something to put to the test once the page has a plan.")
        return
    space, page = workspace(), view.problem.name
    with st.container(horizontal=True, vertical_alignment="bottom", key="what-if"):
        question = _choose_question(view, solved)
    kept = (space.sweeps if isinstance(question[0], Span) else space.variations).get(page)
    is_current = (
        kept is not None and is_same_plan(view.plans, kept.first, solved) and _question_of(kept) == question
    )
    started = space.jobs.get(_job_key(page))
    if started is not None and started.question != question:
        started = None
        tasks.cancel(_job_key(page))
    if started is None and not is_current and _is_quick(view, solved, question):
        _start(view, solved, question)
        started = space.jobs[_job_key(page)]
        tasks.await_end(started.job)
        if started.job.finished and not started.job.report.error:
            collect_study(view, solved)
            kept, is_current, started = started.job.outcome, True, None
    if started is not None and not started.job.report.error:
        tasks.watch(_job_key(page), started.job, partial(_show_so_far, view))
        return
    if started is not None:
        st.error(plain(started.job.report.error))
    elif not is_current or (kept is not None and kept.unfinished not in ("", MORE_STEPS)):
        label = "Run the sweep" if isinstance(question[0], Span) else "Run the trials"
        st.button(
            "Run it again" if is_current else label,
            type="primary",
            on_click=_start,
            args=(view, solved, question),
        )
    if kept is not None and started is None:
        if not is_current:
            st.markdown(":orange[**What follows is for an earlier plan or question.**]")
        _show_study(view, solved, kept)


def _question_of(study: Study) -> Question:
    return study.spans if isinstance(study, Sweep) else (study.errors, study.asked)


def _start(view: View[Any, Any], solved: Answer, question: Any) -> None:
    space, key = workspace(), _job_key(view.problem.name)
    task, asked = (sweep, (question,)) if isinstance(question[0], Span) else (vary, question)
    tasks.cancel(key)
    job = directed(task, (view.plans, solved, *asked, Workers(tasks.worker_pool())), space.is_attended)
    space.jobs[key] = StartedJob(question, job, solved)


def _is_quick(view: View[Any, Any], solved: Answer, question: Any) -> bool:
    """Only a sweep over one setting starts unasked, and only if both its ends are quick."""
    if len(question) > 1:
        return False
    dials = view.plans.dials(solved.network, solved.settings)
    ends = (
        settings_at(dials, view.plans.lean(solved.settings), question, (end,)) for end in question[0].values
    )
    for settings in (solved.settings, *ends):
        try:
            if not view.problem.is_quick(solved.network, settings):
                return False
        except InputError:
            continue
    return True


def _questions(
    view: View[Any, Any], solved: Answer
) -> tuple[dict[str, tuple[Span, ...] | str], dict[str, Dial]]:
    """By title, the spans of a sweep or the role to vary: the ready-made ones first. Then the dials."""
    plans, network, settings = view.plans, solved.network, solved.settings
    dials, ready = plans.dials(network, settings), plans.ready_sweeps(solved)
    covered = {spans[0].name for spans in ready.values() if len(spans) == 1}
    offered = dict([(name, dial) for name, dial in dials.items() if dial.is_offered][:_MOST_DIALS])
    found: dict[str, tuple[Span, ...] | str] = dict(ready)
    for name, dial in offered.items():
        if name not in covered:
            found[f"Change: {dial.label}"] = (Span(name, dial.usual_range, is_range=True),)
    found |= {
        f"Data may be off: {column.label}": role for role, column in plans.columns(network, settings).items()
    }
    return found, dials


def _choose_question(view: View[Any, Any], solved: Answer) -> Question:
    page, (questions, dials) = view.problem.name, remembered(_questions, view, solved)
    titles = list(questions)
    title = st.selectbox("What if", titles, width=290, **choice(f"{page}.what_if", titles[0], titles))
    if isinstance(chosen := questions[title], str):
        off = st.number_input(
            "Each value by up to, %", 0, 100, step=5, width=180, **choice(f"{page}.off", _USUAL_ERROR)
        )
        draws = st.number_input(
            "Trials", 1, _MOST_DRAWS, step=50, width=160, **choice(f"{page}.draws", USUAL_DRAWS)
        )
        return ((chosen, off / 100),), draws
    spans = [_choose_range(view, solved, dials[each.name], each) for each in chosen]
    others = {name: dial for name, dial in dials.items() if dial.is_offered and name != chosen[0].name}
    if len(chosen) == 1 and 0 < len(others) <= _MOST_DIALS:
        spans += _choose_second(view, solved, others)
    return checked_spans(view.plans, solved.network, solved.settings, spans)


def _choose_second(view: View[Any, Any], solved: Answer, dials: Mapping[str, Dial]) -> list[Span]:
    name = st.selectbox(
        "Also change",
        list(dials),
        None,
        format_func=lambda name: dials[name].label,
        placeholder="No second setting",
        width=190,
        **choice(f"{view.problem.name}.against_setting", None, list(dials)),
    )
    return (
        [_choose_range(view, solved, dials[name], Span(name, dials[name].usual_range, True))] if name else []
    )


def _choose_range(view: View[Any, Any], solved: Answer, dial: Dial, usual: Span) -> Span:
    """A range that was typed stays with its network, or its model."""
    choices, key = workspace().choices, f"{view.problem.name}.range.{usual.name}"
    board = solved.network.name if view.problem.samples else str(crc32(repr(solved.settings).encode()))
    typed, ends = choices.get(key), list(usual.values)
    if isinstance(typed, tuple) and len(typed) == 3 and typed[0] == board:
        ends = [
            each if isinstance(each, int | float) else end for each, end in zip(typed[1:], ends, strict=True)
        ]

    def store(place: int, shown: float) -> None:
        choices[key] = (
            board,
            *(float(f"{shown / dial.factor:.12g}") if at == place else end for at, end in enumerate(ends)),
        )

    size = max(map(abs, usual.values)) * dial.factor or 1.0
    step = 1 if dial.is_whole else 10.0 ** (int(f"{size:e}".split("e")[1]) - 1)
    for place, label in enumerate((f"{dial.title}: from", "to")):
        shown = round(ends[place]) if dial.is_whole else float(f"{ends[place] * dial.factor:.12g}")
        binding = mirror(f"{key}.{place}.{dial.is_whole}", shown, partial(store, place))
        style = "%d" if dial.is_whole else "%.12g"
        st.number_input(plain(label), step=step, format=style, width=130 if place else 210, **binding)
    return replace(usual, values=tuple(ends))


def _show_so_far(view: View[Any, Any], study: Study) -> None:
    _, chart = remembered(_drawn, view, study)
    if chart is not None:
        show_figure(chart, f"{view.problem.name}.so_far")


def _drawn(view: View[Any, Any], study: Study) -> tuple[Finding, Replay | None]:
    finding = finding_of(view, study)
    return finding, replay_of(chart_of(finding.chart)) if finding.chart else None


def _show_study(view: View[Any, Any], solved: Answer, study: Study) -> None:
    page, (finding, chart) = view.problem.name, remembered(_drawn, view, study)
    with st.container(key="finding"):
        st.markdown(f"**{plain(finding.sentence)}** {plain(' '.join(finding.details))}")
    if chart is not None and isinstance(study, Sweep):
        wording, key = remembered(SweepWording, view, study), f"{page}.point"
        left, right = st.columns([3, 2])
        with left:
            pick = partial(_pick, key, study) if isinstance(finding.chart, Curve) else None
            show_figure(chart, f"{page}.sweep", pick, headline=finding.sentence)
            st.caption(plain(" ".join(finding.caveats)))
        with right:
            _show_point(view, solved, study, wording, key)
    else:
        if chart is not None:
            show_figure(chart, f"{page}.draws", headline=finding.sentence)
        st.caption(plain(" ".join(finding.caveats)))
    if finding.table.rows:
        show_table(finding.table, page)


def _pick(key: str, study: Sweep, place: int | str) -> None:
    st.session_state[f"{key}.picked"] = (study, int(place))


def _show_point(view: View[Any, Any], solved: Answer, study: Sweep, wording: SweepWording, key: str) -> None:
    page, points = view.problem.name, wording.points
    picked_in, place = st.session_state.get(f"{key}.picked", (None, 0))
    if picked_in is not study or place >= len(points):
        place = next(at for at, each in enumerate(points) if each is wording.telling_point)
    point, names = points[place], [wording.name_of(each) for each in points]

    def keep() -> None:
        start_making(page, solved, wording.solved_at(point), names[place])
        open_tab(page, OPTIONS)

    with st.container(horizontal=True, vertical_alignment="center", wrap=False, gap="xsmall"):
        st.selectbox(
            "The best plan at",
            range(len(points)),
            format_func=names.__getitem__,
            label_visibility="collapsed",
            **mirror(key, place, partial(_pick, key, study)),
        )
        st.button("Keep this point", help="As an option, to compare with others.", on_click=keep)
    st.caption(plain(wording.about(point)))
    if picture := remembered(_picture_at, view, wording, point):
        show_figure(picture, f"{key}.plan", headline=wording.about(point))


def _picture_at(view: View[Any, Any], wording: SweepWording, point: Any) -> Replay | None:
    picture = view.still(wording.solved_at(point))[0]
    return picture and picture.at_height(_PICTURE_HEIGHT)

"""Under Share: choose the sliders of a file to play with, solve it, and see what it holds before saving."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any

import streamlit as st

from ui.session import tasks
from ui.session.workspace import StartedJob, workspace
from ui.widgets.binding import choice
from ui.widgets.show import explained, plain, remembered

from countermove.figures.playable.sliders import Slider, usual_choice, usual_sliders
from countermove.figures.story import View
from countermove.solving import Solved
from countermove.solving.dials import Dial
from countermove.solving.lanes import Workers, directed
from countermove.solving.plans import Span
from countermove.solving.sweeps import checked_spans

if TYPE_CHECKING:
    from countermove.figures.playable.file import Playable

Answer = Solved[Any, Any]
_MOST_DIALS, _WIDTH = 200, 480
_NO_SLIDER = ""


def offer_playable(view: View[Any, Any], solved: Answer) -> None:
    page = view.problem.name
    started = workspace().jobs.get(_job_key(page))
    if started is not None and not _is_for(started, solved, page):
        tasks.cancel(_job_key(page))
    fold = st.expander("A file to play with", key=f"{page}.playable.fold", on_change="rerun")
    if fold.open:
        with fold, st.container(width=_WIDTH, gap="xsmall", key="playable"), explained():
            _show_playable(view, solved)


def _job_key(page: str) -> str:
    return f"{page}.playable"


def _is_for(started: StartedJob, solved: Answer, page: str) -> bool:
    """A file for another answer, or for other options, must not be saved as this one's."""
    first, options = started.inputs
    kept = workspace().options.get(page, ())
    is_same = len(kept) == len(options) and all(
        one is other for one, other in zip(kept, options, strict=True)
    )
    return first.result is solved.result and is_same


def _show_playable(view: View[Any, Any], solved: Answer) -> None:
    page, key = view.problem.name, _job_key(view.problem.name)
    if solved.result.value is None:
        st.caption("There is something to play with once the page has a plan.")
        return
    usual, dials = remembered(_offered, view, solved)
    if not usual:
        st.caption("This question has no number that a slider could change.")
        return
    job = started.job if (started := workspace().jobs.get(key)) else None
    if job is not None and not job.finished:
        tasks.watch(key, job)
        return
    if job is not None and not job.report.error:
        _show_file(page, job.outcome)
        return
    if job is not None:
        st.error(plain(job.report.error))
    options = " and your options" * bool(workspace().options.get(page))
    st.caption(f"One page with sliders{options}. It opens in any browser, on a phone too.")
    spans = checked_spans(view.plans, solved.network, solved.settings, _choose_spans(page, usual, dials))
    size = " by ".join(str(len(span.values)) for span in spans)
    start = partial(_start, page, solved, spans)
    st.button(f"Solve {size} positions", type="primary", width="stretch", on_click=start)


def _show_file(page: str, file: "Playable") -> None:
    if file.shortfall:
        st.markdown(f":orange[**{plain(file.shortfall)}**]")
    with st.container(key="playable-holds"):
        lines = "".join(f"\n- {plain(line)}" for line in file.holds)
        st.caption(f"**Whoever gets the file can read:**\n{lines}")
    with st.container(horizontal=True, gap="xsmall"):
        st.download_button(
            f"Download the file ({len(file.content) / 1e6:.1f} MB)",
            lambda: file.content,
            f"{page}-to-play-with.html",
            "text/html",
            on_click="ignore",
            type="primary",
            width="stretch",
        )
        st.button("Change the sliders", on_click=tasks.cancel, args=(_job_key(page),))


def _offered(view: View[Any, Any], solved: Answer) -> tuple[dict[str, Slider], dict[str, Dial]]:
    usual = list(usual_sliders(view.plans, solved).items())[:_MOST_DIALS]
    return dict(usual), view.plans.dials(solved.network, solved.settings)


def _choose_spans(page: str, usual: Mapping[str, Slider], dials: Mapping[str, Dial]) -> list[Span]:
    sliders, first_choice = list[Slider](), [*usual_choice(usual, dials), _NO_SLIDER]
    for place, label in enumerate(("First slider", "Second slider")[: len(usual)]):
        names = [name for name in usual if name not in (each.name for each in sliders)] + [_NO_SLIDER] * place
        default = first_choice[place] if first_choice[place] in names else first_choice[0]
        with st.container(horizontal=True, gap="xsmall", key=f"playable-{place}"):
            name = st.selectbox(
                label,
                names,
                format_func=lambda name: dials[name].title if name else "None",
                width=174,
                **choice(f"{page}.playable.{place}", default, names),
            )
            if name:
                sliders.append(_choose_range(page, usual[name], dials[name]))
    return [slider.span(dials[slider.name]) for slider in sliders]


def _choose_range(page: str, usual: Slider, dial: Dial) -> Slider:
    """What was typed holds for as long as the usual range stays the same, as it does on one network."""
    kind, typed = int if dial.is_whole else float, {}
    shown = {
        part: kind(float(f"{getattr(usual, part) * dial.factor:.12g}")) for part in ("low", "high", "step")
    }
    key = f"{page}.playable.{usual.name}.{list(shown.values())}"
    box = partial(st.number_input, step=shown["step"], format="%d" if dial.is_whole else "%.12g", width=92)
    for part, label in (("low", "From"), ("high", "To"), ("step", "Step")):
        # A scenario file may hold anything under this key.
        kept = workspace().choices.get(f"{key}.{part}")
        value = box(label, **choice(f"{key}.{part}", shown[part], [kept] if type(kept) is kind else []))
        typed[part] = kind(float(f"{value / dial.factor:.12g}"))
    return replace(usual, name=usual.name, **typed)


def _start(page: str, solved: Answer, spans: tuple[Span, ...]) -> None:
    from countermove.figures.playable.file import playable

    space = workspace()
    options = space.options.get(page, ())
    tasks.cancel(_job_key(page))
    job = directed(playable, (page, solved, spans, options, Workers(tasks.worker_pool())), space.is_attended)
    space.jobs[_job_key(page)] = StartedJob(spans, job, (solved, options))

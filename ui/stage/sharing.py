"""What Share offers: slides, a report, an animation, Python code, and a link to a sample's settings."""

from collections.abc import Callable, Collection
from functools import partial
from typing import Any
from urllib.parse import urlencode

import streamlit as st

from ui.session.examples import visit
from ui.session.tasks import worker_pool
from ui.session.workspace import workspace
from ui.stage.playable import offer_playable
from ui.stage.slides import offer_slide_choices, ticked_parts
from ui.stage.views import ANSWER, MOVE, TITLES, open_view, side_key, view_on_show
from ui.widgets.show import plain

from countermove.api.code import SAVED_NETWORK, python_for, reading_call
from countermove.errors import InputError
from countermove.figures.briefing import Curve
from countermove.figures.deck_parts import PARTS
from countermove.figures.follow_ups import FollowUps, gather
from countermove.figures.replay import Replay
from countermove.figures.story import View
from countermove.network.writers import graphml
from countermove.reading.samples import load_sample
from countermove.scenario import OWN
from countermove.scenario.links import parameters_of, settings_in
from countermove.solving import Example, Problem, Solved
from countermove.solving.execution import Task
from countermove.text import shorten

_MOST_CHARACTERS = 8000
_POWERPOINT = "application/vnd.openxmlformats-officedocument.presentationml.presentation"


def show_downloads(view: View[Any, Any], solved: Solved[Any, Any], picture: Replay | None) -> None:
    """`picture` is the Answer's. A file is made, and its libraries loaded, only at a click."""
    page, space, pool, parts = view.problem.name, workspace(), worker_pool(), ticked_parts()

    def in_worker(task: Task, arguments: tuple[Any, ...], seconds: float) -> Any:
        """If every solver is taken for long, the file goes without."""
        job = pool.submit(task, *arguments, time_limit=seconds)
        job.wait(2 * seconds)
        job.stop()
        return job.outcome

    def follow_ups(parts: Collection[str] = PARTS) -> tuple[FollowUps, Curve | None]:
        """As they are at the click: an option or a sweep may have been added since Share was drawn."""
        return gather(page, solved, space.options.get(page, ()), space.studies_on(page), in_worker, parts)

    def slides() -> bytes:
        from countermove.figures.slides import deck_of

        return deck_of(view, solved, *follow_ups(parts), space.template, parts)

    def report() -> str:
        from countermove.figures.report import report_html

        return report_html(view, solved, *follow_ups(), picture)

    def animation() -> bytes:
        from countermove.figures.gif import animated_gif

        assert picture is not None
        return animated_gif(picture, view.story(solved).sentence)

    def offer(label: str, make: Callable[[], bytes | str], name: str, kind: str) -> None:
        st.download_button(label, make, name, kind, on_click="ignore", width="stretch")

    if parts:
        offer("Download slides", slides, f"{page}.pptx", _POWERPOINT)
    else:
        st.button("Download slides", disabled=True, width="stretch", help="Tick at least one slide below.")
    offer_slide_choices()
    offer("Download report", report, f"{page}-report.html", "text/html")
    offer_playable(view, solved)
    if picture is not None and len(picture.frames) > 1:
        offer("Download animation as GIF", animation, f"{page}.gif", "image/gif")
    st.caption("The buttons at the corner of any chart save it as PNG or SVG.")


def show_link(page: str) -> None:
    space = workspace()
    source = space.sources.get(page)
    parameters = ({"sample": source} if source else {}) | parameters_of(space.settings[page])
    if (view := view_on_show(page)) != ANSWER:
        parameters["view"] = view
    if view == MOVE and (side := space.choices.get(side_key(page))):
        parameters["side"] = side
    query = urlencode(parameters)
    if source == OWN or space.has_edited(source or "") or len(query) > _MOST_CHARACTERS:
        st.caption("A link can carry a sample, not your own data. Save the scenario and send that.")
        return
    st.caption("This link opens the example with these settings.")
    base = str(st.context.url or "").rstrip("/").removesuffix(f"/{page}")
    st.code(f"{base}/{page}?{query}", language=None, width=340)


def offer_python(problem: Problem[Any, Any], solved: Solved[Any, Any]) -> None:
    fold = st.expander("Copy as Python", key=f"{problem.name}.python", on_change="rerun")
    if fold.open:
        with fold:
            _show_python(problem, solved)


def _show_python(problem: Problem[Any, Any], solved: Solved[Any, Any]) -> None:
    network = solved.network
    sample = workspace().sources.get(problem.name)
    if sample not in problem.samples or load_sample(sample).stamp != network.stamp:
        sample = None
    st.code(python_for(problem, solved, sample), language="python", wrap_lines=True, width=420)
    if sample is None and problem.samples and reading_call(network) is None:
        st.caption("Your network was made or changed here. Keep this file beside the notebook.")
        save = partial(graphml, network)
        st.download_button(
            f"Download {SAVED_NETWORK}", save, SAVED_NETWORK, "application/xml", on_click="ignore"
        )
    elif sample is None and problem.samples:
        st.caption("Keep your files beside the notebook, or give their paths.")


def follow_link(problem: Problem[Any, Any]) -> None:
    """Take up the settings in the address, once: a reload must not undo later changes."""
    space, page, given = workspace(), problem.name, st.query_params.to_dict()
    known = {"sample", *parameters_of(problem.settings_type())}
    parameters = {name: text for name, text in given.items() if name in known}
    view = given.get("view", "")
    if parameters or view in TITLES:
        st.query_params.clear()
    try:
        if parameters:
            visit(problem, _example_in(problem, parameters), run_at_once=False)
            open_view(page, ANSWER)
    except InputError as error:
        st.error(plain(f"The link was not followed. {error} Ask for the link again."))
        return
    if view in TITLES:
        open_view(page, view)
    if view == MOVE:
        space.choices[side_key(page)] = given.get("side")


def _example_in(problem: Problem[Any, Any], parameters: dict[str, str]) -> Example[Any]:
    sample = parameters.pop("sample", problem.implied.sample)
    if sample is not None and sample not in problem.samples:
        raise InputError(f'This page has no sample "{shorten(sample)}".')
    settings = settings_in(problem, parameters)
    if not parameters:
        # A link that names no settings leaves it to the page to suit them to the sample.
        opening = problem.opening.settings
        chosen = {name for name, each in problem.declared.items() if each.of(settings) != each.of(opening)}
        settings = problem.adapt(workspace().network_from(sample), settings, chosen)
    return Example(settings, sample)

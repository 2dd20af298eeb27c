"""Before a network is used: what it would be, the questions left open, and each guess to correct."""

from typing import Any

import streamlit as st

from ui.network.header import show_notes
from ui.network.history import history
from ui.network.inputs import show_inputs
from ui.network.intake import Pending, close_preview, input_round, open_change, pending_on
from ui.network.options import show_file_options, show_link_options, show_text_options
from ui.network.places import with_names_looked_up
from ui.network.roles import show_tables
from ui.session.workspace import workspace
from ui.widgets.player import show_figure
from ui.widgets.show import plain

from countermove.errors import InputError
from countermove.figures.explore import summary
from countermove.figures.preview import preview_picture
from countermove.network import Network
from countermove.network.doubts import Doubt, DoubtError
from countermove.network.roles import DIRECTION, DISTANCE
from countermove.network.templates import TEMPLATES
from countermove.network.used import Used, used
from countermove.reading import Contents
from countermove.reading.inference.choices import NONE
from countermove.solving import Problem
from countermove.solving.chosen import Chosen
from countermove.text import count, shorten

_ANSWERS = {"direct": "Distances as given", "paths": "Shortest routes"}


def preview_first(problem: Problem[Any, Any], network: Network) -> None:
    """Ends a problem's page here while there are tables to accept, or a question that it needs answered."""
    is_stuck = bool(network.doubts) and _doubt_in(problem, network) is not None
    if is_stuck and pending_on(problem.name) is None:
        open_change(problem.name)
    if pending := pending_on(problem.name):
        show_preview(pending, problem, may_cancel=not is_stuck or bool(pending.uploads))
        st.stop()


def _settings(pending: Pending, problem: Problem[Any, Any], network: Network) -> Any:
    """Those that the page would have on this network."""
    return pending.remembered(Chosen.settings_on, workspace().chosen[problem.name], problem, network)


def _doubt_in(problem: Problem[Any, Any], network: Network) -> Doubt | None:
    try:
        used(network, problem.needs(network, workspace().settings[problem.name]))
    except InputError as error:
        return error.doubt if isinstance(error, DoubtError) else None
    return None


def show_preview(pending: Pending, problem: Problem[Any, Any] | None = None, may_cancel: bool = True) -> None:
    top, notices = st.container(), st.container(key="questions", gap="xsmall")
    left, right = st.columns([13, 7], gap="medium")
    network, refusal = None, ""
    try:
        network = pending.network()
    except InputError as error:
        refusal = str(error)
    contents = network.source.contents if network and network.source else pending.contents
    needs = problem.needs(network, _settings(pending, problem, network)) if problem and network else ()
    is_about_places = DIRECTION not in needs
    unsure = 0
    with left, st.container(key="preview", gap="xsmall"):
        show_file_options(pending, contents)
        if contents is not None:
            show_tables(pending, contents, network, TEMPLATES[problem.name].roles if problem else ())
            if contents.links is not None:
                show_link_options(pending, network, is_about_places)
        if network is not None and is_about_places and not network.doubt_about("nodes", "latitude"):
            is_needed = DISTANCE in needs and not (network.link_count or network.travel.direct)
            network, unsure = with_names_looked_up(pending, network, is_needed)
        show_text_options(pending)

    with notices:
        if network is None or contents is None:
            kept = workspace().network
            stays = f' "{shorten(kept.name)}" stays as it is.' if kept else ""
            st.error(plain(refusal + stays))
            is_ready = False
        elif unsure:
            st.info(f"Say below where {count(unsure, 'place')} {'is' if unsure == 1 else 'are'}.")
            is_ready = False
        else:
            is_ready = _show_findings(pending, contents, network, problem)
    with top:
        _show_head(pending, network, is_ready, may_cancel)
    if network is not None:
        with right:
            if (picture := pending.remembered(preview_picture, network)) is not None:
                show_figure(picture, "intake.picture")
            with st.expander("What was read", expanded=True):
                show_notes([note for note in network.notes if not note.is_warning])


def _show_head(pending: Pending, network: Network | None, is_ready: bool, may_cancel: bool) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        with st.container(key="sentence"):
            said = f"{shorten(network.name)} holds {pending.remembered(summary, network)}." if network else ""
            st.subheader(plain(said or "This cannot be read yet."), anchor=False)
        st.button("Use this network", type="primary", disabled=not is_ready, on_click=_use, args=(network,))
        with st.popover("Add a table", key=f"intake.more.{input_round()}"):
            show_inputs(pending.page, adding=True)
        if may_cancel:
            st.button("Cancel", on_click=close_preview)
    own = workspace().network
    if own is not None and pending.base not in (None, own):
        st.caption(
            f"This would replace {plain(shorten(own.name))}. Undo on the Network page brings that back."
        )


def _show_findings(
    pending: Pending, contents: Contents, network: Network, problem: Problem[Any, Any] | None
) -> bool:
    """What a problem would use or refuse, or with none every doubt. False while a question is open."""
    needs = problem.needs(network, _settings(pending, problem, network)) if problem else ()
    found = Used(warnings=[note for note in network.notes if note.is_warning])
    for doubt in () if needs else network.doubts:
        _ask(pending, contents, doubt)
    try:
        found = pending.remembered(used, network, needs) if needs else found
        if problem:
            pending.remembered(problem.check, network, _settings(pending, problem, network))
    except DoubtError as error:
        _ask(pending, contents, error.doubt)
        return False
    except InputError as error:
        # It may still be mended on the Network page, or suit another problem.
        st.error(plain(str(error)))
    if found.line:
        st.markdown(f"**{plain(found.line)}.**")
    for warning in found.warnings:
        st.markdown(f":orange[**Check:**] {plain(str(warning))}")
    return True


def _ask(pending: Pending, contents: Contents, doubt: Doubt) -> None:
    is_of_columns = doubt.role != "distances"
    answers = {each: shorten(each) if is_of_columns else _ANSWERS[each] for each in doubt.candidates}
    if is_of_columns:
        answers[NONE] = "None of these" if answers else "Do without this column"
    with st.container(border=True, gap="xsmall"):
        st.markdown(f"**{plain(doubt.question)}{' Which is meant?' if doubt.candidates else ''}**")
        with st.container(horizontal=True):
            for answer, label in answers.items():
                key = f"{pending.key}.{doubt.kind}.{doubt.role}.{doubt.question}.{answer}"
                st.button(plain(label), key=key, on_click=pending.answer, args=(contents, doubt, answer))


def _use(network: Network) -> None:
    close_preview()
    history().start(lambda: network)

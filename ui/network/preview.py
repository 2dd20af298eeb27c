"""Before a network is used: what it would be, the questions left open, and each guess to correct."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

import streamlit as st

from ui.network.findings import ask_which_reading, settings_for, show_findings, show_obstacle, worded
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
from countermove.network.cautions import GUESSES
from countermove.network.doubts import Doubt, DoubtError
from countermove.network.roles import DIRECTION, DISTANCE
from countermove.network.templates import TEMPLATES
from countermove.network.used import used
from countermove.notes import Note
from countermove.solving import Problem
from countermove.text import count, shorten


def preview_first(problem: Problem[Any, Any], network: Network) -> None:
    """Ends a problem's page here while there are tables to accept, or a question that it needs answered."""
    is_stuck = bool(network.doubts) and _doubt_in(problem, network) is not None
    if is_stuck and pending_on(problem.name) is None:
        open_change(problem.name)
    if pending := pending_on(problem.name):
        show_preview(pending, problem, may_cancel=not is_stuck or bool(pending.uploads))
        st.stop()


def _doubt_in(problem: Problem[Any, Any], network: Network) -> Doubt | None:
    try:
        used(network, problem.needs(network, workspace().settings[problem.name]))
    except InputError as error:
        return error.doubt if isinstance(error, DoubtError) else None
    return None


def show_preview(pending: Pending, problem: Problem[Any, Any] | None = None, may_cancel: bool = True) -> None:
    top, notices = st.container(), st.container(key="questions", gap="xsmall")
    left, right = st.columns([13, 7], gap="medium")
    network, refusal = None, None
    try:
        network = pending.network()
    except InputError as error:
        refusal = error.note
    is_open = pending.proposal is not None and pending.proposal.contents is not None
    contents = pending.shown if network else pending.contents if is_open else None
    needs = problem.needs(network, settings_for(pending, problem, network)) if problem and network else ()
    is_about_places = DIRECTION not in needs
    unsure = 0
    with left, st.container(key="preview", gap="xsmall"):
        show_file_options(pending, contents, network)
        if contents is not None:
            show_tables(pending, contents, network, TEMPLATES[problem.name].roles if problem else ())
            if contents.links is not None:
                show_link_options(pending, network, is_about_places)
        is_settled = network is not None and not (
            pending.question or network.doubt_about("nodes", "latitude")
        )
        if network is not None and is_about_places and is_settled:
            is_needed = DISTANCE in needs and not (network.link_count or network.travel.direct)
            network, unsure = with_names_looked_up(pending, network, is_needed)
        show_text_options(pending)

    warnings = None
    with notices:
        if pending.question is not None:
            ask_which_reading(pending, pending.question)
        elif refusal is not None:
            kept = workspace().network
            show_obstacle(pending, refusal, f'"{shorten(kept.name)}" stays as it is.' if kept else "")
        elif unsure:
            st.info(f"Say below where {count(unsure, 'place')} {'is' if unsure == 1 else 'are'}.")
        elif network is not None and contents is not None:
            warnings = show_findings(pending, contents, network, problem)
    with top:
        _show_head(pending, problem, network, warnings, may_cancel)
    if network is not None:
        with right:
            if (picture := pending.remembered(preview_picture, network)) is not None:
                show_figure(picture, "intake.picture")
            with st.expander("What was read", expanded=True):
                show_notes([worded(note, problem, network) for note in network.notes if not note.is_warning])


def _show_head(
    pending: Pending,
    problem: Problem[Any, Any] | None,
    network: Network | None,
    warnings: Sequence[Note] | None,
    may_cancel: bool,
) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        with st.container(key="sentence"):
            said = "This cannot be read yet."
            if network is not None:
                held = worded(pending.remembered(summary, network), problem, network)
                said = f"{shorten(network.name)} holds {held}."
            st.subheader(plain(said), anchor=False)
        st.button(
            "Use this network",
            type="primary",
            disabled=warnings is None,
            on_click=_use,
            args=(pending, network, warnings),
        )
        with st.popover("Add a table", key=f"intake.more.{input_round()}"):
            show_inputs(pending.page, adding=True)
        if may_cancel:
            st.button("Cancel", on_click=close_preview)
    own = workspace().network
    if own is not None and pending.base not in (None, own):
        st.caption(
            f"This would replace {plain(shorten(own.name))}. Undo on the Network page brings that back."
        )


def revise(page: str, change: Callable[[Pending], None]) -> None:
    """Change how the page's network is read. The preview opens only if that leaves something to settle."""
    open_change(page)
    if (pending := pending_on(page)) is None:
        return
    with suppress(InputError):
        pending.network()
        change(pending)
        network = pending.network()
        if pending.question is None:
            _use(pending, network, ())


def _use(pending: Pending, network: Network, warnings: Sequence[Note]) -> None:
    close_preview()
    network = pending.accepted(network, [each for each in warnings if each.kind in GUESSES])
    history().start(lambda: network)
    solved = workspace().solved
    for page, old in solved.items():
        # The answer stands, but what is said beside it may have changed.
        if old.network.stamp == network.stamp:
            solved[page] = replace(old, network=network)

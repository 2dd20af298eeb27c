"""The first screen of a problem's page: the sentence, and one picture with three views."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import streamlit as st

from ui.session.examples import offer_way_back
from ui.session.workspace import workspace
from ui.stage.answer import show_headline
from ui.stage.editing import Edit, choose_edit, show_editable
from ui.stage.proof import Runs, show_proof
from ui.stage.solving import SolveState, offer_run_again
from ui.stage.views import ANSWER, MOVE, PROOF, choose_view, view_on_show
from ui.stage.why_not import ASK, show_clicked, why_not_edits
from ui.stage.your_move import show_your_move
from ui.widgets.form import Form
from ui.widgets.show import explained, remembered, show_key_figure

from countermove.figures.moves import Move
from countermove.figures.replay import Picture, Replay, replay_of
from countermove.figures.story import View, has_answer
from countermove.paths import ROOT
from countermove.solving import Solved


@dataclass(frozen=True)
class Extras:
    """What a page adds to the stage. Whatever needs no Streamlit belongs in its `View` instead."""

    # Answer: what a click on the picture can change; a picture for the view's own; widgets for the toolbar.
    edits: Sequence[Edit] = ()
    picture: Callable[[Solved[Any, Any]], Picture] | None = None
    tools: Callable[[], object] | None = None
    # An editor to stand beside the picture, with or without a result.
    beside: Callable[[], object] | None = None
    # Proof: the methods that suit these settings, if not all; more on the runs, beneath the stage.
    methods: Sequence[str] | None = None
    under_proof: Callable[[Runs], object] | None = None
    # Your move: what else can be done with a move once it is scored.
    after_move: Callable[[Move], object] | None = None


def show_stage(view: View[Any, Any], form: Form[Any], state: SolveState, extras: Extras) -> None:
    space, solved = workspace(), state.solved
    # With no result there is only a method to choose and a run to watch, unless there is a board to edit.
    is_empty = solved is None and not extras.beside and not any(edit.board for edit in extras.edits)
    shown = PROOF if is_empty else view_on_show(form.page)
    # Each part has a container that is always there, so that the picture is never rebuilt under a click.
    with st.container(key="sentence", gap=None):
        if solved is not None and not (state.running and shown == PROOF):
            show_headline(view, form, solved, _picture_of(view, solved, extras), spoil=shown != MOVE)
        elif space.presenting:
            show_headline(view, form, None)
    toolbar = st.container(key="toolbar", horizontal=True, vertical_alignment="center")
    with toolbar:
        choose_view(form.page, shown, disabled=is_empty)
        if state.is_cut_short and shown != MOVE:
            offer_run_again(form)
    with st.container(key="stage"), explained():
        if shown == PROOF:
            show_proof(view, form, state, toolbar, extras.methods, extras.under_proof)
        elif shown == ANSWER:
            _show_answer(view, form, solved, toolbar, extras)
        elif solved is not None and has_answer(solved.result):
            show_your_move(view, solved, toolbar, extras.after_move)
        else:
            st.info("You can make your move once the solver has an answer to score it against.")
    with toolbar:
        offer_way_back(form.page)
    if space.presenting:
        st.html(ROOT / "ui" / "stage" / "presenting.css")


def _picture_of(view: View[Any, Any], solved: Solved[Any, Any], extras: Extras) -> Replay | None:
    own = extras.picture if has_answer(solved.result) else None
    return remembered(replay_of, own(solved)) if own else remembered(view.replay, solved)


def _show_answer(
    view: View[Any, Any], form: Form[Any], solved: Solved[Any, Any] | None, toolbar: Any, extras: Extras
) -> None:
    is_ours = solved is not None and solved.network.fingerprint == form.network.fingerprint
    edits = [*extras.edits, *why_not_edits(view, solved if is_ours else None)]
    with toolbar:
        edit = choose_edit(form.page, edits)
        if extras.tools is not None:
            extras.tools()
    picture = None
    # The style lays the figures over the picture's corner, unless there is an editor for them to stand over.
    side = room = st.container(key="answer")
    if extras.beside is not None:
        side, room = room.columns([2, 3])
    with side, st.container(key="figures", horizontal=True, gap=None):
        if solved is not None:
            if edit is not None and edit.title == ASK:
                show_clicked(view, solved)
            else:
                for figure in remembered(view.story, solved).figures:
                    show_key_figure(figure)
            picture = _picture_of(view, solved, extras)
    if extras.beside is not None:
        with side:
            extras.beside()
    with room, st.container():
        show_editable(picture, f"{form.page}.picture", edit, is_ours, edits)

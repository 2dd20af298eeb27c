"""Your move: the visitor makes a side's move on the picture, meets the best reply, and is scored."""

from collections.abc import Callable
from typing import Any
from zlib import crc32

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from ui.session import tasks
from ui.session.options import start_making
from ui.session.workspace import workspace
from ui.stage.move_input import MoveInput
from ui.stage.tabs import OPTIONS, open_tab
from ui.stage.views import ANSWER, open_view, side_key
from ui.widgets.binding import mirror
from ui.widgets.show import plain, remembered, show_key_figures

from countermove.figures.moves import Amounts, Move, Outcome, Score, Side
from countermove.figures.story import KeyFigure, View
from countermove.solving import Solved


def show_your_move(
    view: View[Any, Any],
    solved: Solved[Any, Any],
    toolbar: DeltaGenerator,
    after: Callable[[Move], object] | None,
) -> None:
    page, sides = view.problem.name, {side.key: side for side in remembered(view.sides, solved)}
    if not sides:
        st.info("There is no move to make here.")
        return
    choices = workspace().choices
    # An earlier release saved the side by its title.
    named = (each for each in sides.values() if choices.get(side_key(page)) in (each.key, each.title))
    side = next(named, next(iter(sides.values())))
    if len(sides) > 1:
        toolbar.radio(
            "Your side",
            list(sides),
            format_func=lambda key: sides[key].title,
            horizontal=True,
            label_visibility="collapsed",
            **mirror(side_key(page), side.key, lambda key: choices.update({side_key(page): key})),
        )
    move_input = MoveInput(f"{page}.{side.key}", side.rule)
    move_input.keep_to(solved.network.name if view.problem.samples else str(crc32(repr(side.rule).encode())))
    move, is_finished = move_input.move, move_input.is_finished
    board, panel = st.columns([7, 3], gap="medium")
    with panel, st.container(key="verdict"):
        st.markdown(plain(side.prompt))
        move_input.show_controls()
        with st.container():
            # Amounts always stand somewhere, so their reply is shown while they are being set.
            is_played = is_finished or isinstance(side.rule, Amounts)
            outcome = meet_reply(f"{page}.reply", side, solved, move, is_finished) if is_played else None
            if move_input.has_moved and not is_finished and side.rule.is_ready(move):
                st.button("Score this move as it is", on_click=move_input.finish, args=(move,))
        _offer_moves(side, move_input)
        is_plan = (
            outcome is not None and side is next(iter(sides.values())) and solved.result.value is not None
        )
        if is_plan and not workspace().presenting and view.plan_of_move(solved, move) is not None:
            st.button("Keep my move as an option", on_click=_keep, args=(page, solved, move))
        if after is not None and outcome is not None:
            after(move)
    with board:
        if outcome is None:
            move_input.show_board(remembered(side.board, solved))
        else:
            move_input.show_board(outcome.picture, marked=False)


def _keep(page: str, solved: Solved[Any, Any], move: Move) -> None:
    start_making(page, solved, move, "My move")
    open_view(page, ANSWER)
    open_tab(page, OPTIONS)


def meet_reply(
    key: str, side: Side, solved: Solved[Any, Any], move: Move, scored: bool = True
) -> Outcome | None:
    """Play a move that is ready. Unless it is `scored`, the optimum stays hidden."""
    if not side.rule.is_ready(move):
        tasks.cancel(key)
        return None
    outcome: Outcome | None = tasks.outcome_of(
        key, side.play, solved, move, time_limit=solved.settings.time_limit
    )
    if outcome is not None:
        st.markdown(plain(outcome.words))
        if scored and outcome.score is not None:
            _show_score(outcome.score)
    return outcome


def _show_score(score: Score) -> None:
    yours = KeyFigure(f"Your {score.measure}", score.write(score.yours))
    show_key_figures([yours, KeyFigure(score.target.capitalize(), score.write(score.best))])
    (st.success if score.behind <= score.margin else st.info)(plain(score.verdict))


def _offer_moves(side: Side, move_input: MoveInput) -> None:
    with st.container(key="other-moves", horizontal=True):
        for label, move in (("Try the tempting move", side.tempting), ("Show the best", side.best)):
            if move is not None:
                st.button(label, type="tertiary", on_click=move_input.finish, args=(move,))
        st.button("Clear", type="tertiary", on_click=move_input.clear)

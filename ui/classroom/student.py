"""A student's screen. Until the reveal it gets the board, the student's own move and its score: no more."""

import streamlit as st

from ui.classroom.results import show_results
from ui.session.tasks import await_briefly
from ui.session.workspace import workspace
from ui.stage.move_input import MoveInput
from ui.widgets.show import explained, plain

from countermove.teaching.classroom.challenge import Challenge
from countermove.teaching.classroom.players import LONGEST_NICKNAME, Player
from countermove.text import count

# How often a screen asks for news: a hundred of them share one server.
_WAITING_SECONDS, _IDLE_SECONDS = 1, 4


def show_student(challenge: Challenge) -> None:
    owner = workspace().owner
    player = challenge.player(owner)
    if challenge.is_revealed:
        show_results(challenge, player or Player(""))
        return
    with st.container(key="sentence"):
        st.subheader(plain(challenge.setup.title), anchor=False)
    if player is None:
        _ask_for_nickname(challenge, owner)
        return
    game, state = challenge.game, challenge.setup.state
    move_input = MoveInput(f"play.{challenge.code}", game.side.rule)
    st.markdown(f"**{plain(player.nickname)}:** {plain(game.task)}")
    board, panel = st.columns([7, 3], gap="medium")
    with panel:
        move_input.show_controls()
        is_ready = state == "open" and game.side.rule.is_ready(move_input.move)
        is_sent = st.button("Submit my move", type="primary", width="stretch", disabled=not is_ready)
        with st.container(key="news-refusal"), explained():
            if is_sent:
                await_briefly(challenge.submit(owner, move_input.move))
        challenge.collect()
        player = challenge.player(owner) or player
        latest, outcome = player.latest, None
        if latest is not None and latest.score is not None and latest.move == move_input.move:
            outcome = challenge.outcome_of(move_input.move)
        is_waiting = latest is not None and latest.is_pending
        news = st.fragment(_show_standing, run_every=_WAITING_SECONDS if is_waiting else _IDLE_SECONDS)
        with st.container(key="news-standing"):
            news(challenge, player, state)
        st.markdown(plain(outcome.words) if outcome else "")
    with board:
        move_input.show_board(outcome.picture if outcome else game.board, marked=outcome is None)
    st.expander("The rules").markdown("\n".join(f"- {plain(each)}" for each in (game.task, *game.rules)))


def _ask_for_nickname(challenge: Challenge, owner: str) -> None:
    if st.session_state.get("play.joined") == challenge.code:
        st.info("Your lecturer removed your entry. You can join again under another nickname.")
    with st.form("nickname", border=False, width=360):
        about = "Everyone will see it on the projector."
        typed = st.text_input(
            "Your nickname", max_chars=LONGEST_NICKNAME, placeholder=about, autocomplete="off"
        )
        is_sent = st.form_submit_button("Join", type="primary", width="stretch")
    if is_sent:
        with explained():
            challenge.join(owner, typed)
            st.session_state["play.joined"] = challenge.code
            st.rerun()


def _show_standing(challenge: Challenge, player: Player, state: str) -> None:
    """Redraws the whole page once `player` or `state`, which it was drawn for, is out of date."""
    challenge.collect()
    if challenge.player(workspace().owner) is not player or challenge.setup.state != state:
        st.rerun()
    latest, placings = player.latest, challenge.ranking()
    if latest is None and state == "open":
        return
    lines = []
    if latest is not None and latest.score is not None:
        lines = [f"**Your {plain(latest.score.measure)}: {plain(latest.score.words)}.**"]
    elif latest is not None:
        lines = [plain(latest.failure) or "**Your move is in,** and is being scored."]
    for each in placings:
        if each.player is player:
            best = f"Your best, {each.score.words}, puts {player.nickname} in place {each.place:,}"
            lines.append(plain(f"{best} of {count(len(placings), 'player')}."))
    if state != "open":
        lines.append("The challenge is closed. Wait for the reveal.")
    elif latest is not None and not latest.is_pending:
        lines.append("Try again if you like: your best counts.")
    st.info(" ".join(lines))

"""The reveal: the class against the optimum and the tempting plan, and any move played out."""

from collections.abc import Callable

import streamlit as st

from ui.widgets.player import show_figure
from ui.widgets.show import plain, show_table

from countermove.teaching.classroom.challenge import Challenge
from countermove.teaching.classroom.players import Player
from countermove.teaching.classroom.results import charts_of, headline, results_table


def show_results(
    challenge: Challenge, student: Player | None, tools: Callable[[], None] = lambda: None
) -> None:
    """With no `student` it is the lecturer's, who alone sees everyone's moves."""
    side = challenge.game.side
    with st.spinner("Scoring the last moves"):
        placings, tempting = challenge.final_scores()
        wording = challenge.wording()
    with st.container(key="sentence"):
        st.subheader(plain(headline(placings, wording)), anchor=False)
    moves = {"The solver's plan": side.best, "The tempting plan": side.tempting}
    for each in placings:
        if student is None:
            moves[f"{each.place}. {each.player.nickname}: {each.score.words}"] = each.move
        elif each.player is student:
            moves["Your best move"] = each.move
            standing = f"{each.player.nickname}, you are in place {each.place:,}. {each.score.verdict}"
            st.container(key="news-standing").info(plain(standing))
    played = {name: move for name, move in moves.items() if move is not None}
    charts, stage = st.columns([2, 3], gap="medium")
    with charts:
        for place, figure in enumerate(charts_of(challenge.game, placings, tempting)):
            show_figure(figure, f"play.chart{place}")
    with stage:
        with st.container(horizontal=True, vertical_alignment="center"):
            st.markdown("**Play out**", width="content")
            name = st.selectbox("Play out", list(played), key="play.shown", label_visibility="collapsed")
            tools()
        if name and (outcome := challenge.outcome_of(played[name])):
            st.markdown(plain(outcome.words))
            show_figure(outcome.picture, "play.outcome", fills=True)
    if student is None:
        show_table(results_table(challenge.players(), side.rule, wording), f"challenge-{challenge.code}")

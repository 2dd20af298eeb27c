"""Play the leader against the solver, or the rival against the solver's seeds."""

from collections.abc import Callable

import streamlit as st

from core.competitive import Game, Plan, Settings, build_game, evaluate
from core.competitive.game import Purse
from core.competitive.what_if import best_reply
from core.solving import Solved
from core.text import number
from figures.competitive.spread import outcome_picture
from figures.competitive.words import seeds_in_words
from ui import tasks
from ui.binding import choice
from ui.show import plain
from ui.your_move import Picker, Picks, show_score

_ROLES = ("Play first", "Play the rival")


def show_your_move(solved: Solved[Settings, Plan]) -> None:
    game = build_game(solved.network, solved.settings)
    board, panel = st.columns([3, 2])
    with panel:
        role = st.radio("Your side", _ROLES, horizontal=True, **choice("competitive.role", _ROLES[0]))
        picker, plan = (_play_first if role == _ROLES[0] else _play_rival)(game, solved)
    with board:
        picker.show_board(outcome_picture(game, plan))


def _within(game: Game, purse: Purse) -> Callable[[Picks], str]:
    def refuse(picks: Picks) -> str:
        affordable = purse.left_after(game.network.indices_of(picks).tolist()) >= 0
        return (
            ""
            if affordable
            else f"That is over the budget of {number(purse.budget)}. Click a seed to drop it."
        )

    return refuse


def _play_first(game: Game, solved: Solved[Settings, Plan]) -> tuple[Picker, Plan]:
    network, settings, result = solved.network, solved.settings, solved.result
    picker = Picker("competitive.leader_picks", network, network.ids, _within(game, game.leader))
    picker.show_list(f"Your seeds, for a budget of {number(game.leader.budget)}")
    if not picker.picks:
        st.caption("Click nodes to seed them. After each click the rival makes its best reply.")
        return picker, Plan((), ())
    arguments = (network, settings, picker.picks)
    reply = tasks.outcome_of("competitive.reply", best_reply, *arguments, time_limit=settings.time_limit)
    if reply is None:
        return picker, Plan(picker.picks, ())
    kind = "best reply" if reply.status == "optimal" else "best reply found so far"
    st.markdown(plain(f"The rival's {kind} is {seeds_in_words(network, reply.decision.follower_seeds)}."))
    if game.spend_all and not game.leader.is_spent_by(network.indices_of(picker.picks).tolist()):
        st.info("This game makes you spend the whole budget. Add a seed to be scored.")
    else:
        proved = result.status == "optimal" and reply.status == "optimal"
        show_score("Profit", reply.value, result.value or 0.0, higher_wins=True, proved=proved)
    return picker, reply.decision


def _play_rival(game: Game, solved: Solved[Settings, Plan]) -> tuple[Picker, Plan]:
    network, best = solved.network, solved.result.decision
    assert best is not None
    free = [node for node in network.ids if node not in best.leader_seeds]
    picker = Picker("competitive.follower_picks", network, free, _within(game, game.follower))
    picker.show_list(f"Your seeds, for a budget of {number(game.follower.budget)}")
    plan = Plan(best.leader_seeds, picker.picks)
    st.markdown(
        plain(f"The leader holds {seeds_in_words(network, best.leader_seeds)}. Push its profit down.")
    )
    show_score(
        "Profit",
        evaluate(game, plan),
        solved.result.value or 0.0,
        higher_wins=False,
        proved=best.reply_proved,
    )
    return picker, plan

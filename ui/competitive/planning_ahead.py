"""The best plan beside the plan that ignores the rival, both after the rival's best reply."""

import streamlit as st

from ui.session import tasks
from ui.widgets.player import show_figure
from ui.widgets.show import plain, remembered

from countermove.figures.competitive.spread import outcome_picture
from countermove.figures.competitive.words import seeds_in_words
from countermove.figures.replay import Replay
from countermove.problems.competitive import PROBLEM, Plan, Settings, build_game, evaluate
from countermove.problems.competitive.what_if import ignore_rival
from countermove.solving import Solved
from countermove.text import number, percent


def show_planning_ahead(solved: Solved[Settings, Plan]) -> None:
    network, settings, result = solved.network, solved.settings, solved.result
    button = "" if PROBLEM.is_quick(network, settings) else "Find the plan that ignores the rival"
    blind = tasks.outcome_of(
        "competitive.blind", ignore_rival, network, settings, time_limit=settings.time_limit, button=button
    )
    if blind is None or result.decision is None or result.value is None:
        return
    game, gain = build_game(network, settings), result.value - blind.value
    if gain > 1e-9:
        share = f", or {percent(gain / blind.value)} more" if blind.value else ""
        st.markdown(f"**Planning for the rival's reply is worth {number(gain)}{share}.**")
    else:
        st.markdown("**Here the plan that ignores the rival does as well.**")
    if result.status != "optimal" or blind.status != "optimal" or blind.notes:
        st.caption("Not every figure here is proved: these are the best plans and replies found.")
    plans = (("Planning ahead", result.decision), ("Ignoring the rival", blind.decision))
    for column, (title, plan) in zip(st.columns(2), plans, strict=True):
        alone, opposed = evaluate(game, Plan(plan.leader_seeds, ())), evaluate(game, plan)
        with column:
            seeds = plain(seeds_in_words(network, plan.leader_seeds))
            st.markdown(
                f"**{title}** ({seeds}): {number(alone)} unopposed, **{number(opposed)}** after the reply."
            )
            show_figure(remembered(_outcome, solved, plan), f"competitive.{title}")


def _outcome(solved: Solved[Settings, Plan], plan: Plan) -> Replay:
    return outcome_picture(build_game(solved.network, solved.settings), plan)

"""Pick seeds, and meet the solver's on the same scenarios."""

import streamlit as st

from core.influence import Seeding, Settings
from core.influence.what_if import Contest, contest
from core.solving import Solved
from core.text import count, number
from figures.influence.focus import scene_for
from figures.influence.spread import chance_picture
from figures.influence.words import estimate_in_words
from figures.style import YOURS
from ui import tasks
from ui.your_move import Picker, Picks, show_score


def show_your_move(solved: Solved[Settings, Seeding]) -> None:
    network, settings, result, best = solved.network, solved.settings, solved.result, solved.result.decision
    assert best is not None and result.value is not None
    allowed = count(settings.seed_count, "seed")

    def refuse(picks: Picks) -> str:
        return (
            f"You have only {allowed}. Click a seed to drop it." if len(picks) > settings.seed_count else ""
        )

    picker, yours = Picker("influence.picks", network, network.ids, refuse), None
    board, panel = st.columns([3, 2])
    with panel:
        picker.show_list(f"Your {allowed}")
        if picker.picks:
            arguments = (network, settings, picker.picks, best.seeds)
            yours = tasks.outcome_of("influence.contest", contest, *arguments, time_limit=settings.time_limit)
        else:
            st.caption(
                "Click nodes to seed them. They are tried on the same scenarios as the solver's seeds."
            )
        if yours is not None:
            show_score(
                "Reach", yours.value, result.value, higher_wins=True, proved=result.status == "optimal"
            )
            st.markdown(f"That is on the {count(settings.scenarios, 'sampled scenario')}. {_verdict(yours)}")
            if left := settings.seed_count - len(picker.picks):
                st.caption(f"You can still add {count(left, 'seed')}.")
    with board:
        outlook = yours.outlook if yours else None
        picker.show_board(chance_picture(scene_for(network, best), picker.picks, outlook, YOURS, "Your seed"))


def _verdict(yours: Contest) -> str:
    lead = yours.lead
    if lead.low <= 0 <= lead.high:
        standing = "too close to the solver's to call" if lead.high > lead.low else "just as the solver's do"
    else:
        standing = f"{number(abs(lead.mean), 1)} {'more' if lead.mean > 0 else 'fewer'} than the solver's"
    reach = estimate_in_words(yours.outlook.reach)
    return f"On {yours.outlook.scenarios:,} fresh ones your seeds reach **{reach}**, {standing}."

"""Place a pair, see how far it is from the best, and ask what would make it the best."""

from dataclasses import replace

import numpy as np
import streamlit as st

from core.backup import PROBLEM, Plan, Settings, build_instance
from core.backup.evaluation import expected_travel
from core.backup.instance import points_only
from core.backup.problem import is_quick
from core.backup.settings import Change
from core.backup.suggestions import changes_for
from core.solving import Result, Solved
from figures.backup.board import board
from figures.backup.situation import Service, pair_in_words
from ui import tasks
from ui.backup.controls import Page, ask
from ui.show import plain
from ui.your_move import clickable, show_score

_QUESTIONS: tuple[tuple[str, bool, dict[Change, str]], ...] = (
    ("Make it best:", False, {"weights": "Change demands", "lengths": "Change lengths"}),
    ("Spend a budget:", True, {"weights": "Demands", "lengths": "Links", "coordinates": "Moves"}),
)


def show_your_move(page: Page, solved: Solved[Settings, Plan]) -> None:
    network, settings = page.network, page.form.settings
    instance = build_instance(network, settings)
    anywhere = instance.points is not None and settings.change in ("none", "coordinates")
    # The first click waits here for the second, and is dropped if the board changes meanwhile.
    key, context = "backup.first_click", (network.fingerprint, anywhere)
    waiting = st.session_state.get(key, {}).get(context)

    def place(clicked: str) -> None:
        st.session_state[key] = {} if waiting else {context: clicked}
        if waiting and anywhere:
            page.form.update(sites=(_site(waiting), _site(clicked)), pair=())
        elif waiting:
            page.form.update(pair=(waiting, clicked), sites=())

    left, right = st.columns([3, 2])
    with left:
        if anywhere and instance.points is not None:
            placed = instance.points[list(instance.pair or ())] if instance.sites is None else instance.sites
            sites = np.array([_site(waiting)]) if waiting else placed
            figure = board(replace(instance, sites=sites), [], sites)
        else:
            figure = board(instance, [network.index[waiting]] if waiting else list(instance.pair or ()), None)
        clickable(figure, "backup.board", place)
    with right:
        spot = "spot" if anywhere else "node"
        if waiting:
            st.caption(f"Now click a {spot} for the second facility. It may be the same one.")
        elif instance.pair is None and instance.sites is None:
            st.caption(f"Click two {spot}s to place your own pair of facilities.")
        else:
            _score(page, solved, Service(instance), spot)
            _offer_changes(page)


def _offer_changes(page: Page) -> None:
    possible = changes_for(page.network)
    for title, with_budget, labels in _QUESTIONS:
        with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
            st.markdown(title)
            for change, label in labels.items():
                if change in possible:
                    key = f"backup.ask.{change}.{with_budget}"
                    st.button(label, key=key, on_click=ask, args=(page, change, with_budget))
    if page.form.settings.change != "none":
        st.caption("The answer is at the top of the page.")


def _site(text: str) -> tuple[float, ...]:
    return tuple(map(float, text.split(",")))


def _score(page: Page, solved: Solved[Settings, Plan], yours: Service, spot: str) -> None:
    network, settings = page.network, page.form.settings
    st.markdown(plain(f"Your pair is {yours.in_words}. Click two {spot}s to place it again."))
    if yours.instance.sites is not None:
        network = points_only(network)
    plain_question = Settings(failure=settings.failure, norm=settings.norm, time_limit=settings.time_limit)
    best: Result[Plan] | None = solved.result
    if settings.change != "none" or solved.settings != settings:
        button = "" if is_quick(network, plain_question) else "Compare with the best pair"
        best = tasks.outcome_of(
            "backup.best", PROBLEM.run, network, plain_question, time_limit=settings.time_limit, button=button
        )
    if best is not None and best.decision is not None and best.value is not None:
        # Sites may lie anywhere, so the best pair of customers' places is not their optimum.
        proved = best.status == "optimal" and yours.instance.sites is None
        travel = expected_travel(best.value, settings.failure)
        show_score("Travel", yours.travel, travel, higher_wins=False, proved=proved)
        among = "" if yours.instance.sites is None else ", among the customers' own places,"
        st.caption(plain(f"The solver's pair{among} is {pair_in_words(network, best.decision.pair)}."))

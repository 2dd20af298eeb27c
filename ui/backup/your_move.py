"""After placing a pair: asking what would make it the best."""

import streamlit as st

from ui.backup.controls import Page, ask
from ui.stage.views import ANSWER, open_view

from countermove.figures.backup.sides import placement
from countermove.figures.moves import Move
from countermove.problems.backup.settings import Change
from countermove.problems.backup.suggestions import changes_for

_QUESTIONS: tuple[tuple[str, bool, dict[Change, str]], ...] = (
    (
        "Make it the best pair, at least cost:",
        False,
        {"weights": "Change demands", "lengths": "Change lengths"},
    ),
    (
        "Or cut travel to it, within a budget:",
        True,
        {"weights": "Lower demands", "lengths": "Shorten links", "coordinates": "Move customers"},
    ),
)


def offer_changes(page: Page, move: Move) -> None:
    def take_up(change: Change, with_budget: bool) -> None:
        page.form.update(**placement(move))
        ask(page, change, with_budget)
        open_view(page.name, ANSWER)

    if page.form.settings.change == "none" and page.form.settings.open_count != 2:
        return
    possible = changes_for(page.network)
    with st.popover("Keep this pair, and change the rest"):
        for title, with_budget, labels in _QUESTIONS:
            st.markdown(title)
            with st.container(horizontal=True, gap="xsmall"):
                for change, label in labels.items():
                    if change in possible:
                        st.button(label, on_click=take_up, args=(change, with_budget))

"""After placing a pair: asking what would make it the best."""

import streamlit as st

from core.backup.settings import Change
from core.backup.suggestions import changes_for
from figures.backup.sides import placement
from figures.moves import Move
from ui.backup.controls import Page, ask
from ui.views import ANSWER, open_view

_QUESTIONS: tuple[tuple[str, bool, dict[Change, str]], ...] = (
    ("Make it best:", False, {"weights": "Change demands", "lengths": "Change lengths"}),
    ("Spend a budget:", True, {"weights": "Demands", "lengths": "Links", "coordinates": "Moves"}),
)


def offer_changes(page: Page, move: Move) -> None:
    def take_up(change: Change, with_budget: bool) -> None:
        page.form.update(**placement(move))
        ask(page, change, with_budget)
        open_view(page.name, ANSWER)

    if page.form.settings.change == "none" and page.form.settings.open_count != 2:
        return
    possible = changes_for(page.network)
    for title, with_budget, labels in _QUESTIONS:
        with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
            st.markdown(title)
            for change, label in labels.items():
                if change in possible:
                    key = f"backup.ask.{change}.{with_budget}"
                    st.button(label, key=key, on_click=take_up, args=(change, with_budget))

"""What if these are down? Sites and roads are clicked on the map, and the answer's plan meets their loss."""

from itertools import islice

import streamlit as st

from ui.fortification import events
from ui.session.workspace import workspace
from ui.stage.editing import Edit
from ui.widgets.binding import mirror
from ui.widgets.form import Form
from ui.widgets.show import remembered, show_table

from countermove.figures.fortification.resilience.answer import answer_of
from countermove.figures.fortification.resilience.what_if import down_picture, down_table
from countermove.figures.replay import Replay
from countermove.problems.fortification import Plan, Settings
from countermove.problems.fortification.resilience.assets import Assets
from countermove.solving import Solved
from countermove.tables import Table
from countermove.text import shorten

TITLE = "Take it down"
_DOWN = "fortification.down"
_MOST_LISTED = 2000


def _assets(solved: Solved[Settings, Plan]) -> Assets:
    return answer_of(solved).model.assets


def _down(solved: Solved[Settings, Plan]) -> tuple[str, ...]:
    """Those of the keys that were clicked which this answer knows."""
    keys, known = workspace().choices.get(_DOWN), _assets(solved).by_key
    return (
        tuple(key for key in keys if isinstance(key, str) and key in known) if isinstance(keys, tuple) else ()
    )


def picture(solved: Solved[Settings, Plan]) -> Replay:
    return remembered(_picture, solved, _down(solved))


def _picture(solved: Solved[Settings, Plan], keys: tuple[str, ...]) -> Replay:
    return down_picture(answer_of(solved), keys)


def _table(solved: Solved[Settings, Plan], keys: tuple[str, ...]) -> Table:
    return down_table(answer_of(solved), keys)


def edit(form: Form[Settings]) -> Edit:
    def answered() -> Solved[Settings, Plan] | None:
        solved = workspace().solved.get(form.page)
        return solved if solved and solved.result.decision else None

    def click(key: str) -> None:
        if solved := answered():
            keys = _down(solved)
            workspace().choices[_DOWN] = (
                tuple(each for each in keys if each != key) if key in keys else (*keys, key)
            )

    def beside() -> None:
        if solved := answered():
            _offer_table(form, solved)

    return Edit(TITLE, click, beside)


def _offer_table(form: Form[Settings], solved: Solved[Settings, Plan]) -> None:
    assets, keys, choices = _assets(solved), _down(solved), workspace().choices
    menu = st.popover("Who is affected", key=f"{_DOWN}.popover", on_change="rerun")
    if keys:
        st.button("Clear", key=f"{_DOWN}.clear", type="tertiary", on_click=choices.pop, args=(_DOWN, None))
    if not menu.open:
        return

    def keep() -> None:
        down = [assets.by_key[key] for key in keys]
        st.session_state[f"{_DOWN}.popover"] = False
        events.propose(form, sites=assets.site_ids(down), roads=assets.road_ids(down))

    listed = (*islice(map(assets.key, range(assets.size)), _MOST_LISTED), *keys)
    names = {key: shorten(assets.label(assets.by_key[key]), 60) for key in listed}
    if len(set(names.values())) < len(names):
        names = {key: f"{name} ({key})" for key, name in names.items()}
    with menu.container(width=720, gap="xsmall"):
        st.multiselect(
            "What is down",
            list(names),
            format_func=names.__getitem__,
            placeholder="Click on the map, or type",
            select_all=False,
            **mirror(f"{_DOWN}.list", list(keys), lambda picked: choices.update({_DOWN: tuple(picked)})),
        )
        st.button("Plan against this as an event", on_click=keep, disabled=not keys)
        show_table(remembered(_table, solved, keys), form.page)

"""Why not this one? Asked by a click on the picture, or from a list."""

from collections.abc import Mapping
from dataclasses import replace
from itertools import islice
from typing import Any

import streamlit as st

from ui.session import tasks
from ui.session.options import start_making
from ui.session.workspace import workspace
from ui.stage.editing import Edit
from ui.stage.tabs import OPTIONS, open_tab
from ui.widgets.binding import mirror
from ui.widgets.show import plain, remembered

from countermove.figures.options import ask_why_not, why_not_in_words
from countermove.figures.replay import Replay
from countermove.figures.story import View
from countermove.figures.style import HIGHLIGHT
from countermove.solving import Solved
from countermove.text import shorten

ASK = "Ask why not"
_MOST_LISTED = 2000


def _candidates(view: View[Any, Any], solved: Solved[Any, Any]) -> Mapping[str, str]:
    return {} if solved.result.value is None else remembered(view.plans.candidates, solved)


def _asked(key: str, solved: Solved[Any, Any]) -> str | None:
    """A question stays with the network that it was asked on."""
    asked = workspace().choices.get(key)
    is_here = isinstance(asked, tuple) and len(asked) == 2 and asked[0] == solved.network.name
    return asked[1] if asked and is_here and isinstance(asked[1], str) else None


def _ask(key: str, solved: Solved[Any, Any], item: str | None) -> None:
    workspace().choices[key] = (solved.network.name, item)


def why_not_edits(view: View[Any, Any], solved: Solved[Any, Any] | None) -> list[Edit]:
    if solved is None or not _candidates(view, solved):
        return []
    key = f"{view.problem.name}.why_not.clicked"

    def mark(picture: Replay) -> Replay:
        item = _asked(key, solved)
        return (
            remembered(Replay.marked, picture, (item,), "Asked about", HIGHLIGHT, "circle-open")
            if item
            else picture
        )

    return [Edit(ASK, lambda item: _ask(key, solved, item), mark=mark)]


def show_clicked(view: View[Any, Any], solved: Solved[Any, Any]) -> None:
    """In place of the key figures, while a click asks why not."""
    key = f"{view.problem.name}.why_not.clicked"
    if (item := _asked(key, solved)) is None:
        st.caption(
            "Click one that the plan leaves out, or one that it has, to see what the other choice costs."
        )
    else:
        _show_answer(view, solved, key, item)


def choose_why_not(view: View[Any, Any], solved: Solved[Any, Any]) -> None:
    if not (candidates := _candidates(view, solved)):
        return
    key, chosen = f"{view.problem.name}.why_not.listed", view.plans.chosen(solved)
    item = _asked(key, solved)
    item = item if item in candidates else None
    listed = (
        *(each for each in chosen if each in candidates),
        *islice(candidates, _MOST_LISTED),
        *([item] if item else []),
    )
    names = {each: shorten(candidates[each]) + " (in the plan)" * (each in chosen) for each in listed}
    if len(set(names.values())) < len(names):
        names = {each: f"{name} ({each})" for each, name in names.items()}
    st.selectbox(
        "Why not this one?",
        list(names),
        None,
        format_func=names.__getitem__,
        placeholder="Choose or type a name",
        help="The best plan that has it. For one that is in the plan, the best that does without.",
        width=250,
        **mirror(key, item, lambda new: _ask(key, solved, new)),
    )


def show_listed(view: View[Any, Any], solved: Solved[Any, Any]) -> None:
    key = f"{view.problem.name}.why_not.listed"
    if (item := _asked(key, solved)) is not None and item in _candidates(view, solved):
        _show_answer(view, solved, key, item)


def _show_answer(view: View[Any, Any], solved: Solved[Any, Any], key: str, item: str) -> None:
    page, limit = view.problem.name, solved.settings.time_limit
    found = tasks.outcome_of(key, ask_why_not, page, solved, item, time_limit=limit and 2 * limit)
    if found is None:
        return

    def keep() -> None:
        name = f"{'With' if found.is_wanted else 'Without'} {found.label}"
        start_making(page, solved, replace(found.solved, network=solved.network), name)
        open_tab(page, OPTIONS)

    with st.container(key=f"why-not-{key}", horizontal=True, vertical_alignment="center", wrap=False):
        st.markdown(plain(why_not_in_words(view, solved, found)), width="stretch")
        if found.solved is not None:
            st.button(
                "Keep that plan",
                key=f"{key}.keep",
                help="As an option, to compare with others.",
                on_click=keep,
            )

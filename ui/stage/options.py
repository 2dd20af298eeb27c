"""The tab of options: plans kept under a name, scored alike and shown side by side."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import streamlit as st

from ui.session import tasks
from ui.session.options import adopt, keep, making_key, options_on, refusal_key, remove, rename, start_making
from ui.session.workspace import workspace
from ui.stage.tabs import OPTIONS, open_tab
from ui.stage.why_not import choose_why_not, show_listed
from ui.widgets.binding import mirror
from ui.widgets.player import show_figure
from ui.widgets.show import offer_download, plain, remembered

from countermove.figures.charts import chart_of
from countermove.figures.options import Entry, Rating, Shortlist, rate, ready_options, shortlist_of
from countermove.figures.replay import Replay, replay_of
from countermove.figures.story import View
from countermove.solving import Solved
from countermove.solving.options import MOST_OPTIONS, Option, is_same_plan
from countermove.tables import Table
from countermove.text import capital

_IN_A_ROW, _PICTURE_HEIGHT = 3, 380
_HINT = (
    f"Keep up to {MOST_OPTIONS} plans and compare them: the page's own before you change a setting, a "
    "ready-made one, your own from Your move, or a point of a curve under Does it hold?"
)


def offer_keeping(view: View[Any, Any], solved: Solved[Any, Any]) -> None:
    """Beside the answer's sentence."""
    page, options = view.problem.name, options_on(view.problem.name)

    def keep_it() -> None:
        keep(page, solved)
        open_tab(page, OPTIONS)

    if kept := next((each for each in options if is_same_plan(view.plans, each.solved, solved)), None):
        about = f"It is the option “{kept.name}”. Change a setting, and compare them under “{OPTIONS}”"
        st.button("Kept", type="tertiary", help=plain(about), disabled=True)
    elif solved.result.value is not None:
        about = "Keep this plan, then change a setting to compare both."
        st.button("Keep as option", type="tertiary", help=about, on_click=keep_it)


def show_options(view: View[Any, Any], solved: Solved[Any, Any]) -> None:
    page, options = view.problem.name, options_on(view.problem.name)
    if solved.result.value is None:
        st.info("Options are scored once the page has a plan. Those that you kept are safe.")
        return
    if not workspace().presenting:
        _show_sources(view, solved, options)
    # What comes and goes has a place of its own, so that the pictures beneath it are not built again.
    with st.container():
        show_listed(view, solved)
        if started := workspace().jobs.get(making_key(page)):
            tasks.watch(making_key(page), started.job)
        if refusal := st.session_state.pop(refusal_key(page), None):
            st.warning(plain(refusal))
    if not options:
        st.caption(_HINT)
        return
    limit, kept = solved.settings.time_limit, tuple(each.solved for each in options)
    ratings = tasks.outcome_of(
        f"{page}.options", rate, page, solved, kept, time_limit=limit and limit * len(kept)
    )
    if ratings is not None or workspace().jobs[f"{page}.options"].job.finished:
        _show_shortlist(view, solved, options, *remembered(_drawn, view, solved, options, ratings or ()))


def _show_sources(view: View[Any, Any], solved: Solved[Any, Any], options: Sequence[Option]) -> None:
    page, names = view.problem.name, {each.name for each in options}
    with st.container(horizontal=True, vertical_alignment="bottom", gap="xsmall", key="option-sources"):
        choose_why_not(view, solved)
        for name in remembered(ready_options, view, solved):
            add = partial(start_making, page, solved, name, name)
            st.button(f"\\+ {plain(name)}", key=f"{page}.ready.{name}", disabled=name in names, on_click=add)


def _drawn(
    view: View[Any, Any], solved: Solved[Any, Any], options: Sequence[Option], ratings: Sequence[Rating]
) -> tuple[Shortlist, Replay, list[Replay | None]]:
    shortlist = shortlist_of(view, solved, options, ratings)
    pictures = [
        each.rating.picture and each.rating.picture.at_height(_PICTURE_HEIGHT) for each in shortlist.entries
    ]
    return shortlist, replay_of(chart_of(shortlist.bars)), pictures


def _show_shortlist(
    view: View[Any, Any],
    solved: Solved[Any, Any],
    options: Sequence[Option],
    shortlist: Shortlist,
    bars: Replay,
    pictures: Sequence[Replay | None],
) -> None:
    page, entries = view.problem.name, shortlist.entries
    with st.container(key="shortlist"):
        st.markdown(f"**{plain(shortlist.sentence)}**")
        st.markdown(_in_markdown(shortlist.table))
    show_figure(bars, f"{page}.options", headline=shortlist.sentence)
    width = 2 if len(entries) in (1, 2, 4) else _IN_A_ROW
    for start in range(0, len(entries), width):
        for column, at in zip(st.columns(width, gap="xsmall"), range(start, len(entries)), strict=False):
            with column.container(border=True, gap="xsmall", height="stretch", key=f"option-{at}"):
                _show_entry(page, solved, options, entries[at], pictures[at], at)
    st.caption(plain(shortlist.note))
    offer_download(shortlist.numbers, page)


def _in_markdown(table: Table) -> str:
    """Its cells are sentences, which a data frame would cut off."""
    heading = [capital(name) for name in table.columns]
    lines = [" | ".join(plain(str(cell)) or " " for cell in row) for row in (heading, *table.rows)]
    lines.insert(1, " | ".join("---" for _ in heading))
    return "\n".join(f"| {line} |" for line in lines)


def _show_entry(
    page: str,
    solved: Solved[Any, Any],
    options: Sequence[Option],
    entry: Entry,
    picture: Replay | None,
    at: int,
) -> None:
    option = None if entry.place is None else options[entry.place]
    if option is None or workspace().presenting:
        st.markdown(f"**{plain(entry.name)}**")
    else:
        binding = mirror(f"{page}.option.{entry.place}", option.name, partial(rename, page, option))
        st.text_input("Name of the option", label_visibility="collapsed", **binding)
    if picture is None:
        st.caption(plain(entry.rating.broken))
    else:
        show_figure(picture, f"{page}.option.{at}", headline=f"{entry.name}. {entry.plan}.")
    st.caption(" · ".join(f"{plain(each.label)} **{plain(each.value)}**" for each in entry.rating.figures))
    if option is not None and not workspace().presenting:
        with st.container(horizontal=True, gap="xsmall"):
            take = partial(adopt, page, solved, option, entry.rating.solved)
            about = (
                "It then has the answer's picture, its tables and its slides. Back to my case undoes that."
            )
            st.button(
                "Make it the plan",
                key=f"{page}.adopt.{at}",
                help=about,
                disabled=entry.is_on_show,
                on_click=take,
            )
            st.button(
                "Remove", key=f"{page}.remove.{at}", type="tertiary", on_click=remove, args=(page, option)
            )

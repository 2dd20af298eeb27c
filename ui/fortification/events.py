"""The events: listed and edited, and added from a table, a column of regions or a circle on the map."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import pandas as pd
import streamlit as st

from ui.fortification.changes import change_question, shown_facilities
from ui.stage.editing import Edit, switch_off, switch_on
from ui.stage.views import ANSWER, open_view
from ui.widgets.form import Form
from ui.widgets.show import explained, offer_download, plain, remembered

from countermove.errors import InputError
from countermove.figures.fortification.base_map import scene_for
from countermove.figures.fortification.resilience.circles import losses_drawn
from countermove.figures.fortification.service_map import site_board
from countermove.figures.fortification.words import share_in_words
from countermove.figures.replay import Replay
from countermove.figures.style import YOURS
from countermove.network.events import Event, event_rows
from countermove.network.siting import siting_of
from countermove.problems.fortification import Settings
from countermove.problems.fortification.resilience import event_lists
from countermove.problems.fortification.resilience.event_lists import USUAL_CHANCE, USUAL_DAYS, losses_of
from countermove.problems.fortification.settings import EVENTS
from countermove.reading import Upload, limits
from countermove.reading.events import read_events
from countermove.tables import Table
from countermove.text import count, listing, shorten

# The dialog that is open: the network's stamp, and a new event or None for the whole list.
_OPEN = "fortification.events.open"
_CENTRE = "fortification.events.centre"
_TABLE_HOLDS = (
    "Columns: event, chance and days, then for each row what it takes out: a site; a road's source and "
    "target; or a circle's latitude, longitude (or x, y) and radius. With days, the chance is that in a "
    "year. Without, it is the share of the time. In a workbook, the sheet of events is found."
)


def show_summary(form: Form[Settings]) -> None:
    events = form.settings.events
    if event_lists.is_example(events):
        st.caption("So far there is only an example. The first event that you add replaces it.")
    elif events:
        share = share_in_words(sum(event.share for event in events))
        st.caption(f"{count(len(events), 'event')}, in force {share} of the time.")
    st.button("Add or edit events", width="stretch", on_click=_open, args=(form, None))


def _open(form: Form[Settings], event: Event | None) -> None:
    st.session_state[_OPEN] = (form.network.stamp, event)


def propose(form: Form[Settings], **losses: Any) -> None:
    """Ask for the name and the timing of an event with these sites, roads or circles."""
    name = event_lists.unused_name(form.settings.events)
    _open(form, Event(name, USUAL_CHANCE, USUAL_DAYS, **losses))


def drawing(form: Form[Settings]) -> Edit:
    network = form.network

    def centre() -> tuple[float, float] | None:
        stamp, spot = st.session_state.get(_CENTRE, ("", None))
        return spot if stamp == network.stamp else None

    def click(point: str) -> None:
        x, y = map(float, point.split(","))
        if (first := centre()) is None:
            st.session_state[_CENTRE] = (network.stamp, (x, y))
            return
        del st.session_state[_CENTRE]
        scene = scene_for(network, network.indices_of(shown_facilities(form)), form.settings)
        sites, circles = losses_drawn(scene, siting_of(network).sites, first, (x, y))
        propose(form, sites=sites, circles=circles)

    def mark(picture: Replay) -> Replay:
        spot = centre()
        return remembered(_with_centre, picture, spot) if spot else picture

    return Edit(
        "Draw an event",
        click,
        lambda: st.markdown(f"**Click its {'edge' if centre() else 'centre'}.**", width="content"),
        mark,
        board=lambda: remembered(site_board, network, shown_facilities(form), form.settings),
        anywhere=True,
    )


def _with_centre(picture: Replay, spot: tuple[float, float]) -> Replay:
    # With no name it stays out of the legend, which could otherwise grow and move the map.
    return picture.marked_at([spot], "", YOURS, "cross-thin")


def show_dialog(form: Form[Settings]) -> bool:
    """Returns whether one is open."""
    stamp, event = st.session_state.get(_OPEN, ("", None))
    if stamp != form.network.stamp:
        return False
    if event is None:
        st.dialog("Events", width="large", on_dismiss=_dismiss)(_show_all)(form)
    else:
        st.dialog("A new event", on_dismiss=_dismiss)(_ask_about)(form, event)
    return True


def _dismiss() -> None:
    st.session_state.pop(_OPEN, None)


def _take(form: Form[Settings], events: Sequence[Event]) -> None:
    """Unsound events are refused, and the earlier ones stay."""
    if events:
        losses_of(form.network, events)
    change_question(form, threat=EVENTS, events=tuple(events))
    switch_off(form.page)
    _dismiss()
    st.rerun()


def _ask_timing(key: str) -> tuple[float, float]:
    with st.container(horizontal=True):
        chance = st.number_input(
            "Chance in a year, %", 0.0, 100.0, 100 * USUAL_CHANCE, 5.0, "%g", key=f"{key}.chance"
        )
        days = st.number_input("Days that it lasts", 0.0, None, USUAL_DAYS, 5.0, "%g", key=f"{key}.days")
    return chance / 100, days


def _ask_about(form: Form[Settings], event: Event) -> None:
    key = f"fortification.event.{hash(event)}"
    name = st.text_input("Name", event.name, key=f"{key}.name").strip()
    chance, days = _ask_timing(key)
    for circle in event.circles:
        label = "Radius, km" if circle.on_globe else "Radius"
        radius = st.number_input(label, 0.0, None, circle.radius, 5.0, "%g", key=f"{key}.radius")
        event = replace(event, circles=(replace(circle, radius=radius),))
    with explained():
        (names,) = losses_of(form.network, [event])
        st.caption(
            plain(
                f"In its way: {listing(names, 12)}."
                if names
                else "No site is in its way. Widen it, or close this and draw again."
            )
        )
        if st.button("Add the event", type="primary", disabled=not (names and name)):
            if name in (each.name for each in form.settings.events):
                raise InputError(f'There is already an event "{shorten(name)}". Give this one another name.')
            new = replace(event, name=name, chance=chance, days=days)
            _take(form, event_lists.with_added(form.settings.events, [new]))


def _show_all(form: Form[Settings]) -> None:
    panels = {
        "The events": _show_list,
        "Add from a table": _show_table_input,
        "Add from a column of regions": _show_regions,
        "Draw on the map": _offer_drawing,
    }
    for tab, panel in zip(st.tabs(list(panels)), panels.values(), strict=True):
        with tab, explained():
            panel(form)


def _show_list(form: Form[Settings]) -> None:
    events = form.settings.events
    if not events:
        st.info("There are no events yet. Add some in one of the other tabs.")
        return
    frame = pd.DataFrame(
        {
            "keep": True,
            "name": [event.name for event in events],
            "chance": [float(f"{100 * event.chance:.12g}") for event in events],
            "days": pd.Series([event.days for event in events], dtype=float),
            "hits": [_in_its_way(form, event) for event in events],
        }
    )
    columns = {
        "keep": st.column_config.CheckboxColumn("Keep", width=60),
        "name": st.column_config.TextColumn("Event", required=True),
        "chance": st.column_config.NumberColumn("Chance, %", min_value=0, max_value=100, required=True),
        "days": st.column_config.NumberColumn("Days", min_value=0),
        "hits": st.column_config.TextColumn("In its way", width="large", disabled=True),
    }
    with st.form("fortification.events.list", border=False):
        height = min(35 * len(frame) + 38, 320)
        edited = st.data_editor(frame, hide_index=True, column_config=columns, height=height, placeholder="–")
        st.caption("With days, the chance is that in a year. Without, it is the share of the time.")
        is_saved = st.form_submit_button("Save the changes", type="primary")
    offer_download(_table_of(events), f"{form.page}-list-of")
    if is_saved:
        changed = [
            replace(
                event, name=name.strip(), chance=chance / 100, days=None if pd.isna(days) else float(days)
            )
            for event, (keep, name, chance, days, _) in zip(events, edited.values.tolist(), strict=True)
            if keep
        ]
        if len({event.name for event in changed} - {""}) < len(changed):
            raise InputError("Each event needs a name of its own. Change those that are blank or repeated.")
        _take(form, changed)


def _in_its_way(form: Form[Settings], event: Event) -> str:
    try:
        return shorten("; ".join(losses_of(form.network, [event])[0]), 300) or "Nothing"
    except InputError as error:
        return str(error)


def _table_of(events: Sequence[Event]) -> Table:
    """It reads back as these events, and so serves as a template."""
    rows = event_rows(events)
    columns = list(dict.fromkeys(name for row in rows for name in row))
    return Table("Events", columns, [[row.get(name) for name in columns] for row in rows])


def _add(form: Form[Settings], new: Sequence[Event], replacing: bool) -> None:
    _take(form, event_lists.with_added(() if replacing else form.settings.events, new))


def _ask_if_replacing(form: Form[Settings], key: str) -> bool:
    events = form.settings.events
    if not events or event_lists.is_example(events):
        return False
    return st.checkbox("In place of the present events", key=f"fortification.events.{key}.replacing")


def _show_table_input(form: Form[Settings]) -> None:
    st.caption(_TABLE_HOLDS)
    most = limits.MOST_FILE_BYTES // 2**20
    file = st.file_uploader("A table of events", max_upload_size=most, key="fortification.events.file")
    text = st.text_area("Or paste it from a spreadsheet", height=68, key="fortification.events.text")
    replacing = _ask_if_replacing(form, "table")
    if st.button("Add these events", type="primary"):
        if not (file or text.strip()):
            raise InputError("There is no table yet. Choose a file, or paste its cells.")
        pasted = Upload("The pasted text", text.encode(errors="replace"))
        _add(form, read_events(Upload(file.name, file.getvalue()) if file else pasted), replacing)


def _show_regions(form: Form[Settings]) -> None:
    if not (columns := event_lists.region_columns(form.network)):
        st.info(
            "No column sorts your sites into regions. Add one to the table of sites, and upload it again."
        )
        return
    st.caption(
        "Each region becomes an event that takes out all its sites. You can then edit them one by one."
    )
    column = st.selectbox("Column of regions", columns, key="fortification.events.column")
    new = event_lists.events_by_region(form.network, column, *_ask_timing("fortification.events.regions"))
    st.caption(plain(f"{count(len(new), 'event')}: {listing([event.name for event in new], 8)}."))
    replacing = _ask_if_replacing(form, "regions")
    if st.button("Add an event for each region", type="primary"):
        _add(form, new, replacing)


def _offer_drawing(form: Form[Settings]) -> None:
    st.caption(
        "Click the centre of a circle and then its edge: it takes out the sites within. For an event that "
        "cuts roads, choose “Take it down” above the map, click them, and look under “Who is affected”."
    )
    if st.button("Draw a circle", type="primary"):
        switch_on(form.page, drawing(form))
        open_view(form.page, ANSWER)
        st.session_state.pop(_CENTRE, None)
        _dismiss()
        st.rerun()

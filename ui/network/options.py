"""A control for each of the command line's flags on reading files."""

from collections.abc import Mapping
from functools import partial
from typing import Any, Literal

import streamlit as st

from ui.network.intake import Pending, Slot
from ui.session.workspace import workspace
from ui.widgets.binding import mirror
from ui.widgets.show import plain

from countermove.network import Network
from countermove.network.merging import MERGES
from countermove.reading import Contents, Upload
from countermove.reading.formats.decoding import CODE_PAGES
from countermove.reading.formats.delimited import SEPARATORS
from countermove.reading.values import DECIMAL_MARKS
from countermove.text import shorten

_SLOTS: dict[Slot, str] = {
    "main": "The links or the customers",
    "nodes": "Values of nodes",
    "sites": "The sites",
}
_WIDTH = 200


def _choose(
    pending: Pending, name: str, label: str, titles: Mapping[Any, str], found: Any = None, **options: Any
) -> None:
    """For a field of the reading. While that is None, it shows what was `found`, if that is known."""
    titles = {each: title[:1].upper() + title[1:] for each, title in titles.items()}
    value = getattr(pending.reading, name)
    value = value if value is not None and value in titles else found
    titles = {None: "Guess", **titles} if found is None and None not in titles else titles
    pending.pick(label, titles, value, lambda new: pending.update(**{name: new}), width=_WIDTH, **options)


def _switch(pending: Pending, name: str, label: str, about: str) -> None:
    value = getattr(pending.reading, name)
    st.toggle(
        label, help=about, **mirror(f"{pending.key}.{name}", value, lambda on: pending.update(**{name: on}))
    )


def show_file_options(pending: Pending, contents: Contents | None) -> None:
    """What each file is, which sheet, and what its rows are."""
    slots, own = pending.slots or {}, workspace().network
    with st.container(horizontal=True, vertical_alignment="bottom"):
        if len(pending.uploads) > 1 or pending.base is not None:
            titles = {slot: title for slot, title in _SLOTS.items() if slot != "main" or pending.base is None}
            for at, file in enumerate(pending.uploads):
                slot = next((slot for slot in slots if slots[slot] is file), "")
                pending.pick(
                    f"{at + 1}\\. {plain(shorten(file.name, 22))} holds",
                    {**(titles if slot else {"": "Not known yet"}), None: "Nothing: leave it out"},
                    slot,
                    partial(_move, pending, file),
                    width=_WIDTH,
                )
        if not pending.uploads:
            return
        if contents is not None and len(contents.titles) > 1:
            sheets = {title: f'"{title}"' for title in contents.titles}
            _choose(pending, "sheet", "Sheet", sheets, help="The sheet of the links or the customers.")
        elif pending.reading.sheet is not None:
            _choose(pending, "sheet", "Sheet", {pending.reading.sheet: f'"{pending.reading.sheet}"'})
        is_table = (
            contents is None
            or contents.matrix == "oblong"
            or any(each.is_table for each in contents.sheets[:1])
        )
        if pending.base is None and is_table:
            kinds = {"links": "a link or a trip", "nodes": "a node or a place"}
            found = None if contents is None or contents.matrix else "links" if contents.links else "nodes"
            _choose(pending, "rows", "Each row is", kinds, found)
        is_of_nodes = contents is not None and (pending.base is not None or contents.links is None)
        if own is not None and is_of_nodes and pending.base in (None, own) and len(pending.uploads) < 3:
            binding = mirror(
                f"{pending.key}.adding", pending.base is own, lambda on: pending.rebase(own if on else None)
            )
            st.toggle(f"Add to {plain(shorten(own.name, 24))}", **binding)


def _move(pending: Pending, file: Upload, slot: Slot | Literal[""] | None) -> None:
    if slot is None:
        pending.remove(file)
    elif slot:
        pending.put(file, slot)


def show_link_options(pending: Pending, network: Network | None, with_distances: bool) -> None:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        directions = {True: "one-way", False: "two-way"}
        _choose(pending, "directed", "Direction", directions, network and network.directed)
        about = f"As usual, {MERGES[None]}. In OR-Library's files the last length counts."
        _choose(pending, "merge", "If a link is repeated", {**MERGES, None: "as usual"}, help=about)
        if with_distances:
            about = "A table of every trip is used as it is. Along roads, the shortest route is found."
            is_known = network is not None and not network.doubt_about("links", "distances")
            found = ("direct" if network and network.travel.direct else "paths") if is_known else None
            ways = {"direct": "as given", "paths": "shortest routes"}
            _choose(pending, "distances", "Distances", ways, found, help=about)
    with st.container(horizontal=True):
        _switch(
            pending, "reverse", "Turn the links round", "In a table of distances, swaps customers and sites."
        )
        if with_distances:
            about = "Routes keep to the direction of the links, from the customer to the facility."
            _switch(pending, "one_way", "One-way travel", about)


def show_text_options(pending: Pending) -> None:
    with st.expander("How the text is written"), st.container(horizontal=True):
        _choose(pending, "decimal_mark", "Decimal mark", DECIMAL_MARKS)
        if pending.uploads:
            _choose(pending, "has_header", "First row", {True: "a header", False: "data"})
            _choose(pending, "separator", "Cells are separated by", SEPARATORS)
            _choose(pending, "code_page", "Code page, if not Unicode", CODE_PAGES)

"""A control for each of the command line's flags on reading files."""

from collections.abc import Mapping
from typing import Any

import streamlit as st

from ui.network.intake import Pending
from ui.session.workspace import workspace
from ui.widgets.binding import mirror
from ui.widgets.show import plain

from countermove.network import Network
from countermove.network.merging import MERGES
from countermove.reading import Contents
from countermove.reading.formats.decoding import CODE_PAGES
from countermove.reading.formats.delimited import SEPARATORS
from countermove.reading.inference.surveys import is_nominated
from countermove.reading.inference.tables import Unweighed
from countermove.reading.values import DECIMAL_MARKS
from countermove.text import capital, shorten

_USES = {
    "nodes": "Customers or people",
    "sites": "Sites",
    "links": "Links",
    "distances": "Distances",
    "survey": "A survey",
    "values": "Further values",
    "none": "Nothing: leave it out",
}
# More sheets than this that are not read are folded away.
_MOST_UNREAD_IN_VIEW = 3
_WIDTH = 200


def _choose(
    pending: Pending, name: str, label: str, titles: Mapping[Any, str], found: Any = None, **options: Any
) -> None:
    """For a field of the reading. While that is None, it shows what was `found`, if that is known."""
    titles = {each: capital(title) for each, title in titles.items()}
    value = getattr(pending.reading, name)
    value = value if value is not None and value in titles else found
    titles = {None: "Guess", **titles} if found is None and None not in titles else titles
    pending.pick(label, titles, value, lambda new: pending.update(**{name: new}), width=_WIDTH, **options)


def _switch(pending: Pending, name: str, label: str, about: str) -> None:
    value = getattr(pending.reading, name)
    st.toggle(
        label, help=about, **mirror(f"{pending.key}.{name}", value, lambda on: pending.update(**{name: on}))
    )


def show_file_options(pending: Pending, contents: Contents | None, network: Network | None) -> None:
    """What each file and each sheet holds."""
    uses, own = _uses(pending, network), workspace().network
    unread = [name for name, (_, use) in uses.items() if use == "none"]
    folded = unread if len(unread) > _MOST_UNREAD_IN_VIEW else []
    with st.container(horizontal=True, vertical_alignment="bottom"):
        for name in (each for each in uses if each not in folded):
            _choose_use(pending, name, *uses[name])
        if not pending.offers and (len(pending.uploads) > 1 or pending.base is not None):
            for file in pending.uploads:
                st.button(
                    f"Leave out {plain(shorten(file.name, 22))}", on_click=pending.remove, args=(file.name,)
                )
        is_of_nodes = contents is not None and (pending.base is not None or contents.links is None)
        if pending.uploads and own is not None and is_of_nodes and pending.base in (None, own):
            binding = mirror(
                f"{pending.key}.adding", pending.base is own, lambda on: pending.rebase(own if on else None)
            )
            st.toggle(f"Add to {plain(shorten(own.name, 24))}", **binding)
    if folded:
        with st.expander(f"{len(folded)} more tables, not read"), st.container(horizontal=True):
            for name in folded:
                _choose_use(pending, name, *uses[name])


def _uses(pending: Pending, network: Network | None) -> dict[str, tuple[str, str]]:
    """By each table's name: what to call it, and what it is taken to hold."""
    found = pending.proposal.uses if pending.proposal else {}
    is_survey = pending.shown is not None and is_nominated(pending.shown)
    uses: dict[str, tuple[str, str]] = {}
    for offer in pending.offers:
        told = (use for name, use in pending.reading.tables.items() if offer.is_called(name))
        use: str = next(told, "")
        use = found.get(offer, use)
        if use in ("links", "distances") and network is not None:
            use = "distances" if network.travel.direct else "links"
        elif use == "survey" and network is not None and not is_survey:
            use = "nodes"
        # A format such as GraphML leaves nothing to choose, unless there are other tables.
        if isinstance(offer.contents, Unweighed) or len(pending.offers) > 1:
            uses[offer.name] = offer.short_name, "nodes" if use == "customers" else use
    titles = (title for offer in pending.offers for title in offer.contents.titles if not offer.is_alone)
    offered = {offer.short_name for offer in pending.offers}
    return uses | {title: (title, "none") for title in titles if title not in offered}


def _choose_use(pending: Pending, name: str, short: str, use: str) -> None:
    def store(new: str) -> None:
        is_removed = new == "none" and any(file.name == name for file in pending.uploads)
        if is_removed and len(pending.offers) > 1:
            pending.remove(name)
        elif new:
            pending.set_use(name, new)

    titles = {each: title for each, title in _USES.items() if each != "survey" or use == each}
    titles = titles if use else {"": "Not known yet", **titles}
    pending.pick(f"{plain(shorten(short, 22))} holds", titles, use, store, name=name, width=_WIDTH)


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
        _switch(pending, "skip_bad_rows", "Leave out bad rows", "Those that lack an end, an id or a place.")

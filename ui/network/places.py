"""Place names looked up in the gazetteer: each match shown, and each that is not sure asked about."""

from collections.abc import Mapping
from functools import partial

import pandas as pd
import streamlit as st

from ui.network.intake import Pending
from ui.widgets.binding import mirror
from ui.widgets.show import plain

from countermove.errors import InputError
from countermove.network import Network
from countermove.network.editing import remove_nodes
from countermove.reading.places import CREDIT, Match, Place, usual_country, with_places
from countermove.reading.places.naming import (
    Finding,
    area_columns,
    find_places,
    places_by_node,
    places_found,
    text_columns,
    town_column,
    typed_place,
    unplaced_nodes,
)
from countermove.text import count, shorten

# By what was written: the place chosen, None to leave it out, or the question that stands.
Answers = dict[str, Place | Match | None]

_LEAVE_OUT = "Leave it out"
_ASKED_AT_ONCE, _MOST_OFFERED = 6, 30


def with_names_looked_up(pending: Pending, network: Network, is_needed: bool) -> tuple[Network, int]:
    """Also how many names are still open. Unless it `is_needed`, looking up waits to be switched on."""
    unplaced, choices, earlier = len(unplaced_nodes(network)), pending.choices, places_found(network)
    if not unplaced:
        return network, 0
    is_on = choices.get("looking", is_needed or bool(earlier))
    binding = mirror(f"{pending.key}.looking", is_on, _storing(pending, "looking"))
    if not st.toggle(f"Find {count(unplaced, 'place')} on the map by name", help=plain(CREDIT), **binding):
        return network, 0
    controls = st.container(horizontal=True, vertical_alignment="bottom")
    with controls:
        column, areas, within = _choose_columns(pending, network)
    try:
        findings = pending.remembered(find_places, network, column, within, areas)
    except InputError as error:
        st.warning(plain(str(error)))
        return network, 0
    answers: Answers = choices.setdefault("answers", {})
    findings = _apart_where_they_differ(findings, earlier)
    standing = {
        each.written: answers.get(each.written, earlier.get(each.nodes[0]) or each.match.place or each.match)
        for each in findings
    }
    questions = {name: match for name, match in standing.items() if isinstance(match, Match)}
    with controls:
        _offer_short_cuts(pending, findings, questions)
    _ask(pending, questions, answers, within)
    places = {name: place for name, place in standing.items() if not isinstance(place, Match)}
    _show_matches(pending, findings, places, answers)
    left_out = tuple(node for each in findings if standing[each.written] is None for node in each.nodes)
    changed = {
        node: place for node, place in places_by_node(findings, places).items() if place != earlier.get(node)
    }
    return pending.remembered(_placed, network, changed, left_out), len(questions)


def _choose_columns(pending: Pending, network: Network) -> tuple[str | None, tuple[str, ...], str]:
    """That of the towns, those of their regions, and the region that they are all in."""
    choices, texts = pending.choices, {name: f'"{name}"' for name in text_columns(network)}
    column = choices.get("column", town_column(network))
    column, within = column if column in texts else None, choices.get("within", "")
    pending.pick(
        "Towns are named in",
        {None: "Their own names", **texts},
        column,
        _storing(pending, "column"),
        width=180,
    )
    found = pending.remembered(area_columns, network, column)
    regions: dict[tuple[str, ...], str] = {(): "No column"}
    regions |= {(name,): title for name, title in texts.items() if name != column}
    regions.setdefault(found, " and ".join(map(texts.__getitem__, found)))
    areas = choices["areas"] if choices.get("areas") in regions else found
    pending.pick("Regions are named in", regions, areas, _storing(pending, "areas"), width=180)
    binding = mirror(f"{pending.key}.within", within, _storing(pending, "within"))
    st.text_input("All are in", placeholder="A country or region", width=180, **binding)
    return column, areas, within


def _apart_where_they_differ(findings: list[Finding], earlier: Mapping[str, Place]) -> list[Finding]:
    """Rows of one name that were put in different places stay there."""
    return [
        part
        for each in findings
        for part in (
            [each]
            if len({earlier.get(node) for node in each.nodes}) == 1
            else [Finding(f"{each.written} ({node})", (node,), each.match) for node in each.nodes]
        )
    ]


def _storing(pending: Pending, name: str) -> partial[None]:
    return partial(pending.choices.__setitem__, name)


def _placed(network: Network, places: Mapping[str, Place], left_out: tuple[str, ...]) -> Network:
    network = remove_nodes(network, network.indices_of(left_out))
    return with_places(network, places) if places else network


def _offer_short_cuts(pending: Pending, findings: list[Finding], questions: Mapping[str, Match]) -> None:
    favourites = {name: match.favourite for name, match in questions.items() if match.favourite}
    country = usual_country([each.match for each in findings])
    if questions and country and not pending.choices.get("within"):
        st.button(f"All are in {plain(country)}", on_click=_storing(pending, "within"), args=(country,))
    elif favourites:
        about = "Where one place of the name is over ten times as large as any other."
        label = f"Take the largest for {len(favourites):,}"
        st.button(label, help=about, on_click=pending.choices["answers"].update, args=(favourites,))


def _ask(pending: Pending, questions: Mapping[str, Match], answers: Answers, within: str) -> None:
    def take(name: str, offered: Mapping[str, Place | None], text: str | None) -> None:
        if text is not None and text in offered:
            answers[name] = offered[text]
        elif text:
            typed = typed_place(text, within)
            answers[name] = typed.place or typed

    for name, match in list(questions.items())[:_ASKED_AT_ONCE]:
        offered: dict[str, Place | None] = {
            f"{place.title} ({place.population:,} people)": place
            for place in match.candidates[:_MOST_OFFERED]
        }
        offered[_LEAVE_OUT] = None
        typed = f" You typed {shorten(match.name)}." if not name.startswith(match.name) else ""
        st.selectbox(
            f"**{plain(shorten(name, 60))}**:{plain(typed)} {plain(match.question)}",
            list(offered),
            index=None,
            placeholder="Choose, or type a town or a latitude and longitude",
            accept_new_options=True,
            **mirror(f"{pending.key}.place.{name}.{match.name}", None, partial(take, name, offered)),
        )
    if (more := len(questions) - _ASKED_AT_ONCE) > 0:
        st.caption(f"{more:,} more to come.")


def _show_matches(
    pending: Pending, findings: list[Finding], places: Mapping[str, Place | None], answers: Answers
) -> None:
    def reopen(name: str | None) -> None:
        for each in findings:
            if each.written == name:
                answers[name] = Match(name, "ambiguous", each.match.candidates, "Which place is meant?")

    if places:
        rows = [(name, place.title if place else "Left out") for name, place in places.items()]
        frame = pd.DataFrame(rows, columns=["In your table", "Taken to be"])
        st.dataframe(frame, hide_index=True, row_height=26, height=min(26 * len(rows) + 38, 194))
        binding = mirror(f"{pending.key}.correct", None, reopen)
        st.selectbox(
            "Correct a match",
            list(places),
            index=None,
            placeholder="Correct a match",
            label_visibility="collapsed",
            **binding,
        )

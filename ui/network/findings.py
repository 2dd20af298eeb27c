"""Above a preview's tables: what would be used or refused, and each question or guess with its answers."""

from collections.abc import Iterator
from typing import Any

import streamlit as st

from ui.network.intake import Pending
from ui.session.workspace import workspace
from ui.widgets.show import plain

from countermove.errors import InputError
from countermove.network import Network
from countermove.network.cautions import explained, idle_roles, spare_columns, standing
from countermove.network.doubts import Doubt, DoubtError
from countermove.network.roles import ROLES, Kind
from countermove.network.used import Used, used
from countermove.notes import ASK, Note, Remedy, column_remedy
from countermove.reading import Contents
from countermove.reading.inference.choices import NONE
from countermove.reading.revising import is_about_reading
from countermove.solving import Problem
from countermove.solving.chosen import Chosen
from countermove.text import capital, shorten

_ANSWERS = {"direct": "Distances as given", "paths": "Shortest routes"}
_MOST_COLUMNS_OFFERED = 3


def settings_for(pending: Pending, problem: Problem[Any, Any], network: Network) -> Any:
    """Those that the page would have on this network."""
    return pending.remembered(Chosen.settings_on, workspace().chosen[problem.name], problem, network)


def show_findings(
    pending: Pending, contents: Contents, network: Network, problem: Problem[Any, Any] | None
) -> list[Note] | None:
    """What a problem would use or refuse, or with none every doubt. Gives the warnings, or None to wait."""
    settings = settings_for(pending, problem, network) if problem else None
    needs = problem.needs(network, settings) if problem else ()
    found = Used(warnings=standing(network, (note for note in network.notes if note.is_warning)))
    for doubt in () if needs else network.doubts:
        _ask(pending, contents, doubt)
    try:
        found = pending.remembered(used, network, needs) if needs else found
        if problem:
            pending.remembered(problem.check, network, settings)
    except DoubtError as error:
        _ask(pending, contents, error.doubt)
        return None
    except InputError as error:
        # It may still be mended on the Network page, or suit another problem.
        refusal = explained(error.note, network)
        show_obstacle(pending, refusal, words=worded(refusal, problem, network))
    if found.line:
        st.markdown(f"**{plain(found.line)}.**")
        if idle := [note for _, note in idle_roles(network, needs) if note not in found.warnings]:
            st.caption(plain(" ".join(map(str, idle))))
    for warning in found.warnings:
        with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
            st.markdown(f":orange[**Check:**] {plain(worded(warning, problem, network))}", width="content")
            _offer(pending, warning, network)
            key = f"{pending.key}.{warning}"
            st.button("That is right", key=key, on_click=pending.confirm, args=(warning,))
    return found.warnings


def worded(note: Note | str, problem: Problem[Any, Any] | None, network: Network) -> str:
    """On a problem's page, in that problem's own words."""
    return problem.plainly(note, network) if problem else str(note)


def show_obstacle(pending: Pending, refusal: Note, more: str = "", words: str = "") -> None:
    """`words` stand in place of the refusal's own."""
    with st.container(horizontal=True, vertical_alignment="center"):
        st.error(plain(f"{words or refusal} {more}".strip()))
        _offer(pending, refusal)


def _offer(pending: Pending, note: Note, network: Network | None = None) -> None:
    for remedy in ready_remedies(note, network):
        label, key = capital(remedy.words), f"{pending.key}.{note}.{remedy.words}"
        st.button(plain(label), key=key, on_click=pending.mend, args=(remedy,))


def ready_remedies(note: Note, network: Network | None) -> Iterator[Remedy]:
    """Its remedies that one click can apply."""
    yield from (
        each for each in note.remedies if is_about_reading(each) and ASK not in each.keywords.values()
    )
    if network is not None and note.kind == "default-taken":
        role = str(note.facts["role"])
        kind: Kind = "nodes" if role in ROLES["nodes"] else "links"
        for name in spare_columns(network, kind, role)[:_MOST_COLUMNS_OFFERED]:
            yield column_remedy(f"use “{shorten(name, 24)}”", {role: name})


def ask_which_reading(pending: Pending, question: Note) -> None:
    with st.container(border=True, gap="xsmall"):
        st.markdown(f"**{plain(''.join(map(str, question.parts)))} Which is meant?**")
        with st.container(horizontal=True):
            _offer(pending, question)


def _ask(pending: Pending, contents: Contents, doubt: Doubt) -> None:
    is_of_columns = doubt.role != "distances"
    answers = {each: shorten(each) if is_of_columns else _ANSWERS[each] for each in doubt.candidates}
    if is_of_columns:
        answers[NONE] = "None of these" if answers else "Do without this column"
    with st.container(border=True, gap="xsmall"):
        st.markdown(f"**{plain(doubt.question)}{' Which is meant?' if doubt.candidates else ''}**")
        with st.container(horizontal=True):
            for answer, label in answers.items():
                key = f"{pending.key}.{doubt.kind}.{doubt.role}.{doubt.question}.{answer}"
                st.button(plain(label), key=key, on_click=pending.answer, args=(contents, doubt, answer))

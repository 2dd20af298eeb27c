"""The first rows of each table, with the role of each column above it."""

from collections.abc import Sequence
from functools import partial
from html import escape

import streamlit as st

from ui.network.intake import Pending
from ui.widgets.show import plain

from countermove.network.model import SITE, Network
from countermove.network.roles import NOMINATION, ROLES, title
from countermove.reading import Contents, Sheet
from countermove.reading.inference.choices import with_nomination, with_role
from countermove.reading.inference.surveys import is_nominated
from countermove.text import count, shorten

Roles = tuple[str, ...]

_ROWS, _MOST_COLUMNS, _COLUMNS_IN_VIEW = 3, 60, 5
_TURNED = {"source": "target", "target": "source"}
_ALWAYS = ("source", "target", "id", "label")
_BOTH: dict[Roles, str] = {
    ("latitude", "longitude"): "Latitude, longitude",
    ("x", "y"): "x, y",
    ("leader_cost", "follower_cost"): "Cost to both",
    ("positive_threshold", "negative_threshold"): "Threshold for both",
}


def show_tables(pending: Pending, contents: Contents, network: Network | None, wanted: Sequence[str]) -> None:
    """The `wanted` roles come first in each list."""
    is_two_sided = network is not None and network.travel.direct and network.kinds is not None
    has_sites = network is not None and network.kinds is not None and bool((network.kinds & SITE).any())
    names = {"source": "Customer", "target": "Site"} if is_two_sided else {}
    headings = {
        "links": "Distances" if network is not None and network.travel.direct else "Links",
        "nodes": "Customers" if has_sites else "People or places",
        "sites": "Sites",
    }
    for at, sheet in enumerate(contents.sheets):
        if (sheet.header == ("id",) and not sheet.is_table) or (at == 0 and is_nominated(contents)):
            continue
        columns = pending.choices.setdefault(f"{pending.key}.{at}.{sheet.header}", _columns_shown(sheet))
        more = f", {count(len(sheet.header), 'column')}: scroll for more" * (len(columns) > _COLUMNS_IN_VIEW)
        rows = count(len(sheet.grid), "row")
        heading = (
            "Further values" if sheet.adds_values else "Survey" if sheet.nominations else headings[sheet.kind]
        )
        st.markdown(f"**{heading}** in {plain(shorten(sheet.file, 50))}: {rows}{more}")
        with st.container(horizontal=True, wrap=False, gap="xsmall", key=f"roles-{at}"):
            for column in columns:
                with st.container(width=150 if len(columns) < _COLUMNS_IN_VIEW else 122, gap=None):
                    _choose_role(pending, contents, at, column, wanted, names)
                    _show_cells(sheet, column)


def _columns_shown(sheet: Sheet) -> list[int]:
    """As in the file, unless that would hide one that matters. They then keep their places."""
    busy = {
        *sheet.roles.values(),
        *sheet.nominations[:_MOST_COLUMNS],
        *(column for rivals in sheet.rivals.values() for column in rivals),
    }
    filled = [at for at in range(min(len(sheet.header), _MOST_COLUMNS)) if sheet.grid.cells[:, at].any()]
    columns = sorted({*filled, *busy})
    return sorted(columns, key=lambda at: at not in busy and len(columns) > _COLUMNS_IN_VIEW)


def _choose_role(
    pending: Pending, contents: Contents, at: int, column: int, wanted: Sequence[str], names: dict[str, str]
) -> None:
    sheet = contents.sheets[at]
    turn = _TURNED if pending.reading.reverse else {}
    held = tuple(role for role in ROLES[sheet.kind] if sheet.roles.get(role) == column)
    options: list[Roles] = [(role,) for role in ROLES[sheet.kind]]
    if sheet.kind == "nodes" and (contents.links is None or is_nominated(contents)):
        held += (NOMINATION,) * (column in sheet.nominations)
        options.append((NOMINATION,))
    options += [pair for pair in _BOTH if set(pair) <= set(ROLES[sheet.kind])]
    options.sort(key=lambda roles: roles[0] not in (*_ALWAYS, *wanted))

    def name(role: str) -> str:
        return names.get(turn.get(role, role)) or title(turn.get(role, role))

    titles = {roles: _BOTH.get(roles) or ", ".join(map(name, roles)) for roles in (*options, held) if roles}
    pending.pick(
        f"Role of {plain(sheet.names[column])} in table {at + 1}",
        {(): "Not used", **titles},
        held,
        partial(_assign, pending, contents, at, column, held),
        label_visibility="collapsed",
    )


def _assign(pending: Pending, contents: Contents, at: int, column: int, old: Roles, new: Roles) -> None:
    for role in (*(each for each in old if each not in new), *new):
        if role == NOMINATION:
            contents = with_nomination(contents, at, column, role in new)
        else:
            contents = with_role(contents, at, role, column if role in new else None)
    pending.set_roles(contents)


def _show_cells(sheet: Sheet, column: int) -> None:
    name, *cells = (
        escape(shorten(text, 60)) or "&nbsp;"
        for text in (sheet.names[column], *sheet.grid.texts(sheet.grid.cells[:_ROWS, column]))
    )
    state = "used" if column in (*sheet.roles.values(), *sheet.nominations) else "unused"
    body = "".join(f"<div>{cell}</div>" for cell in cells)
    st.html(f'<div class="cells {state}"><div title="{name}"><b>{name}</b></div>{body}</div>')

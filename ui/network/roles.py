"""The preview of one sheet: its first rows, and which column plays which role."""

from dataclasses import replace

import pandas as pd
import streamlit as st

from core.network.names import named_roles
from core.network.readers import Contents, Sheet
from core.network.roles import ROLES, meaning, title
from core.text import count, shorten
from ui.show import plain

_USUAL = ("source", "target", "weight", "probability", "length", "id", "label", "x", "y", "demand")
_MOST_COLUMNS = 60
_PER_ROW = 5


def choose_kind(contents: Contents, key: str) -> Contents:
    """A lone table may have been taken for links when it lists nodes, or the reverse."""
    sheets = [sheet for sheet in (contents.links, *contents.nodes) if sheet]
    if len(sheets) > 1 or not sheets[0].is_table:
        return contents
    sheet, kinds = sheets[0], {"links": "A link", "nodes": "A node or point"}
    kind = st.radio(
        "Each row is",
        list(kinds),
        index=list(kinds).index(sheet.kind),
        format_func=kinds.__getitem__,
        horizontal=True,
        key=f"{key}.kind",
    )
    if kind == sheet.kind:
        return contents
    if kind == "nodes":
        nodes = replace(sheet, kind="nodes", roles=named_roles(sheet.header, "nodes") or {"id": 0})
        return replace(contents, format="Node table", links=None, nodes=(nodes,))
    roles = dict(zip(("source", "target"), range(len(sheet.header)), strict=False))
    links = replace(sheet, kind="links", roles=roles | named_roles(sheet.header, "links"))
    return replace(contents, format="Link list", links=links, nodes=())


def choose_roles(sheet: Sheet, key: str) -> Sheet:
    if sheet.header == ("id",) and not sheet.is_table:
        return sheet
    st.markdown(f"**{sheet.kind.capitalize()}:** {count(len(sheet.grid), 'row')} in {plain(sheet.file)}")
    filled = [at for at in range(min(len(sheet.header), _MOST_COLUMNS)) if sheet.grid.cells[:, at].any()]
    columns = sorted({*filled, *sheet.roles.values()})
    names = {column: shorten(sheet.header[column], 30) for column in columns}
    if len(set(names.values())) < len(names):
        names = {column: f"{name} ({column + 1})" for column, name in names.items()}
    usual = [role for role in ROLES[sheet.kind] if role in (*_USUAL, *sheet.roles, *sheet.rivals)]
    if sheet.roles.keys() >= {"latitude", "longitude"}:
        usual = [role for role in usual if role in sheet.roles or role not in ("x", "y")]
    usual = [role for role in usual if not role.startswith("position") and role != "direction"]

    def pick(roles: list[str]) -> dict[str, int | None]:
        options, chosen = [None, *columns], {}
        for at, role in enumerate(roles):
            if at % _PER_ROW == 0:
                places = st.columns(_PER_ROW)
            chosen[role] = places[at % _PER_ROW].selectbox(
                title(role),
                options,
                options.index(sheet.roles.get(role)),
                format_func=lambda column: "–" if column is None else names[column],
                help=plain(meaning(role)),
                key=f"{key}.{sheet.kind}.{role}",
            )
        return chosen

    chosen = pick(usual)
    rows = [sheet.grid.texts(row) for row in sheet.grid.cells[:4, columns]]
    st.dataframe(pd.DataFrame(rows, columns=list(names.values())), hide_index=True, row_height=26)
    with st.expander(f"More columns of the {sheet.kind}"):
        chosen |= pick([role for role in ROLES[sheet.kind] if role not in usual])
    roles = {role: column for role, column in chosen.items() if column is not None}
    changed = (role for role, column in chosen.items() if column != sheet.roles.get(role))
    rivals = {role: columns for role, columns in sheet.rivals.items() if role not in roles}
    return replace(sheet, roles=roles, rivals=rivals, chosen=(*sheet.chosen, *changed))

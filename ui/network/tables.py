"""The Tables tab: nodes and links as rows to edit, in step with the canvas."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
import streamlit as st

from ui.network.fill import show_fill
from ui.network.history import history
from ui.widgets.binding import choice
from ui.widgets.show import plain

from countermove.arrays import Ints
from countermove.network import LINK_COLUMNS, NODE_COLUMNS, Network, editing
from countermove.network.roles import Kind, meaning, title

MOST_ROWS = 2000
_HEIGHT = 430
_USUAL: dict[Kind, tuple[str, ...]] = {"nodes": ("demand",), "links": ("weight", "probability", "length")}


@dataclass
class _Editor:
    """A table reports all its edits since it was filled, so they are applied to the network of that time.

    It is filled anew only when something else changes the network, and so keeps its place while in use.
    """

    kind: Kind
    key: str
    base: Network
    rows: Ints
    columns: list[str]
    view: object
    # What the edits so far have made of `base`; None once one was refused.
    result: Network | None


def show_editable_tables(network: Network) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        wanted = st.text_input(
            "Find",
            placeholder="Find by name or id",
            label_visibility="collapsed",
            width=220,
            **choice("network.find", ""),
        )
        every = st.toggle("All columns", **choice("network.all_columns", False))
        st.space("stretch")
        show_fill(network)
    view = (wanted.strip().casefold(), every)
    left, right = st.columns([max(3, 2 + len(network.node_values)), 5] if not every else 2)
    with left:
        _show_table(network, "nodes", view)
    with right:
        _show_table(network, "links", view)
    st.caption(
        "Double-click a cell to change it, or paste from a spreadsheet. Add a row at the bottom; "
        "tick rows and press Delete to remove them. A link to a new name adds that node."
    )


def _show_table(network: Network, kind: Kind, view: tuple[str, bool]) -> None:
    slot = f"network.table.{kind}"
    editor: _Editor | None = st.session_state.get(slot)
    if (
        not editor
        or editor.result is not network
        or editor.view != view
        or editor.key not in st.session_state
    ):
        given = network.node_values if kind == "nodes" else network.link_values
        names = NODE_COLUMNS if kind == "nodes" else LINK_COLUMNS
        columns = [name for name in names if view[1] or name in given or name in _USUAL[kind]]
        serial = st.session_state["network.tables"] = st.session_state.get("network.tables", 0) + 1
        rows = _matching(network, kind, view[0])[:MOST_ROWS]
        editor = st.session_state[slot] = _Editor(
            kind, f"{slot}.{serial}", network, rows, columns, view, network
        )

    total, listed = (
        (each.node_count if kind == "nodes" else each.link_count) for each in (network, editor.base)
    )
    part = (
        f", of which {len(editor.rows):,} are listed. Use Find for others"
        if len(editor.rows) < listed
        else ""
    )
    st.markdown(f"**{kind.capitalize()}:** {total:,}{part}")
    texts = _texts(editor)
    given = editor.base.node_values if kind == "nodes" else editor.base.link_values
    blank = np.full(len(editor.rows), np.nan)
    frame = pd.DataFrame(
        {name: pd.Series(cells, dtype="str") for name, cells in texts.items()}
        | {name: given[name][editor.rows] if name in given else blank for name in editor.columns}
    )
    config = {name: st.column_config.TextColumn(title(name), required=kind == "links") for name in texts}
    config |= {
        name: st.column_config.NumberColumn(title(name), help=plain(meaning(name)), format="plain")
        for name in editor.columns
    }
    st.data_editor(
        frame,
        key=editor.key,
        column_config=config,
        num_rows="dynamic",
        hide_index=True,
        height=_HEIGHT,
        row_height=30,
        placeholder="",
        on_change=_apply,
        args=(editor,),
    )


def _matching(network: Network, kind: Kind, wanted: str) -> Ints:
    if not wanted:
        return np.arange(network.node_count if kind == "nodes" else network.link_count)
    names = [
        (node.casefold(), label.casefold()) for node, label in zip(network.ids, network.labels, strict=True)
    ]
    found = np.array([wanted in pair for pair in names], bool)
    if not found.any():
        found = np.array([wanted in node or wanted in label for node, label in names], bool)
    return np.flatnonzero(found if kind == "nodes" else found[network.sources] | found[network.targets])


def _names(network: Network) -> Mapping[str, str]:
    """From what the link table calls each node to its id: its name, if all names differ."""
    by_label = dict(zip(network.labels, network.ids, strict=True))
    return (
        by_label if len(by_label) == network.node_count else dict(zip(network.ids, network.ids, strict=True))
    )


def _texts(editor: _Editor) -> dict[str, list[str]]:
    network, rows = editor.base, editor.rows
    if editor.kind == "nodes":
        return {"id": list(network.ids_of(rows)), "label": [network.labels[row] for row in rows]}
    names = list(_names(network))
    ends = {"source": network.sources, "target": network.targets}
    return {end: [names[node] for node in nodes[rows]] for end, nodes in ends.items()}


def _apply(editor: _Editor) -> None:
    steps = history()
    # An edit to a table that the network has left behind must not bring the old network back.
    if steps.network is editor.result:
        steps.edit(lambda _: _edited(editor, st.session_state[editor.key]))
        editor.result = None if steps.refusal else steps.network


def _edited(editor: _Editor, edits: Mapping[str, Any]) -> Network:
    network, rows = editor.base, editor.rows.tolist()
    deleted = [rows[row] for row in edits["deleted_rows"]]
    changes = {
        rows[int(row)]: cells for row, cells in edits["edited_rows"].items() if rows[int(row)] not in deleted
    }
    if editor.kind == "nodes":
        network = editing.remove_nodes(editing.change_nodes(network, changes), deleted)
        return editing.add_nodes(network, edits["added_rows"])

    names = _names(network)

    def with_ids(row: editing.Row) -> editing.Row:
        ends = {end: (row[end] or "").strip() for end in ("source", "target") if end in row}
        return {**row, **{end: names.get(name, name) for end, name in ends.items()}}

    places = np.delete(np.arange(network.link_count), deleted)
    moved = {int(np.searchsorted(places, link)): with_ids(row) for link, row in changes.items()}
    network = editing.change_links(editing.remove_links(network, deleted), moved)
    added = [with_ids(row) for row in edits["added_rows"] if row.get("source") and row.get("target")]
    return editing.add_links(network, added)

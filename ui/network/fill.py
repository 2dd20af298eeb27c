"""Filling a whole column at once."""

from typing import Any

import numpy as np
import streamlit as st

from ui.network.history import history
from ui.widgets.binding import choice

from countermove.network import LINK_COLUMNS, NODE_COLUMNS, Network, filling
from countermove.network.placing import DRAWING_WIDTH, coordinate_names
from countermove.network.roles import title

_CONSTANT, _RANDOM, _BLANK = "One value", "Random values", "Blanks"
_IN_DEGREE, _DISTANCE = "1 / in-degree", "Length from coordinates"
_COLUMNS = [f"links.{name}" for name in LINK_COLUMNS] + [f"nodes.{name}" for name in NODE_COLUMNS]


def show_fill(network: Network) -> None:
    with st.popover("Fill a column"), st.container(width=340):
        chosen = st.selectbox(
            "Column",
            _COLUMNS,
            format_func=lambda each: f"{each[:5].capitalize()}: {title(each[6:])}",
            **choice("network.fill.column", _COLUMNS[0], _COLUMNS),
        )
        kind: Any
        kind, column = chosen.split(".")
        ways = [_CONSTANT, _RANDOM, *((_IN_DEGREE, _DISTANCE) if kind == "links" else ()), _BLANK]
        way = st.selectbox("With", ways, **choice("network.fill.way", _CONSTANT, ways))
        _show_settings(network, way, is_share=column == "probability")
        if way != _BLANK:
            st.checkbox("Only where blank", **choice("network.fill.blanks", False))

        def apply() -> None:
            is_placing = column in ("x", "y", "latitude", "longitude")
            history().edit(lambda old: _filled(old, kind, column, way), new_picture=is_placing)

        st.button("Fill", type="primary", width="stretch", on_click=apply)


def _key(name: str, is_share: bool) -> str:
    # Probabilities have settings of their own, which lie between 0 and 1.
    return f"network.fill.{'share.' if is_share else ''}{name}"


def _show_settings(network: Network, way: str, is_share: bool) -> None:
    def ask(place: Any, label: str, name: str, default: float) -> None:
        place.number_input(
            label, step=0.05 if is_share else 1.0, format="%g", **choice(_key(name, is_share), default)
        )

    if way == _CONSTANT:
        ask(st, "Value", "value", 0.1 if is_share else 1.0)
    elif way == _RANDOM:
        low, high, seed = st.columns(3)
        ask(low, "Lowest", "low", 0.0 if is_share else 1.0)
        ask(high, "Highest", "high", 0.3 if is_share else 5.0)
        seed.number_input("Random seed", 0, step=1, **choice("network.fill.seed", 0))
        st.checkbox("Whole numbers", **choice(_key("whole", is_share), not is_share))
    elif way == _IN_DEGREE:
        split = (
            "" if network.directed else " Each link becomes two one-way links, as its ends differ in this."
        )
        st.caption(f"The links into each node get equal shares that add up to 1.{split}")
    elif way == _DISTANCE:
        names = coordinate_names(network)
        st.caption(
            f"The nodes have no coordinates, so the drawing is measured, as {DRAWING_WIDTH:g} units across."
            if names is None
            else "The straight line between the ends" + (", in kilometres." if "latitude" in names else ".")
        )


def _filled(network: Network, kind: Any, column: str, way: str) -> Network:
    def setting(name: str) -> Any:
        return st.session_state[_key(name, column == "probability")]

    if way == _BLANK:
        return filling.fill(network, kind, column, None)
    size = network.link_count if kind == "links" else network.node_count
    if way == _CONSTANT:
        values = np.full(size, setting("value"), float)
    elif way == _RANDOM:
        seed = st.session_state["network.fill.seed"]
        values = filling.random_values(size, setting("low"), setting("high"), setting("whole"), seed)
    elif way == _IN_DEGREE:
        network = filling.both_ways(network)
        values = filling.inverse_in_degrees(network)
    else:
        values = filling.lengths_from_coordinates(network)
    return filling.fill(network, kind, column, values, st.session_state["network.fill.blanks"])

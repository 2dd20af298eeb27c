"""Which part of a large network is drawn. The canvas and the explorer show the same."""

import streamlit as st

from ui.network.history import History, history
from ui.widgets.binding import choice
from ui.widgets.show import plain

from countermove.figures.explore import is_too_large, part_to_draw
from countermove.figures.network import Scene
from countermove.network import Network
from countermove.text import shorten

_CENTRE = "network.centre"


def centre_of(network: Network, steps: History) -> int | None:
    wanted = str(steps.space.choices.get(_CENTRE, "")).strip()
    if not wanted or not is_too_large(network):
        return None
    if wanted in network.index:
        return network.index[wanted]
    wanted = wanted.casefold()
    return next((node for node, label in enumerate(network.labels) if label.casefold() == wanted), None)


def scene_in_focus(network: Network, steps: History) -> Scene:
    added = network.indices_of(node for node in steps.added if node in network.index)
    return part_to_draw(network, centre_of(network, steps), added)


def show_focus(scene: Scene) -> None:
    """Say what is left out, and offer another part."""
    if not scene.left_out:
        return
    with st.container(horizontal=True, vertical_alignment="center"):
        said = st.empty()
        wanted = ""
        if is_too_large(scene.network):
            wanted = st.text_input(
                "Look around a node",
                placeholder="Look around a node: name or id",
                label_visibility="collapsed",
                width=250,
                **choice(_CENTRE, ""),
            ).strip()
        is_unknown = wanted and centre_of(scene.network, history()) is None
        said.caption(
            plain((f'No node is called "{shorten(wanted)}". ' if is_unknown else "") + scene.left_out)
        )

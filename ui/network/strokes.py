"""Applying the edits that the canvas sends."""

from functools import partial
from typing import Any

import numpy as np
import streamlit as st

from ui.network.focus import scene_in_focus
from ui.network.history import History, history

from countermove.errors import InputError
from countermove.network import Network, editing, placing
from countermove.network.numbers import read_number
from countermove.text import shorten

CANVAS = "network.canvas"


def caught_up() -> History:
    """The history, after any edits not yet applied. The canvas resends each until it hears that it was."""
    steps, sent = history(), st.session_state.get(CANVAS, {}).get("edits")
    with steps.lock:
        for edit in sent["edits"] if sent else ():
            if edit["number"] <= steps.applied.get(sent["editor"], 0):
                continue
            steps.applied[sent["editor"]] = edit["number"]
            if edit["kind"] == "undo":
                steps.undo()
            elif edit["kind"] == "redo":
                steps.redo()
            else:
                steps.edit(partial(_edited, edit=edit, steps=steps))
    return steps


def _edited(network: Network, edit: dict[str, Any], steps: History) -> Network:
    kind = edit["kind"]
    nodes = network.indices_of(edit.get("nodes", ())).tolist()
    links = [editing.find_link(network, *ends) for ends in edit.get("links", ())]
    if kind == "set":
        row = {edit["column"]: edit["text"] if edit["column"] == "label" else _number(edit["text"])}
        if nodes:
            return editing.change_nodes(network, dict.fromkeys(nodes, row))
        return editing.change_links(network, dict.fromkeys(links, row))
    network = placing.pinned(network, np.flatnonzero(scene_in_focus(network, steps).shown))
    if kind == "move":
        return editing.move_nodes(network, nodes, np.array(edit["points"], float))
    if kind == "delete":
        return editing.remove_nodes(editing.remove_links(network, links), nodes)
    if "point" in edit:
        steps.added.append(edit["id"])
        network = editing.add_nodes(network, [{"id": edit["id"]}], np.array([edit["point"]], float))
    if "source" in edit:
        network = editing.add_links(network, [{"source": edit["source"], "target": edit["id"]}])
    return network


def _number(text: str) -> float | None:
    values = (read_number(text.strip(), mark) for mark in ".,")
    value = next((each for each in values if each is not None), None)
    if value is None and text.strip():
        raise InputError(f'"{shorten(text)}" is not a number. Type one, or leave the box empty.')
    return value

"""Ties widgets to the workspace: `st.toggle("Labels", **choice("network.labels", True))`."""

from collections.abc import Callable
from typing import Any

import streamlit as st

from ui.session.workspace import workspace
from ui.streamlit_internals import is_fragment_run


def mirror(key: str, value: Any, store: Callable[[Any], None], scale: object = None) -> dict[str, Any]:
    """Widget arguments that show `value` and pass the user's changes to `store`. Sliders have a `scale`."""
    accounted_for = st.session_state.setdefault("mirrored", {})
    just_moved = st.session_state.setdefault("just_moved", {})
    # What a widget showed before the program itself last changed it.
    replaced = st.session_state.setdefault("replaced", {})

    def take_change() -> None:
        replaced.pop(key, None)
        changed = st.session_state[key]
        store(changed)
        accounted_for[key] = changed

    def on_change() -> None:
        # A progress panel's poll also sends every widget's value, which may be from before ours arrived.
        if not is_fragment_run():
            take_change()
            just_moved[key] = (scale, st.session_state[key])
        elif key in replaced and st.session_state[key] == replaced[key]:
            st.session_state[key] = accounted_for[key]

    if key in st.session_state and st.session_state[key] != accounted_for.get(key, st.session_state[key]):
        # The change came with a poll, or a quick second click ended the run that held its callback.
        take_change()
        st.rerun()
    # Sent on every run: a widget that the browser mounts afresh, as when a slider's range changes,
    # would otherwise fall back to its default and report that as the user's choice. The exception is a
    # slider that has just been moved, which the echo would pull back from under the user's next move.
    if just_moved.pop(key, None) != (scale, value) or scale is None:
        st.session_state[key] = value
    if accounted_for.get(key, value) != value:
        replaced[key] = accounted_for[key]
    accounted_for[key] = value
    return {"key": key, "on_change": on_change}


def choice(name: str, default: Any, allowed: Any = None) -> dict[str, Any]:
    """Widget arguments for a choice that is not a solver setting, falling back if it is not `allowed`."""
    choices = workspace().choices
    value = choices.get(name, default)
    if isinstance(value, tuple) and isinstance(default, list):
        # A scenario file does not tell the two apart.
        value = list(value)
    if allowed is not None and value not in allowed:
        value = default
    return mirror(name, value, lambda chosen: choices.update({name: chosen}))

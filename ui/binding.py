"""Ties widgets to the workspace: `st.slider("Budget", 0, 10, **form.bind("budget"))`."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any, Generic

import streamlit as st
from streamlit.runtime.scriptrunner import get_script_run_ctx

from core.solving.problem import Settings
from ui.workspace import workspace

# What the controls call each setting, by "page.field", for saying what has changed.
LABELS: dict[str, str] = {}


def mirror(key: str, value: Any, store: Callable[[Any], None], scale: object = None) -> dict[str, Any]:
    """Widget arguments that show `value` and pass the user's changes to `store`. Sliders have a `scale`."""
    accounted_for = st.session_state.setdefault("mirrored", {})
    just_moved = st.session_state.setdefault("just_moved", {})

    def take_change() -> None:
        changed = st.session_state[key]
        store(changed)
        accounted_for[key] = changed

    def on_change() -> None:
        # A progress panel's poll also sends every widget's value, which may be from before ours arrived.
        context = get_script_run_ctx()
        if context is None or not context.fragment_ids_this_run:
            take_change()
            just_moved[key] = (scale, st.session_state[key])

    if key in st.session_state and st.session_state[key] != accounted_for.get(key, st.session_state[key]):
        # The change came with a poll, or a quick second click ended the run that held its callback.
        take_change()
        st.rerun()
    # Sent on every run: a widget that the browser mounts afresh, as when a slider's range changes,
    # would otherwise fall back to its default and report that as the user's choice. The exception is a
    # slider that has just been moved, which the echo would pull back from under the user's next move.
    if just_moved.pop(key, None) != (scale, value) or scale is None:
        st.session_state[key] = value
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


class Form(Generic[Settings]):
    """One page's settings."""

    def __init__(self, page: str, defaults: Settings) -> None:
        self._page = page
        workspace().settings.setdefault(page, defaults)

    @property
    def settings(self) -> Settings:
        return workspace().settings[self._page]

    def update(self, **changes: Any) -> None:
        workspace().settings[self._page] = replace(self.settings, **changes)

    def bind(
        self,
        field: str,
        show: Callable[[Any], Any] = lambda v: v,
        read: Callable[[Any], Any] = lambda v: v,
        scale: object = None,
    ) -> dict[str, Any]:
        """Widget arguments for one setting, converted by `show` and `read` if their types differ."""
        value = show(getattr(self.settings, field))
        return mirror(f"{self._page}.{field}", value, lambda new: self.update(**{field: read(new)}), scale)

    def slider(
        self, label: str, field: str, low: float, high: float, step: float = 1, **options: Any
    ) -> None:
        """A slider of the type of `step`. Its range grows to take in the present value."""
        LABELS[f"{self._page}.{field}"], kind = label, type(step)
        value = getattr(self.settings, field)
        low, high = min(low, value), max(high, value, low + step)
        options.setdefault("format", "%d" if kind is int else "%g")
        binding = self.bind(field, kind, scale=(low, high, step))
        st.slider(label, kind(low), kind(high), step=step, **options, **binding)

    def number(
        self, label: str, field: str, low: float | None = None, step: float = 1, **options: Any
    ) -> None:
        """A number box of the type of `step`."""
        LABELS[f"{self._page}.{field}"], kind = label, type(step)
        value = getattr(self.settings, field)
        if value is not None and low is not None:
            low = kind(min(low, value))
        options.setdefault("format", "%d" if kind is int else "%g")
        binding = self.bind(field, lambda each: None if each is None else kind(each))
        st.number_input(label, low, step=step, **options, **binding)

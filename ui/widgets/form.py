"""One page's settings, and the ordinary control that follows from each one's declaration."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import Any, Generic

import streamlit as st

from ui.session.workspace import workspace
from ui.widgets.binding import mirror
from ui.widgets.show import plain

from countermove.network import Network
from countermove.solving import Problem
from countermove.solving.chosen import Chosen
from countermove.solving.problem import Settings
from countermove.solving.settings import Setting, Slider
from countermove.text import id_list, number_list, shorten


class Form(Generic[Settings]):
    def __init__(self, problem: Problem[Settings, Any], network: Network) -> None:
        self.problem, self.network = problem, network
        self.page, self.declared = problem.name, problem.declared

    @property
    def settings(self) -> Settings:
        return workspace().settings[self.page]

    def update(self, **changes: Any) -> None:
        """Make these the visitor's own choices."""
        space = workspace()
        space.chosen[self.page] = self._chosen.choosing(self.problem, self.network, changes)
        for name, value in changes.items():
            space.settings[self.page] = self.declared[name].put(self.settings, value)

    def fit(self, *names: str) -> None:
        """Leave these to be fitted to the network, as when a switch has just brought them into play."""
        space = workspace()
        chosen = space.chosen[self.page] = self._chosen.reopening(self.problem, self.network, names)
        fitted = chosen.settings_on(self.problem, self.network)
        for each in map(self.declared.__getitem__, names):
            space.settings[self.page] = each.put(self.settings, each.of(fitted))

    @property
    def _chosen(self) -> Chosen:
        return workspace().chosen.get(self.page, Chosen())

    def fold_key(self, fold: str) -> str:
        """The key of a folded part of the sidebar."""
        return f"{self.page}.fold.{fold}"

    def is_open(self, fold: str) -> bool:
        return not fold or bool(st.session_state.get(self.fold_key(fold)))

    def open_fold(self, fold: str) -> None:
        st.session_state[self.fold_key(fold)] = True

    def bind(
        self,
        name: str,
        show: Callable[[Any], Any] = lambda v: v,
        store: Callable[[Any], None] | None = None,
        scale: object = None,
        **words: str,
    ) -> dict[str, Any]:
        """Widget arguments for one setting, its label and help among them unless `words` has others."""
        setting = self.declared[name]
        store = store or (lambda new: self.update(**{name: new}))
        binding = mirror(f"{self.page}.{name}", show(setting.of(self.settings)), store, scale)
        return {"label": setting.label, "help": setting.about or None, **words, **binding}

    def control(self, name: str, slider: Slider | None = None) -> None:
        """The ordinary control. `slider` is for a range that the declaration cannot know."""
        setting = self.declared[name]
        if setting.choices:
            self.select(name, setting.choices)
        elif setting.kind is bool:
            st.toggle(**self.bind(name))
        elif setting.kind not in (int, float):
            self._text(setting)
        elif setting.is_money(self.network):
            self._money(replace(setting, slider=slider or setting.slider))
        elif slider or setting.slider:
            self._slider(replace(setting, slider=slider or setting.slider))
        else:
            self._number(setting)

    def select(self, name: str, offered: Iterable[str], **binding: Any) -> None:
        """A list of some of a setting's choices."""
        titles = dict(self.declared[name].choices or {})
        st.selectbox(options=list(offered), format_func=titles.__getitem__, **self.bind(name, **binding))

    def _money(self, setting: Setting) -> None:
        """A box, since no slider stops at every sum, and beneath it the slider if there is one."""
        value, (currency, _) = (
            float(setting.of(self.settings) or 0),
            setting.unit(self.network, self.settings),
        )
        label = f"{setting.label}, {plain(currency)}" if currency else setting.label
        step = 10.0 ** (int(f"{value or 1:e}".split("e")[1]) - (f"{value:e}" < "3"))
        typed = mirror(
            f"{self.page}.{setting.name}.typed", value, lambda new: self.update(**{setting.name: new})
        )
        with st.container(gap=None):
            st.number_input(
                label, min(0.0, value), step=step, format="%.12g", help=setting.about or None, **typed
            )
            if setting.slider:
                self._slider(setting, label_visibility="collapsed")

    def _slider(self, setting: Setting, **words: str) -> None:
        """Its range grows to take in the present value."""
        ends, kind, value = setting.slider, setting.kind, setting.of(self.settings)
        assert ends is not None
        low, high, step = ends(self.network, self.settings) if callable(ends) else ends
        low, high = min(low, value), max(high, value, low + step)
        style = "percent" if setting.percent else "%d" if kind is int else "%g"
        style = "localized" if setting.is_money(self.network) and step >= 1 else style
        binding = self.bind(setting.name, kind, None, (low, high, step), **words)
        st.slider(min_value=kind(low), max_value=kind(high), step=kind(step), format=style, **binding)

    def _number(self, setting: Setting) -> None:
        kind, value = setting.kind, setting.of(self.settings)
        options: dict[str, Any] = {"step": kind(setting.step), "format": "%d" if kind is int else "%g"}
        for end, limit, widen in (("min_value", setting.least, min), ("max_value", setting.most, max)):
            if limit is not None:
                options[end] = kind(limit if value is None else widen(limit, value))
        if setting.default is None:
            options |= {"value": None, "placeholder": setting.blank}
        unit, stretch = setting.unit(self.network, self.settings)

        def show(given: Any) -> Any:
            if given is None:
                return None
            return kind(given) if stretch == 1 else float(f"{given * stretch:.12g}")

        def store(typed: Any) -> None:
            self.update(**{setting.name: typed if typed is None or stretch == 1 else typed / stretch})

        label = f"{setting.label}, {plain(shorten(unit, 16))}" if unit else setting.label
        st.number_input(**options, **self.bind(setting.name, show, store, label=label))

    def _text(self, setting: Setting) -> None:
        refusal = f"{self.page}.{setting.name}.unreadable"
        readers: dict[Any, Callable[[str], Any]] = {tuple[float, ...]: number_list, tuple[str, ...]: id_list}

        def show(value: Any) -> str:
            if not isinstance(value, tuple):
                return value or ""
            return ", ".join(each if isinstance(each, str) else f"{each:.10g}" for each in value)

        def store(text: str) -> None:
            try:
                self.update(**{setting.name: readers.get(setting.kind, str)(text)})
            except ValueError:
                st.session_state[refusal] = True

        st.text_input(**self.bind(setting.name, show, store))
        if st.session_state.pop(refusal, False):
            st.error("Those are not all numbers, so the earlier ones stay. Type them like 1, 5, 2.5.")

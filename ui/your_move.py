"""Your move: the visitor clicks nodes, and is scored against the solver."""

from collections.abc import Callable, Sequence

import plotly.graph_objects as go
import streamlit as st

from core.network import Network
from core.text import number, percent, shorten
from figures.story import KeyFigure
from ui.binding import mirror
from ui.show import plain, show_figure, show_key_figures
from ui.workspace import workspace

Picks = tuple[str, ...]
_MOST_LISTED = 2000


def clickable(figure: go.Figure, key: str, on_click: Callable[[str], None]) -> None:
    """Show a figure, and pass the `customdata` of a clicked point to `on_click`."""
    # A chart remembers its selection and ignores the same click twice, so each click gets a new chart.
    clicks = st.session_state.get(f"{key}.clicks", 0)
    widget = f"{key}.board.{clicks}"

    def clicked() -> None:
        st.session_state[f"{key}.clicks"] = clicks + 1
        for point in st.session_state[widget].selection.points:
            data = point.get("customdata")
            if data is not None:
                on_click(str(data[0] if isinstance(data, list) else data))
                return

    show_figure(figure, widget, on_select=clicked, selection_mode="points")


class Picker:
    """Nodes chosen by clicking a picture or from a list.

    `refuse(picks)` says why a choice is not allowed, or returns "". Earlier picks that are no longer
    allowed are set aside, latest first.
    """

    def __init__(
        self, key: str, network: Network, options: Sequence[str], refuse: Callable[[Picks], str]
    ) -> None:
        self._key, self._network, self._options, self._refuse = key, network, options, refuse
        self._allowed = set(options)
        self.picks: Picks = tuple(node for node in workspace().choices.get(key, ()) if node in self._allowed)
        while self.picks and refuse(self.picks):
            self.picks = self.picks[:-1]

    def choose(self, picks: Sequence[str]) -> None:
        if reason := self._refuse(tuple(picks)):
            st.session_state[f"{self._key}.refused"] = reason
        else:
            workspace().choices[self._key] = tuple(picks)

    def toggle(self, node: str) -> None:
        if node in self.picks:
            self.choose([each for each in self.picks if each != node])
        elif node in self._allowed:
            self.choose([*self.picks, node])
        else:
            st.session_state[f"{self._key}.refused"] = "That one cannot be chosen. Pick another."

    def show_list(self, label: str) -> None:
        network, options = self._network, list(self._options)
        if len(options) > _MOST_LISTED:
            options.sort(key=lambda node: -network.degrees[network.index[node]])
            options = list(dict.fromkeys([*self.picks, *options[:_MOST_LISTED]]))

        def name(node: str) -> str:
            text = shorten(network.labels[network.index[node]])
            return text if names_differ else f"{text} ({node})"

        names_differ = len({shorten(label) for label in network.labels_of(options)}) == len(options)
        binding = mirror(f"{self._key}.list", list(self.picks), self.choose)
        st.multiselect(
            label, options, format_func=name, placeholder="Click in the picture, or type", **binding
        )
        if reason := st.session_state.pop(f"{self._key}.refused", None):
            st.warning(plain(reason))

    def show_board(self, figure: go.Figure) -> None:
        clickable(figure, self._key, self.toggle)


def show_score(measure: str, yours: float, best: float, *, higher_wins: bool, proved: bool = True) -> None:
    """The visitor's result beside the solver's, with a verdict. `proved` says the solver's is optimal."""
    behind = best - yours if higher_wins else yours - best
    target = "the optimum" if proved else "the solver's best"
    show_key_figures(
        [KeyFigure(f"{measure}: your move", number(yours)), KeyFigure(target.capitalize(), number(best))]
    )
    if abs(behind) <= 1e-6 * max(1.0, abs(best)):
        st.success(f"You matched {target}.")
    elif behind < 0:
        st.success(f"You beat {target} by {number(-behind)}.")
    else:
        share = f" ({percent(behind / abs(best), 1)})" if best else ""
        st.info(f"You are {number(behind)}{share} away from {target}.")

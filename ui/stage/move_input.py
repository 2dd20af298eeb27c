"""Making a move on a board. Nothing here knows the answer, or scores the move."""

import math
from functools import partial
from itertools import islice

import streamlit as st

from ui.session.workspace import workspace
from ui.widgets.binding import mirror
from ui.widgets.player import show_figure
from ui.widgets.show import plain, remembered

from countermove.figures.moves import Amounts, Move, Picks, Rule
from countermove.figures.replay import Picture, replay_of
from countermove.text import number, shorten

_MOST_LISTED = 2000
_MOST_BOXES = 60
# A few amounts with a range of so many steps or fewer get sliders.
_MOST_SLIDERS, _MOST_STOPS = 3, 200


class MoveInput:
    """A move in the making, kept among the visitor's choices. Only moves that the rule allows get in."""

    def __init__(self, key: str, rule: Rule) -> None:
        self._key, self._rule = key, rule

    @property
    def move(self) -> Move:
        return self._rule.kept(workspace().choices.get(self._key, ()))

    @property
    def has_moved(self) -> bool:
        """Before that, `move` is only where the rule starts."""
        return self._key in workspace().choices

    def make(self, move: Move) -> None:
        if reason := self._rule.refusal(move):
            st.session_state[f"{self._key}.refused"] = reason
        else:
            workspace().choices[self._key] = move

    @property
    def is_finished(self) -> bool:
        """Whether it is complete, or its maker has said that it is."""
        is_declared = workspace().choices.get(f"{self._key}.finished") == self.move
        return self.has_moved and (is_declared or self._rule.is_complete(self.move))

    def finish(self, move: Move) -> None:
        self.make(move)
        workspace().choices[f"{self._key}.finished"] = self.move

    def clear(self) -> None:
        for key in (self._key, f"{self._key}.finished"):
            workspace().choices.pop(key, None)

    def keep_to(self, board: str) -> None:
        """Drop a move that was made on another board, whose nodes or variables may have the same names."""
        choices, key = workspace().choices, f"{self._key}.board"
        if choices.get(key, board) != board:
            self.clear()
        choices[key] = board

    def show_controls(self) -> None:
        rule = self._rule
        if isinstance(rule, Picks):
            self._show_list(rule)
        elif isinstance(rule, Amounts):
            self._show_amounts(rule)
        else:
            st.caption(f"You have placed {rule.standing(self.move)}.")
        with st.container(key=f"news-refusal-{self._key}"):
            if reason := st.session_state.pop(f"{self._key}.refused", None):
                st.warning(plain(reason))

    def show_board(self, picture: Picture, marked: bool = True) -> None:
        """The picture to click, `marked` with the move unless it shows that already."""
        rule, picture = self._rule, remembered(replay_of, picture)
        if marked:
            picture = remembered(rule.shown_on, picture, self.move)
        elif isinstance(rule, Picks):
            picture = remembered(rule.with_unseen, picture, self.move)
        is_typed = isinstance(rule, Amounts) and not rule.stops
        click = None if is_typed else lambda point: self.make(rule.clicked(self.move, point))
        show_figure(picture, self._key, click, anywhere=not isinstance(rule, Picks), fills=True)

    def _show_list(self, rule: Picks) -> None:
        free = (each for each in rule.names if each not in rule.barred)
        move = self.move
        names = {each: shorten(rule.names[each]) for each in (*islice(free, _MOST_LISTED), *move)}
        if len(set(names.values())) < len(names):
            names = {each: f"{name} ({each})" for each, name in names.items()}
        if rule.costs is not None and len({rule.costs[each] for each in names}) > 1:
            names = {each: f"{name}: {number(rule.costs[each])}" for each, name in names.items()}
        st.multiselect(
            plain(f"You have {rule.standing(move)}"),
            list(names),
            format_func=names.__getitem__,
            placeholder="Click in the picture, or type",
            select_all=False,
            **mirror(f"{self._key}.list", list(move), lambda picks: self.make(tuple(picks))),
        )

    def _show_amounts(self, rule: Amounts) -> None:
        def store(name: str, value: float) -> None:
            self.make(tuple((dict(self.move) | {name: value}).items()))

        def store_tick(name: str, ticked: bool) -> None:
            store(name, float(ticked))

        values, few = dict(self.move), len(rule.amounts) <= _MOST_SLIDERS
        with st.container(horizontal=True, height="content" if len(values) <= 4 else 170, border=False):
            for place, each in enumerate(rule.amounts[:_MOST_BOXES]):
                key, value, keep = f"{self._key}.{place}", values[each.name], partial(store, each.name)
                if each.whole and (each.low, each.high) == (0, 1):
                    tick = mirror(f"{key}.yes", bool(value), partial(store_tick, each.name))
                    st.checkbox(plain(shorten(each.name)), **tick)
                elif (
                    few
                    and math.isfinite(each.high - each.low)
                    and 0 < each.high - each.low <= _MOST_STOPS * each.step
                ):
                    ends = (float(each.low), float(each.high))
                    binding = mirror(key, value, keep, scale=ends)
                    st.slider(plain(shorten(each.name)), *ends, step=float(each.step), format="%g", **binding)
                else:
                    label, binding = plain(shorten(each.name, 14)), mirror(key, value, keep)
                    st.number_input(label, step=float(each.step), format="%g", width=125, **binding)
        if len(values) > _MOST_BOXES:
            st.caption(f"Only the first {_MOST_BOXES} of {len(values):,} variables can be changed here.")

"""The shape of every problem's page: controls, then the stage, then tabs."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Generic

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from ui.network.choice import choose_network
from ui.network.preview import preview_first
from ui.session.options import collect_option
from ui.session.workspace import workspace
from ui.stage.details import Panels, show_details
from ui.stage.editing import seed_boxes
from ui.stage.holding import collect_study, show_holding
from ui.stage.layout import Extras, show_stage
from ui.stage.model_panel import show_model
from ui.stage.options import show_options
from ui.stage.sharing import follow_link
from ui.stage.solving import solve
from ui.stage.tabs import DETAILS, HOLDING, OPTIONS, tab_key
from ui.stage.views import MOVE, view_on_show
from ui.widgets.form import Form
from ui.widgets.show import explained, show_tables

from countermove.figures.catalogue import ENTRIES
from countermove.figures.story import View, has_answer
from countermove.network import Network
from countermove.solving import EXPERT, Solved
from countermove.solving.problem import Settings
from countermove.solving.result import Decision


class ProblemPage(Generic[Settings, Decision]):
    """Making one puts the title and the choice of network in the sidebar."""

    def __init__(self, view: View[Settings, Decision]) -> None:
        problem = view.problem
        self.view, self.problem, self.name = view, problem, problem.name
        entry, space = ENTRIES[self.name], workspace()
        space.page = self.name
        follow_link(problem)
        with st.sidebar:
            st.header(entry.title, help=entry.question, anchor=False)
            self.network = choose_network(problem) if problem.samples else Network()
        space.fit(problem, self.network)
        preview_first(problem, self.network)
        self.form = Form(problem, self.network)
        self._folds = {"": st.sidebar.container()}
        self._is_earlier = False

    def fold(self, title: str = "") -> DeltaGenerator:
        """A folded part of the sidebar, or with no title the part that is always open."""
        if title not in self._folds:
            self._folds[title] = st.sidebar.expander(title, key=self.form.fold_key(title), on_change="rerun")
        return self._folds[title]

    def shows(self, title: str) -> bool:
        """Whether a fold is open. The browser would build a closed one's controls before the picture."""
        self.fold(title)
        return self.form.is_open(title)

    def controls(self, **special: Callable[[], object] | None) -> None:
        """A control for each setting that has an effect: the ordinary one, the page's own, or None."""
        # The Proof view has the choice of method.
        special = {**seed_boxes(self.form), **special, "method": None}
        for setting in sorted(self.form.declared.values(), key=lambda each: each.fold == EXPERT):
            draw = special.get(setting.name, partial(self.form.control, setting.name))
            if draw and setting.when(self.network, self.form.settings) and self.shows(setting.fold):
                with self.fold(setting.fold):
                    draw()

    def stage(self, extras: Extras | None = None) -> Solved[Settings, Decision] | None:
        """Solve if need be, then show the latest result's sentence and its Answer, Proof or Your move.

        That result may be for earlier settings, and is then marked: use its own network and settings.
        """
        with st.container(key="notices"):
            state = solve(self.view, self.form)
        self._is_earlier = not state.current or state.running is not None
        show_stage(self.view, self.form, state, extras or Extras())
        return state.solved if state.solved and has_answer(state.solved.result) else None

    def tabs(
        self,
        solved: Solved[Settings, Decision] | None,
        panels: Mapping[str, Callable[[Solved[Settings, Decision]], object]],
    ) -> None:
        """The tables, the page's own `panels` and the model share one tab. Only the open tab is drawn."""
        space, page = workspace(), self.name
        collect_option(page)
        collect_study(self.view, solved)
        # They would give the answer away to someone who is playing.
        if solved is None or view_on_show(page) == MOVE:
            return
        details: Panels = {
            "Tables": lambda solved: show_tables(self.view.tables(solved), page),
            **panels,
            "Model": partial(show_model, self.view),
        }
        tabs = {
            OPTIONS: partial(show_options, self.view),
            HOLDING: partial(show_holding, self.view),
            DETAILS: partial(show_details, page, details),
        }
        if space.presenting:
            # Only what has been prepared is shown to a room.
            prepared = {OPTIONS: space.options.get(page), HOLDING: space.studies_on(page)}
            if not (tabs := {title: tabs[title] for title, kept in prepared.items() if kept}):
                return
        with st.container():
            if self._is_earlier:
                st.markdown(":orange[**These tabs, and their downloads, are for the earlier result.**]")
        with st.container(key="tabs"):
            first = DETAILS if DETAILS in tabs else None
            opened = st.tabs(list(tabs), default=first, key=tab_key(page), on_change="rerun")
        for tab, panel in zip(opened, tabs.values(), strict=True):
            if tab.open:
                with tab, explained():
                    panel(solved)

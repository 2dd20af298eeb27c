"""The shape of every problem's page: controls, then the solve, then the answer, then tabs."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from typing import Generic

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from core import ROOT
from core.errors import InputError
from core.network import Network
from core.solving import EXPERT, Result, Solved
from core.solving.problem import Settings
from core.solving.result import Decision
from figures.catalogue import ENTRIES
from figures.story import View, has_answer
from ui import tasks
from ui.answer import show_answer
from ui.form import Form
from ui.model_panel import show_model
from ui.network_choice import choose_network
from ui.sharing import follow_link
from ui.show import explained, plain, show_tables
from ui.workspace import workspace


class ProblemPage(Generic[Settings, Decision]):
    """Making one puts the title and the choice of network in the sidebar."""

    def __init__(self, view: View[Settings, Decision]) -> None:
        problem = view.problem
        self.view, self.problem, self.name = view, problem, problem.name
        entry, space = ENTRIES[self.name], workspace()
        space.page = self.name
        space.settings.setdefault(self.name, problem.opening.settings)
        follow_link(problem)
        with st.sidebar:
            st.header(entry.title, help=entry.question, anchor=False)
            self.network = choose_network(problem) if problem.samples else Network()
        self.form = Form(problem, self.network)
        self._folds = {"": st.sidebar.container()}
        if space.adapted_to.get(self.name) != self.network.fingerprint:
            space.settings[self.name] = problem.adapt(self.network, self.form.settings)
            space.adapted_to[self.name] = self.network.fingerprint

    def fold(self, title: str = "") -> DeltaGenerator:
        """A folded part of the sidebar, or with no title the part that is always open."""
        if title not in self._folds:
            self._folds[title] = st.sidebar.expander(title)
        return self._folds[title]

    def controls(self, **special: Callable[[], object] | None) -> None:
        """A control for each setting that has an effect: the ordinary one, the page's own, or None."""
        for setting in sorted(self.form.declared.values(), key=lambda each: each.fold == EXPERT):
            draw = special.get(setting.name, partial(self.form.control, setting.name))
            if draw is not None and setting.when(self.network, self.form.settings):
                with self.fold(setting.fold):
                    draw()

    def answer(self, picture: bool = True) -> Solved[Settings, Decision] | None:
        """Solve if need be, then show the sentence, key figures and picture of the latest result.

        That result may be for earlier settings, and is then marked: use its own network and settings.
        """
        with st.container():
            solved, current = self._solve()
            if solved is not None and not current:
                st.warning("The result below is for earlier settings.")
        if solved is None:
            return None
        if workspace().presenting:
            st.html(ROOT / "ui" / "presenting.css")
        show_answer(self.view, solved, picture)
        return solved if has_answer(solved.result) else None

    def tabs(
        self,
        solved: Solved[Settings, Decision] | None,
        panels: Mapping[str, Callable[[Solved[Settings, Decision]], object]],
    ) -> None:
        """The page's own tabs, then Tables and Model. Only the open one is drawn, so others start no work."""
        if solved is None or workspace().presenting:
            return
        panels = {
            **panels,
            "Tables": lambda solved: show_tables(self.view.tables(solved), self.name),
            "Model": lambda solved: show_model(self.view, solved),
        }
        opened = st.tabs(list(panels), key=f"{self.name}.tab", on_change="rerun")
        for tab, panel in zip(opened, panels.values(), strict=True):
            if tab.open:
                with tab, explained():
                    panel(solved)

    def _solve(self) -> tuple[Solved[Settings, Decision] | None, bool]:
        """Start or follow the job. Returns the latest result, and whether it matches the controls."""
        space, problem, key = workspace(), self.problem, f"{self.name}.solve"
        arguments = (self.network, self.form.settings)
        self._collect(key)
        try:
            problem.check(*arguments)
            quick = problem.is_quick(*arguments)
        except InputError as error:
            st.error(plain(str(error)))
            self._follow(key)
            return space.solved.get(self.name), False

        def run() -> None:
            tasks.start(key, problem.run, arguments, self.form.settings.time_limit, long=not quick)

        ticket = space.tickets.get(key)
        asked = ticket is not None and ticket.question == tasks.question_of(problem.run, arguments)
        if not asked and not self._is_current() and quick:
            run()
            asked = True
            self._collect(key)
        ticket, current = space.tickets.get(key), self._is_current()
        running = self._follow(key)
        failed = asked and ticket is not None and bool(ticket.job.report.error)
        if failed and ticket is not None:
            st.error(plain(ticket.job.report.error))
        stopped = current and space.solved[self.name].result.status == "stopped"
        if not (running and asked) and (not current or stopped):
            with st.container(horizontal=True, vertical_alignment="center"):
                st.button("Run again" if stopped or failed else "Run", type="primary", on_click=run)
                if not (stopped or failed):
                    st.markdown("This may take a while. You can watch the bounds, and stop at any time.")
        if current and space.solved[self.name].network is not self.network:
            # Positions and labels may have changed; they do not change the answer.
            space.solved[self.name] = replace(space.solved[self.name], network=self.network)
        return space.solved.get(self.name), current

    def _is_current(self) -> bool:
        solved = workspace().solved.get(self.name)
        return (
            solved is not None
            and solved.settings == self.form.settings
            and solved.network.fingerprint == self.network.fingerprint
        )

    def _collect(self, key: str) -> None:
        """Take a finished job's result. A failed job's ticket stays, so that it is not tried in a loop."""
        space = workspace()
        ticket = space.tickets.get(key)
        if ticket is None or not ticket.job.finished:
            return
        network, settings = ticket.inputs
        result, failed = ticket.job.outcome, bool(ticket.job.report.error)
        if not failed:
            space.tickets.pop(key, None)
            result = result or Result.empty(settings.method, ticket.job.report.seconds)
        if result is not None:
            space.solved[self.name] = Solved(network, settings, result)

    def _follow(self, key: str) -> bool:
        ticket = workspace().tickets.get(key)
        if ticket is None or ticket.job.report.error:
            return False
        _, settings = ticket.inputs
        tasks.watch(key, ticket.job, tasks.live_bounds(key, self.problem.measure(settings)))
        return True

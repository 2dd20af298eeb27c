"""Everything that one visitor has done. Widgets only mirror it, so it survives page switches."""

import hashlib
import secrets
import time
from copy import copy
from dataclasses import dataclass, field, fields
from typing import Any

import streamlit as st

from ui.streamlit_internals import is_any_connected

from countermove.figures.deck_parts import Template
from countermove.figures.drawn import result_in
from countermove.network import Network
from countermove.scenario import OWN, Scenario
from countermove.solving import Problem, Result, Solved
from countermove.solving.chosen import Chosen
from countermove.solving.pool import Job

# A job ends this long after its visitor has left.
ABANDONED_SECONDS = 30.0


def owner_of(secret: str) -> str:
    """What the store and the challenges know a browser by. It does not give the secret away."""
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()


@dataclass(frozen=True)
class StartedJob:
    """A job, with a description of what it was asked and the inputs to show it with."""

    question: object
    job: Job
    inputs: Any = None

    def so_far(self) -> Solved[Any, Any]:
        """Of a page's own solve."""
        _, network, settings = self.inputs
        result = result_in(self.job.outcome) or Result.empty(settings.method, self.job.report.seconds)
        return Solved(network, settings, result)


def solve_key(page: str) -> str:
    """Of a page's own solve, among the jobs."""
    return f"{page}.solve"


@dataclass
class Workspace(Scenario):
    jobs: dict[str, StartedJob] = field(default_factory=dict)
    # By page: the view to open when its run ends; the example being visited.
    next_views: dict[str, str] = field(default_factory=dict)
    visiting: dict[str, object] = field(default_factory=dict)
    presenting: bool = False
    # For slides. It is kept in the store, but not in scenario files, which get passed on.
    template: Template | None = None
    # Work from before a restart that could not be opened: why not, and its scenario file.
    unopened: tuple[str, bytes] | None = None
    secret: str = field(default_factory=lambda: secrets.token_hex(16))
    sessions: tuple[str, ...] = ()
    last_seen: float = field(default_factory=time.monotonic)

    @property
    def owner(self) -> str:
        return owner_of(self.secret)

    def snapshot(self) -> Scenario:
        """What is saved, safe to read while the visitor carries on."""
        parts = {each.name: getattr(self, each.name) for each in fields(Scenario)}
        parts.update({name: copy(part) for name, part in parts.items() if type(part) is dict})
        return Scenario(**parts)

    def use_network(self, network: Network) -> None:
        """Make this the network of every page."""
        self.network = network
        self.sources = dict.fromkeys(self.sources, OWN)

    def fit(self, problem: Problem[Any, Any], network: Network) -> None:
        """Give a page the settings that follow from its choices, if it is new or its network has changed."""
        page = problem.name
        if page in self.settings and page not in self.chosen:
            self.chosen[page] = Chosen().behind(problem, network, self.settings[page])
        chosen = self.chosen.get(page, Chosen())
        if page not in self.settings or not chosen.is_at(network):
            self.settings[page], self.chosen[page] = chosen.settings_on(problem, network), chosen.at(network)

    def become(self, scenario: Scenario) -> None:
        for started in self.jobs.values():
            started.job.stop()
        self.jobs, self.next_views, self.visiting = {}, {}, {}
        for each in fields(Scenario):
            setattr(self, each.name, getattr(scenario, each.name))

    def reset_page(self, page: str) -> None:
        kept = (self.options, self.sweeps, self.variations, self.set_aside)
        for by_page in (self.settings, self.sources, self.solved, self.chosen, *kept):
            by_page.pop(page, None)
        self.choices = {key: value for key, value in self.choices.items() if not key.startswith(f"{page}.")}
        self.presenting = False

    def seconds_away(self) -> float:
        if is_any_connected(self.sessions):
            self.last_seen = time.monotonic()
        return time.monotonic() - self.last_seen

    def is_attended(self) -> bool:
        return self.seconds_away() < ABANDONED_SECONDS

    @property
    def link_count(self) -> int:
        aside = (case.solved for cases in self.set_aside.values() for case in cases if case.solved)
        studied = (study.first for page in self.settings for study in self.studies_on(page))
        results = (*(each for page in self.settings for each in self.results_on(page)), *studied, *aside)
        networks = {self.network, *(each.network for each in results)}
        return sum(network.link_count + network.node_count for network in networks if network is not None)


def workspace() -> Workspace:
    return st.session_state["workspace"]

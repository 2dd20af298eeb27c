"""Everything that one visitor has done. Widgets only mirror it, so it survives page switches."""

import hashlib
import secrets
import time
from copy import copy
from dataclasses import dataclass, field, fields
from typing import Any

import streamlit as st

from ui.streamlit_internals import is_any_connected

from countermove.network import Network
from countermove.scenario import OWN, Scenario
from countermove.solving import Solved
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


@dataclass
class Workspace(Scenario):
    # By page, the fingerprint of the network that its settings suit.
    adapted_to: dict[str, str] = field(default_factory=dict)
    jobs: dict[str, StartedJob] = field(default_factory=dict)
    # By page: the view to open when its run ends; the example being visited; the result set aside for that.
    next_views: dict[str, str] = field(default_factory=dict)
    visiting: dict[str, object] = field(default_factory=dict)
    set_aside: dict[str, Solved[Any, Any] | None] = field(default_factory=dict)
    presenting: bool = False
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

    def become(self, scenario: Scenario) -> None:
        for started in self.jobs.values():
            started.job.stop()
        self.jobs, self.next_views, self.visiting, self.set_aside = {}, {}, {}, {}
        for each in fields(Scenario):
            setattr(self, each.name, getattr(scenario, each.name))
        self.adapted_to = {page: self.network_for(page).fingerprint for page in self.settings}

    def reset_page(self, page: str) -> None:
        for by_page in (self.settings, self.sources, self.solved, self.pinned, self.adapted_to):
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
        results = (*self.solved.values(), *self.pinned.values(), *filter(None, self.set_aside.values()))
        networks = {self.network, *(each.network for each in results)}
        return sum(network.link_count + network.node_count for network in networks if network is not None)


def workspace() -> Workspace:
    return st.session_state["workspace"]

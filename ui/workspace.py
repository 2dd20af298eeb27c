"""Everything that one visitor has done. Widgets only mirror it, so it survives page switches.

The server keeps it under a secret in a cookie, so that it survives a reload too.
"""

import secrets
import threading
import time
from dataclasses import dataclass, field, fields
from typing import Any

import streamlit as st
from streamlit import runtime
from streamlit.runtime.scriptrunner import get_script_run_ctx

from core.network import Network
from core.scenario import OWN, Scenario
from core.solving import Solved
from core.solving.pool import Job

# A job ends this long after its visitor has left.
ABANDONED_SECONDS = 30.0
# The work of visitors who have left is dropped, oldest first, past any of these.
KEPT_SECONDS = 24 * 3600
MOST_KEPT = 200
MOST_KEPT_LINKS = 5_000_000


@dataclass(frozen=True)
class Ticket:
    """A job, with a description of what it was asked and the inputs to show it with."""

    question: object
    job: Job
    inputs: Any = None


@dataclass
class Workspace(Scenario):
    # By page, the fingerprint of the network that its settings suit.
    adapted_to: dict[str, str] = field(default_factory=dict)
    tickets: dict[str, Ticket] = field(default_factory=dict)
    # By page: the view to open when its run ends; the example being visited; the result set aside for that.
    next_views: dict[str, str] = field(default_factory=dict)
    visiting: dict[str, object] = field(default_factory=dict)
    set_aside: dict[str, Solved[Any, Any] | None] = field(default_factory=dict)
    presenting: bool = False
    secret: str = field(default_factory=lambda: secrets.token_hex(16))
    sessions: tuple[str, ...] = ()
    last_seen: float = field(default_factory=time.monotonic)

    def use_network(self, network: Network) -> None:
        """Make this the network of every page."""
        self.network = network
        self.sources = dict.fromkeys(self.sources, OWN)

    def become(self, scenario: Scenario) -> None:
        for ticket in self.tickets.values():
            ticket.job.stop()
        self.tickets, self.next_views, self.visiting, self.set_aside = {}, {}, {}, {}
        for each in fields(Scenario):
            setattr(self, each.name, getattr(scenario, each.name))
        self.adapted_to = {page: self.network_for(page).fingerprint for page in self.settings}

    def reset_page(self, page: str) -> None:
        for by_page in (self.settings, self.sources, self.solved, self.pinned, self.adapted_to):
            by_page.pop(page, None)
        self.choices = {key: value for key, value in self.choices.items() if not key.startswith(f"{page}.")}
        self.presenting = False

    def seconds_away(self) -> float:
        if not runtime.exists() or any(map(runtime.get_instance().is_active_session, self.sessions)):
            self.last_seen = time.monotonic()
        return time.monotonic() - self.last_seen

    def is_attended(self) -> bool:
        return self.seconds_away() < ABANDONED_SECONDS

    @property
    def link_count(self) -> int:
        results = (*self.solved.values(), *self.pinned.values(), *filter(None, self.set_aside.values()))
        networks = {self.network, *(each.network for each in results)}
        return sum(network.link_count + network.node_count for network in networks if network is not None)


class Cloakroom:
    """The workspaces of one server."""

    def __init__(self) -> None:
        self._kept: dict[str, Workspace] = {}
        self._lock = threading.Lock()

    def claim(self, secret: str | None) -> Workspace:
        """The workspace with this secret, else a new one with a secret of our own making."""
        with self._lock:
            space = self._kept.get(secret or "") or Workspace()
            space.last_seen = time.monotonic()
            self._kept[space.secret] = space
            links = 0
            for place, each in enumerate(sorted(self._kept.values(), key=Workspace.seconds_away)):
                links += each.link_count
                full = place >= MOST_KEPT or links > MOST_KEPT_LINKS
                if each.seconds_away() > KEPT_SECONDS or (full and not each.is_attended()):
                    del self._kept[each.secret]
            return space


@st.cache_resource(show_spinner=False)
def _cloakroom() -> Cloakroom:
    return Cloakroom()


def _cookie_name() -> str:
    # Cookies do not tell ports apart.
    return f"countermove-{st.get_option('server.port')}"


def workspace() -> Workspace:
    if "workspace" not in st.session_state:
        space = st.session_state["workspace"] = _cloakroom().claim(st.context.cookies.get(_cookie_name()))
        if context := get_script_run_ctx():
            space.sessions = (*space.sessions[-19:], context.session_id)
    return st.session_state["workspace"]


def remember_visitor() -> None:
    space = workspace()
    space.last_seen = time.monotonic()
    cookie = f"{_cookie_name()}={space.secret}; path=/; SameSite=Strict"
    st.html(f"<script>document.cookie = '{cookie}'</script>", unsafe_allow_javascript=True)

"""Everything that one visitor has done. Widgets only mirror it, so it survives page switches."""

from dataclasses import dataclass, field
from typing import Any

import streamlit as st

from core.network import Network
from core.solving import Solved
from core.solving.pool import Job

OWN = "own"


@dataclass(frozen=True)
class Ticket:
    """A job, with a hashable description of what it was asked and the inputs to show it with."""

    question: object
    job: Job
    inputs: Any = None


@dataclass
class Workspace:
    # The network that the visitor loaded, generated or drew.
    network: Network | None = None
    # By page: OWN or a sample's key; the settings; the network that they suit; the latest result.
    sources: dict[str, str] = field(default_factory=dict)
    settings: dict[str, Any] = field(default_factory=dict)
    adapted_to: dict[str, str] = field(default_factory=dict)
    solved: dict[str, Solved[Any, Any]] = field(default_factory=dict)
    # Choices that change what is shown, not what is solved: JSON values and tuples, by "page.name".
    choices: dict[str, Any] = field(default_factory=dict)
    tickets: dict[str, Ticket] = field(default_factory=dict)

    def use_network(self, network: Network) -> None:
        """Make this the network of every page."""
        self.network = network
        self.sources.clear()


def workspace() -> Workspace:
    if "workspace" not in st.session_state:
        st.session_state["workspace"] = Workspace()
    return st.session_state["workspace"]

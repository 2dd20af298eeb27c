"""The page's network, with undo and redo. The network itself lives in the workspace."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cache
from itertools import accumulate
from threading import RLock
from typing import NamedTuple

import streamlit as st

from ui.session.workspace import Workspace, workspace

from countermove.errors import InputError
from countermove.network import Network
from countermove.notes import Note
from countermove.reading.samples import SAMPLES, load_sample

OPENING_SAMPLE = "karate"
MOST_STEPS = 200
# The nodes and links that the earlier steps may hold together.
MOST_KEPT = 5_000_000


@cache
def credited_sample(key: str) -> Network:
    """A sample whose notes keep its credit through edits and saved scenarios."""
    notes = Note.of("sample", SAMPLES[key].shows), Note.of("credit", f"Credit: {SAMPLES[key].credit}")
    return replace(load_sample(key), notes=notes)


class Step(NamedTuple):
    # None while the visitor has no network of their own.
    network: Network | None
    # Shared by the steps that edit one picture, so that the canvas keeps its zoom among them.
    picture: int


@dataclass
class History:
    """A newer rerun may end this one at any use of `st.session_state`, so no method here makes one."""

    space: Workspace
    present: Step
    past: list[Step] = field(default_factory=list)
    future: list[Step] = field(default_factory=list)
    pictures: int = 0
    # Why the last change was refused, until it has been shown.
    refusal: str = ""
    # By canvas, the number of its last edit that was applied.
    applied: dict[str, int] = field(default_factory=dict)
    # Of a large network: the ids of nodes drawn by hand, which stay in view though they are no hubs.
    added: list[str] = field(default_factory=list)
    # The rerun that is being ended may overlap with the next.
    lock: RLock = field(default_factory=RLock)

    @property
    def network(self) -> Network:
        return self.present.network or credited_sample(OPENING_SAMPLE)

    def start(self, make: Callable[[], Network]) -> None:
        """Put another network in place of this one."""
        self.edit(lambda _: make(), new_picture=True)

    def edit(self, change: Callable[[Network], Network], new_picture: bool = False) -> None:
        """Apply a change as one step. A refused one leaves the network as it is."""
        with self.lock:
            try:
                changed = change(self.network)
            except InputError as error:
                self.refusal = str(error)
                return
            if changed is not self.present.network:
                self.record(changed, new_picture)
                self.space.use_network(changed)

    def record(self, network: Network | None, new_picture: bool) -> None:
        self.past.append(self.present)
        sizes = (each.node_count + each.link_count if each else 0 for each, _ in reversed(self.past))
        affordable = sum(total <= MOST_KEPT for total in accumulate(sizes))
        del self.past[: -max(1, min(affordable, MOST_STEPS))]
        if new_picture:
            self.pictures, self.added = self.pictures + 1, []
        self.present, self.future = Step(network, self.pictures if new_picture else self.present.picture), []

    def undo(self) -> None:
        self._travel(self.past, self.future)

    def redo(self) -> None:
        self._travel(self.future, self.past)

    def _travel(self, towards: list[Step], behind: list[Step]) -> None:
        with self.lock:
            if towards:
                behind.append(self.present)
                self.present = towards.pop()
                if self.present.network is None:
                    self.space.network = None
                else:
                    self.space.use_network(self.present.network)


def history() -> History:
    """In step with the workspace, whose network another page, tab or a scenario may have replaced."""
    space = workspace()
    kept = st.session_state.setdefault("network.history", History(space, Step(space.network, 0)))
    with kept.lock:
        if kept.present.network is not space.network:
            kept.record(space.network, new_picture=True)
    return kept

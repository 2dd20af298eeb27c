"""A state on the map: what was bought, what is down, who is worse off, and the detours."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from countermove.arrays import Bools, Floats, Ints
from countermove.figures.fortification.base_map import (
    CUSTOMER,
    PROTECTED,
    BaseMap,
)
from countermove.figures.fortification.resilience.circles import circle_marks
from countermove.figures.fortification.resilience.road_marks import CUT_ROAD, PROTECTED_ROAD, RoadMarks
from countermove.figures.fortification.words import share_in_words
from countermove.figures.replay import Frame, Replay, Trace
from countermove.figures.siting import candidate_marks
from countermove.figures.style import HIGHLIGHT, LOST, NEUTRAL, OURS, escape, faded
from countermove.network.events import Event
from countermove.network.siting import siting_of
from countermove.problems.fortification.resilience.model import Model
from countermove.problems.fortification.resilience.what_if import State, detours_in, normal_state
from countermove.problems.fortification.settings import ATTACK
from countermove.text import number

OPENED, EXPANDED = "Opened", "Expanded"


class StateMap(BaseMap):
    """Its lists of traces have the same legend for any state.

    Of a large network it draws the busiest roads, and those that are cut, protected or detours in the
    `states`. With `roads`, any road may be cut, even if the model threatens none.
    """

    def __init__(self, model: Model, states: Iterable[State] = (), roads: bool = False) -> None:
        self._model, self._size = model, len(model.assets.sites)
        has_roads = model.threatens_roads or (roads and siting_of(model.network).metric == "links")
        importance = _importance(model, states) if has_roads else None
        super().__init__(
            model.network, model.settings, model.assets.sites, normal_state(model).service, importance
        )
        self._roads = RoadMarks(model, self.scene) if has_roads else None
        self._fate = "Destroyed" if model.settings.threat == ATTACK and not roads else "Down"

    def _fixed_marks(self) -> list[Trace]:
        return [*super()._fixed_marks(), *(self._roads.fixed() if self._roads else ())]

    def still(self, traces: Sequence[Trace], is_half: bool = False) -> Replay:
        ground = self.ground(is_half=is_half)
        return Replay(ground | {"data": [*ground["data"], *traces]})

    def traces(self, state: State, with_risks: bool = False) -> list[Trace]:
        service = state.service
        is_further, is_lost = self._worse_off(service)
        trips = (
            self._roads.traffic(state)
            if self._roads
            else [self._trips(service, ~is_further[service.customers], faded(NEUTRAL, 0.6), 1)]
        )
        is_usual = ~(is_further | is_lost | self._is_beyond(state))
        customers = self._customers(service, is_usual, CUSTOMER, NEUTRAL, "circle")
        lines, marks = self._changes(state, with_risks)
        return [*trips, *lines, customers, *marks]

    def changes(self, state: State, with_risks: bool = False) -> list[Trace]:
        """For a ground that has the customers."""
        lines, marks = self._changes(state, with_risks)
        return [*lines, *marks]

    def circles(self, events: Sequence[Event]) -> list[Trace]:
        return circle_marks(self.scene, events)

    def _is_beyond(self, state: State) -> Bools:
        return np.zeros(len(self._demands), bool) if self._model.settings.within is None else state.beyond > 0

    def _changes(self, state: State, with_risks: bool) -> tuple[list[Trace], list[Trace]]:
        """The lines, and the marks that go over them."""
        model, service = self._model, state.service
        (is_further, is_lost), is_beyond = self._worse_off(service), self._is_beyond(state)
        if self._roads:
            lines, marks = self._roads.changes(state, self._risks_to(state) if with_risks else ())
        else:
            lines, marks = [self._trips(service, is_further[service.customers], faded(LOST, 0.75), 1.4)], []
        is_only_further = is_further & ~(is_lost | is_beyond)
        marks.append(self._customers(service, is_only_further, "Travels further", LOST, "diamond"))
        if (within := model.settings.within) is not None:
            name = f"Beyond {escape(self._wording.distance(within))}"
            marks.append(self._customers(service, is_beyond & ~is_lost, name, HIGHLIGHT, "triangle-up"))
            marks[-1]["marker"]["size"] = np.maximum(marks[-1]["marker"]["size"], 11)
        marks.append(self._unserved(service))
        if model.settings.threat != ATTACK:
            exposed = self._among_sites(self._risks_to(state) if with_risks else ())
            halos = self._risks(self._time_down[: self._size], np.setdiff1d(range(self._size), exposed))
            marks.append(halos | {"name": "Site at risk"})
        return lines, [*marks, *self._site_marks(state)]

    @cached_property
    def _time_down(self) -> Floats:
        """By asset, the share of the time that it is down unless it is protected."""
        model, shares = self._model, np.zeros(self._model.market.costs.shape[1])
        for hit, share in zip(model.hits, model.shares, strict=False):
            shares[list(hit)] += share
        return shares if model.failures is None else model.failures

    def _risks_to(self, state: State) -> set[int]:
        safe = state.plan.protected | self._model.market.layout(state.plan).closed
        return set(np.flatnonzero(self._time_down).tolist()) - safe

    def _among_sites(self, assets: Collection[int]) -> Ints:
        return np.array(sorted(asset for asset in assets if asset < self._size), int)

    def _site_marks(self, state: State) -> list[Trace]:
        model, plan, loads = self._model, state.plan, state.loads
        closed = model.market.layout(plan).closed
        details = [self._about(state, site, loads[site], site in closed) for site in range(self._size)]
        down = state.down - closed
        others = set(range(self._size)) - closed - down - plan.protected
        marks = []
        if model.market.candidates:
            sites = self._among_sites(closed)
            about = [details[site] for site in sites]
            marks.append(candidate_marks(self.scene, self._nodes[sites], "Candidate", about))
            marks.append(self.rings(self._among_sites(plan.opened), OPENED, OURS, "circle-open", 32))
        if model.capacities is not None:
            marks.append(self.rings(np.flatnonzero(state.is_full), "Full", HIGHLIGHT, "square-open", 21))
            marks.append(self.rings(self._among_sites(plan.expanded), EXPANDED, OURS, "diamond-open", 29))
        groups = (self._among_sites(each) for each in (others, plan.protected - down, down))
        return [*marks, *self._sites(next(groups), next(groups), next(groups), self._fate, details)]

    def _about(self, state: State, site: int, load: float, is_closed: bool) -> str:
        market = self._model.market
        lines = [] if is_closed else [f"Serves a demand of {number(load)}"]
        if state.capacities is not None and np.isfinite(state.capacities[site]):
            lines.append(f"Capacity {number(state.capacities[site])}")
        for verb, cost in zip(("open", "protect", "expand"), market.costs[:, site], strict=True):
            if cost < np.inf and not market.is_count:
                lines.append(f"Costs {escape(self._wording.money(cost))} to {verb}")
        if share := self._time_down[site]:
            lines.append(f"Unprotected, it is down {share_in_words(share)} of the time")
        return "<br>".join(lines)


def _importance(model: Model, states: Iterable[State]) -> Floats:
    """By node, the traffic of its busiest road, so that what is drawn hangs together."""
    first, traffic = len(model.assets.sites), normal_state(model).traffic.copy()
    featured = [road for state in states for road in (*state.down, *state.plan.protected, *detours_in(state))]
    traffic[featured] += traffic.max() + 1
    importance = np.zeros(model.network.node_count)
    np.maximum.at(importance, model.assets.end_nodes, traffic[first:, None])
    return np.maximum(importance, siting_of(model.network).demands)


def is_drawn(trace: Trace) -> bool:
    return any(x is not None for x in trace["x"])


def without_idle_legend(frames: Sequence[Frame], kept: Collection[str] = ()) -> list[Frame]:
    """Without the entries that no frame draws anything for, bar those `kept`."""
    used = {trace.get("name") for frame in frames for trace in frame.traces if is_drawn(trace)}
    used.update(kept)
    # A shield or a cross needs explaining once, whether it is on a site or on a road.
    twins = {PROTECTED_ROAD: {PROTECTED}, CUT_ROAD: {"Down", "Destroyed"}}
    hidden = {name for name, others in twins.items() if used & others}

    def pruned(traces: Sequence[Trace]) -> list[Trace]:
        shown = (trace for trace in traces if trace.get("name") in used)
        return [
            trace | {"showlegend": trace["name"] not in hidden} if trace.get("name") in twins else trace
            for trace in shown
        ]

    return [replace(frame, traces=pruned(frame.traces)) for frame in frames]

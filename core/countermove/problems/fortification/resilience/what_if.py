"""Questions about a plan: what it buys, how customers are served with anything down, and the reply to it."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import Any, Literal, NamedTuple

import numpy as np

from countermove.arrays import Bools, Floats, Ints
from countermove.network import Network
from countermove.network.events import Event, Road
from countermove.problems.fortification.evaluation import Defence, Service
from countermove.problems.fortification.resilience.building import model_of
from countermove.problems.fortification.resilience.chance import expected_detours, risks_of
from countermove.problems.fortification.resilience.evaluation import (
    NOTHING,
    attacked_in,
    check_purchases,
    defence_of,
    purchases_of,
    threat_of,
)
from countermove.problems.fortification.resilience.model import Model
from countermove.problems.fortification.resilience.purchases import Purchases
from countermove.problems.fortification.resilience.road_kernels import Tree
from countermove.problems.fortification.settings import ATTACK, BEYOND, CHANCE, Settings
from countermove.problems.fortification.tariff import Tariff, standard_tariff, travel_tariff
from countermove.problems.fortification.transport import Transport
from countermove.solving import Interrupted, Monitor, OnProgress, Stop

VERBS: tuple[Literal["open", "protect", "expand"], ...] = ("open", "protect", "expand")


class Purchase(NamedTuple):
    """`asset` is a number of `Model.assets`."""

    verb: Literal["open", "protect", "expand"]
    asset: int
    label: str
    cost: float


def shopping_list(model: Model, defence: Defence) -> list[Purchase]:
    return [
        Purchase(VERBS[kind], asset, model.assets.label(asset), float(model.market.costs[kind, asset]))
        for kind, asset in purchases_of(model, defence).items()
    ]


@dataclass(frozen=True, eq=False)
class State:
    """The network with a plan bought and some assets down."""

    model: Model
    plan: Purchases
    down: frozenset[int]

    @cached_property
    def _trees(self) -> list[Tree]:
        return self.model.roads.trees_by_site(self._cut) if self._cut else self.model.open_trees

    @property
    def _cut(self) -> list[int]:
        return [asset for asset in self.down if asset >= len(self.model.assets.sites)]

    @cached_property
    def capacities(self) -> Floats | None:
        """With the plan's expansions."""
        limits, sites = self.model.capacities, np.arange(len(self.model.assets.sites))
        return None if limits is None else limits[np.isin(sites, list(self.plan.expanded)).astype(int), sites]

    @cached_property
    def service(self) -> Service:
        """The trips at their true length. Unserved demand has the site after the last, and infinity."""
        model, size = self.model, len(self.model.assets.sites)
        distances = model.roads.distances(self._trees) if self._cut else model.distances
        trips = travel_tariff(model.settings).trips(distances)
        absent = {asset for asset in self.down if asset < size} | model.market.layout(self.plan).closed
        trips[:, list(absent)] = np.inf
        if self.capacities is None:
            customers, amounts = np.arange(len(trips)), model.demands
            sites = np.where(np.isinf(trips).all(axis=1), size, trips.argmin(axis=1))
        else:
            flows = Transport(self._ranked(trips), model.demands, self.capacities).flows_without(()).T
            customers, sites = np.nonzero(flows)
            amounts = flows[customers, sites]
        trips[:, -1] = np.inf
        return Service(customers, sites, amounts, trips[customers, sites])

    def _ranked(self, trips: Floats) -> Floats:
        """Where the aim is the standard, that comes first, then serving all, and only then travel."""
        if self.model.settings.objective != BEYOND:
            return trips
        # More than any chain of moves can save.
        weight = trips.shape[1] * trips.max(where=np.isfinite(trips), initial=0) or 1.0
        ranked = trips + 4 * weight * ~self.model.tariff.allows(trips)
        ranked[:, -1] = 6 * weight
        return ranked

    @property
    def cost(self) -> float:
        """As the solver counts it."""
        return float(self.service.amounts @ self.model.tariff.costs(self.service.distances))

    @property
    def loads(self) -> Floats:
        """The demand that each site serves, and last the demand that goes unserved."""
        return np.bincount(self.service.sites, self.service.amounts, len(self.model.assets.sites) + 1) * 1.0

    @property
    def is_full(self) -> Bools:
        loads = self.loads[:-1]
        return (loads > 0) & (loads >= (np.inf if self.capacities is None else self.capacities * (1 - 1e-9)))

    @property
    def mean_trips(self) -> Floats:
        """For each customer, the mean distance over its demand that is served; NaN if none is."""
        service = self.service
        served = service.amounts * np.isfinite(service.distances)
        totals = np.bincount(service.customers, served * np.nan_to_num(service.distances, posinf=0))
        amounts = np.bincount(service.customers, served)
        return totals / np.where(amounts > 0, amounts, np.nan)

    @property
    def beyond(self) -> Floats:
        """For each customer, its demand that is served from beyond the standard, or not at all."""
        is_far = standard_tariff(self.model.settings).costs(self.service.distances)
        return np.bincount(self.service.customers, self.service.amounts * is_far).astype(float)

    def routes(self) -> list[list[int]]:
        """On roads: for each trip of `service` the nodes that it passes, and none if it is unserved."""
        trips = zip(self.service.customers.tolist(), self.service.sites.tolist(), strict=True)
        route, trees = self.model.roads.route, self._trees
        return [route(trees[site], customer) if site < len(trees) else [] for customer, site in trips]

    @cached_property
    def traffic(self) -> Floats:
        """On roads: the demand that passes each asset. Where it exceeds the normal state's, are detours."""
        flows = np.zeros((len(self._trees) + 1, len(self.model.demands)))
        flows[self.service.sites, self.service.customers] = self.service.amounts
        return self.model.roads.loads_of_flows(self._trees, flows)


def state_of(model: Model, defence: Defence, sites: Iterable[str] = (), roads: Iterable[Road] = ()) -> State:
    """With the defence's own attack down, and these sites and roads even if they are protected."""
    down = model.assets.named(sites, roads).union(attacked_in(model, defence))
    return State(model, purchases_of(model, defence), down)


def normal_state(model: Model, defence: Defence = NOTHING) -> State:
    return _with_nothing_down(model, purchases_of(model, defence))


@lru_cache(maxsize=4)
def _with_nothing_down(model: Model, plan: Purchases) -> State:
    return State(model, plan, frozenset())


def detours_in(state: State) -> Ints:
    """The roads that carry more than they would with nothing down."""
    if not state.down:
        return np.zeros(0, int)
    usual = _with_nothing_down(state.model, state.plan).traffic
    busier = np.flatnonzero(state.traffic > usual + 1e-9 * usual.max())
    return busier[busier >= len(state.model.assets.sites)]


def random_outages(model: Model, count: int, seed: int) -> list[frozenset[int]]:
    """The sites that are down on each of `count` random occasions, unless they are protected."""
    assert model.failures is not None
    draws = np.random.default_rng(seed).random((count, len(model.failures))) < model.failures
    return [frozenset(np.flatnonzero(each).tolist()) for each in draws]


class EventOutcome(NamedTuple):
    event: Event
    with_plan: State
    without: State


def event_outcomes(model: Model, defence: Defence) -> list[EventOutcome]:
    """A state is worked out when it is first asked about."""
    plan = purchases_of(model, defence)
    return [
        EventOutcome(
            event,
            State(model, plan, frozenset(hit) - plan.protected),
            State(model, Purchases(), frozenset(hit)),
        )
        for event, hit in zip(model.settings.events, model.hits, strict=False)
    ]


class Shortfall(NamedTuple):
    """By customer: its demand that goes unserved, and that is beyond the standard if there is one."""

    unserved: Floats
    beyond: Floats | None


def shortfall_in(state: State) -> Shortfall:
    service, has_standard = state.service, state.model.settings.within is not None
    unserved = np.bincount(service.customers, service.amounts * np.isinf(service.distances)).astype(float)
    return Shortfall(unserved, state.beyond if has_standard else None)


def shortfall_under_threat(model: Model, defence: Defence) -> Shortfall | None:
    """After the attack, or on average. None for chance with capacities, which has too many states."""
    settings = model.settings
    if settings.threat == CHANCE:
        return _expected_shortfall(model, purchases_of(model, defence)) if model.capacities is None else None
    if settings.threat == ATTACK:
        return shortfall_in(state_of(model, defence))
    shares = model.shares
    states = [*(each.with_plan for each in event_outcomes(model, defence)), normal_state(model, defence)]
    unserved, beyond = zip(*map(shortfall_in, states), strict=True)
    return Shortfall(
        shares @ np.array(unserved), None if settings.within is None else shares @ np.array(beyond)
    )


def _expected_shortfall(model: Model, plan: Purchases) -> Shortfall:
    def further_than(limit: float) -> Floats:
        system = replace(model, tariff=Tariff(limit, 0.0, 1.0)).system
        return model.demands * (
            system.distances[:, 0] + expected_detours(system, risks_of(model, plan)).sum(axis=1)
        )

    settings = model.settings
    beyond = None if settings.within is None else further_than(standard_tariff(settings).limit)
    return Shortfall(further_than(travel_tariff(settings).limit), beyond)


def single_losses(model: Model, defence: Defence = NOTHING) -> dict[int, float]:
    """By asset, the cost of service if it alone is down, the costliest first. Idle assets are left out."""
    layout, serving = model.market.layout(purchases_of(model, defence)), model.serving
    assets = serving.in_use(layout, ())
    costs = serving.costs_of_one_more(layout, (), assets, lambda: None)
    order = np.argsort(-costs, kind="stable")
    return dict(zip(assets[order].tolist(), costs[order].tolist(), strict=True))


@lru_cache(maxsize=4)
def critical_roads(model: Model) -> dict[int, float]:
    """The `single_losses` of roads, where the model threatens any."""
    losses = single_losses(model) if model.threatens_roads else {}
    return {asset: cost for asset, cost in losses.items() if asset >= len(model.assets.sites)}


def best_reply(
    network: Network,
    settings: Settings,
    defence: Defence,
    *,
    on_progress: OnProgress | None = None,
    stop: Stop | None = None,
) -> Defence:
    """The user's own purchases with the worst attack on them, for `evaluate`. A task for a worker.

    The settings name the facilities.
    """
    model = model_of(network, settings)
    check_purchases(model, plan := purchases_of(model, defence))
    monitor: Monitor[Any] = Monitor(time_limit=settings.time_limit, stop=stop)
    threat, found = threat_of(model, monitor.check), None
    try:
        found = threat.estimate(plan)
        return defence_of(model, plan, threat.prove(plan))
    except Interrupted:
        return defence_of(model, plan, found)

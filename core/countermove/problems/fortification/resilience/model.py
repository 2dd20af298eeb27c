"""The checked instance: what we can buy, what can go wrong, and how customers are served."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from countermove.arrays import Floats, Ints
from countermove.errors import InputError
from countermove.network import Network
from countermove.network.siting import siting_of
from countermove.notes import Note
from countermove.problems.fortification.budget import SiteBudget
from countermove.problems.fortification.resilience.assets import Assets, Down
from countermove.problems.fortification.resilience.purchases import Market
from countermove.problems.fortification.resilience.road_kernels import Tree
from countermove.problems.fortification.resilience.road_serving import (
    NearestByRoad,
    Roads,
    WithinCapacitiesByRoad,
)
from countermove.problems.fortification.resilience.serving import NearestSite, Serving, WithinCapacities
from countermove.problems.fortification.settings import Settings
from countermove.problems.fortification.system import System
from countermove.problems.fortification.tariff import Tariff
from countermove.problems.median.costs import require_finite_cost
from countermove.problems.units import SET_PENALTY
from countermove.text import listing


@dataclass(frozen=True, eq=False)
class Model:
    """The market and the attack budget cover the sites, and the roads too if any can be down."""

    network: Network
    settings: Settings
    assets: Assets
    market: Market
    tariff: Tariff
    # Row 0 as they are, and row 1 expanded. None if nothing has a limit.
    capacities: Floats | None
    attack_budget: SiteBudget
    # By site, the share of the time that it is down. None unless the threat is chance.
    failures: Floats | None
    # What each event takes out.
    hits: tuple[Down, ...]
    notes: tuple[Note, ...]

    @property
    def customers(self) -> Ints:
        return siting_of(self.network).customers

    @cached_property
    def demands(self) -> Floats:
        return siting_of(self.network).demands[self.customers]

    @cached_property
    def shares(self) -> Floats:
        """Of the time: each event's, and last that in which nothing is down."""
        shares = [event.share for event in self.settings.events]
        return np.array([*shares, max(0.0, 1 - sum(shares))])

    @property
    def threatens_roads(self) -> bool:
        return self.market.costs.shape[1] > len(self.assets.sites)

    @cached_property
    def distances(self) -> Floats:
        """A row for each customer and a column for each site, with every road open."""
        blocks = siting_of(self.network).batches(self.assets.sites)
        distances = np.hstack([block.T for _, block in blocks])
        furthest = distances.max(axis=1, where=np.isfinite(distances), initial=self.settings.penalty or 0)
        require_finite_cost(self.demands, furthest)
        return distances

    @cached_property
    def roads(self) -> Roads:
        return Roads(self.assets)

    @cached_property
    def open_trees(self) -> list[Tree]:
        """The routes to each site, with every road open."""
        return self.roads.trees_by_site(())

    @cached_property
    def system(self) -> System:
        """Each customer's sites from the nearest, with what the trips cost, and without capacities."""
        size, tariff = len(self.assets.sites), self.tariff
        nearest = np.argsort(self.distances, axis=1, kind="stable").astype(np.int32)
        distances, last = np.take_along_axis(self.distances, nearest, 1), ((0, 0), (0, 1))
        nearest = np.pad(np.where(tariff.allows(distances), nearest, size), last, constant_values=size)
        trips = np.pad(tariff.costs(distances), last, constant_values=tariff.unserved)
        nothing, ids = SiteBudget.counting(size, 0), self.network.ids_of(self.assets.sites)
        return System(
            self.network,
            self.settings,
            ids,
            nothing,
            nothing,
            None,
            None,
            self.customers,
            self.demands,
            nearest,
            trips,
        )

    @cached_property
    def serving(self) -> Serving:
        distances = self.distances
        if self.capacities is None:
            return (
                NearestByRoad(self.roads, self.tariff) if self.threatens_roads else NearestSite(self.system)
            )
        if self.threatens_roads:
            return WithinCapacitiesByRoad(self.roads, self.tariff, self.demands, self.capacities)
        return WithinCapacities(self.tariff.trips(distances), self.demands, self.capacities)

    def counting_unserved(self) -> "Model":
        """The same, but its cost is the least demand that must go unserved."""
        return replace(self, tariff=Tariff(self.tariff.limit, 0.0, 1.0))

    def unserved_after(self, lost: Down) -> InputError:
        names = listing([self.assets.label(asset) for asset in lost], empty="nothing")
        room = "" if self.capacities is None else " with room for it"
        words = f"With {names} down, some demand cannot reach a site{room}. Add sites, or "
        return InputError(words, SET_PENALTY, ".", kind="unserved")

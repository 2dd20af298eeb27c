"""The checked instance: facilities, customers and who is near whom."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import numpy as np

from countermove.arrays import Floats, Ints
from countermove.errors import InputError
from countermove.network import Network
from countermove.network.siting import siting_of
from countermove.problems.fortification.budget import SiteBudget, Sites
from countermove.problems.fortification.rules import check_room_for_pairs, check_system, cut_off
from countermove.problems.fortification.settings import Settings
from countermove.problems.fortification.tariff import tariff_of
from countermove.problems.fortification.transport import Transport
from countermove.problems.median.costs import require_finite_cost
from countermove.text import shorten


@dataclass(frozen=True, eq=False)
class System:
    """Customers are the nodes with demand.

    Row i of `nearest` lists all the facilities that customer i can ever need, the closest first; of two
    at the same distance, the one listed first in `facilities` leads. It ends with `nobody`, a facility
    that cannot be lost and stands for going unserved, at the distance of the penalty or at infinity.
    The `distances` are what the trips cost, which is 0 or 1 where the aim is a service standard.
    """

    network: Network
    settings: Settings
    facilities: tuple[str, ...]
    protection_budget: SiteBudget
    attack_budget: SiteBudget
    capacities: Floats | None
    failures: Floats | None
    customers: Ints
    demands: Floats
    nearest: Ints
    distances: Floats

    @property
    def size(self) -> int:
        return len(self.facilities)

    @property
    def nobody(self) -> int:
        return self.size

    @property
    def protect(self) -> int:
        """The most facilities that can be protected."""
        return self.protection_budget.most

    @property
    def attack(self) -> int:
        return self.attack_budget.most

    @cached_property
    def transport(self) -> Transport | None:
        """None unless some attack could send a facility more demand than it has room for."""
        if self.capacities is None:
            return None
        within = self.nearest[:, : self.attack + 1]
        loads = np.bincount(within.ravel(), np.repeat(self.demands, within.shape[1]), self.size + 1)
        if (loads[:-1] <= self.capacities).all():
            return None
        trips = np.full((len(self.demands), self.size + 1), np.inf)
        np.put_along_axis(trips, self.nearest, self.distances, axis=1)
        return Transport(trips, self.demands, self.capacities)

    def with_budget(self, budget: float) -> "System":
        """With another count or budget for protection."""
        return replace(self, protection_budget=replace(self.protection_budget, amount=float(budget)))

    def ids_of(self, sites: Iterable[int]) -> tuple[str, ...]:
        return tuple(self.facilities[site] for site in sorted(sites))

    def sites_of(self, ids: Iterable[str]) -> Sites:
        site_of = {facility: site for site, facility in enumerate(self.facilities)}
        try:
            return tuple(site_of[facility] for facility in ids)
        except KeyError as unknown:
            raise InputError(
                f'"{shorten(unknown.args[0])}" is not a facility. Protect and attack facilities only.'
            ) from None


def build_system(network: Network, facilities: Sequence[str], protect: int, attack: int) -> System:
    """The paper's problem, on counts."""
    return named_system(network, Settings(facilities=tuple(facilities), protect=protect, attack=attack))


@lru_cache(maxsize=4)
def named_system(network: Network, settings: Settings) -> System:
    """The instance of settings that name their facilities."""
    facilities, siting = settings.facilities or (), siting_of(network)
    values = check_system(network, replace(settings, facilities=facilities))
    customers, demands, size = siting.customers, siting.demands[siting.customers], len(facilities)
    attack_budget, depth = values.attack_budget, min(values.attack_budget.most + 1, size)
    if values.capacities is not None or values.failures is not None:
        depth = size
        check_room_for_pairs(network, size)
    nearest, distances = _nearest(network, facilities, depth)
    tariff = tariff_of(settings)
    is_near = tariff.allows(distances)
    if settings.must_serve_all:
        is_open = (attack_budget.costs[nearest] * is_near).sum(axis=1) <= attack_budget.limit
        if is_open.any():
            reach = np.where(is_open, is_near.sum(axis=1), size + 1)
            raise cut_off(network, customers[reach.argmin()], attack_budget, int(reach.min()))
    require_finite_cost(demands, distances.max(axis=1, where=is_near, initial=settings.penalty or 0))
    last = (0, 0), (0, 1)
    nearest = np.pad(np.where(is_near, nearest, size), last, constant_values=size)
    distances = np.pad(tariff.costs(distances), last, constant_values=tariff.unserved)
    return System(network, settings, facilities, *values, customers, demands, nearest, distances)


@lru_cache(maxsize=4)
def _nearest(network: Network, facilities: tuple[str, ...], depth: int) -> tuple[Ints, Floats]:
    """Each customer's closest facilities and their distances, found in batches to bound the memory."""
    siting = siting_of(network)
    customers = len(siting.customers)
    nearest: Ints = np.zeros((customers, 0), np.int32)
    distances: Floats = np.zeros((customers, 0))
    for part, block in siting.batches(network.indices_of(facilities), least=depth):
        sites = np.arange(part.start, part.stop, dtype=np.int32)
        nearest = np.hstack([nearest, np.tile(sites, (customers, 1))])
        distances = np.hstack([distances, block.T])
        kept = np.argsort(distances, axis=1, kind="stable")[:, :depth]
        nearest, distances = np.take_along_axis(nearest, kept, 1), np.take_along_axis(distances, kept, 1)
    return nearest, distances

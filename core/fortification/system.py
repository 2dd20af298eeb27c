"""The checked instance: facilities, customers and who is near whom."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy.sparse.csgraph import connected_components

from core.arrays import Floats, Ints
from core.errors import InputError
from core.fortification.settings import Settings
from core.network import Network
from core.network.distances import demands, distances_from, globe_coordinates, length_matrix, metric_of
from core.text import count, shorten

# Costs this close, relatively, count as equal.
TOLERANCE = 1e-9
DISTANCES_AT_ONCE = 1_000_000

# Facilities by their position in `System.facilities`.
Sites = tuple[int, ...]


@dataclass(frozen=True, eq=False)
class System:
    """Customers are the nodes with demand.

    Row i of `nearest` lists customer i's closest facilities, at least `attack` + 1 of them, which is
    all that it can ever need. Of two at the same distance, the one listed first in `facilities` leads.
    """

    network: Network
    facilities: tuple[str, ...]
    protect: int
    attack: int
    customers: Ints
    demands: Floats
    nearest: Ints
    distances: Floats

    @property
    def size(self) -> int:
        return len(self.facilities)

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
    check_system(network, Settings(facilities=tuple(facilities), protect=protect, attack=attack))
    demand = demands(network)
    customers = np.flatnonzero(demand)
    nearest, distances = _nearest(network, tuple(facilities), attack + 1)
    require_finite_cost(demand[customers], distances[customers, -1])
    rows = (demand[customers], nearest[customers], distances[customers])
    return System(network, tuple(facilities), protect, attack, customers, *rows)


def check_system(network: Network, settings: Settings) -> None:
    """Refuse impossible settings, without measuring any distance."""
    settings.check()
    if metric_of(network) == "globe":
        globe_coordinates(network)
    if not demands(network).any():
        raise InputError("Every demand is 0, so there is nobody to serve. Give some node a demand.")
    sites = None
    if settings.facilities is not None:
        sites = network.indices_of(settings.facilities, "facility")
        for facility, times in Counter(settings.facilities).items():
            if times > 1:
                raise InputError(f'The facility "{shorten(facility)}" is repeated. List each one once.')
    _check_counts(settings.facility_count, settings.protect, settings.attack, network.node_count)
    if network.link_count:
        _check_reach(network, sites, settings)


def require_finite_cost(demand: Floats, distances: Floats) -> None:
    with np.errstate(over="ignore"):
        if not demand @ distances < 1e100:
            raise InputError("Demand times distance is too large to compute with. Use larger units.")


def most_attacks(network: Network, facilities: Sequence[str]) -> int:
    """The largest attack that leaves every customer a facility."""
    parts = _parts(network)
    inside = np.bincount(parts[network.indices_of(facilities)], minlength=parts.max() + 1)
    return int(inside[parts[demands(network) > 0]].min()) - 1


def _check_counts(size: int, protect: int, attack: int, nodes: int) -> None:
    facilities = count(size, "facility", "facilities")
    if size < 1:
        raise InputError("There are no facilities. Choose or open at least one.")
    if size > nodes:
        raise InputError(f"Cannot open {facilities} on {count(nodes, 'node')}. Open at most {nodes:,}.")
    if protect + attack > size:
        raise InputError(
            f"Protecting {protect} and attacking {attack} exceeds the {facilities} (q + r > p). "
            "Protect or attack fewer, or add facilities."
        )
    if attack == size:
        raise InputError(
            f"An attack on {attack} of {facilities} leaves none to serve anyone. "
            "Attack fewer, or add facilities."
        )


def _parts(network: Network) -> Ints:
    """For each node, the number of the connected part that it lies in."""
    if not network.link_count:
        return np.zeros(network.node_count, int)
    return connected_components(length_matrix(network), directed=False)[1]


def _check_reach(network: Network, sites: Ints | None, settings: Settings) -> None:
    parts, customers = _parts(network), np.flatnonzero(demands(network))
    reach = np.bincount(parts if sites is None else parts[sites], minlength=parts.max() + 1)
    served = len(np.unique(parts[customers]))
    worst = customers[np.argmin(reach[parts[customers]])]
    within = int(reach[parts[worst]])
    if within > settings.attack and served * (settings.attack + 1) <= settings.facility_count:
        return
    if sites is None:
        cause = f"the network falls into {served:,} separate parts, too many or too small to serve"
    elif within:
        cause = f"it reaches only {count(within, 'facility', 'facilities')}"
    else:
        cause = "no path leads from it to any facility"
    raise InputError(
        f'Customer "{shorten(network.labels[worst])}" {"could be" if settings.attack else "is"} cut off: '
        f"{cause}. Each customer must reach at least {settings.attack + 1}. "
        "Link it to the rest, add facilities there, or set its demand to 0."
    )


@lru_cache(maxsize=4)
def _nearest(network: Network, facilities: tuple[str, ...], depth: int) -> tuple[Ints, Floats]:
    """Each node's closest facilities and their distances, found in batches to bound the memory."""
    origins, nodes = network.indices_of(facilities), network.node_count
    nearest: Ints = np.zeros((nodes, 0), np.int32)
    distances: Floats = np.zeros((nodes, 0))
    batch = max(depth, DISTANCES_AT_ONCE // nodes)
    for first in range(0, len(origins), batch):
        sites = np.arange(first, min(first + batch, len(origins)), dtype=np.int32)
        nearest = np.hstack([nearest, np.tile(sites, (nodes, 1))])
        distances = np.hstack([distances, distances_from(network, origins[sites]).T])
        kept = np.argsort(distances, axis=1, kind="stable")[:, :depth]
        nearest, distances = np.take_along_axis(nearest, kept, 1), np.take_along_axis(distances, kept, 1)
    return nearest, distances

"""The checked instance: facilities, customers and who is near whom."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from core.arrays import Floats, Ints
from core.errors import InputError
from core.fortification.settings import Settings
from core.network import Network
from core.network.siting import siting_of
from core.text import count, shorten

# Costs this close, relatively, count as equal.
TOLERANCE = 1e-9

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
    siting = siting_of(network)
    customers, demands = siting.customers, siting.demands[siting.customers]
    nearest, distances = _nearest(network, tuple(facilities), attack + 1)
    reach = np.isfinite(distances).sum(axis=1)
    if reach.min() <= attack:
        raise _cut_off(network, customers[reach.argmin()], _too_few(int(reach.min())), attack)
    require_finite_cost(demands, distances[:, -1])
    return System(network, tuple(facilities), protect, attack, customers, demands, nearest, distances)


def check_system(network: Network, settings: Settings) -> None:
    """Refuse impossible settings, without measuring any distance."""
    settings.check()
    siting = siting_of(network)
    metric = siting.metric
    if not len(siting.customers):
        raise InputError("Every demand is 0, so there is nobody to serve. Give some node a demand.")
    sites = None
    if settings.facilities is not None:
        sites = siting.sites_named(settings.facilities)
        for facility, times in Counter(settings.facilities).items():
            if times > 1:
                raise InputError(f'The facility "{shorten(facility)}" is repeated. List each one once.')
    _check_counts(settings.facility_count, settings.protect, settings.attack, network)
    if metric == "links" and siting.is_two_way:
        _check_reach(network, sites, settings)


def require_finite_cost(demand: Floats, distances: Floats) -> None:
    with np.errstate(over="ignore"):
        if not demand @ distances < 1e100:
            raise InputError("Demand times distance is too large to compute with. Use larger units.")


def most_attacks(network: Network, facilities: Sequence[str]) -> int:
    """The largest attack that leaves every customer a facility."""
    batches = siting_of(network).batches(network.indices_of(facilities))
    return int(np.sum([np.isfinite(block).sum(axis=0) for _, block in batches], axis=0).min()) - 1


def _check_counts(size: int, protect: int, attack: int, network: Network) -> None:
    siting = siting_of(network)
    facilities = count(size, "facility", "facilities")
    if size < 1:
        raise InputError("There are no facilities. Choose or open at least one.")
    if size > (room := len(siting.sites)):
        places = count(room, "site" if siting.lists_sites else "node")
        raise InputError(f"Cannot open {facilities} on {places}. Open at most {room:,}.")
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


def _check_reach(network: Network, sites: Ints | None, settings: Settings) -> None:
    siting = siting_of(network)
    parts, customers = siting.pieces, siting.customers
    reach = np.bincount(parts[siting.sites if sites is None else sites], minlength=parts.max() + 1)
    served = len(np.unique(parts[customers]))
    worst = customers[np.argmin(reach[parts[customers]])]
    within = int(reach[parts[worst]])
    if within > settings.attack and served * (settings.attack + 1) <= settings.facility_count:
        return
    in_parts = f"the network falls into {served:,} separate parts, too many or too small to serve"
    raise _cut_off(network, worst, in_parts if sites is None else _too_few(within), settings.attack)


def _too_few(within: int) -> str:
    if within:
        return f"it reaches only {count(within, 'facility', 'facilities')}"
    return "no path leads from it to any facility"


def _cut_off(network: Network, customer: int, cause: str, attack: int) -> InputError:
    return InputError(
        f'Customer "{shorten(network.labels[customer])}" {"could be" if attack else "is"} cut off: '
        f"{cause}. Each customer must reach at least {attack + 1}. "
        "Link it to the rest, add facilities there, or set its demand to 0."
    )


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

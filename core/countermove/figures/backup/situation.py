"""Facilities and their customers, before and after a plan: what the words and pictures describe."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np

from countermove.arrays import Bools, Floats, Ints
from countermove.figures.display_unit import DisplayUnit
from countermove.figures.travel import TravelWording, wording_of
from countermove.network import Network
from countermove.problems.backup import Instance, Plan, Settings, build_instance
from countermove.problems.backup.evaluation import expected_travel, trips, two_nearest, values_of
from countermove.solving import Solved
from countermove.text import Names, listing, number, percent, rounded_amount, shorten

Answer = Solved[Settings, Plan]
ITEMS = {"weights": "demand", "lengths": "link", "coordinates": "customer"}
_MOST_TRIPS_COMPARED = 1_000_000


@dataclass(frozen=True, eq=False)
class Service:
    """How an instance's customers are served by its sites, or else by the facilities at the nodes `hosts`.

    A facility is known by its position among them.
    """

    instance: Instance
    hosts: tuple[int, ...]

    @cached_property
    def _rows(self) -> Floats:
        return self.instance.distances(self.hosts) if self.hosts else self.instance.own_distances()

    @cached_property
    def choices(self) -> Ints:
        """Two rows: each customer's nearest facility, and its backup."""
        return np.argsort(self._rows, axis=0, kind="stable")[[0, min(1, len(self._rows) - 1)]]

    @cached_property
    def distances(self) -> Floats:
        """To those two. Where nothing fails there may be no way to a backup."""
        return np.sort(two_nearest(self._rows, self.instance.penalty), axis=0)

    def beyond_reach(self, distances: Floats) -> Bools:
        return distances >= (np.inf if self.instance.penalty is None else self.instance.penalty)

    @property
    def travel(self) -> float:
        """Expected travel."""
        failure = self.instance.failure
        return expected_travel(float(trips(self.distances, failure) @ self.instance.demands), failure)

    @property
    def usual_travel(self) -> float:
        return float(self.distances[0] @ self.instance.demands)

    @cached_property
    def losses(self) -> Floats:
        """By facility, the travel that its failure adds."""
        detours = (self.distances[1] - self.distances[0]) * self.instance.demands
        return np.bincount(self.choices[0], detours, len(self._rows)).astype(float)

    @cached_property
    def loads(self) -> Floats:
        """By facility, the demand that it serves while all work."""
        served = np.where(self.beyond_reach(self.distances[0]), 0, self.instance.demands)
        return np.bincount(self.choices[0], served, len(self._rows)).astype(float)

    @property
    def has_backups(self) -> bool:
        return bool(np.isfinite(self.losses).all() and (len(self._rows) > 1 or self.instance.failure))

    @cached_property
    def names(self) -> list[str]:
        if self.hosts:
            return [shorten(self.instance.network.labels[node], 24, tail=10) for node in self.hosts]
        assert self.instance.sites is not None
        return [f"({number(x)}, {number(y)})" for x, y in self.instance.sites]

    @cached_property
    def places(self) -> dict[int, int]:
        """The first facility at each place, and how many stand there."""
        sites = self.instance.sites
        spots = list(self.hosts) if self.hosts or sites is None else sites.tolist()
        return {spots.index(spot): spots.count(spot) for spot in spots}

    @property
    def labels(self) -> list[str]:
        """Of the places, in full. Beyond a pair, the busiest come first."""
        places = list(self.places)
        if len(self._rows) > 2:
            places.sort(key=lambda facility: -self.loads[facility])
        return [self.full_names[each] + " twice" * (self.places[each] > 1) for each in places]

    @property
    def full_names(self) -> list[str]:
        return [self.instance.network.labels[node] for node in self.hosts] or self.names

    @property
    def in_words(self) -> str:
        return listing(self.labels, most=4)

    @property
    def as_your_pair(self) -> Names:
        """For a headline."""
        return Names(self.labels, "your facilities")


def own_service(instance: Instance) -> Service:
    return Service(instance, () if instance.sites is not None else instance.own_pair)


def served_by(instance: Instance, facilities: Sequence[int]) -> Service:
    return Service(replace(instance, sites=None), tuple(facilities))


def served_by_ids(instance: Instance, facilities: Sequence[str]) -> Service:
    return served_by(instance, instance.network.indices_of(facilities).tolist())


def at_largest_customers(instance: Instance) -> list[int]:
    """The tempting places: a free site at or nearest each of the largest customers. Empty if all tie."""
    demands, sites = instance.demands, instance.candidates
    largest = instance.siting.customers[np.argsort(-demands[instance.siting.customers], kind="stable")]
    if min(len(sites), len(largest)) < instance.count or demands[largest[0]] == demands[largest[-1]]:
        return []
    largest = largest[: instance.count]
    if np.isin(largest, sites).all():
        return largest.tolist()
    if len(sites) * instance.size > _MOST_TRIPS_COMPARED:
        return []
    chosen: list[int] = []
    for trips_to_sites in instance.distances(sites)[:, largest].T:
        chosen.append(next(int(each) for each in sites[np.argsort(trips_to_sites)] if each not in chosen))
    return chosen


def before_and_after(solved: Answer) -> tuple[Service, Service]:
    """The same twice over where the result changes nothing."""
    instance, plan = build_instance(solved.network, solved.settings), solved.result.decision
    before = (
        served_by_ids(instance, plan.places) if plan and instance.goal == "pair" else own_service(instance)
    )
    if plan is None or not (plan.demands or plan.lengths or plan.positions):
        return before, before
    return before, own_service(instance.changed(values_of(instance, plan)))


def place_labels(network: Network, facilities: Sequence[str]) -> list[str]:
    names = dict(zip(facilities, network.labels_of(facilities), strict=True))
    return [name + " twice" * (facilities.count(node) > 1) for node, name in names.items()]


def places_in_words(network: Network, facilities: Sequence[str]) -> str:
    return listing(place_labels(network, facilities), most=4)


def wording_for(solved: Answer) -> TravelWording:
    return wording_of(solved.network, solved.settings)


def display_unit(solved: Answer) -> DisplayUnit:
    """Bounds as the headline has its number: the cost of the changes, or expected travel."""
    wording = wording_for(solved)
    if solved.settings.seeks_cheapest:
        in_full, briefly = (
            partial(wording.money, write=partial(rounded_amount, digits=each)) for each in (4, 3)
        )
        return DisplayUnit("Cost of the changes", write=in_full, write_briefly=briefly)
    return wording.display_unit(f"Expected {wording.noun}", expected_travel(1.0, solved.settings.failure))


def relative(value: float, base: float, decimals: int = 0) -> str:
    """`+12 %`, or the plain difference where the base is nothing."""
    sign = "+" if value >= base * (1 - 1e-9) else "−"
    return sign + (percent(abs(value / base - 1), decimals) if base > 0 else rounded_amount(value))


def chance(failure: float) -> str:
    return f"{number(100 * failure)}\N{NO-BREAK SPACE}%"

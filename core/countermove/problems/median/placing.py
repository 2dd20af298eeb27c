"""From a network's customers and sites to the search, and back to nodes."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np

from countermove.arrays import Floats, Ints
from countermove.errors import InputError
from countermove.network.siting import DISTANCES_AT_ONCE, Siting
from countermove.notes import remedy
from countermove.problems.median.costs import MOST_PAIRS, costs_of, require_finite_cost, shortlist
from countermove.problems.median.prices import CLOSED, OPEN, Lagrangian, Quota
from countermove.problems.median.search import Kind, Search, SearchProgress


@dataclass(frozen=True, eq=False)
class Task:
    """Open `count` facilities among the nodes `sites`. With `failure` above 0, that is three or more.

    `distances` gives a row for each site asked and a column for every node, infinite where there is no way.
    Each piece of the network that has customers gets `least_per_piece`, which must be possible.
    The nodes `kept` are among the `sites`, and have one of the facilities each time that they are named.
    """

    siting: Siting
    sites: Ints
    distances: Callable[[Ints], Floats]
    count: int
    failure: float = 0.0
    least_per_piece: int = 0
    kept: Ints = field(default_factory=lambda: np.zeros(0, int))

    def counts_at(self, sites: Ints, facilities: Ints) -> Ints:
        return np.bincount(np.searchsorted(sites, facilities), minlength=len(sites))

    @cached_property
    def quota(self) -> Quota | None:
        siting = self.siting
        if not self.least_per_piece or not siting.pieces.any():
            return None
        due, pieces = np.unique(siting.pieces[siting.customers]), siting.pieces[self.sites]
        return Quota(np.where(np.isin(pieces, due), np.searchsorted(due, pieces), -1), self.least_per_piece)

    def batches(self, sites: Ints, check: Callable[[], None]) -> Iterator[tuple[slice, Floats]]:
        network = self.siting.network
        size = max(1, DISTANCES_AT_ONCE // (network.node_count + network.link_count))
        for first in range(0, len(sites), size):
            check()
            part = slice(first, first + size)
            yield part, self.distances(sites[part])[:, self.siting.customers]

    def cost(self, facilities: Ints) -> float:
        customers = self.siting.customers
        nearest = np.sort(self.distances(facilities)[:, customers], axis=0)
        trips = nearest[0] + self.failure * nearest[1] if self.failure else nearest[0]
        return float(trips @ self.siting.demands[customers])


class PlacementProgress(NamedTuple):
    """Bounds that hold for all sites, and the facilities that the search was looking at, by node.

    `upper` is infinite while every placement found leaves a customer cut off.
    """

    kind: Kind
    lower: float
    upper: float
    facilities: Ints
    # The sites that must have a facility, and those that still may, in the branch at hand.
    fixed: Ints | None = None
    possible: Ints | None = None


def room_for_sites(siting: Siting) -> int:
    """How many sites the search can hold. Past that it takes a shortlist."""
    return MOST_PAIRS // max(1, len(siting.customers))


def place(
    task: Task,
    check: Callable[[], None],
    tell: Callable[[PlacementProgress], None],
    seed: int,
    most_work: float = math.inf,
) -> bool:
    """Search, passing each better placement to `tell` as "placed". True if the last is proved best.

    The first is passed before the first `check`, so that Stop always finds an answer.
    """
    siting, random, room = task.siting, np.random.default_rng(seed), room_for_sites(task.siting)
    if task.count > room:
        raise InputError(f"A network this large has room to place at most {room:,} facilities. Open fewer.")
    opening = _random_start(task, random)
    best = PlacementProgress("placed", 0.0, task.cost(opening), opening)
    tell(best)
    if (
        best.upper == 0
        or task.count == len(task.kept)
        or task.count >= len(task.sites) * (2 if task.failure else 1)
    ):
        tell(best._replace(kind="finished", lower=best.upper))
        return True

    sites = shortlist(task.sites, opening, room, siting.demands, random)
    is_complete, demand = len(sites) == len(task.sites), siting.demands[siting.customers]
    costs, no_path = costs_of(demand, task.batches(sites, check), len(sites), check, task.failure)
    quota = task.quota and task.quota._replace(pieces=task.quota.pieces[np.searchsorted(task.sites, sites)])
    lagrangian = Lagrangian(costs, task.count, task.failure, no_path, quota, task.counts_at(sites, task.kept))

    def relay(progress: SearchProgress) -> None:
        nonlocal best
        upper = progress.upper if progress.upper < no_path * (task.failure or 1) else math.inf
        if upper >= best.upper if progress.kind == "placed" else not is_complete:
            return
        seen = PlacementProgress(
            progress.kind, progress.lower * is_complete, upper, sites.repeat(progress.opened)
        )
        if progress.kind == "placed":
            best = seen
        elif progress.states is not None:
            states = progress.states[: len(sites)]
            seen = seen._replace(fixed=sites[states == OPEN], possible=sites[states != CLOSED])
        tell(seen)

    search = Search(lagrangian, check, relay, most_work)
    is_exhausted = search.run(task.counts_at(sites, opening))
    if is_complete:
        return is_exhausted
    # Prices found on the shortlist prove a bound for all sites.
    kept = task.counts_at(task.sites, task.kept)
    lower = lagrangian.bound_over(search.prices, demand, task.batches(task.sites, check), kept)
    tell(best._replace(kind="priced", lower=min(max(lower, 0.0), best.upper)))
    return lower >= best.upper * (1 - 1e-7)


def _random_start(task: Task, random: np.random.Generator) -> Ints:
    """Draw each site in proportion to what its customer now pays, starting with those cut off."""
    demand, sites = task.siting.demands, task.sites
    pieces, least = task.quota or (np.full(len(sites), -1), 0)
    kept = np.searchsorted(sites, task.kept)
    # The piece of each of the first facilities after those.
    missing = least - np.bincount(pieces[kept] + 1, minlength=pieces.max() + 2)[1:]
    due = np.repeat(np.arange(pieces.max() + 1), np.maximum(missing, 0))
    if len(kept) and (needed := len(kept) + len(due)) > task.count:
        raise InputError(
            "Beside the facilities that are kept, too few are left for the other parts of the network. ",
            remedy(f"Open {needed:,}", open=needed),
            ", or keep fewer.",
            kind="unserved",
        )
    opened, paid = np.zeros(len(sites), int), np.where(demand > 0, np.inf, 0)
    for turn in range(-len(kept), task.count - len(kept)):
        is_free = pieces == due[turn] if 0 <= turn < len(due) else np.ones(len(sites), bool)
        # Sites are shared only once all are taken.
        is_free &= opened == opened[is_free].min()
        odds = (np.isinf(paid) * demand if np.isinf(paid).any() else paid)[sites] * is_free
        odds = odds if odds.any() else 1.0 * is_free
        site = kept[turn] if turn < 0 else random.choice(len(odds), p=odds / odds.sum())
        opened[site] += 1
        distances = task.distances(sites[[site]])[0]
        require_finite_cost(demand, np.where(np.isfinite(distances), distances, 0))
        paid = np.minimum(paid, demand * np.where(demand > 0, distances, 0))
    return sites.repeat(opened)

"""From a network's customers and sites to the search, and back to nodes."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np

from countermove.arrays import Floats, Ints
from countermove.errors import InputError
from countermove.network.siting import DISTANCES_AT_ONCE, Siting
from countermove.notes import remedy
from countermove.problems.median.costs import MOST_PAIRS, Batches, costs_of, require_finite_cost, shortlist
from countermove.problems.median.groups import Groups
from countermove.problems.median.prices import CLOSED, OPEN, Lagrangian, Quota, bound_over
from countermove.problems.median.search import Kind, Search, SearchProgress

_GROUPS_PER_FACILITY = 30
# In table entries read.
_WORK_ON_GROUPS = 1_000_000_000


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

    def relaxed(
        self, sites: Ints, demand: Floats, batches: Batches, check: Callable[[], None]
    ) -> tuple[Lagrangian, float]:
        """On some of the sites. With it, the cost from which a placement leaves a customer cut off."""
        costs, no_path = costs_of(demand, batches, len(sites), check, self.failure)
        quota = self.quota and self.quota._replace(
            pieces=self.quota.pieces[np.searchsorted(self.sites, sites)]
        )
        kept = self.counts_at(sites, self.kept)
        return Lagrangian(costs, self.count, self.failure, no_path, quota, kept), no_path * (
            self.failure or 1
        )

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

    if len(task.sites) > room:
        return _ShortlistSearch(task, check, tell, best, random).run(most_work)
    sites, demand = task.sites, siting.demands[siting.customers]
    lagrangian, cut_off = task.relaxed(sites, demand, task.batches(sites, check), check)

    def relay(progress: SearchProgress) -> None:
        nonlocal best
        upper = progress.upper if progress.upper < cut_off else math.inf
        if progress.kind == "placed" and upper >= best.upper:
            return
        seen = PlacementProgress(progress.kind, progress.lower, upper, sites.repeat(progress.opened))
        if progress.kind == "placed":
            best = seen
        elif progress.states is not None:
            states = progress.states[: len(sites)]
            seen = seen._replace(fixed=sites[states == OPEN], possible=sites[states != CLOSED])
        tell(seen)

    return Search(lagrangian, check, relay, most_work).run(task.counts_at(sites, opening))


class _ShortlistSearch:
    """For more sites than there is room for. Any prices prove a bound for them all, in one pass.

    Groups of customers give good prices quickly. The customers themselves then refine them, on a shortlist
    that has the sites which earned most.
    """

    def __init__(
        self,
        task: Task,
        check: Callable[[], None],
        tell: Callable[[PlacementProgress], None],
        start: PlacementProgress,
        random: np.random.Generator,
    ) -> None:
        self._task, self._check, self._tell, self._best, self._random = task, check, tell, start, random
        self._demand = task.siting.demands[task.siting.customers]

    def run(self, most_work: float) -> bool:
        task, check, room = self._task, self._check, room_for_sites(self._task.siting)
        sites = self._shortlist(
            max(math.isqrt(MOST_PAIRS) // 4, min(room, _GROUPS_PER_FACILITY * task.count))
        )
        groups = Groups(self._demand, task.batches(sites, check))
        grouped = task.relaxed(sites, groups.demand, groups.batches(task.batches(sites, check)), check)[0]
        prices = groups.prices_of_members(self._search(grouped, sites, min(most_work / 2, _WORK_ON_GROUPS)))
        earnings = self._prove(prices)
        if not self._is_proved:
            sites = self._shortlist(
                room, task.sites[np.argsort(-earnings)[: (room - task.count) // 2]].tolist()
            )
            lagrangian = task.relaxed(sites, self._demand, task.batches(sites, check), check)[0]
            lagrangian.first_prices = prices
            self._prove(self._search(lagrangian, sites, most_work / 2))
        return self._is_proved

    @property
    def _is_proved(self) -> bool:
        return self._best.lower >= self._best.upper * (1 - 1e-7)

    def _shortlist(self, room: int, wanted: Sequence[int] = ()) -> Ints:
        first = np.append(self._best.facilities, np.array(wanted, int))
        return shortlist(self._task.sites, first, room, self._task.siting.demands, self._random)

    def _search(self, lagrangian: Lagrangian, sites: Ints, most_work: float) -> Floats:
        """Gives the best prices. Its own bounds hold only for the shortlist."""

        def relay(progress: SearchProgress) -> None:
            facilities = sites.repeat(progress.opened)
            if progress.kind == "placed" and (cost := self._task.cost(facilities)) < self._best.upper:
                self._best = PlacementProgress("placed", min(self._best.lower, cost), cost, facilities)
                self._tell(self._best)

        search = Search(lagrangian, self._check, relay, most_work)
        search.run(self._task.counts_at(sites, self._best.facilities))
        return search.prices

    def _prove(self, prices: Floats) -> Floats:
        """Gives what each site earns."""
        task, best = self._task, self._best
        batches, kept = task.batches(task.sites, self._check), task.counts_at(task.sites, task.kept)
        lower, earnings = bound_over(prices, self._demand, batches, task.count, task.failure, kept)
        self._best = best._replace(kind="priced", lower=min(max(lower, best.lower), best.upper))
        self._tell(self._best)
        return earnings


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

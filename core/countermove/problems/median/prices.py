"""The Lagrangian relaxation: customers pay a price to be served, and the sites that earn most open.

Nearest + ρ · second nearest is (1 - ρ) · nearest + ρ · (the two nearest). So each customer has a price for
one facility and, if ρ > 0, another for two. What all pay, less what the p best slots earn, is a lower bound.
A slot is a place for one facility: each site has one and, where two may share it, a second.
"""

from fractions import Fraction
from typing import NamedTuple

import numpy as np

from countermove.arrays import Bools, Floats, Ints
from countermove.problems.median.costs import Batches, Costs
from countermove.problems.median.swaps import best_backed_swap, best_swap
from countermove.solving.kernel import kernel

CLOSED, FREE, OPEN = -1, 0, 1
_ROUNDING = 1e-13


class Quota(NamedTuple):
    """Each piece numbered from 0 needs `least` facilities. `pieces` is by site, and -1 where none are due."""

    pieces: Ints
    least: int


class Lagrangian:
    """Opens `count` facilities, which is three or more if `failure` > 0. Slot k is at site k % `size`.

    By site, so many of them are `kept`: they stand already.
    """

    def __init__(
        self,
        costs: Costs,
        count: int,
        failure: float = 0.0,
        no_path: float = np.inf,
        quota: Quota | None = None,
        kept: Ints | None = None,
    ) -> None:
        self.count, self.failure, self._quota = count, failure, quota
        self._costs = self._live = costs
        customers, self.size = costs.sites.shape
        self.kept = np.zeros(self.size, np.int64) if kept is None else kept
        self.slots = self.size * (2 if failure else 1)
        self._pieces = np.resize(quota.pieces if quota else -1, self.slots).astype(np.int64)
        # A customer's price moves in steps of about what it pays in a good placement.
        steps = [self._usual_costs(need, no_path) for need in ((1, 2) if failure else (1,))]
        shares = np.repeat((1 - failure, failure)[: len(steps)], customers)
        self.first_prices = np.concatenate(steps) / 2
        self.scales = np.concatenate(steps) / np.maximum(shares, 1e-100)
        self._shares, self._price_weights = shares, shares * np.repeat((1, 2)[: len(steps)], customers)
        ratio = Fraction(failure).limit_denominator(100)
        is_whole = float(ratio) == failure and all((row == np.rint(row)).all() for row in costs.values)
        # Every placement's cost is a multiple of this.
        self.cost_step = 1 / ratio.denominator if is_whole else 0.0

    def _usual_costs(self, need: int, no_path: float) -> Floats:
        values, place = self._costs.values, min(self.size - 1, max(1, need * self.size // self.count))
        usual = values[:, place].copy()
        for customer in np.flatnonzero(usual >= no_path):
            usual[customer] = values[customer].max(where=values[customer] < no_path, initial=0)
        return np.maximum(usual, 1e-3 * usual.mean() or 1.0)

    def opened(self, is_open: Bools) -> Ints:
        """The number of facilities at each site."""
        return is_open.reshape(-1, self.size).sum(axis=0, dtype=np.int8)

    def slots_of(self, opened: Ints) -> Bools:
        return np.concatenate([opened > taken for taken in range(self.slots // self.size)])

    def best_swap_from(self, opened: Ints) -> tuple[float, float, int, int, int]:
        pieces = self._pieces[: self.size]
        pinned = np.append(self._shortfalls(self.slots_of(opened)) >= 0, False)[pieces]
        if self.failure:
            return best_backed_swap(*self._costs, opened, self.failure, self.kept, pieces, pinned)
        return best_swap(*self._costs, opened > 0, self.kept, pieces, pinned)

    def _shortfalls(self, is_open: Bools) -> Ints:
        """By piece, how far it is below its quota; negative if above."""
        if self._quota is None:
            return np.zeros(0, int)
        return self._quota.least - np.bincount(self._pieces + 1, is_open)[1:].astype(int)

    def can_complete(self, states: Ints) -> bool:
        is_open, may_open = states == OPEN, states != CLOSED
        due = np.maximum(self._shortfalls(is_open), 0).sum()
        return bool(
            is_open.sum() + due <= self.count <= may_open.sum() and (self._shortfalls(may_open) <= 0).all()
        )

    def best_slots(self, earnings: Floats, forced: Bools, free: Ints, wanted: int) -> Bools:
        """The `forced` slots, and the `wanted` of the free that earn most while they meet the quota."""
        is_open, earned = forced.copy(), earnings[free]
        if self._quota is not None:
            order = np.lexsort((-earned, self._pieces[free]))
            pieces = self._pieces[free[order]]
            rank = np.arange(len(order)) - np.searchsorted(pieces, pieces)
            earned[order[rank < np.append(self._shortfalls(forced), 0)[pieces]]] = np.inf
        is_open[free[np.argpartition(-earned, wanted)[:wanted]]] = True
        return is_open

    def order_slots(self, states: Ints) -> None:
        """A site's second slot is used only after its first."""
        if self.failure:
            first, second = states.reshape(2, -1)
            second[first == CLOSED] = CLOSED
            first[second == OPEN] = OPEN

    def forget_closed(self, states: Ints) -> None:
        """Drop the closed sites from the cost table, if they are many. They must stay closed."""
        is_live = states[: self.size] != CLOSED
        if is_live.sum() < 0.7 * self._live.sites.shape[1]:
            self._live = self._live.among(is_live)

    def total_price(self, prices: Floats) -> float:
        return float((self._price_weights * prices).sum())

    def earnings(self, prices: Floats) -> tuple[Floats, int]:
        """What each slot earns, and the number of costs read."""
        customers = len(self._live.sites)
        one, work = earnings_of_sites(*self._live, prices[:customers], self.size)
        if not self.failure:
            return one, work
        two, more = earnings_of_sites(*self._live, prices[customers:], self.size)
        return _by_slot(one, two, self.failure), work + more

    def rounding_error(self, prices: Floats) -> float:
        """How far rounding may have raised a bound. It matters where the numbers are far apart."""
        return _ROUNDING * float(self._price_weights @ np.abs(prices))

    def subgradient(self, prices: Floats, is_open: Bools) -> Floats:
        """Zero if the open slots give each customer just the facilities that it needs."""
        customers = len(self._live.sites)
        one = served(*self._live, prices[:customers], is_open[: self.size].view(np.int8))
        if not self.failure:
            return 1 - one
        two = served(*self._live, prices[customers:], self.opened(is_open))
        return self._price_weights - self._shares * np.concatenate([one, two])


def bound_over(
    prices: Floats, demand: Floats, batches: Batches, count: int, failure: float, kept: Ints
) -> tuple[float, Floats]:
    """The lower bound at any prices for all the sites in `batches`, and what a facility earns at each.

    By site, so many facilities are `kept`.
    """
    layers = prices.reshape(-1, len(demand))
    earned = np.hstack([_earned(layers, demand, np.ascontiguousarray(block.T)) for _, block in batches])
    earnings = _by_slot(earned[0], earned[1], failure) if failure else earned[0]
    is_kept = np.concatenate([kept > taken for taken in range(len(layers))])
    best_others = -np.sort(-earnings[~is_kept])[: count - is_kept.sum()]
    weights = np.array([1 - failure, 2 * failure])[: len(layers)]
    paid, rounding = weights @ layers.sum(axis=1), _ROUNDING * weights @ np.abs(layers).sum(axis=1)
    return float(paid - earnings[is_kept].sum() - best_others.sum() - rounding), earnings[: len(kept)]


def _by_slot(one: Floats, two: Floats, failure: float) -> Floats:
    return np.concatenate([(1 - failure) * one + failure * two, failure * two])


@kernel
def _earned(layers: Floats, demand: Floats, distances: Floats) -> Floats:
    """For each row of prices and each site, a column of `distances`."""
    earned = np.zeros((len(layers), distances.shape[1]))
    for customer in range(len(demand)):
        for layer in range(len(layers)):
            price, weight, row = layers[layer, customer], demand[customer], earned[layer]
            for site in range(len(row)):
                row[site] += max(price - weight * distances[customer, site], 0.0)
    return earned


@kernel
def earnings_of_sites(sites: Ints, values: Floats, prices: Floats, size: int) -> tuple[Floats, int]:
    """What each site earns if customers pay `prices`, from those that it serves for less; and the work."""
    earnings, work = np.zeros(size), 0
    for customer in range(len(prices)):
        price = prices[customer]
        for place in range(sites.shape[1]):
            margin = price - values[customer, place]
            if margin <= 0:
                break
            earnings[np.uint32(sites[customer, place])] += margin
            work += 1
    return earnings, work


@kernel
def served(sites: Ints, values: Floats, prices: Floats, opened: Ints) -> Floats:
    """For each customer, the number of facilities that serve it for less than its price."""
    counts = np.empty(len(prices))
    for customer in range(len(prices)):
        price, count = prices[customer], 0
        for place in range(sites.shape[1]):
            if values[customer, place] >= price:
                break
            count += opened[np.uint32(sites[customer, place])]
        counts[customer] = count
    return counts


@kernel
def next_prices(
    prices: Floats, shortfall: Floats, direction: Floats, scales: Floats, rise: float, adapts: bool
) -> Floats:
    """A step that would raise the bound by `rise` if it kept its slope. Updates `direction` and `scales`.

    If it `adapts`, a price that keeps moving one way takes longer steps, and one that swings shorter ones.
    That rescues a search whose numbers are far apart, and slows an ordinary one.
    """
    slope = 0.0
    for place in range(len(prices)):
        turn = shortfall[place] * direction[place]
        if adapts and turn and 1e-250 < scales[place] < 1e250:
            scales[place] *= 1.1 if turn > 0 else 0.8
        direction[place] = shortfall[place] + 0.6 * direction[place]
        slope += scales[place] * direction[place] ** 2
    return prices + rise * (scales * direction / slope) if 0 < slope < np.inf else prices

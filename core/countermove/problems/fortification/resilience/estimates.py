"""The estimates made so far. Each bounds the cost of every plan, so together they bound a branch."""

from typing import NamedTuple

import numpy as np

from countermove.arrays import Bools, Floats, Ints
from countermove.problems.fortification.budget import SLACK
from countermove.problems.fortification.resilience.purchases import Options
from countermove.problems.fortification.resilience.threat import Assessment
from countermove.solving.kernel import kernel

# Beyond this, the one that has been of no use for longest is dropped.
_MOST_KEPT = 1000
# Savings are taken as this much larger, so that rounding cannot raise a small difference of large numbers.
_MARGIN = 1 + 1e-10


class Verdict(NamedTuple):
    """No plan of the branch costs less than `bound`. `option` is the one to branch on, or -1.

    `is_beaten`: with nothing more bought, the branch's plan reaches the cutoff.
    """

    bound: float
    is_beaten: bool
    option: int


class Estimates:
    """Row r says that a plan costs at least `costs[r]` less the `savings[r]` of its `options[r]`."""

    def __init__(self, options: Options) -> None:
        self._assets, self._prices = options.assets, options.budget.prices
        self._budget = options.budget.room * (1 + SLACK)
        self._count = self._clock = 0
        self._costs = np.zeros(_MOST_KEPT)
        self._widths, self._last_used = np.zeros((2, _MOST_KEPT), np.int64)
        self._options: Ints = np.zeros((_MOST_KEPT, 0), np.int64)
        self._savings: Floats = np.zeros((_MOST_KEPT, 0))

    def add(self, found: Assessment) -> None:
        helpful = np.flatnonzero(found.savings > 0)
        if (more := len(helpful) - self._options.shape[1]) > 0:
            self._options = np.pad(self._options, ((0, 0), (0, more)))
            self._savings = np.pad(self._savings, ((0, 0), (0, more)))
        row = self._count if self._count < _MOST_KEPT else int(self._last_used.argmin())
        self._count, self._clock = max(self._count, row + 1), self._clock + 1
        self._costs[row], self._widths[row], self._last_used[row] = found.least, len(helpful), self._clock
        self._options[row, : len(helpful)] = helpful
        self._savings[row, : len(helpful)] = found.savings[helpful] * _MARGIN

    def judge(self, bought: tuple[int, ...], barred: Bools, cutoff: float) -> Verdict:
        """On the plans that have the options `bought`, and none of the `barred`."""
        rows = self._costs[: self._count], self._widths, self._options, self._savings
        market = self._assets, self._prices, self._budget
        bound, is_beaten, option, row = _judge(*rows, *market, np.array(bought, np.int64), barred, cutoff)
        self._clock += 1
        self._last_used[row] = self._clock
        return Verdict(bound, is_beaten, option)


@kernel
def _most_saved(
    owners: Ints, prices: Floats, savings: Floats, count: int, room: float, held: Floats
) -> float:
    """A knapsack with one option for each owner, the last in part: always the step that saves most for its
    price. `held` is scratch space for the price and the saving of each owner's present option."""
    total = 0.0
    for place in range(count):
        held[owners[place], 0] = held[owners[place], 1] = 0.0
    while room > 0:
        best, more_price, more_saving = -1, 1.0, 0.0
        for place in range(count):
            price, saving = prices[place] - held[owners[place], 0], savings[place] - held[owners[place], 1]
            if saving > 0 and (best < 0 or saving * more_price > more_saving * price):
                best, more_price, more_saving = place, max(price, 0.0), saving
        if best < 0:
            break
        total += more_saving if more_price <= room else more_saving * room / more_price
        room -= more_price
        held[owners[best], 0], held[owners[best], 1] = prices[best], savings[best]
    return total


@kernel
def _judge(
    costs: Floats,
    widths: Ints,
    options: Ints,
    savings: Floats,
    assets: Ints,
    prices: Floats,
    room: float,
    bought: Ints,
    barred: Bools,
    cutoff: float,
) -> tuple[float, bool, int, int]:
    """The fields of a `Verdict`, and the row that they rest on."""
    size = assets[-1] + 1 if len(assets) else 0
    is_bought, is_settled = np.zeros(len(assets), np.bool_), np.zeros(size, np.bool_)
    for option in bought:
        is_bought[option] = is_settled[assets[option]] = True
        room -= prices[option]
    values, highest = costs.copy(), 0
    for row in range(len(costs)):
        for place in range(widths[row]):
            values[row] -= savings[row, place] * is_bought[options[row, place]]
        highest = row if values[row] > values[highest] else highest
    is_beaten = len(costs) > 0 and values[highest] >= cutoff

    width = options.shape[1]
    owners, own_prices, own_savings = np.empty(width, np.int64), np.empty(width), np.empty(width)
    held, is_charged = np.empty((size, 2)), np.zeros(size, np.bool_)
    bound, choice, guide, charged = -np.inf, -1, highest, 0.0
    for row in range(len(costs)):
        if values[row] < cutoff and row != highest:
            continue
        count, best, best_rate, cheapest, is_apart = 0, -1, 0.0, np.inf, True
        for place in range(widths[row]):
            option = options[row, place]
            if prices[option] <= room and not (barred[option] or is_settled[assets[option]]):
                owners[count], own_prices[count] = assets[option], prices[option]
                own_savings[count], count = savings[row, place], count + 1
                cheapest, is_apart = (
                    min(cheapest, prices[option]),
                    is_apart and not is_charged[assets[option]],
                )
                if best < 0 or savings[row, place] / prices[option] > best_rate:
                    best, best_rate = option, savings[row, place] / prices[option]
        own = values[row] - _most_saved(owners, own_prices, own_savings, count, room, held)
        if own >= cutoff:
            return own, True, -1, row
        if own > bound:
            bound, choice, guide = own, best, row
        # A better plan buys something for each row that beats this one. Rows that share no asset add up.
        if is_apart and is_beaten:
            charged += cheapest
            for place in range(count):
                is_charged[owners[place]] = True
            if charged > room:
                return cutoff, True, -1, row
    return bound, is_beaten, choice, guide

"""What makes a plan allowed, and what makes it better. A higher score is better, whatever is asked."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from countermove.arrays import Bools, Floats, Ints
from countermove.problems.influence.allowance import FractionalChoice, SeedMoney

# More than rounding can take off a bound, as a share of its terms.
_ROUNDING = 1e-11


class Ceiling(NamedTuple):
    """The emphasis bound: no seeds' rows, each times its `emphasis`, sum past `constant` plus their prices.

    `prices` and `costs` are by column. `spent` is the cost of the seeds that are taken already.
    """

    emphasis: Floats
    constant: float
    prices: Floats
    costs: Floats
    spent: float

    def bought(self, budget: float) -> FractionalChoice:
        """The fractional knapsack for what is left of `budget`."""
        if not len(self.costs) or budget < self.spent:
            return FractionalChoice(np.zeros(0, np.intp), None, 0.0, 0.0)
        columns: Ints = np.arange(len(self.costs))
        return SeedMoney(budget - self.spent, self.costs).fractional_choice(self.prices, columns)

    def needed(self, least: Floats) -> float:
        """The total price without which the rows cannot all reach `least`."""
        return float((self.emphasis * least).sum()) * (1 - _ROUNDING) - self.constant * (1 + _ROUNDING)

    def sorted_out(self, least: Floats, budget: float) -> tuple[Bools, Bools]:
        """The reduced-cost rule: the columns that a plan with these demands may hold, and must hold."""
        bought = self.bought(budget)
        spare = bought.total_price - self.needed(least) + _ROUNDING * self.prices
        reduced = self.prices - bought.shadow_price * self.costs
        return (spare + np.minimum(reduced, 0) >= 0) & (self.spent + self.costs <= budget), reduced > spare


@dataclass(frozen=True, eq=False)
class Aim(ABC):
    """A plan is allowed if each row reaches `least` within `budget`. `whole` is each row's most.

    Scores are multiples of `step`, unless that is 0.
    """

    least: Floats
    whole: Floats
    budget: float
    step: float = 0.0

    @abstractmethod
    def scores(self, amounts: Floats, costs: Floats) -> tuple[Floats, Floats]:
        """For plans with these amounts, whose last axis is the rows: the score, and what settles a tie."""

    @abstractmethod
    def demands(self, score: float) -> tuple[Floats, float]:
        """The least amounts, and the budget, of an allowed plan with at least this score."""

    @abstractmethod
    def bound(self, ceiling: Ceiling) -> float:
        """The highest score that the ceiling leaves possible."""

    @property
    def lowest_score(self) -> float:
        """No plan scores less."""
        return 0.0

    def rounded(self, bound: float) -> float:
        """The highest score that is no more than `bound`."""
        return float(np.floor(bound / self.step + 1e-6)) * self.step if self.step else bound

    def shortfalls(self, amounts: Floats) -> Floats:
        """How far plans are from being allowed: 0, or the sum of the shares that their rows lack."""
        return (np.maximum(self.least - amounts, 0) / np.where(self.least > 0, self.least, 1)).sum(axis=-1)

    @property
    def first_emphasis(self) -> Floats:
        """A member of a group counts for part of an average node."""
        emphasis = np.full(len(self.least), 0.3 * (self.whole[0] / max(self.whole[1:].sum(), 1) or 1))
        emphasis[0] = 1
        return emphasis

    def lags(self, amounts: Floats, emphasis: Floats) -> Floats:
        """By row: positive if it should count for more, judging by a plan in fractions."""
        scales = self._scales
        lags, weights = (self.least - amounts) / scales, emphasis * scales
        return lags - (lags * weights).sum() / weights.sum()

    def budget_to_try(self, ceiling: Ceiling | None) -> float:
        """What the plan in fractions may spend, given the latest ceiling."""
        return self.budget

    @property
    def _scales(self) -> Floats:
        return np.where(self.least > 0, self.least, np.maximum(self.whole, 1))


class MostReach(Aim):
    """The score is row 0."""

    def scores(self, amounts: Floats, costs: Floats) -> tuple[Floats, Floats]:
        return amounts[..., 0], -costs

    def demands(self, score: float) -> tuple[Floats, float]:
        return np.append(max(score, 0.0), self.least[1:]), self.budget

    def bound(self, ceiling: Ceiling) -> float:
        spare = ceiling.bought(self.budget).total_price - ceiling.needed(self.demands(0.0)[0])
        return min(spare / ceiling.emphasis[0], self.whole[0]) if spare >= 0 else -np.inf

    def lags(self, amounts: Floats, emphasis: Floats) -> Floats:
        return np.append(0.0, self.least[1:] - amounts[1:])


class LeastCost(Aim):
    """The score is the cost, negated."""

    def scores(self, amounts: Floats, costs: Floats) -> tuple[Floats, Floats]:
        return -costs, amounts[..., 0]

    def demands(self, score: float) -> tuple[Floats, float]:
        return self.least, min(self.budget, -score + 1e-6 * self.step)

    @property
    def lowest_score(self) -> float:
        return -self.budget

    def bound(self, ceiling: Ceiling) -> float:
        """The cost bound: the cheapest way to buy the price that is needed, in fractions."""
        if (needed := ceiling.needed(self.least)) <= 0:
            return -ceiling.spent
        order = np.argsort(-ceiling.prices / ceiling.costs, kind="stable")
        prices, costs = ceiling.prices[order], ceiling.costs[order]
        if (last := int(np.searchsorted(prices.cumsum(), needed))) == len(order):
            return -np.inf
        part = np.clip((needed - prices[:last].sum()) / prices[last], 0, 1)
        return -float(ceiling.spent + costs[:last].sum() + part * costs[last])

    def budget_to_try(self, ceiling: Ceiling | None) -> float:
        return self.budget if ceiling is None else min(self.budget, -self.bound(ceiling))


class HighestFloor(Aim):
    """The score is the least share that is reached of any group. `least` is 0."""

    def scores(self, amounts: Floats, costs: Floats) -> tuple[Floats, Floats]:
        shares = amounts[..., 1:] / self.whole[1:]
        # Where several groups are least reached, helping one of them is a step forward.
        return shares.min(axis=-1), np.sqrt(shares.clip(0)).sum(axis=-1)

    def demands(self, score: float) -> tuple[Floats, float]:
        return np.append(0.0, max(score, 0.0) * self.whole[1:]), self.budget

    def bound(self, ceiling: Ceiling) -> float:
        most = (ceiling.constant + ceiling.bought(self.budget).total_price) * (1 + 2 * _ROUNDING)
        return min(1.0, most / float((ceiling.emphasis[1:] * self.whole[1:]).sum()))

    @property
    def first_emphasis(self) -> Floats:
        return np.append(0.0, 1 / self.whole[1:])

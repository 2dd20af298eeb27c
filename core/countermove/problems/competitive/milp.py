"""The paper's mixed-integer models in PuLP. Numbers in brackets are its equations."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from math import ceil, lcm
from typing import Any

import numpy as np
import pulp

from countermove.arrays import Floats
from countermove.errors import InputError
from countermove.problems.competitive.evaluation import NEGATIVE, POSITIVE, simulate
from countermove.problems.competitive.game import Game, PlayerBudget, Seeds
from countermove.problems.seeds import TOLERANCE
from countermove.solving import Monitor
from countermove.solving.highs import Solution
from countermove.solving.scaling import TooFarApart

Binaries = list[pulp.LpVariable]
# With finer steps, a big M times the solver's tolerance could hide a whole step.
_MOST_STEPS = 10_000
# The smallest payment, as a share of the largest. The master need only give a bound, and has payments in its
# rows. The follower's answer must be exact.
_MASTER_LEAST_SHARE, _FOLLOWER_LEAST_SHARE = 1e-5, 1e-13


def whole_units(amounts: Floats, what: str) -> tuple[list[int], float]:
    """The amounts in their largest common unit, and how many units make 1.

    The paper writes "less than θ" as "at most θ - ε", which is exact for whole numbers and ε = 1.
    """
    largest = float(amounts.max(initial=0)) or 1.0
    shares = (Fraction(each / largest).limit_denominator(_MOST_STEPS) for each in set(amounts.tolist()))
    steps = min(lcm(*(share.denominator for share in shares)), _MOST_STEPS + 1)
    units = amounts * (steps / largest)
    if steps > _MOST_STEPS or not np.allclose(units, np.round(units), rtol=1e-12, atol=0):
        raise InputError(
            f"The paper's methods need {what} that are multiples of a common step, at most {_MOST_STEPS:,} "
            "times it. Round them, or use the exact method, which takes any."
        )
    return [round(each) for each in units.tolist()], steps / largest


def payments_of(game: Game, cap: float, least_share: float) -> Floats:
    """What each node pays in each period, in a range that a solver can see.

    None is above `cap`, which changes no profit below it and leaves any other at the cap or above.
    Those below `least_share` of the largest are raised to that, so no profit below the cap is understated.
    """
    payments = np.minimum(np.outer(game.profits, game.values), cap)
    return np.where(payments > 0, np.maximum(payments, least_share * payments.max()), 0)


def binaries(model: pulp.LpProblem, name: str, size: int) -> Binaries:
    return [model.add_variable(f"{name}_{node}", cat=pulp.LpBinary) for node in range(size)]


def add_budget(model: pulp.LpProblem, allowance: PlayerBudget, seeds: Binaries) -> None:
    """(2) and (5), with the nodes that leave no choice fixed."""
    for node in np.flatnonzero(allowance.prices == np.inf):
        seeds[node].lowBound = seeds[node].upBound = int(node in allowance.must)
    costs = allowance.costs[allowance.choices].tolist()
    model += pulp.lpDot(costs, [seeds[node] for node in allowance.choices]) <= allowance.left_after(
        allowance.must
    )


def seeds_in(solution: Solution, allowance: PlayerBudget, seeds: Binaries) -> Seeds:
    chosen = solution.chosen(seeds)
    if allowance.left_after(chosen) < 0:
        raise TooFarApart
    return chosen


def add_spend_all(
    model: pulp.LpProblem, allowance: PlayerBudget, seeds: Binaries, taken: Sequence[Any]
) -> None:
    """(21)-(24) and (26): what is left of the budget buys no node that is not taken."""
    costs, scale = whole_units(allowance.costs[allowance.choices], "seed costs")
    budget = int(min(allowance.left_after(allowance.must) * scale, sum(costs)))
    left = budget - pulp.lpDot(costs, [seeds[node] for node in allowance.choices])
    unspent = model.add_variable(f"unspent_{seeds[0].name}", lowBound=0)
    model += unspent == left
    for cost, node in zip(costs, allowance.choices, strict=True):
        model += unspent <= cost - 1 + (budget + 1) * taken[node]


@dataclass(frozen=True)
class SpreadModel:
    """η⁺ and η⁻ by period and node, with the profit of periods 1 to T."""

    positive: list[Sequence[Any]]
    negative: list[Binaries]
    later_profit: pulp.LpAffineExpression


def add_spread(
    model: pulp.LpProblem,
    game: Game,
    payments: Floats,
    leader: Sequence[Any],
    follower: Binaries,
    monitor: Monitor[Any],
) -> SpreadModel:
    """(6)-(15). The leader's seeds are variables in the master and constants in the follower's problem."""
    weights, scale = whole_units(game.weights, "link weights")
    sources: list[list[tuple[int, int]]] = [[] for _ in range(game.size)]
    for tail, head, weight in zip(*game.network.arcs[:2], weights, strict=True):
        sources[head].append((tail, weight))
    # (7), and the tie of η⁻ in period 0 to the seeds, which the paper leaves out.
    positive, negative = [leader], [follower]
    for node in range(game.size):
        model += leader[node] + follower[node] <= 1  # (6)
    later_profit = pulp.LpAffineExpression()
    for period in range(1, game.horizon + 1):
        was_positive, was_negative = positive[-1], negative[-1]
        positive.append(binaries(model, f"positive_{period}", game.size))
        negative.append(binaries(model, f"negative_{period}", game.size))
        for node in range(game.size):
            monitor.check()
            plus, minus, seed = positive[-1][node], negative[-1][node], follower[node]
            most = sum(weight for _, weight in sources[node])
            rise, fall = (
                max(1, ceil(min(float(thresholds[node]) * scale * (1 - TOLERANCE), most + 1)))
                for thresholds in (game.positive_thresholds, game.negative_thresholds)
            )
            net = pulp.lpSum(weight * (was_positive[j] - was_negative[j]) for j, weight in sources[node])
            model += plus >= was_positive[node]  # (8)
            model += minus >= seed  # (9)
            model += plus + minus <= 1  # (10)
            model += net >= rise - (most + rise) * (1 - plus + was_positive[node])  # (11)
            model += -net >= fall - (most + fall) * (1 - minus + seed)  # (12)
            model += net <= rise - 1 + (most - rise + 1) * (plus + seed)  # (13)
            later_profit += float(payments[period, node]) * (plus - was_positive[node])
    return SpreadModel(positive, negative, later_profit)


class FollowerModel:
    """The subproblem SP: the rival's best reply to fixed seeds. Its objective is the whole profit."""

    def __init__(self, game: Game, leader: Seeds, cap: float, monitor: Monitor[Any]) -> None:
        self._game, self._leader = game, leader
        self.model = pulp.LpProblem("follower", pulp.LpMinimize)
        self.seeds = binaries(self.model, "follower", game.size)
        add_budget(self.model, game.follower, self.seeds)
        held = [int(node in leader) for node in range(game.size)]
        self.payments = payments_of(game, cap, _FOLLOWER_LEAST_SHARE)
        self._spread = add_spread(self.model, game, self.payments, held, self.seeds, monitor)
        seed_profit = float(self.payments[0, list(leader)].sum())
        self.model.setObjective(self._spread.later_profit + seed_profit)

    def start_from(self, reply: Seeds) -> dict[pulp.LpVariable, float]:
        states = simulate(self._game, self._leader, reply).states
        start: dict[pulp.LpVariable, float] = {}
        for period, state in enumerate(states):
            start.update(zip(self._spread.negative[period], (state == NEGATIVE).astype(float), strict=True))
            if period:
                start.update(
                    zip(self._spread.positive[period], (state == POSITIVE).astype(float), strict=True)
                )
        return start


class MasterModel:
    """The relaxed master RMP or, with the spread and a rival who spends all, IRMP."""

    def __init__(self, game: Game, improved: bool, cap: float, monitor: Monitor[Any]) -> None:
        self._game = game
        self._payments = payments = payments_of(game, cap, _MASTER_LEAST_SHARE)
        # Only a bound below this holds for the game itself.
        self.valid_below = cap if payments.max() == cap else np.inf
        self.model = model = pulp.LpProblem("master", pulp.LpMaximize)
        self.seeds = binaries(model, "leader", game.size)
        self._most_later = float(payments[1:2].sum())
        self._later = model.add_variable("later_profit", 0, self._most_later)  # φ and (16)
        # Fixed at 0, it has no size to take a unit from, and its cost could dwarf the seeds' pay.
        model.setObjective(
            pulp.lpDot(payments[0].tolist(), self.seeds) + bool(self._most_later) * self._later
        )
        add_budget(model, game.leader, self.seeds)
        if game.spend_all:
            add_spend_all(model, game.leader, self.seeds, self.seeds)
        self.follower = follower = binaries(model, "follower", game.size if improved else 0)
        if improved:
            add_budget(model, game.follower, follower)
            taken = [ours + theirs for ours, theirs in zip(self.seeds, follower, strict=True)]
            add_spend_all(model, game.follower, follower, taken)
            spread = add_spread(model, game, payments, self.seeds, follower, monitor)
            model += self._later <= spread.later_profit  # (25)
        # A node that is free and worthless would otherwise be in no row, and could not be read back.
        model += pulp.lpSum(self.seeds) >= 0

    def _distance_from(self, seeds: Seeds) -> pulp.LpAffineExpression:
        """Zero at this set only. The paper's form is zero at its subsets too, so it needs spend-all."""
        outside = pulp.lpSum(seed for node, seed in enumerate(self.seeds) if node not in seeds)
        return outside if self._game.spend_all else outside + pulp.lpSum(1 - self.seeds[i] for i in seeds)

    def cut_off(self, seeds: Seeds) -> None:
        """(17): exclude this leader set."""
        self.model += self._distance_from(seeds) >= 1

    def cap(self, seeds: Seeds, profit: float) -> None:
        """(18): this leader set earns at most `profit`."""
        later = profit - float(self._payments[0, list(seeds)].sum())
        self.model += self._later <= max(later, 0.0) + self._most_later * self._distance_from(seeds)

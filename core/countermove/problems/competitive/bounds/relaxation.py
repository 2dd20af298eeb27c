"""A bound on what one player can add to a game with any further seeds that it can afford.

The game is first played without them. A node's state can then change only if its net influence is
pushed some way further, and each possible seed gets a *share* in that: the most that it can push,
over the push needed, and at most 1. If some seeds change the state, their shares add up to 1 or more.
So the shares of one period bound the pushes of the next, and the profit is bounded by a covering problem.
"""

from typing import NamedTuple

import numpy as np

from countermove.arrays import Floats, Ints
from countermove.problems.competitive.bounds.share_kernels import (
    SEEDS,
    STARTS,
    TO_GAIN,
    TO_TURN,
    Rows,
    lagrangian_bound,
    propagate_shares,
    step_multipliers,
)
from countermove.problems.competitive.evaluation import NEGATIVE, POSITIVE, Spread, simulate
from countermove.problems.competitive.game import PlayerBudget, Seeds, arcs_by
from countermove.problems.competitive.simulator import LEADER, Simulator, whole_scale
from countermove.problems.seeds import TOLERANCE
from countermove.tolerance import ROUNDING

# Past either, every node counts as gained in later periods. That is 250 MB, or a second for one period.
_MOST_SHARES, _MOST_WORK = 12_000_000, 1e9
# A period may at first take only this much, and then as much as all before it, so that a bound comes soon.
_FIRST_WORK = 1e8
# With fewer shares than this, an estimate takes milliseconds and gets more care.
_FEW_SHARES = 100_000
_ROUNDS, _LIGHT_ROUNDS = 16, 64
# Taking this part off each needed push clears most of a leader's many tiny shares: see `share_kernels`.
# For a follower it only loosens the bound.
_WAIVED = 0.12
# What one step of these loops costs, in the simulator's units of work.
_WORK_PER_STEP = 25


class Estimate(NamedTuple):
    """A bound on the player's score, and the open nodes that promise most, best first."""

    bound: float
    ranked_nodes: Ints


class Relaxation:
    def __init__(self, simulator: Simulator, side: int) -> None:
        self._simulator, self._side = simulator, side
        self._game = game = simulator.game
        tails, heads, _ = game.network.arcs
        starts, by_head = arcs_by(heads, game.size)
        self._arcs = starts, tails[by_head].astype(np.int32), game.weights[by_head]
        rise, fall = (each * (1 - TOLERANCE) for each in (game.positive_thresholds, game.negative_thresholds))
        # The nearest net influence at which a node is positive, is not, is negative, and is not.
        positive, not_positive, negative, not_negative = rise, rise, -fall, -fall
        inflow = np.bincount(heads, game.weights, game.size)
        if scale := whole_scale(game):
            rise, fall = (np.ceil(np.minimum(each, inflow + 1) * scale) for each in (rise, fall))
            positive, not_positive = rise / scale, (rise - 1) / scale
            negative, not_negative = -fall / scale, (1 - fall) / scale
        # Where the player must push it, TO_GAIN and TO_TURN.
        self._targets = np.array([positive, not_negative] if side == LEADER else [not_positive, negative])
        self._rounding_error = ROUNDING * inflow
        self._is_whole = not (np.append(game.values, game.profits) % 1).any()
        self.has_few_shares, self._work = False, 0.0

    def estimate(self, allowance: PlayerBudget, opponent: Seeds, enough: float = -np.inf) -> Estimate:
        """A bound over all the sets that `allowance` allows. The work ends early at a bound of `enough`.

        A leader may take nodes of `opponent`, who then goes without. The follower's budget must bar them.
        """
        game, side = self._game, self._side
        spread = simulate(game, *(allowance.must, opponent)[::side])
        count = allowance.seed_counts(allowance.choices)[1]
        gains = self._shares_by_period(spread, allowance, max(1, count))
        # A node pays this much for each period at whose end it is positive.
        period_values = -np.diff([*game.profits[1:], 0.0])
        score, seed_values = side * spread.total, np.zeros(game.size)
        if side == LEADER:
            seed_values = (game.profits[0] - period_values.sum()) * game.values
            not_yet_won = (spread.states[len(gains) + 1 :] != POSITIVE) @ game.values
            score += period_values[len(gains) :] @ not_yet_won
        else:
            # What was won by the last period in view stays won, but what comes later may be lost.
            score += spread.profits[len(gains) + 1 :].sum()
            period_values[max(0, len(gains) - 1) : len(gains)] += period_values[len(gains) :].sum()
        row_values = np.outer(period_values[: len(gains)], game.values).ravel()
        score += TOLERANCE * game.ceiling
        rows = _joined(gains)
        self.has_few_shares = len(gains) == game.horizon and len(rows[SEEDS]) < _FEW_SHARES
        extra, ranked_nodes = self._covering_bound(rows, row_values, seed_values, allowance, enough - score)
        return Estimate(float(np.floor(score + extra) if self._is_whole else score + extra), ranked_nodes)

    def _covering_bound(
        self, rows: Rows, row_values: Floats, seed_values: Floats, allowance: PlayerBudget, enough: float
    ) -> Estimate:
        """A bound on the seeds' own values, plus each row's value times min(1, their shares in it).

        For any multiplier t from 0 to 1, min(1, shares) <= 1 - t + t * shares, which leaves a knapsack.
        The multipliers start at 1, and fall in the rows that the knapsack covers more than once.
        """
        choices, prices = allowance.choices, allowance.prices[allowance.choices]
        budget = min(
            allowance.left_after(allowance.must),
            np.sort(prices)[::-1][: allowance.seed_counts(choices)[1]].sum(),
        )
        multipliers = np.zeros(len(row_values))
        bought, mean_bought = np.zeros(len(seed_values)), np.zeros(len(seed_values))
        step_multipliers(rows, row_values, bought, 1.0, multipliers, seed_values)
        values_alone, bound = seed_values.copy(), np.inf
        rounds, at_once = (_LIGHT_ROUNDS, _ROUNDS) if self.has_few_shares else (_ROUNDS, 1)
        for done in range(0, rounds, at_once):
            self._simulator.spend(_WORK_PER_STEP * at_once * len(rows[SEEDS]))
            knapsack = choices, prices, float(budget)
            updated = multipliers, seed_values, mean_bought
            bound = min(bound, lagrangian_bound(rows, row_values, knapsack, done, at_once, *updated))
            if bound <= enough:
                break
        promise = values_alone * (0.01 + mean_bought)
        return Estimate(bound, choices[np.argsort(-promise[choices], kind="stable")])

    def _shares_by_period(self, spread: Spread, allowance: PlayerBudget, count: int) -> list[Rows]:
        """For each period from 1, the shares in changing whether a node is positive."""
        game, side = self._game, self._side
        is_open, is_seed = allowance.prices < np.inf, spread.states[0] != 0
        rooms = (1 - side * spread.states).astype(np.int32)
        opened = allowance.choices
        moves: Rows = np.append(0, is_open.cumsum()), opened, rooms[0, opened].astype(np.float32)
        gains, found, left = moves, list[Rows](), _MOST_SHARES
        waived = _WAIVED if side == LEADER and not self.has_few_shares else 0.0
        most_work = min(max(self._work, _FIRST_WORK), _MOST_WORK)
        for period in range(1, game.horizon + 1):
            state, net = spread.states[period], spread.net_influence[period]
            was_won, is_won = spread.states[period - 1] == POSITIVE, state == POSITIVE
            needs = side * (self._targets - net)
            needs = np.maximum(needs - self._rounding_error, 1e-290)
            if side == LEADER:
                needs[TO_GAIN, is_won] = needs[TO_TURN, state != NEGATIVE] = np.inf
            else:
                needs[TO_GAIN, net < game.positive_thresholds * (1 - TOLERANCE)] = 0
                needs[TO_GAIN, ~is_won] = needs[TO_TURN, state == NEGATIVE] = np.inf
            needs[:, is_seed] = np.inf
            inherits = ~is_won if side == LEADER else was_won
            old, size = (moves, gains), min(left, game.size**2 + 1)
            moves, gains = _empty(game.size, size), _empty(game.size, size)
            facts = side, count, waived, is_open, rooms[period], needs, inherits & ~is_seed
            work = propagate_shares(self._arcs, *facts, *old, moves, gains, most_work)
            self._work += abs(work)
            self._simulator.spend(_WORK_PER_STEP * abs(work))
            if work < 0:
                break
            found.append(gains)
            left -= gains[STARTS][-1]
        return found


def _empty(rows: int, entries: int) -> Rows:
    return np.zeros(rows + 1, np.int64), np.empty(entries, np.int32), np.empty(entries, np.float32)


def _joined(parts: list[Rows]) -> Rows:
    parts = [_empty(0, 0), *parts]
    lengths: Floats = np.concatenate([np.diff(starts) for starts, _, _ in parts])
    seeds = np.concatenate([seeds[: starts[-1]] for starts, seeds, _ in parts])
    shares = np.concatenate([shares[: starts[-1]] for starts, _, shares in parts])
    return np.append(0, lengths.cumsum()), seeds, shares

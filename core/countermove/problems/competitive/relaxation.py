"""A bound on what one player can add to a game with any further seeds that it can afford.

The game is first played without them. A node's state can then change only if its net influence is
pushed some way further, and each possible seed gets a *share* in that: the most that it can push,
over the push needed, and at most 1. If some seeds change the state, their shares add up to 1 or more.
So the shares of one period bound the pushes of the next, and the profit is bounded by a covering problem.
"""

from typing import NamedTuple

import numpy as np

from countermove.arrays import Floats, Ints
from countermove.problems.competitive.evaluation import NEGATIVE, POSITIVE, Spread, simulate
from countermove.problems.competitive.game import PlayerBudget, Seeds
from countermove.problems.competitive.share_kernels import Rows, pass_on, seek_trust, shift_trust
from countermove.problems.competitive.simulator import LEADER, Simulator, whole_scale
from countermove.problems.seeds import TOLERANCE
from countermove.tolerance import ROUNDING

# Past either, the later periods get the plain bound. That is about 250 MB, or a second for one period.
_MOST_SHARES, _MOST_WORK = 12_000_000, 1e9
# With fewer shares than this, an estimate takes milliseconds and gets more care.
_FEW_SHARES = 100_000
_ROUNDS, _LIGHT_ROUNDS = 16, 64
# Waiving a little clears most of a leader's many tiny shares. For a follower it only loosens the bound.
_WAIVED = 0.12
# What one step of these loops costs, in the simulator's units of work.
_STEP = 25


class Estimate(NamedTuple):
    """A bound on the player's score, and the open nodes that promise most, best first."""

    bound: float
    favourites: Ints


class Relaxation:
    def __init__(self, simulator: Simulator, side: int) -> None:
        self._simulator, self._side = simulator, side
        self._game = game = simulator.game
        tails, heads, _ = game.network.arcs
        by_head = np.argsort(heads, kind="stable")
        starts = np.searchsorted(heads[by_head], np.arange(game.size + 1)).astype(np.int32)
        self._arcs = starts, tails[by_head].astype(np.int32), game.weights[by_head]
        rise, fall = (each * (1 - TOLERANCE) for each in (game.positive_thresholds, game.negative_thresholds))
        # The nearest net influence at which a node is positive, is not, is negative, and is not.
        self._levels = np.array([rise, rise, -fall, -fall])
        inflow = np.bincount(heads, game.weights, game.size)
        if scale := whole_scale(game):
            rise, fall = (np.ceil(np.minimum(each, inflow + 1) * scale) for each in (rise, fall))
            self._levels = np.array([rise, rise - 1, -fall, 1 - fall]) / scale
        self._blur = ROUNDING * inflow
        self._is_whole = not (np.append(game.values, game.profits) % 1).any()
        self.is_light = False

    def estimate(self, allowance: PlayerBudget, opponent: Seeds, enough: float = -np.inf) -> Estimate:
        """For all the sets that `allowance` allows. The work ends early at a bound of `enough`.

        A leader may take nodes of `opponent`, who then goes without. The follower's budget must bar them.
        """
        game, side = self._game, self._side
        spread = simulate(game, *(allowance.must, opponent)[::side])
        count = allowance.seed_counts(allowance.choices)[1]
        gains = self._gains(spread, allowance, max(1, count))
        # A node pays this much for each period at whose end it is positive.
        rents = -np.diff([*game.profits[1:], 0.0])
        score, own = side * spread.total, np.zeros(game.size)
        if side == LEADER:
            own = (game.profits[0] - rents.sum()) * game.values
            score += rents[len(gains) :] @ ((spread.states[len(gains) + 1 :] != POSITIVE) @ game.values)
        else:
            # What was won by the last period in view stays won, but what comes later may be lost.
            score += spread.profits[len(gains) + 1 :].sum()
            rents[max(0, len(gains) - 1) : len(gains)] += rents[len(gains) :].sum()
        worths = np.outer(rents[: len(gains)], game.values).ravel()
        score += TOLERANCE * game.ceiling
        rows = _joined(gains)
        self.is_light = len(gains) == game.horizon and len(rows[1]) < _FEW_SHARES
        extra, favourites = self._cover(rows, worths, own, allowance, enough - score)
        return Estimate(float(np.floor(score + extra) if self._is_whole else score + extra), favourites)

    def _cover(
        self, rows: Rows, worths: Floats, merits: Floats, allowance: PlayerBudget, enough: float
    ) -> Estimate:
        """A bound on the seeds' own merits plus each row's worth times their shares in it, up to 1.

        For any trust t from 0 to 1, min(1, shares) is at most 1 - t + t * shares, which leaves a knapsack.
        Trust starts at 1, and falls in the rows that the knapsack covers more than once.
        """
        choices, prices = allowance.choices, allowance.prices[allowance.choices]
        budget = min(
            allowance.left_after(allowance.must),
            np.sort(prices)[::-1][: allowance.seed_counts(choices)[1]].sum(),
        )
        trust, bought, mean = np.zeros(len(worths)), np.zeros(len(merits)), np.zeros(len(merits))
        shift_trust(rows, worths, bought, 1.0, trust, merits)
        alone, bound = merits.copy(), np.inf
        rounds, at_once = (_LIGHT_ROUNDS, _ROUNDS) if self.is_light else (_ROUNDS, 1)
        for done in range(0, rounds, at_once):
            self._simulator.spend(_STEP * at_once * len(rows[1]))
            market = choices, prices, float(budget)
            bound = min(bound, seek_trust(rows, worths, market, done, at_once, trust, merits, mean))
            if bound <= enough:
                break
        return Estimate(bound, choices[np.argsort(-(alone * (0.01 + mean))[choices], kind="stable")])

    def _gains(self, spread: Spread, allowance: PlayerBudget, count: int) -> list[Rows]:
        """For each period from 1, the shares in changing whether a node is positive."""
        game, side = self._game, self._side
        is_open, is_seed = allowance.prices < np.inf, spread.states[0] != 0
        rooms = (1 - side * spread.states).astype(np.int32)
        opened = allowance.choices
        moves: Rows = np.append(0, is_open.cumsum()), opened, rooms[0, opened].astype(np.float32)
        gains, found, left = moves, list[Rows](), _MOST_SHARES
        waived = _WAIVED if side == LEADER and not self.is_light else 0.0
        for period in range(1, game.horizon + 1):
            state, net = spread.states[period], spread.net_influence[period]
            was_won, is_won = spread.states[period - 1] == POSITIVE, state == POSITIVE
            needs = side * (self._levels[[0, 3] if side == LEADER else [1, 2]] - net)
            needs = np.maximum(needs - self._blur, 1e-290)
            if side == LEADER:
                needs[0, is_won], needs[1, state != NEGATIVE], inherits = np.inf, np.inf, ~is_won
            else:
                needs[0, net < game.positive_thresholds * (1 - TOLERANCE)] = 0
                needs[0, ~is_won], needs[1, state == NEGATIVE], inherits = np.inf, np.inf, was_won
            needs[:, is_seed] = np.inf
            old, size = (moves, gains), min(left, game.size**2 + 1)
            moves, gains = _empty(game.size, size), _empty(game.size, size)
            facts = side, count, waived, is_open, rooms[period], needs, inherits & ~is_seed
            work = pass_on(self._arcs, *facts, *old, moves, gains, _MOST_WORK)
            self._simulator.spend(_STEP * abs(work))
            if work < 0:
                break
            found.append(gains)
            left -= gains[0][-1]
        return found


def _empty(rows: int, entries: int) -> Rows:
    return np.zeros(rows + 1, np.int64), np.empty(entries, np.int32), np.empty(entries, np.float32)


def _joined(parts: list[Rows]) -> Rows:
    parts = [_empty(0, 0), *parts]
    lengths: Floats = np.concatenate([np.diff(starts) for starts, _, _ in parts])
    seeds = np.concatenate([seeds[: starts[-1]] for starts, seeds, _ in parts])
    shares = np.concatenate([shares[: starts[-1]] for starts, _, shares in parts])
    return np.append(0, lengths.cumsum()), seeds, shares

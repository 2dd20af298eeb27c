"""The rules of the game, written to be checked by eye. Every reported value comes from here."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from countermove.arrays import Floats, Ints
from countermove.errors import InputError
from countermove.problems.competitive.game import Game
from countermove.problems.seeds import TOLERANCE
from countermove.text import listing

POSITIVE, INACTIVE, NEGATIVE = 1, 0, -1


@dataclass(frozen=True)
class Plan:
    """Both players' seeds. Unless `reply_proved`, the rival may have a better reply.

    Even then, no reply leaves the leader less than `assured`, where that was worked out.
    `tempting` is for comparison: the best-connected seeds and the best reply, where that is quickly found.
    """

    leader_seeds: tuple[str, ...]
    follower_seeds: tuple[str, ...]
    reply_proved: bool = False
    tempting: "Plan | None" = None
    assured: float | None = None


@dataclass(frozen=True)
class Spread:
    """One row per period from 0: each node's state and the net influence that led to it."""

    states: Ints
    net_influence: Floats
    profits: Floats

    @property
    def total(self) -> float:
        return float(self.profits.sum())


def simulate(game: Game, leader: Sequence[int] | Ints, follower: Sequence[int] | Ints) -> Spread:
    tails, heads, _ = game.network.arcs
    state = np.full(game.size, INACTIVE)
    state[list(leader)], state[list(follower)] = POSITIVE, NEGATIVE
    is_seed = state != INACTIVE
    states, nets = [state], [np.zeros(game.size)]
    profits = [game.profits[0] * game.values[state == POSITIVE].sum()]
    for price in game.profits[1:]:
        before = state
        net = np.bincount(heads, game.weights * before[tails], game.size).astype(float)
        state = np.full(game.size, INACTIVE)
        state[net >= game.positive_thresholds * (1 - TOLERANCE)] = POSITIVE
        state[-net >= game.negative_thresholds * (1 - TOLERANCE)] = NEGATIVE
        state = np.where(is_seed | (before == POSITIVE), before, state)
        states.append(state)
        nets.append(net)
        profits.append(price * game.values[(state == POSITIVE) & (before != POSITIVE)].sum())
    return Spread(np.array(states), np.array(nets), np.array(profits))


def spread_of(game: Game, plan: Plan) -> Spread:
    """Play a plan out, after checking that both players may make their move."""
    leader = game.network.indices_of(plan.leader_seeds, "seed")
    follower = game.network.indices_of(plan.follower_seeds, "seed")
    if len({*leader, *follower}) < len(leader) + len(follower):
        raise InputError("A node is seeded twice. Each node can be one player's seed, once.")
    for wrong, rule in (
        (set(game.leader.must).difference(leader.tolist()), "must include"),
        (set(game.leader.never).intersection(leader.tolist()), "may never include"),
    ):
        if wrong:
            names = listing([game.network.labels[node] for node in sorted(wrong)])
            raise InputError(f"Our seeds {rule} {names}. Change the seeds, or the list under Must and never.")
    for who, allowance, seeds in (("leader", game.leader, leader), ("follower", game.follower, follower)):
        if allowance.left_after(seeds.tolist()) < 0:
            raise InputError(
                f"The {who}'s seeds cost more than its budget of {allowance.budget:g}. Drop one."
            )
    return simulate(game, leader, follower)


def evaluate(game: Game, plan: Plan) -> float:
    """The leader's profit."""
    return spread_of(game, plan).total


def plan_of(game: Game, leader: Sequence[int], follower: Sequence[int], reply_proved: bool) -> Plan:
    return Plan(game.network.ids_of(sorted(leader)), game.network.ids_of(sorted(follower)), reply_proved)

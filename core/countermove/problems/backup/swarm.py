"""The paper's particle swarms. A particle is one move for every customer."""

import numpy as np

from countermove.arrays import Floats
from countermove.problems.backup.evaluation import trips
from countermove.problems.backup.incumbent import Incumbent
from countermove.problems.backup.instance import lp_norm
from countermove.problems.backup.plane import offsets_of
from countermove.problems.backup.steps import Kind
from countermove.solving import Status

ITERATIONS = 1000
PARTICLES = 100
_PULL = 2.02
_MOST_INERTIA, _LEAST_INERTIA = 0.9, 0.2
# A step may cross this share of a customer's box.
_TOP_SPEED = 0.2


def solve_swarm(best: Incumbent, random_seed: int, improved: bool) -> Status:
    instance, adjustable, random = best.instance, best.instance.adjustable, np.random.default_rng(random_seed)
    offsets, budget = offsets_of(instance), instance.budget or 0.0
    # No useful move leaves the box around the customer and both facilities.
    low, high = np.minimum(offsets.min(axis=1), 0), np.maximum(offsets.max(axis=1), 0)
    shape, top_speed = (PARTICLES, *low.shape), _TOP_SPEED * (high - low)

    def within_budget(moves: Floats) -> Floats:
        costs = adjustable.costs(adjustable.present + moves).sum(axis=(1, 2))
        return moves * np.divide(budget, costs, out=np.ones(PARTICLES), where=costs > budget)[:, None, None]

    def values_of(moves: Floats) -> Floats:
        distances = np.array([lp_norm(moves - offsets[:, side], instance.norm) for side in range(2)])
        return (trips(distances, instance.failure) * instance.demands).sum(axis=1)

    moves, velocities = within_budget(random.uniform(low, high, shape)), np.zeros(shape)
    own_best, own_values = moves.copy(), values_of(moves)
    for iteration in range(ITERATIONS):
        best.monitor.check()
        leader = own_best[own_values.argmin()]
        if improved:
            apart = np.sqrt(((moves - leader) ** 2).sum(axis=(1, 2), keepdims=True))
            restlessness = apart / (apart.max() or 1.0)
        else:
            restlessness = np.array(1 - iteration / (ITERATIONS - 1))
        inertia = _LEAST_INERTIA + (_MOST_INERTIA - _LEAST_INERTIA) * restlessness
        pull = random.random(shape) * (own_best - moves) + random.random(shape) * (leader - moves)
        velocities = np.clip(inertia * velocities + _PULL * pull, -top_speed, top_speed)
        moves = within_budget(np.clip(moves + velocities, low, high))
        values = values_of(moves)
        better = values < own_values
        own_best[better], own_values[better] = moves[better], values[better]
        if own_values.min() < best.value:
            best.offer(adjustable.present + own_best[own_values.argmin()])
        kind: Kind = "swarmed" if iteration < ITERATIONS - 1 else "settled"
        best.record(kind, inertia=float(inertia.mean()))
    return "heuristic"

"""The paper's baseline, after Mathieu, Pittard and Anandalingam (1994).

A population of leader decisions, each completed by the follower's program. New ones are drawn at random
or mutated within a range that shrinks; the run ends when that range is tiny.
"""

import math

import numpy as np

from core.arrays import Floats
from core.bilevel.search import Search
from core.solving import Status

POPULATION = 20
STRANGERS = 5
SHRINKING = 0.9
FINAL_RANGE = 1e-3
GENERATIONS = math.ceil(math.log(FINAL_RANGE, SHRINKING))


def solve_genetic(search: Search, seed: int) -> Status:
    random, width = np.random.default_rng(seed), search.program.split
    start = search.followers_favourite()
    founder = start.point[:width] if start else np.zeros(width)
    population = _completed(search, [founder])
    low, high = _box(search, founder)

    def mutant(reach: float) -> Floats:
        parent = population[random.integers(len(population))][1]
        genes = random.random(width) < 1 / width
        genes[random.integers(width)] = True
        return np.clip(parent + genes * reach * (high - low) * random.uniform(-1, 1, width), low, high)

    for generation in range(GENERATIONS if width else 0):
        reach = SHRINKING**generation
        strangers = STRANGERS if population and generation else POPULATION
        newcomers: list[Floats] = [low + (high - low) * random.random(width) for _ in range(strangers)]
        newcomers += [mutant(reach) for _ in range(POPULATION - strangers)]
        population = sorted(population + _completed(search, newcomers), key=lambda each: -each[0])
        del population[POPULATION:]
        search.record(search.root.gain, mutation_range=reach)
    return "heuristic"


def _completed(search: Search, decisions: list[Floats]) -> list[tuple[float, Floats]]:
    """The allowed decisions, each with its gain after the follower's reply."""
    replies = ((x, search.reply_to(x)) for x in decisions)
    return [(reply[0].gain, x) for x, reply in replies if reply and search.offer(*reply)]


def _box(search: Search, inside: Floats) -> tuple[Floats, Floats]:
    """The range of each leader variable over all the rows. An open side is closed well away from `inside`."""
    reach = 10 * max([1.0, *np.abs(inside), *(abs(row.rhs) for row in search.program.rows)])
    low, high = inside - reach, inside + reach
    for column, direction in enumerate(np.eye(len(inside), len(search.program.variables))):
        for end, sign in ((low, -1), (high, 1)):
            if vertex := search.conditions.best_for(sign * direction):
                end[column] = vertex.point[column]
    return low, high

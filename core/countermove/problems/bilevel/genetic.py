"""The paper's baseline, after Mathieu, Pittard and Anandalingam (1994).

A population of leader decisions, each completed by the follower's program. New ones are drawn at random
or mutated within a range that shrinks; the run ends when that range is tiny.
"""

import math
from functools import partial

import numpy as np

from countermove.arrays import Floats
from countermove.problems.bilevel.conditions import Vertex
from countermove.problems.bilevel.search import Search
from countermove.problems.bilevel.steps import step_of
from countermove.solving import Status, Step

POPULATION = 20
IMMIGRANTS = 5
SHRINKING = 0.9
FINAL_RANGE = 1e-3
GENERATIONS = math.ceil(math.log(FINAL_RANGE, SHRINKING))


def solve_genetic(search: Search, seed: int) -> Status:
    random, width = np.random.default_rng(seed), search.program.split
    search.conditions.proving = False
    start = search.best_for_follower()
    founder = start.point[:width] if start else np.zeros(width)
    population = _completed(search, [founder])
    search.record(search.root.gain, partial(_step, search, population), mutation_range=1.0)
    low, high = _box(search, founder)

    def mutant(reach: float) -> Floats:
        parent = population[random.integers(len(population))].point[:width]
        genes = random.random(width) < 1 / width
        genes[random.integers(width)] = True
        return np.clip(parent + genes * reach * (high - low) * random.uniform(-1, 1, width), low, high)

    for generation in range(GENERATIONS if width else 0):
        reach = SHRINKING**generation
        immigrants = IMMIGRANTS if population and generation else POPULATION
        newcomers: list[Floats] = [low + (high - low) * random.random(width) for _ in range(immigrants)]
        newcomers += [mutant(reach) for _ in range(POPULATION - immigrants)]
        population = sorted(population + _completed(search, newcomers), key=lambda each: -each.gain)
        del population[POPULATION:]
        search.record(search.root.gain, partial(_step, search, population), mutation_range=reach)
    return "heuristic"


def _completed(search: Search, decisions: list[Floats]) -> list[Vertex]:
    """The allowed decisions, each with the follower's reply."""
    return [reply[0] for reply in map(search.reply_to, decisions) if reply and search.offer(*reply)]


def _step(search: Search, population: list[Vertex]) -> Step:
    if not population:
        return step_of("generation")
    # Only a plane can show them all.
    shown = (
        [value for each in population for value in each.point.tolist()] if search.program.is_planar else []
    )
    best = population[0]
    return step_of("generation", search.value_of(best.gain), point=best.point.tolist(), population=shown)


def _box(search: Search, inside: Floats) -> tuple[Floats, Floats]:
    """The range of each leader variable over all the rows. An open side is closed well away from `inside`."""
    reach = 10 * max([1.0, *np.abs(inside), *(abs(row.rhs) for row in search.program.rows)])
    low, high = inside - reach, inside + reach
    for column, direction in enumerate(np.eye(len(inside), len(search.program.variables))):
        for end, sign in ((low, -1), (high, 1)):
            if vertex := search.conditions.best_for(sign * direction):
                end[column] = vertex.point[column]
    return low, high

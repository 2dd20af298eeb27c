"""The paper's Lagrangian heuristic: relax the covering rows and follow subgradients.

The nodes of a strong component share their covering row, and so their multiplier: it is stored once.
"""

import numpy as np

from core.arrays import Floats, Ints
from core.influence.sample import Block, Sample
from core.influence.search import Search, largest
from core.solving import Status

STEP_SIZE, STEP_FACTOR = "step_size", "step_factor"
_GAP = 0.01
_PATIENCE = 30
_LEAST_FACTOR = 0.01


class _Relaxation:
    """The multipliers λ, and the latest subgradient G, by block."""

    def __init__(self, sample: Sample) -> None:
        self._sample = sample
        self._multipliers = [np.ones(len(block.sizes), np.float32) for block in sample.blocks]
        self._slopes: list[Ints] = [np.zeros(len(block.sizes), np.int32) for block in sample.blocks]

    def solve(self, step: float, seed_count: int) -> tuple[Ints, float]:
        """Move λ by `step`·G. Returns the relaxation's seeds and its value, an upper bound."""

        def move(place: int, block: Block) -> tuple[Floats, float]:
            own = self._multipliers[place]
            np.maximum(own + np.float32(step) * self._slopes[place].astype(np.float32), 0, out=own)
            weights = block.sizes * own.astype(float)
            return block.reach_sums(weights).sum(axis=0), np.maximum(block.sizes - weights, 0).sum()

        prices: Floats = np.zeros(1)
        constant = 0.0
        for own_prices, own_constant in self._sample.each(move):
            prices, constant = prices + own_prices, constant + own_constant
        seeds = largest(prices, seed_count)
        return seeds, constant + prices[seeds].sum()

    def measure(self, seeds: Ints) -> tuple[float, float]:
        """Set G = x - Σ y. Returns what the seeds reach, and ΣG²."""

        def slopes_of(place: int, block: Block) -> tuple[float, float]:
            hits = block.times_reached(seeds)
            slopes = self._slopes[place] = (self._multipliers[place] < 1) - hits
            return (block.sizes * (hits > 0)).sum(), (block.sizes * np.square(slopes, dtype=float)).sum()

        reached, norm = np.sum(list(self._sample.each(slopes_of)), axis=0)
        return reached, norm


def solve_lagrangian(search: Search) -> Status:
    instance, monitor = search.instance, search.monitor
    relaxation = _Relaxation(Sample(instance, monitor))
    monitor.say("Following subgradients")
    lower, upper, factor, step, idle = 0.0, np.inf, 2.0, 0.0, 0
    while True:
        seeds, bound = relaxation.solve(step, instance.seed_count)
        reached, norm = relaxation.measure(seeds)
        if reached > lower:
            lower = reached
            search.offer(seeds, reached, final=True)
        upper, idle = (bound, 0) if bound < upper else (upper, idle + 1)
        if idle == _PATIENCE:
            factor, idle = factor / 2, 0
        step = factor * (1.05 * upper - lower) / norm if norm else 0.0
        search.record(upper, **{STEP_SIZE: float(step), STEP_FACTOR: factor})
        if upper - lower <= _GAP * upper or factor < _LEAST_FACTOR or not norm:
            return search.status

"""The paper's Lagrangian heuristic: relax the covering rows and follow subgradients.

The nodes of a strong component share their covering row, and so their multiplier: it is stored once.
A row counts for its node's value, and with a budget the relaxation's seeds come from a knapsack.
"""

import numpy as np

from countermove.arrays import Floats, Ints
from countermove.problems.influence.allowance import largest
from countermove.problems.influence.blocks import Block
from countermove.problems.influence.campaign import Campaign
from countermove.problems.influence.sample import Sample
from countermove.problems.influence.search import MOST_SHOWN, Search
from countermove.solving import Status

STEP_SIZE, STEP_FACTOR = "step_size", "step_factor"
_GAP = 0.01
_PATIENCE = 30
_LEAST_FACTOR = 0.01
# Multipliers that go round in a cycle can gain by rounding for ever.
_LEAST_GAIN = 1e-6


class _Relaxation:
    """The multipliers λ, and the latest subgradient G, by block."""

    def __init__(self, sample: Sample, campaign: Campaign) -> None:
        self._sample, self._choices, self._allowance = sample, campaign.choices, campaign.allowance
        self._multipliers = [np.ones(len(weights), np.float32) for weights in sample.unreached]
        self._subgradient: list[Ints | Floats] = [
            np.zeros(len(weights), np.int32) for weights in sample.unreached
        ]

    def move(self, step: float) -> tuple[Floats, float]:
        """Move λ by `step`·G. Returns each choice's price C, and Σ max(0, 1 - λ)."""
        sample, choices = self._sample, self._choices

        def move_block(place: int, _: Block) -> float:
            multipliers = self._multipliers[place]
            np.maximum(
                multipliers + np.float32(step) * self._subgradient[place].astype(np.float32),
                0,
                out=multipliers,
            )
            return float((sample.unreached[place] * np.maximum(1 - multipliers.astype(float), 0)).sum())

        constant = sample.reached + sum(sample.each(move_block))
        prices = sample.prices(
            lambda prices: choices[self._allowance.fractional_choice(prices[choices], choices).columns],
            lambda place: sample.unreached[place] * self._multipliers[place].astype(float),
        )
        return prices[choices], constant

    def set_subgradient(self, seeds: Ints, shares: Floats | None) -> tuple[float, float]:
        """Set G = x - Σ y. Returns what the seeds reach, and ΣG²."""

        def measure_block(place: int, block: Block) -> tuple[float, float]:
            hits, weights = block.times_reached(seeds, shares), self._sample.unreached[place]
            subgradient = self._subgradient[place] = (self._multipliers[place] < 1) - hits
            return (weights * (hits > 0)).sum(), (weights * np.square(subgradient, dtype=float)).sum()

        reached, norm = np.sum(list(self._sample.each(measure_block)), axis=0)
        return self._sample.reached + reached, norm


def solve_lagrangian(search: Search) -> Status:
    sample, choices, allowance = search.sample(), search.campaign.choices, search.campaign.allowance
    relaxation = _Relaxation(sample, search.campaign)
    search.monitor.say("Following subgradients")
    lower, upper, factor, step, idle = -np.inf, np.inf, 2.0, 0.0, 0
    while True:
        prices, constant = relaxation.move(step)
        columns, shares, total_price, _ = allowance.fractional_choice(prices, choices)
        reached, norm = relaxation.set_subgradient(choices[columns], shares)
        if shares is not None:
            columns = allowance.fill(prices / allowance.costs_of(choices), choices)
            reached = sample.after(choices[columns]).reached
        if reached > lower:
            lower = reached
            search.offer(choices[columns], reached, final=True)
        idle = 0 if constant + total_price < upper * (1 - _LEAST_GAIN) else idle + 1
        upper = min(upper, constant + total_price)
        if idle == _PATIENCE:
            factor, idle = factor / 2, 0
        step = factor * (1.05 * upper - lower) / norm if norm else 0.0
        search.record(
            "multipliers",
            upper,
            seeds=choices[columns],
            candidates=choices[largest(prices, MOST_SHOWN // 4)],
            tried=reached,
            numbers={"bound": search.mean(constant + total_price)},
            readings={STEP_SIZE: float(step), STEP_FACTOR: factor},
        )
        if upper - lower <= _GAP * upper or factor < _LEAST_FACTOR or not norm:
            return search.status

"""F for every pair from two groups of sites, and a much cheaper bound that rules most of them out."""

import numpy as np

from countermove.arrays import Floats
from countermove.solving.kernel import kernel


@kernel
def straight_lines(origins: Floats, axes: Floats) -> Floats:
    """From each origin to each point, whose x are one row of `axes` and whose y the other."""
    lengths, xs, ys = np.empty((len(origins), axes.shape[1])), axes[0], axes[1]
    for origin in range(len(origins)):
        x, y, row = origins[origin, 0], origins[origin, 1], lengths[origin]
        for point in range(len(row)):
            row[point] = np.sqrt((x - xs[point]) ** 2 + (y - ys[point]) ** 2)
    return lengths


@kernel
def pair_values(first: Floats, second: Floats, demands: Floats, failure: float) -> Floats:
    """F for each row of `first` with each of `second`. A row holds a site's distances."""
    values, others = np.zeros((len(first), len(second))), np.empty(len(second))
    for customer in range(len(demands)):
        demand = demands[customer]
        if demand == 0:
            continue
        # With the pairs innermost, the loop runs on the processor's vectors.
        for column in range(len(second)):
            others[column] = demand * second[column, customer]
        for row in range(len(first)):
            one, sums = demand * first[row, customer], values[row]
            for column in range(len(others)):
                other = others[column]
                sums[column] += one + failure * other if one < other else other + failure * one
    return values


@kernel
def separable_bound(
    first_least: Floats,
    first_most: Floats,
    second_least: Floats,
    second_most: Floats,
    demands: Floats,
    failure: float,
) -> tuple[Floats, float]:
    """Weights and an excess: F(a, b) ≥ weights[0] · a's distances + weights[1] · b's distances − excess.

    Given are each customer's least and greatest distances to two groups. One who is surely nearer to one
    group is counted exactly; for the rest, min(x, y) is replaced by its chord.
    """
    weights, excess = np.empty((2, len(demands))), 0.0
    for customer in range(len(demands)):
        least = first_least[customer] - second_most[customer]
        most = first_most[customer] - second_least[customer]
        share = 1.0 if most <= 0 else 0.0 if least >= 0 else least / (least - most)
        demand = demands[customer]
        weights[0, customer] = demand * (failure + (1 - failure) * share)
        weights[1, customer] = demand * (failure + (1 - failure) * (1 - share))
        excess += demand * (1 - failure) * share * max(most, 0.0)
    return weights, excess

"""The whole model: x(v) ≥ x(u) − y(v) for each live arc, where x is 1 if the rumour gets there.

Under a deadline each element has an x for each period.
"""

from collections.abc import Callable

import numpy as np
from scipy.sparse import csr_array

from countermove.arrays import Ints
from countermove.problems.influence.blocking.branching import Blocker
from countermove.problems.influence.programs import MOST_COEFFICIENTS, too_large_a_model
from countermove.solving import Interrupted, Monitor
from countermove.solving.highs import Solution, solve_arrays
from countermove.solving.scaling import LinearModel


def solve_by_highs(blocker: Blocker, monitor: Monitor, on_plan: Callable[[], object]) -> None:
    """Raises `TooFarApart` if HiGHS cannot confirm its answer."""
    outbreaks, width = blocker.outbreaks, len(blocker.outbreaks.nodes)
    size = len(outbreaks.weights)
    periods = (
        min(outbreaks.last_period, int(np.diff(outbreaks.firsts).max())) + 1 if outbreaks.is_timed else 1
    )
    if 3 * outbreaks.size * periods > MOST_COEFFICIENTS:
        raise too_large_a_model()
    tails = np.repeat(np.arange(size), np.diff(outbreaks.starts))
    heads = outbreaks.heads + np.repeat(outbreaks.firsts[:-1], np.diff(outbreaks.firsts))[tails]
    blocks = outbreaks.columns[heads]
    if outbreaks.is_timed:
        # What has been reached stays reached: an arc to itself, which nothing blocks.
        tails, heads = (np.append(each, np.arange(size)) for each in (tails, heads))
        steps = size * np.arange(periods - 1)[:, None]
        tails, heads = (tails + steps).ravel(), (heads + steps + size).ravel()
        blocks = np.tile(np.append(blocks, np.full(size, width)), periods - 1)
    # The variables are y, one more y that stays 0, and x.
    rows, variables = np.arange(len(tails)), width + 1 + size * periods
    places = np.tile(rows, 3), np.concatenate([tails + width + 1, heads + width + 1, blocks])
    entries = [(np.repeat([1.0, -1.0, -1.0], len(rows)), *places)]
    limits = [np.zeros(len(rows))]

    def add_row(coefficients: np.ndarray, columns: Ints, limit: float) -> None:
        entries.append((coefficients, np.full(len(columns), sum(map(len, limits))), columns))
        limits.append(np.array([limit]))

    def offer(solution: Solution) -> Ints:
        columns = np.flatnonzero(solution.columns[:width] > 0.5)
        if outbreaks.costs[columns].sum() <= blocker.money:
            blocker.offer([(outbreaks.savings(columns)[0], columns.tolist())])
            on_plan()
        return columns

    def on_solution(solution: Solution) -> None:
        offer(solution)

    add_row(outbreaks.costs, np.arange(width), blocker.money)
    costs, lower, upper = np.zeros(variables), np.zeros(variables), np.ones(variables)
    costs[-size:], lower[width + 1 + outbreaks.firsts[:-1]], upper[width] = outbreaks.weights, 1, 0
    while True:
        values, *places_of = (np.concatenate(each) for each in zip(*entries, strict=True))
        highest = np.concatenate(limits)
        matrix = csr_array((values, tuple(places_of)), (len(highest), variables))
        model = LinearModel(
            costs, matrix, np.full(len(highest), -np.inf), highest, lower, upper, np.arange(variables) < width
        )
        outcome = solve_arrays(
            model, monitor, on_solution=on_solution, on_bound=lambda bound: blocker.narrow(bound * (1 - 1e-7))
        )
        if outcome.status != "optimal" or outcome.best is None:
            raise Interrupted
        if outbreaks.costs[columns := offer(outcome.best)].sum() <= blocker.money:
            return blocker.narrow(np.inf)
        # Only HiGHS's tolerance let these within the budget.
        add_row(np.ones(len(columns)), columns, len(columns) - 1)

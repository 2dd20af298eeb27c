"""A tally for HiGHS: x(g) ≤ Σ y(j) over the j that reach group g, and a row for each demand."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike
from scipy.sparse import block_array, csr_array, eye_array

from countermove.arrays import Floats, Ints
from countermove.problems.influence.planning.aims import LeastCost
from countermove.problems.influence.planning.planner import Planner
from countermove.problems.influence.planning.rows import Tally
from countermove.solving import Interrupted, Monitor
from countermove.solving.highs import Solution, solve_arrays
from countermove.solving.scaling import LinearModel

_LEAST_SHARE = 2.0**-24


def coefficient_count(tally: Tally) -> int:
    return int(tally.cover.hits(np.arange(len(tally.cover.nodes))).sum())


def solve_by_highs(
    planner: Planner,
    tally: Tally,
    costs: Floats,
    monitor: Monitor,
    on_plan: Callable[[], object] = lambda: None,
) -> None:
    """Finish the planner's work on a tally of all the nodes in play. `costs` is by node.

    The aim is the most reach or the least cost. Raises `TooFarApart` if HiGHS cannot confirm its answer.
    """
    aim, nodes = planner.aim, tally.cover.nodes
    costs, amounts, width = costs[nodes], tally.amounts[1:], len(nodes)
    is_cost = isinstance(aim, LeastCost)
    # Scores are the objective plus this.
    constant = 0.0 if is_cost else float(tally.reached[0])
    objective = np.append(-costs * is_cost, amounts[:, 0] * (not is_cost))
    least, budget = aim.least - tally.reached, np.inf if is_cost else aim.budget
    # Neither cutting an amount to its row's demand, nor raising one that HiGHS would lose, rules out a plan.
    demands = least[least > 0, None]
    needed = amounts.T[least > 0]
    needed = np.where(needed > 0, needed.clip(_LEAST_SHARE * demands, demands), 0.0)
    rows = [
        [-_reaching(tally), eye_array(len(amounts))],
        [None, csr_array(-needed)],
        [csr_array(costs[None] * (not is_cost)), None],
    ]
    limits: list[ArrayLike] = [np.zeros(len(amounts)), -least[least > 0], [budget]]

    def offer(solution: Solution) -> Ints:
        columns = np.flatnonzero(solution.columns[:width] > 0.5)
        if planner.offer(nodes[columns], tally.reach(columns)):
            on_plan()
        return columns

    def on_solution(solution: Solution) -> None:
        offer(solution)

    while True:
        upper, size = np.concatenate(limits), len(objective)
        matrix = csr_array(block_array(rows))
        model = LinearModel(
            objective,
            matrix,
            np.full(len(upper), -np.inf),
            upper,
            np.zeros(size),
            np.ones(size),
            np.arange(size) < width,
        )
        outcome = solve_arrays(
            model, monitor, maximise=True, constant=constant, on_solution=on_solution, on_bound=planner.narrow
        )
        if outcome.status == "infeasible":
            return planner.narrow(-np.inf)
        if outcome.status != "optimal" or outcome.best is None:
            planner.narrow(np.inf if outcome.bound is None else outcome.bound)
            raise Interrupted
        columns = offer(outcome.best)
        if not aim.shortfalls(tally.reach(columns)) and costs[columns].sum() <= budget:
            return planner.narrow(-np.inf)
        # Only HiGHS's tolerance allowed these seeds, so they are ruled out.
        signs = np.where(np.isin(np.arange(width), columns), 1.0, -1.0)
        rows.append([csr_array(signs[None]), None])
        limits.append([len(columns) - 1])


def _reaching(tally: Tally) -> csr_array:
    """By group from 1 on, and by column: 1 where the column reaches the group."""
    cover = tally.cover
    groups: Ints = np.arange(1, len(cover.parent))
    ancestors, rows, columns = groups, [groups[:0]], [groups[:0]]
    while len(groups):
        rows.append(groups - 1)
        columns.append(cover.column[ancestors])
        ancestors = cover.parent[ancestors]
        groups, ancestors = groups[ancestors > 0], ancestors[ancestors > 0]
    places = np.concatenate(rows), np.concatenate(columns)
    return csr_array((np.ones(len(places[0])), places), (len(cover.parent) - 1, len(cover.nodes)))

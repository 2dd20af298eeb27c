"""The paper's programs for trees (12-19, 30-33): each facility must be a median of its own side.

That is necessary for the pair to be best, but not sufficient.
"""

from dataclasses import replace

import numpy as np

from countermove.arrays import Floats
from countermove.notes import Note
from countermove.problems.backup.change_program import ChangeProgram, without_rounding_noise
from countermove.problems.backup.evaluation import plan_of
from countermove.problems.backup.incumbent import Incumbent
from countermove.problems.backup.instance import Instance
from countermove.problems.backup.pairs import forward_check
from countermove.problems.backup.routes import Routes
from countermove.solving import Status

MOST_NODES = 2000
NO_SOLUTION = Note.of(
    "no-solution",
    "The paper's program has no solution. It keeps today's division of the customers, so that proves "
    "nothing: try the exact method.",
)


def solve_lemma(best: Incumbent) -> Status:
    instance, monitor = best.instance, best.monitor
    program = ChangeProgram(instance.adjustable, monitor)
    program.add(_median_rows(instance))
    values = program.solve()
    # Demands do not move the dividing link, so for them the program is a true relaxation.
    relaxes = instance.change == "weights"
    if values is None:
        monitor.notes += [] if relaxes else [NO_SOLUTION]
        return "infeasible" if relaxes else "heuristic"
    cost = instance.adjustable.cost(values)
    best.record("medians", cost if relaxes else 0.0, values, tried=cost)
    check = forward_check(instance, values, monitor)
    monitor.offer(replace(plan_of(instance, values), check_before=best.check_before, check_after=check), cost)
    rival = {} if check.passed else {"rival": instance.network.indices_of(check.best_pair)}
    monitor.record(None, cost if check.passed else None, best.recorder.step("checked", rival, values, cost))
    return "optimal" if check.passed and monitor.bounds_meet() else "heuristic"


def _median_rows(instance: Instance) -> Floats:
    """For each node, what its side would save if its facility moved there."""
    at_first, routes, rows = np.less_equal(*instance.own_distances()), Routes(instance), []

    def travel(node: int, shares: Floats) -> Floats:
        if instance.change == "weights":
            return shares * instance.distances((node,))[0]
        return routes.loads_to(node, shares * instance.demands)

    for facility, side in zip(instance.own_pair, (at_first, ~at_first), strict=True):
        shares = np.where(side, 1.0, instance.failure)
        own = travel(facility, shares)
        rows += [
            without_rounding_noise(own - travel(node, shares), own.max())
            for node in np.flatnonzero(side).tolist()
        ]
    return np.array(rows)

"""The cheapest change of lengths on any graph: branch and cut, with routes as the integer choices.

Branching makes rows tight in place of big-M rows, so lengths need no upper limit, and rival pairs
join one search as they are met.
"""

import heapq
import math
from itertools import count

import numpy as np

from countermove.arrays import Floats
from countermove.problems.backup.cheapest import RivalPairs
from countermove.problems.backup.evaluation import TIE, trips
from countermove.problems.backup.incumbent import Incumbent
from countermove.problems.backup.route_program import NEARER, Choices, RouteProgram
from countermove.problems.backup.routes import Routes
from countermove.solving import Status

# Past this many open branches the search goes depth first, which bounds its memory.
_MOST_OPEN = 100_000
_GAP = 1e-8


def solve_cheapest_milp(best: Incumbent, rivals: RivalPairs) -> Status:
    instance = best.instance
    _local_search(best, rivals, instance.adjustable.present)
    program, order, added, unresolved = RouteProgram(instance, best.monitor), count(), 0, math.inf
    heap: list[tuple[float, int, Choices]] = [(0.0, next(order), program.forced())]
    stack: list[tuple[float, int, Choices]] = []
    lengths: Floats | None = None
    for visited in count(1):
        lower = min(unresolved, *(each[0] for each in (*heap[:1], *stack[:1])), math.inf)
        finished = not (heap or stack) or lower >= best.value * (1 - _GAP)
        if finished:
            best.record("finished", lower, rivals=len(rivals.rows))
            break
        if lengths is not None and (visited < 50 or visited % 50 == 1):
            best.record("routed", lower, lengths, rivals=len(rivals.rows))
        *_, choices = stack.pop() if stack else heapq.heappop(heap)
        if added < len(rivals.rows):
            program.add_rivals(np.array(rivals.rows[added:]))
            added = len(rivals.rows)
        program.tighten(set(choices.values()))
        lengths = program.solve()
        if lengths is None or (cost := instance.adjustable.cost(lengths)) >= best.value * (1 - _GAP):
            continue
        distances = instance.changed(lengths).own_distances()
        own = float(trips(distances, instance.failure) @ instance.demands)
        if own * (1 - TIE / 10) <= (np.array(rivals.rows) @ lengths).min():
            rivals.add_those_below(lengths, own)
            children = [choices] if added < len(rivals.rows) else []
            if not children:
                best.improve("improved", lengths)
        else:
            choice = _branching_choice(best, program, choices, distances)
            children = [] if choice is None else _branches(program, choices, *choice)
            # Look for a good plan often at first, then ever more rarely.
            if choice is None or math.isqrt(visited // 10) ** 2 * 10 == visited:
                _local_search(best, rivals, lengths)
            if choice is None:
                # Only rounding is left to blame, so this branch can be neither split nor closed.
                unresolved = min(unresolved, cost)
        for child in children:
            if stack or len(heap) >= _MOST_OPEN:
                stack.append((cost, next(order), child))
            else:
                heapq.heappush(heap, (cost, -next(order), child))
    if best.values is None and math.isinf(unresolved):
        return "infeasible"
    return "optimal" if best.monitor.bounds_meet() else "heuristic"


def _first_undecided(program: RouteProgram, choices: Choices, layer: int, node: int) -> int:
    """The first node on this one's route whose next link is not yet chosen."""
    while layer != NEARER and (layer, node) in choices:
        node = program.parent(choices[layer, node])
    return node


def _branching_choice(
    best: Incumbent, program: RouteProgram, choices: Choices, distances: Floats
) -> tuple[int, int] | None:
    """The open choice that lets the program understate the pair's F the most."""
    instance, claimed = best.instance, program.distances()
    shares = np.where(distances == distances.min(axis=0), 1.0, max(instance.failure, 0.01))
    nearer = (1 - instance.failure) * (claimed[:NEARER].min(axis=0) - claimed[NEARER])
    understated = np.vstack([shares * (distances - claimed[:NEARER]), nearer]) * instance.demands
    understated_by_choice: dict[tuple[int, int], float] = {}
    for layer, node in np.argwhere(understated > 0).tolist():
        choice = (layer, _first_undecided(program, choices, layer, node))
        if choice not in choices and (layer == NEARER or choice[1] != instance.own_pair[layer]):
            understated_by_choice[choice] = understated_by_choice.get(choice, 0.0) + understated[layer, node]
    return max(understated_by_choice, key=understated_by_choice.__getitem__, default=None)


def _branches(program: RouteProgram, choices: Choices, layer: int, node: int) -> list[Choices]:
    """Every way to settle a choice, except routes back to their own start, which empty links would allow."""
    return [
        choices | {(layer, node): row}
        for row in program.options(layer, node)
        if layer == NEARER or _first_undecided(program, choices, layer, program.parent(row)) != node
    ]


def _local_search(best: Incumbent, rivals: RivalPairs, lengths: Floats) -> None:
    """With the pair's routes held as they are at `lengths`, the problem is linear. Repeat while it helps."""
    instance = best.instance
    while True:
        own = Routes(instance.changed(lengths)).loads(instance.own_pair)
        for lengths, beats_all in rivals.rounds(own):
            if instance.adjustable.cost(lengths) >= best.value * (1 - _GAP):
                return
            if beats_all:
                best.improve("improved", lengths)
                break
        else:
            return

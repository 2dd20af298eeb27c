"""The best use of a budget on the lengths of any graph: a MILP that routes every customer."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np
import pulp

from countermove.arrays import Floats, Ints
from countermove.notes import Note
from countermove.problems.backup.evaluation import own_value
from countermove.problems.backup.incumbent import Incumbent
from countermove.problems.backup.instance import Instance
from countermove.problems.backup.knapsack import lowered, shares_bought
from countermove.problems.backup.routes import Routes, two_way_arcs
from countermove.solving import Interrupted, Status
from countermove.solving.highs import Solution, solve_model

MOST_ROUTE_CHOICES = 60_000
TOO_LARGE = Note.of(
    "too-large", "The network has too many routes for a proof. A smaller budget or limit leaves fewer."
)


@dataclass(frozen=True)
class _Trip:
    """A customer's way to the nearest of `facilities`, and the arcs that could ever lie on it."""

    customer: int
    facilities: tuple[int, ...]
    weight: float
    arcs: Ints


def solve_budget_milp(best: Incumbent) -> Status:
    instance, adjustable, budget = best.instance, best.instance.adjustable, best.instance.budget or 0.0
    affordable = np.divide(
        budget, adjustable.lowering, out=adjustable.present.copy(), where=adjustable.lowering > 0
    )
    room = np.minimum(adjustable.present - adjustable.lowest, affordable)
    shortest = instance.changed(adjustable.present - room)
    for start in (adjustable.present, shortest.lengths):
        _descend(best, start)
    best.record("floor", own_value(shortest), shortest.lengths)
    if best.monitor.bounds_meet(1e-9):
        return "optimal"
    trips = _trips(best, shortest, room)
    if trips is None:
        best.monitor.notes.append(TOO_LARGE)
        return "heuristic"
    model, cuts = _model(best, trips, room)

    def found(solution: Solution) -> None:
        _descend(best, adjustable.tidied(adjustable.present - np.array(list(map(solution.value, cuts)))))

    outcome = solve_model(
        model,
        best.monitor,
        on_solution=found,
        on_bound=lambda bound: best.record("searched", bound),
        options={"mip_feasibility_tolerance": 1e-8},
    )
    if outcome.best is not None:
        found(outcome.best)
    best.record("searched" if outcome.status == "stopped" else "finished", outcome.bound)
    if outcome.status == "stopped":
        raise Interrupted
    return "optimal" if best.monitor.bounds_meet() else "heuristic"


def _descend(best: Incumbent, lengths: Floats) -> None:
    """Spend the budget on the routes used at `lengths`, reroute, and repeat while that helps."""
    instance, value = best.instance, np.inf
    while True:
        lengths = lowered(instance, Routes(instance.changed(lengths)).loads(instance.own_pair))
        best.improve("improved", lengths)
        last, value = value, own_value(instance.changed(lengths))
        if value >= last or best.monitor.should_stop():
            return


def _layers(instance: Instance) -> list[tuple[tuple[int, ...], float]]:
    """F as a sum of plain median objectives: the facilities that each one reaches for, and its share."""
    (first, second), failure = instance.own_pair, instance.failure
    if first == second:
        return [((first,), 1 + failure)]
    parts = (((first, second), 1 - failure), ((first,), failure), ((second,), failure))
    return [(facilities, share) for facilities, share in parts if share]


def _trips(best: Incumbent, shortest: Instance, room: Floats) -> list[_Trip] | None:
    """An arc is left out if no affordable change makes the way through it as short as today's best."""
    instance, trips, choices = best.instance, [], 0
    tails, heads, links = two_way_arcs(instance)
    most_saved = room @ shares_bought(room, room * instance.adjustable.lowering, instance.budget or 0.0)
    onward = [
        (facilities, share, instance.distances(facilities).min(0), shortest.distances(facilities).min(0))
        for facilities, share in _layers(instance)
    ]
    for customer in np.flatnonzero(instance.demands).tolist():
        best.monitor.check()
        now, least = (each.distances((customer,))[0] for each in (instance, shortest))
        for facilities, share, then_now, then_least in onward:
            if customer not in facilities:
                through = np.maximum(
                    now[tails] + instance.lengths[links] + then_now[heads] - most_saved,
                    least[tails] + shortest.lengths[links] + then_least[heads],
                )
                useful = (through <= then_now[customer] * (1 + 1e-9)) & (heads != customer)
                arcs = np.flatnonzero(useful & ~np.isin(tails, facilities))
                trips.append(_Trip(customer, facilities, share * instance.demands[customer], arcs))
                choices += len(arcs)
        if choices > MOST_ROUTE_CHOICES:
            return None
    return trips


def _model(best: Incumbent, trips: list[_Trip], room: Floats) -> tuple[pulp.LpProblem, list[pulp.LpVariable]]:
    instance, adjustable, model = best.instance, best.instance.adjustable, pulp.LpProblem("budget_lengths")
    tails, heads, links = (each.tolist() for each in two_way_arcs(instance))
    cuts = [model.add_variable(f"cut_{link}", 0, most) for link, most in enumerate(room)]
    model += pulp.LpAffineExpression(zip(cuts, adjustable.lowering, strict=True)) <= (instance.budget or 0.0)
    # F is concave in the lengths, so some optimum cuts all links but one fully or not at all.
    partly = [model.add_variable(f"partly_{link}", cat="Binary") for link in range(len(cuts))]
    model += pulp.lpSum(partly) <= 1
    for link, cut in enumerate(cuts):
        fully = model.add_variable(f"fully_{link}", cat="Binary")
        model += cut >= room[link] * fully
        model += cut <= room[link] * (fully + partly[link])
    travel = []
    for number, trip in enumerate(trips):
        best.monitor.check()
        leaving, crossing = defaultdict(list), defaultdict(list)
        for arc in trip.arcs.tolist():
            used = model.add_variable(f"used_{number}_{arc}", cat="Binary")
            leaving[tails[arc]].append((used, 1))
            leaving[heads[arc]].append((used, -1))
            crossing[links[arc]].append(used)
            travel.append((used, trip.weight * adjustable.present[links[arc]]))
        for node, flows in leaving.items():
            if node not in trip.facilities:
                model += pulp.LpAffineExpression(flows) == int(node == trip.customer)
        for link, ways in crossing.items():
            saved = model.add_variable(f"saved_{number}_{link}", 0)
            model += saved <= cuts[link]
            model += saved <= room[link] * pulp.lpSum(ways)
            travel.append((saved, -trip.weight))
    model.setObjective(pulp.LpAffineExpression(travel))
    return model, cuts

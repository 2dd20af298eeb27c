"""The cheapest change of lengths on any graph: a MILP picks the pair's routes, and rivals are rows."""

from dataclasses import replace

import numpy as np
import pulp

from core.arrays import Floats
from core.backup.cheapest import Rivals
from core.backup.evaluation import own_value
from core.backup.incumbent import Incumbent
from core.backup.instance import Instance
from core.backup.routes import Routes, layers, two_way_arcs
from core.solving import Interrupted, Status
from core.solving.highs import Outcome, solve_model

_OPTIONS = {"mip_feasibility_tolerance": 1e-9, "mip_abs_gap": 1e-9}
# Lengths that must be stretched by more than the inverse of this count as impossible.
_LEAST_SCALE = 1e-6


def solve_cheapest_milp(best: Incumbent, rivals: Rivals) -> Status:
    instance, lever = best.instance, best.instance.lever
    _descend(best, rivals, lever.present)
    best.record(0.0)
    while not best.monitor.bounds_meet(1e-7):
        known = (len(rivals.rows), best.value)
        unlimited = best.values is None and np.isinf(lever.highest).any()
        lengths = _any_lengths(best, rivals) if unlimited else _cheapest_lengths(best, rivals)
        if lengths is None:
            return "infeasible" if best.values is None else "heuristic"
        rivals.add_those_below(lengths, own_value(instance.changed(lengths)))
        _descend(best, rivals, lengths)
        best.record(rivals=len(rivals.rows))
        if known == (len(rivals.rows), best.value):
            break
    return "optimal" if best.monitor.bounds_meet() else "heuristic"


def _descend(best: Incumbent, rivals: Rivals, lengths: Floats) -> None:
    """With the pair's routes held as they are at `lengths`, the problem is linear. Repeat while it helps."""
    instance = best.instance
    while True:
        own = Routes(instance.changed(lengths)).loads(instance.own_pair)
        for lengths, beats_all in rivals.rounds(own):
            if instance.lever.cost(lengths) >= best.value * (1 - 1e-9):
                return
            if beats_all:
                best.offer(lengths)
                break
        else:
            return


def _cheapest_lengths(best: Incumbent, rivals: Rivals) -> Floats | None:
    """The optimum against the rivals known, whose cost is a lower bound."""
    lever, unit = best.instance.lever, best.instance.lever.unit
    # No single change can cost more than the best plan in hand, which keeps the big Ms small.
    with np.errstate(divide="ignore"):
        lowest = np.maximum(lever.lowest, lever.present - best.value / lever.lowering)
        highest = np.minimum(lever.highest, lever.present + best.value / lever.raising)
    model, lengths = _model(best.instance, rivals, lowest / unit, highest / unit)
    price = float(np.mean(lever.raising + lever.lowering)) or 1.0
    costs = [model.add_variable(f"cost_{link}", 0) for link in range(len(lengths))]
    for link, (length, cost) in enumerate(zip(lengths, costs, strict=True)):
        step = length - lever.present[link] / unit
        model += cost >= step * (lever.raising[link] / price)
        model += cost >= step * (-lever.lowering[link] / price)
    model.setObjective(pulp.lpSum(costs))

    def record(bound: float) -> None:
        if bound * price * unit > (best.monitor.lower_bound or 0):
            best.record(bound * price * unit)

    outcome = solve_model(model, best.monitor, on_bound=record, options=_OPTIONS)
    if outcome.bound is not None:
        record(outcome.bound)
    found = _read(outcome, lengths)
    return None if found is None else lever.tidied(found * unit)


def _any_lengths(best: Incumbent, rivals: Rivals) -> Floats | None:
    """With no limit on increases there is no big M. But only the ratios of lengths decide which pair is
    best, so look among lengths up to 1 for a scaled-down copy of legal ones.
    """
    lever, links = best.instance.lever, len(best.instance.lengths)
    longest = float(lever.present.max()) or 1.0
    model, lengths = _model(best.instance, rivals, np.zeros(links), np.ones(links))
    scale = model.add_variable("scale", 0, 1)
    for length, low, high in zip(lengths, lever.lowest / longest, lever.highest / longest, strict=True):
        model += length >= low * scale
        if np.isfinite(high):
            model += length <= high * scale
    model.setObjective(-scale)
    found = _read(solve_model(model, best.monitor, options=_OPTIONS), [*lengths, scale])
    if found is None or found[-1] < _LEAST_SCALE:
        return None
    return lever.tidied(found[:-1] * longest / found[-1])


def _read(outcome: Outcome, variables: list[pulp.LpVariable]) -> Floats | None:
    if outcome.status == "stopped":
        raise Interrupted
    return None if outcome.best is None else np.array([outcome.best.value(each) for each in variables])


def _model(
    instance: Instance, rivals: Rivals, lowest: Floats, highest: Floats
) -> tuple[pulp.LpProblem, list[pulp.LpVariable]]:
    """Lengths within limits at which the pair's F is at most each rival's."""
    model, size = pulp.LpProblem("cheapest_lengths"), instance.size
    lengths = [model.add_variable(f"length_{link}", low, highest[link]) for link, low in enumerate(lowest)]
    arcs = list(zip(*(each.tolist() for each in two_way_arcs(instance)), strict=True))
    typical, terms = float(instance.demands.mean()), []
    for layer, (facilities, share) in enumerate(layers(instance)):
        least, most = (
            replace(instance, lengths=at).distances(facilities).min(axis=0) for at in (lowest, highest)
        )
        distance = [model.add_variable(f"d_{layer}_{node}", least[node], most[node]) for node in range(size)]
        depth = [model.add_variable(f"depth_{layer}_{node}", 0, size - 1) for node in range(size)]
        ways_in: list[list[pulp.LpVariable]] = [[] for _ in range(size)]
        for arc, (tail, head, link) in enumerate(arcs):
            if head in facilities or least[tail] + lowest[link] > most[head] * (1 + 1e-9):
                continue
            rivals.monitor.check()
            used = model.add_variable(f"used_{layer}_{arc}", cat="Binary")
            ways_in[head].append(used)
            detour = distance[tail] + lengths[link] - distance[head]
            model += detour >= 0
            model += detour <= (most[tail] + highest[link] - least[head]) * (1 - used)
            if lowest[link] < 1e-6:
                # Links of no length could otherwise form a loop that never reaches a facility.
                model += depth[head] >= depth[tail] + 1 - size * (1 - used)
        for ways in filter(None, ways_in):
            model += pulp.lpSum(ways) == 1
        terms += zip(distance, share * instance.demands / typical, strict=True)
    own = model.add_variable("own", 0)
    model += own == pulp.LpAffineExpression(terms)
    for row in rivals.rows:
        rivals.monitor.check()
        model += own <= pulp.LpAffineExpression(zip(lengths, row / typical, strict=True))
    return model, lengths

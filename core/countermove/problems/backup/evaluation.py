"""Decisions, and their value by plain arithmetic."""

from collections import Counter
from dataclasses import dataclass

import numpy as np

from countermove.arrays import Floats, Ints
from countermove.errors import InputError
from countermove.problems.backup.instance import Instance
from countermove.text import count

# A pair this close to the best, as a share of its own value, ties with it.
TIE = 1e-7


@dataclass(frozen=True)
class NewDemand:
    node: str
    demand: float


@dataclass(frozen=True)
class NewLength:
    source: str
    target: str
    length: float


@dataclass(frozen=True)
class NewPosition:
    node: str
    x: float
    y: float


@dataclass(frozen=True)
class ForwardCheck:
    """The best pair and its F, from trying all pairs, and whether the user's pair ties with it."""

    best_pair: tuple[str, ...]
    best_value: float
    passed: bool


@dataclass(frozen=True)
class Plan:
    """The facilities' nodes (none for sites in the plane) and whatever changes.

    `facilities` are those that the solver placed, and `pair` holds them too if there are two.
    The checks are of the instance before and after the changes; None where one was not made.
    """

    pair: tuple[str, ...] = ()
    demands: tuple[NewDemand, ...] = ()
    lengths: tuple[NewLength, ...] = ()
    positions: tuple[NewPosition, ...] = ()
    check_before: ForwardCheck | None = None
    check_after: ForwardCheck | None = None
    facilities: tuple[str, ...] = ()

    @property
    def places(self) -> tuple[str, ...]:
        """Plans from the first release have only `pair`."""
        return self.facilities or self.pair


def trips(distances: Floats, failure: float) -> Floats:
    """Each customer's term of F for a unit of demand, from the two facilities' rows of distances."""
    nearer = np.minimum(*distances)
    return nearer + failure * np.maximum(*distances) if failure else nearer


def two_nearest(distances: Floats, penalty: float | None) -> Floats:
    """From a row for each facility, one for each customer's nearest and one for its backup."""
    if len(distances) == 1:
        # Without a penalty, a lone facility never fails.
        return np.vstack([distances, distances if penalty is None else np.full(distances.shape, penalty)])
    return distances if len(distances) == 2 else np.sort(distances, axis=0)[:2]


def value_at(instance: Instance, facilities: Ints | tuple[int, ...]) -> float:
    """F, which is infinite if a customer is cut off."""
    nearest = two_nearest(instance.distances(facilities), instance.penalty)
    return float(trips(nearest, instance.failure) @ instance.demands)


def plan_for(instance: Instance, facilities: Ints | tuple[int, ...]) -> Plan:
    ids = instance.network.ids_of(facilities)
    return Plan(ids if len(ids) == 2 else (), facilities=ids)


def own_value(instance: Instance) -> float:
    """F of the user's own facilities."""
    return float(trips(instance.own_distances(), instance.failure) @ instance.demands)


def expected_travel(value: float, failure: float) -> float:
    return value / (1 + failure)


def plan_of(instance: Instance, values: Floats) -> Plan:
    """The decision that sets what may change to `values`."""
    network, ids = instance.network, instance.network.ids
    differs = (values != instance.adjustable.present).reshape(len(values), -1).any(axis=1)
    changes = zip(np.flatnonzero(differs).tolist(), values[differs].tolist(), strict=True)
    if instance.change == "coordinates":
        return Plan(positions=tuple(NewPosition(ids[node], *point) for node, point in changes))
    pair = network.ids_of(instance.own_pair)
    if instance.change == "weights":
        return Plan(pair, demands=tuple(NewDemand(ids[node], demand) for node, demand in changes))
    lengths = (NewLength(ids[network.sources[link]], ids[network.targets[link]], to) for link, to in changes)
    return Plan(pair, lengths=tuple(lengths))


def values_of(instance: Instance, plan: Plan) -> Floats:
    """The inverse of `plan_of`."""
    network, values = instance.network, instance.adjustable.present.copy()
    if instance.change == "weights":
        nodes = network.indices_of(each.node for each in plan.demands)
        values[nodes] = [each.demand for each in plan.demands]
    elif instance.change == "coordinates":
        nodes = network.indices_of(each.node for each in plan.positions)
        values[nodes] = np.reshape([(each.x, each.y) for each in plan.positions], (-1, 2))
    else:
        ends = zip(network.ids_of(network.sources), network.ids_of(network.targets), strict=True)
        links = {pair: link for link, pair in enumerate(ends)}
        for each in plan.lengths:
            if (each.source, each.target) not in links:
                raise InputError("The plan changes a link that the network does not have. Solve it again.")
            values[links[each.source, each.target]] = each.length
    return values


def evaluate(instance: Instance, plan: Plan) -> float:
    """The cost of the changes where the cheapest are sought, and otherwise F."""
    made = {"weights": plan.demands, "lengths": plan.lengths, "coordinates": plan.positions}
    if any(changes and kind != instance.change for kind, changes in made.items()):
        raise InputError("The plan changes something that may not change. Solve it again.")
    if instance.goal == "pair":
        return _placed_value(instance, plan.places)
    pair = instance.network.indices_of(plan.pair).tolist()
    if tuple(pair) != (instance.pair or ()):
        raise InputError("The plan is for another pair of facilities. Solve it again.")
    adjustable, values = instance.adjustable, values_of(instance, plan)
    if not (np.isfinite(values) & (adjustable.lowest <= values) & (values <= adjustable.highest)).all():
        raise InputError("The plan changes a value by more than its limit. Solve it again.")
    cost = adjustable.cost(values)
    # Costs are differences of values, so their rounding error grows with the values.
    rounding = 1e-12 * float(np.sum(np.abs(values) * (adjustable.raising + adjustable.lowering)))
    if instance.budget is not None and cost > instance.budget * (1 + 1e-9) + rounding:
        raise InputError("The plan costs more than the budget. Solve it again.")
    return cost if instance.goal == "cost" else own_value(instance.changed(values))


def _placed_value(instance: Instance, places: tuple[str, ...]) -> float:
    if len(places) != instance.count or max(Counter(places).values()) > 2:
        raise InputError(
            f"The plan does not place {count(instance.count, 'facility', 'facilities')}, at most two to a "
            "site. Solve it again."
        )
    facilities = instance.siting.sites_named(places, "node")
    if Counter(instance.kept) - Counter(facilities.tolist()):
        raise InputError("The plan leaves out a facility that is to be kept. Solve it again.")
    if np.isinf(value := value_at(instance, facilities)):
        raise InputError(
            "The plan leaves a customer with no way to a facility or its backup. Solve it again."
        )
    return value

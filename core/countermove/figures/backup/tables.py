"""The answer's tables: the facilities, the changes and the customers."""

from itertools import compress

import numpy as np

from countermove.figures.backup.situation import Answer, Service, before_and_after, wording_for
from countermove.figures.travel import TravelWording
from countermove.network import Network
from countermove.problems.backup import Instance, Plan
from countermove.problems.backup.evaluation import values_of
from countermove.tables import Cell, Table


def tables(solved: Answer) -> list[Table]:
    plan, (before, after), wording = solved.result.decision, before_and_after(solved), wording_for(solved)
    changes = (
        [changes_table(before.instance, plan, wording)] if plan and before.instance.goal != "pair" else []
    )
    return [*changes, facilities_table(after, wording), _customers_table(after, wording)]


def facilities_table(service: Service, wording: TravelWording) -> Table:
    """Busiest first."""
    names, loads = service.full_names, service.loads.tolist()
    losses = [float(each) * wording.factor if service.has_backups else None for each in service.losses]
    kept = None if max(service.places.values()) > 1 else 3
    rows = [
        (names[each], loads[each], losses[each], service.places[each])[:kept]
        for each in sorted(service.places, key=lambda each: -loads[each])
    ]
    columns = (
        "place",
        "demand served",
        wording.title(f"extra {wording.noun} if it fails"),
        "facilities there",
    )
    return Table("Facilities", columns[:kept], rows)


def _customers_table(service: Service, wording: TravelWording) -> Table:
    instance, names = service.instance, service.full_names
    sides: list[tuple[list[Cell], list[Cell]]] = []
    for rank, (choices, distances) in enumerate(zip(service.choices, service.distances, strict=True)):
        found = ~service.beyond_reach(distances) & (rank < len(names))
        trips = (distances * wording.stretch).tolist()
        sides.append(
            (
                [names[each] if has else "none" for each, has in zip(choices, found, strict=True)],
                [each if has else None for each, has in zip(trips, found, strict=True)],
            )
        )
    ids = instance.siting.customer_ids(range(instance.size))
    (nearest, trip), (backup, detour), titled = *sides, wording.distance_title
    rows = zip(
        ids, instance.network.labels, instance.demands.tolist(), nearest, trip, backup, detour, strict=True
    )
    columns = (
        "id",
        "label",
        "demand",
        "facility",
        titled("distance"),
        "backup",
        titled("distance to backup"),
    )
    return Table("Customers", columns, list(compress(rows, instance.siting.is_customer)))


def changes_table(instance: Instance, plan: Plan, wording: TravelWording) -> Table:
    """Dearest first."""
    network, adjustable, values = instance.network, instance.adjustable, values_of(instance, plan)
    stretch = wording.stretch if instance.change == "lengths" else 1
    old, new = (stretch * each.reshape(len(values), -1) for each in (adjustable.present, values))
    costs = adjustable.costs(values).reshape(len(values), -1).sum(axis=1)
    items = sorted(np.flatnonzero((old != new).any(axis=1)).tolist(), key=lambda item: -costs[item])
    rows: list[list[Cell]] = [
        [
            *_names(network, item, instance.change == "lengths"),
            *old[item].tolist(),
            *new[item].tolist(),
            float(costs[item]),
        ]
        for item in items
    ]
    columns = {
        "weights": ("id", "label", "demand before", "demand after"),
        "lengths": ("source", "target", *map(wording.distance_title, ("length before", "length after"))),
        "coordinates": ("id", "label", "x before", "y before", "x after", "y after"),
    }
    return Table("Changes", (*columns[instance.change], "cost"), rows).in_money(wording.currency, "cost")


def _names(network: Network, item: int, is_link: bool) -> tuple[str, ...]:
    if is_link:
        return network.ids_of((network.sources[item], network.targets[item]))
    return network.ids[item], network.labels[item]

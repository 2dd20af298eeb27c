"""The answer's tables: the facilities, the changes and the customers."""

from itertools import compress

import numpy as np

from countermove.figures.backup.situation import Answer, Service, before_and_after, terms_for
from countermove.figures.travel import Terms
from countermove.network import Network
from countermove.problems.backup import Instance, Plan
from countermove.problems.backup.evaluation import values_of
from countermove.tables import Cell, Table


def tables(solved: Answer) -> list[Table]:
    plan, (before, after), terms = solved.result.decision, before_and_after(solved), terms_for(solved)
    changes = [changes_table(before.instance, plan)] if plan and before.instance.goal != "pair" else []
    return [*changes, facilities_table(after, terms), _customers_table(after, terms)]


def _full_names(service: Service) -> list[str]:
    return [service.instance.network.labels[node] for node in service.hosts] or service.names


def facilities_table(service: Service, terms: Terms) -> Table:
    """Busiest first."""
    names, loads = _full_names(service), service.loads.tolist()
    losses = [float(each) * terms.factor if service.has_backups else None for each in service.losses]
    kept = None if max(service.places.values()) > 1 else 3
    rows = [
        (names[each], loads[each], losses[each], service.places[each])[:kept]
        for each in sorted(service.places, key=lambda each: -loads[each])
    ]
    columns = ("place", "demand served", terms.title(f"extra {terms.noun} if it fails"), "facilities there")
    return Table("Facilities", columns[:kept], rows)


def _customers_table(service: Service, terms: Terms) -> Table:
    instance, names = service.instance, _full_names(service)
    sides: list[tuple[list[Cell], list[Cell]]] = []
    for rank, (choices, distances) in enumerate(zip(service.choices, service.distances, strict=True)):
        found = ~service.beyond_reach(distances) & (rank < len(names))
        trips = (distances * terms.stretch).tolist()
        sides.append(
            (
                [names[each] if has else "none" for each, has in zip(choices, found, strict=True)],
                [each if has else None for each, has in zip(trips, found, strict=True)],
            )
        )
    ids = instance.siting.customer_ids(range(instance.size))
    (nearest, trip), (backup, detour), unit = *sides, f", {terms.unit}" * bool(terms.unit)
    rows = zip(
        ids, instance.network.labels, instance.demands.tolist(), nearest, trip, backup, detour, strict=True
    )
    columns = ("id", "label", "demand", "facility", f"distance{unit}", "backup", f"distance to backup{unit}")
    return Table("Customers", columns, list(compress(rows, instance.siting.is_customer)))


def changes_table(instance: Instance, plan: Plan) -> Table:
    """Dearest first."""
    network, lever, values = instance.network, instance.lever, values_of(instance, plan)
    old, new = (each.reshape(len(values), -1) for each in (lever.present, values))
    costs = lever.costs(values).reshape(len(values), -1).sum(axis=1)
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
        "lengths": ("source", "target", "length before", "length after"),
        "coordinates": ("id", "label", "x before", "y before", "x after", "y after"),
    }
    return Table("Changes", (*columns[instance.change], "cost"), rows)


def _names(network: Network, item: int, is_link: bool) -> tuple[str, ...]:
    if is_link:
        return network.ids_of((network.sources[item], network.targets[item]))
    return network.ids[item], network.labels[item]

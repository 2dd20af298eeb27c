"""For a board: the facilities, and their travel against the alternatives."""

from dataclasses import replace

import numpy as np

from countermove.figures.backup.situation import (
    ITEMS,
    Answer,
    Service,
    at_largest_customers,
    before_and_after,
    own_service,
    served_by,
    wording_for,
)
from countermove.figures.backup.tables import changes_table, facilities_table
from countermove.figures.briefing import Comparison, Exhibit
from countermove.figures.travel import TravelWording
from countermove.figures.worst_off import worst_hit
from countermove.problems.backup import Instance, build_instance
from countermove.problems.backup.evaluation import values_of
from countermove.tables import Cell, Table
from countermove.text import count, rounded_amount


def compare(solved: Answer) -> Comparison | None:
    (before, after), wording = before_and_after(solved), wording_for(solved)
    if solved.settings.seeks_cheapest:
        return None
    others = {"No change": before.travel}
    if before.instance.goal == "pair":
        others = _other_placements(build_instance(solved.network, solved.settings))
    if not others:
        return None
    return Comparison(f"Expected {wording.noun}{wording.span}", after.travel, others, wording.brief)


def _other_placements(instance: Instance) -> dict[str, float]:
    others = (
        {"Your pair": own_service(instance).travel} if instance.pair or instance.sites is not None else {}
    )
    if largest := at_largest_customers(instance):
        others["Facilities by the largest customers"] = served_by(instance, largest).travel
    return {name: travel for name, travel in others.items() if np.isfinite(travel)}


def itemise(solved: Answer) -> Table | None:
    """Its title is the slide's headline."""
    before, plan, wording = before_and_after(solved)[0], solved.result.decision, wording_for(solved)
    if plan is None:
        return None
    if before.instance.goal == "pair":
        table = facilities_table(before, wording)
        return Table(
            _weak_spot(before, wording), table.columns, [list(map(_rough, row)) for row in table.rows]
        )
    table = changes_table(before.instance, plan, wording)
    cost = wording.money(before.instance.adjustable.cost(values_of(before.instance, plan)), rounded_amount)
    items = count(len(table.rows), ITEMS[before.instance.change])
    title = f"The plan {'moves' if plan.positions else 'changes'} {items}, at a cost of {cost}."
    return replace(table, title=title) if table.rows else None


def _rough(cell: Cell) -> Cell:
    """A board has no use for the cents of a million."""
    return float(f"{cell:.3g}") if isinstance(cell, float) and cell >= 1e6 else cell


def _weak_spot(service: Service, wording: TravelWording) -> str:
    if not service.has_backups or not service.losses.any():
        return f"{service.names[int(service.loads.argmax())]} serves the most demand."
    worst = int(service.losses.argmax())
    return f"Losing {service.names[worst]} would hurt most: {wording.total(service.losses[worst])} more."


def worst_off(solved: Answer) -> Exhibit | None:
    service = before_and_after(solved)[1]
    instance, when = service.instance, "If the nearest facility fails"
    usual, backup = service.distances[:, (rows := np.flatnonzero(instance.demands))]
    if not (instance.failure and service.has_backups):
        backup, when = usual, "Normally"
    names = [instance.network.labels[node] for node in rows]
    unserved = instance.demands[rows] * service.beyond_reach(backup)
    return worst_hit(wording_for(solved), names, usual, backup, unserved, when)

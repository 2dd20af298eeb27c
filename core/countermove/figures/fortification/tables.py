"""The answer as tables."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from countermove.arrays import Floats
from countermove.figures.fortification.costs import NORMAL_SERVICE, Answer, answer_of
from countermove.figures.travel import wording_of
from countermove.network import Network
from countermove.network.siting import siting_of
from countermove.problems.fortification import Plan, Settings, System
from countermove.problems.fortification.evaluation import (
    Service,
    Threats,
    Ties,
    chances_of_passing,
    detours,
    full_sites,
    loads_of,
    service_without,
)
from countermove.solving import Solved
from countermove.tables import Cell, Table
from countermove.text import number

_Columns = dict[str, Sequence[Cell]]


def tables(solved: Solved[Settings, Plan]) -> list[Table]:
    answer = answer_of(solved)
    system, plan = answer.system, answer.plan
    stages = {"normally": NORMAL_SERVICE}
    if not answer.by_chance:
        stages |= {"after attack": plan.defence, "if unprotected": plan.unprotected}
    services = {
        name: service_without(system, system.sites_of(each.attacked)) for name, each in stages.items()
    }
    return [
        _table("Plan", _facility_columns(system, plan, services)).in_money(
            answer.scale.wording.currency, "cost to protect"
        ),
        _table("Assignments", _customer_columns(system, plan, services)),
        *([] if plan.ties is None else [ties_table(solved.network, plan.ties)]),
        *([] if plan.threats is None else [threats_table(answer, plan.threats)]),
    ]


def _table(title: str, columns: _Columns) -> Table:
    return Table(title, tuple(columns), list(zip(*columns.values(), strict=True)))


def _facility_columns(system: System, plan: Plan, services: dict[str, Service]) -> _Columns:
    fates = dict.fromkeys(plan.protected, "protected") | dict.fromkeys(plan.attacked, "destroyed")
    usual = "standing" if system.failures is None else "may fail"
    columns: _Columns = {
        "facility": plan.facilities,
        "label": system.network.labels_of(plan.facilities),
        "fate": [fates.get(facility, usual) for facility in plan.facilities],
    }
    columns |= {f"serves {stage}": loads_of(system, each)[:-1].tolist() for stage, each in services.items()}
    for name, allowance in (
        ("cost to protect", system.protection_budget),
        ("cost to attack", system.attack_budget),
    ):
        if not allowance.is_count:
            columns[name] = allowance.costs.tolist()
    if system.failures is not None:
        columns["chance of failure"] = system.failures.tolist()
    if system.capacities is not None:
        full = full_sites(system, services["after attack"])
        columns["capacity"] = [each if each < np.inf else None for each in system.capacities.tolist()]
        columns["full after attack"] = ["yes" if site in full else "no" for site in range(system.size)]
    return columns


def _customer_columns(system: System, plan: Plan, services: dict[str, Service]) -> _Columns:
    network, names = system.network, (*system.facilities, "unserved")
    wording = wording_of(network, system.settings)

    def in_unit(name: str, distances: Floats) -> _Columns:
        return {wording.distance_title(name): (distances * wording.stretch).tolist()}

    columns: _Columns = {
        "customer": siting_of(network).customer_ids(system.customers),
        "label": network.labels_of(network.ids_of(system.customers)),
        "demand": system.demands.tolist(),
    }
    for stage, service in services.items():
        trips = defaultdict(list)
        for row, site, amount in zip(*(each.tolist() for each in service[:3]), strict=True):
            trips[row].append((names[site], amount))
        columns[f"facility {stage}"] = [
            each[0][0] if len(each) == 1 else ", ".join(f"{name} ({number(amount)})" for name, amount in each)
            for each in trips.values()
        ]
        shares = service.amounts / system.demands[service.customers]
        columns |= in_unit(
            f"distance {stage}", np.bincount(service.customers, shares * service.distances).astype(float)
        )
        if stage == "after attack" and system.settings.penalty is not None:
            lost = service.amounts * (service.sites == system.nobody)
            columns["unserved after attack"] = np.bincount(service.customers, lost).tolist()
    if system.failures is not None:
        for name, protected in (("expected distance", plan.protected), ("expected if unprotected", ())):
            passing = chances_of_passing(system, system.sites_of(protected))[:, :-1]
            columns |= in_unit(name, system.distances[:, 0] + (detours(system) * passing).sum(axis=1))
    return columns


def ties_table(network: Network, ties: Ties) -> Table:
    width = max(map(len, ties.plans))
    rows: list[list[Cell]] = [
        [place, *network.labels_of(plan), *[None] * (width - len(plan))]
        for place, plan in enumerate(ties.plans, 1)
    ]
    return Table("Equally good plans", ("plan", *(f"protect {place + 1}" for place in range(width))), rows)


def threats_table(answer: Answer, threats: Threats) -> Table:
    scale, network = answer.scale, answer.system.network
    plans = {
        "No protection": threats.unprotected,
        "Best against an attacker": threats.against_attack,
        "Best against chance": threats.against_chance,
    }
    rows: list[list[Cell]] = [
        [
            name,
            ", ".join(network.labels_of(each.protected)),
            scale.shown(each.worst),
            None if each.expected is None else scale.shown(each.expected),
        ]
        for name, each in plans.items()
    ]
    costs = (scale.wording.title(name) for name in ("under attack", "expected under chance"))
    return Table("Both threats", ("plan", "protected", *costs), rows)

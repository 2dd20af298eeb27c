"""The answer as a sentence, key figures and tables."""

from collections.abc import Sequence

import numpy as np

from core.fortification import Plan, Settings
from core.fortification.evaluation import Ties, service_without
from core.network import Network
from core.network.siting import siting_of
from core.solving import Solved
from core.tables import Cell, Table
from core.text import count, listing, percent
from figures.fortification.costs import NORMAL_SERVICE, Answer, answer_of, exceeds, rounded
from figures.siting import distance_in_words
from figures.story import KeyFigure, Story


def named(network: Network, facilities: Sequence[str]) -> str:
    return listing(network.labels_of(facilities), most=4, empty="nothing")


def story(solved: Solved[Settings, Plan]) -> Story:
    answer = answer_of(solved)
    system = answer.system
    facilities = count(system.size, "facility", "facilities")
    where = "placed to make normal service cheap" if answer.plan.placement else "as given"
    return Story(
        question=f"Which {system.protect} of {facilities} do we protect, if an attacker then destroys "
        f"{system.attack} of the others?",
        sentence=_sentence(answer),
        figures=_key_figures(answer),
        assumptions=(
            f"The sites of the {facilities} are {where}. Any facility can serve any amount.",
            f"Each of {count(len(system.customers), 'customer')} uses the nearest facility that is standing.",
            f"The cost is demand times distance, and distance is {distance_in_words(system.network)}.",
            "A protected facility cannot be destroyed.",
            "The attacker sees the protection, and wants only to raise the cost.",
        ),
    )


def _sentence(answer: Answer) -> str:
    plan, ruler, network = answer.plan, answer.ruler, answer.system.network
    protected, attacked = named(network, plan.protected), named(network, plan.attacked)
    if not plan.attacked:
        sites, trip = named(network, plan.facilities), ruler.trip(answer.cost)
        return f"With no attack, serving everyone from {sites} makes the average trip {trip}."
    if not plan.attack_proved:
        guard = f"With {protected} protected, the" if plan.protected else "The"
        return f"{guard} worst attack found so far raises travel by {ruler.rise(answer.cost)}."
    if not exceeds(answer.unprotected, ruler.normal):
        return "No attack of this size makes anyone travel further, so nothing needs protecting."
    if not plan.protected:
        return f"The worst attack destroys {attacked}, and raises travel by {ruler.rise(answer.cost)}."
    if not exceeds(answer.unprotected, answer.cost):
        return f"Even with {protected} protected, an attack can raise travel by {ruler.rise(answer.cost)}."
    return (
        f"Protecting {protected} cuts the worst-case rise in travel from "
        f"{ruler.rise(answer.unprotected)} to {ruler.rise(answer.cost)}."
    )


def _key_figures(answer: Answer) -> tuple[KeyFigure, ...]:
    plan, ruler = answer.plan, answer.ruler

    def figure(label: str, cost: float) -> KeyFigure:
        about = f"Demand times distance, over all customers. The average trip is {ruler.trip(cost)}."
        return KeyFigure(label, ruler.total(cost), about)

    def avoided(cost: float | None) -> str:
        share = None if cost is None or not plan.attack_proved else ruler.avoided(cost, answer.unprotected)
        return "–" if share is None else percent(share)

    figures = [figure("Normal cost", ruler.normal)]
    if plan.attacked:
        figures.append(figure("Attacked, unprotected", answer.unprotected))
    if plan.attacked and plan.protected:
        share = "The share of an unhindered attack's extra cost that this plan avoids."
        tempting = "The same share if we simply protect what an unhindered attacker would hit."
        figures.append(figure("Attacked, protected", answer.cost))
        figures.append(KeyFigure("Damage avoided", avoided(answer.cost), share))
        figures.append(KeyFigure("Tempting plan avoids", avoided(answer.greedy), tempting))
    return tuple(figures)


def tables(solved: Solved[Settings, Plan]) -> list[Table]:
    answer = answer_of(solved)
    system, plan, network = answer.system, answer.plan, solved.network
    stages = {"normally": NORMAL_SERVICE, "after attack": plan.defence, "if unprotected": plan.unprotected}
    services = [service_without(system, system.sites_of(each.attacked)) for each in stages.values()]
    loads = [np.bincount(service.sites, system.demands, system.size).tolist() for service in services]
    fates = dict.fromkeys(plan.protected, "protected") | dict.fromkeys(plan.attacked, "destroyed")
    facilities: list[list[Cell]] = [
        [facility, label, fates.get(facility, "standing"), *load]
        for facility, label, *load in zip(
            plan.facilities, network.labels_of(plan.facilities), *loads, strict=True
        )
    ]
    ids = network.ids_of(system.customers)
    columns: dict[str, Sequence[Cell]] = {
        "customer": siting_of(network).customer_ids(system.customers),
        "label": network.labels_of(ids),
        "demand": system.demands.tolist(),
    }
    for stage, service in zip(stages, services, strict=True):
        columns[f"facility {stage}"] = [plan.facilities[site] for site in service.sites.tolist()]
        columns[f"distance {stage}"] = service.distances.tolist()
    return [
        Table("Plan", ("facility", "label", "fate", *(f"serves {stage}" for stage in stages)), facilities),
        Table("Assignments", tuple(columns), list(zip(*columns.values(), strict=True))),
        *([] if plan.ties is None else [ties_table(network, plan.ties)]),
    ]


def ties_table(network: Network, ties: Ties) -> Table:
    columns = ("plan", *(f"protect {place + 1}" for place in range(len(ties.plans[0]))))
    rows: list[list[Cell]] = [[place, *network.labels_of(plan)] for place, plan in enumerate(ties.plans, 1)]
    return Table("Equally good plans", columns, rows)


def costs_table(answer: Answer) -> Table:
    plan, ruler, network = answer.plan, answer.ruler, answer.system.network
    stages = (
        ("Normal service", NORMAL_SERVICE, ruler.normal),
        ("No protection", plan.unprotected, answer.unprotected),
        ("The tempting plan", plan.greedy, answer.greedy),
        ("This plan", plan.defence, answer.cost),
    )
    rows: list[list[Cell]] = [
        [
            name,
            *(", ".join(network.labels_of(ids)) for ids in (each.protected, each.attacked)),
            rounded(cost),
            rounded(ruler.average(cost)),
        ]
        for name, each, cost in stages
        if each is not None and cost is not None
    ]
    return Table("Costs", ("case", "protected", "destroyed", "cost", "average trip"), rows)

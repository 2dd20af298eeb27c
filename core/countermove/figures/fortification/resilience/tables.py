"""The shopping list, and what it does to sites, customers, events and roads, as tables."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import islice

import numpy as np

from countermove.figures.fortification.resilience.answer import Answer, answer_of
from countermove.figures.fortification.resilience.words import payback_in_words, story
from countermove.figures.travel import wording_of
from countermove.network.siting import siting_of
from countermove.problems.fortification import Plan, Settings
from countermove.problems.fortification.resilience.evaluation import attacked_in, purchases_of
from countermove.problems.fortification.resilience.model import Model
from countermove.problems.fortification.resilience.what_if import (
    State,
    critical_roads,
    event_outcomes,
    normal_state,
    shopping_list,
    shortfall_under_threat,
    state_of,
)
from countermove.solving import Solved
from countermove.tables import Cell, Table
from countermove.text import names_all, number

_MOST_CRITICAL = 50

_Columns = dict[str, Sequence[Cell]]


def tables(solved: Solved[Settings, Plan]) -> list[Table]:
    answer = answer_of(solved)
    model, plan = answer.model, answer.plan
    states = {"normally": normal_state(model, plan.defence)}
    if answer.is_attack:
        states |= {
            "after attack": state_of(model, plan.defence),
            "if unprotected": state_of(model, plan.unprotected),
        }
    return [
        shopping_table(answer),
        *([events_table(answer)] if model.hits else []),
        *([critical_roads_table(answer)] if model.threatens_roads else []),
        _table("Plan", _site_columns(answer, states)),
        assignments_table(model, states),
    ]


def _table(title: str, columns: _Columns) -> Table:
    return Table(title, tuple(columns), list(zip(*columns.values(), strict=True)))


def shopping_table(answer: Answer) -> Table:
    model, width = answer.model, 3 if answer.model.market.is_count else 4
    rows: list[list[Cell]] = [
        [item.verb, "site" if item.asset < len(model.assets.sites) else "road", item.label, item.cost]
        for item in shopping_list(model, answer.plan.defence)
    ]
    table = Table("Shopping list", ("action", "kind", "name", "cost")[:width], [row[:width] for row in rows])
    return table.in_money(answer.wording.currency, "cost")


def itemise(solved: Solved[Settings, Plan]) -> Table | None:
    answer = answer_of(solved)
    table = shopping_table(answer)
    if not answer.model.market.is_count:
        table = replace(table, title=f"The shopping list costs {answer.wording.money(answer.spent)}")
    if (saving := answer.yearly_saving) and (payback := payback_in_words(answer)) and not answer.is_attack:
        returns = f"save {answer.money(saving)} a year, and pay back in {payback}"
        table = replace(table, title=f"For {answer.wording.money(answer.spent)}, these {returns}")
    is_named = names_all(story(solved).sentence, [str(row[2]) for row in table.rows])
    return table if table.rows and not (is_named and answer.model.market.is_count) else None


def _site_columns(answer: Answer, states: Mapping[str, State]) -> _Columns:
    model, defence, network = answer.model, answer.plan.defence, answer.model.network
    plan, ids = purchases_of(model, defence), network.ids_of(model.assets.sites)
    fates = dict(zip(("opened", "protected", "expanded"), plan, strict=True))
    fates |= {
        "destroyed": frozenset(attacked_in(model, defence)),
        "not opened": model.market.layout(plan).closed,
    }
    usual = "standing" if answer.is_attack else "unprotected"
    columns: _Columns = {
        "facility": ids,
        "label": network.labels_of(ids),
        "fate": [
            ", ".join(fate for fate in fates if site in fates[fate]) or usual for site in range(len(ids))
        ],
    }
    columns |= {f"serves {name}": state.loads[:-1].tolist() for name, state in states.items()}
    if model.failures is not None:
        columns["share of time down, unprotected"] = model.failures.tolist()
    if (capacities := states["normally"].capacities) is not None:
        columns["capacity"] = [each if each < np.inf else None for each in capacities.tolist()]
        name = "after attack" if answer.is_attack else "normally"
        columns[f"full {name}"] = ["yes" if each else "no" for each in states[name].is_full]
    return columns


def _customer_columns(model: Model) -> _Columns:
    network = model.network
    return {
        "customer": siting_of(network).customer_ids(model.customers),
        "label": network.labels_of(network.ids_of(model.customers)),
        "demand": model.demands.tolist(),
    }


def assignments_table(model: Model, states: Mapping[str, State]) -> Table:
    """The distance is the mean over the part of a customer's demand that is served."""
    columns, names = _customer_columns(model), (*model.network.ids_of(model.assets.sites), "unserved")
    wording = wording_of(model.network, model.settings)
    for name, state in states.items():
        service, trips = state.service, defaultdict(list)
        for row, site, amount in zip(*(each.tolist() for each in service[:3]), strict=True):
            trips[row].append((names[site], amount))
        columns[f"facility {name}"] = [
            each[0][0] if len(each) == 1 else ", ".join(f"{site} ({number(amount)})" for site, amount in each)
            for each in trips.values()
        ]
        columns[wording.distance_title(f"distance {name}")] = [
            None if np.isnan(trip) else wording.stretch * trip for trip in state.mean_trips.tolist()
        ]
    return _table("Assignments", columns)


def events_table(answer: Answer) -> Table:
    model, outcomes = answer.model, event_outcomes(answer.model, answer.plan.defence)
    what = "cost" if answer.counts_travel else "demand beyond"
    columns: _Columns = {
        "event": [each.event.name for each in outcomes],
        "chance": [each.event.chance for each in outcomes],
        "days": [each.event.days for each in outcomes],
        "share of time": [each.event.share for each in outcomes],
        "hits": [", ".join(map(model.assets.label, hit)) for hit in model.hits],
    }
    for name, states in (
        ("without the plan", [each.without for each in outcomes]),
        ("with the plan", [each.with_plan for each in outcomes]),
    ):
        columns[answer.title(f"{what} {name}")] = [answer.shown(state.cost) for state in states]
        if answer.counts_travel and model.settings.within is not None:
            columns[f"demand beyond {name}"] = [float(state.beyond.sum()) for state in states]
    return _table("Events", columns)


def critical_roads_table(answer: Answer) -> Table:
    """With nothing bought, the roads whose loss alone costs most."""
    model, traffic = answer.model, normal_state(answer.model).traffic
    protected = purchases_of(model, answer.plan.defence).protected
    rows: list[list[Cell]] = [
        [
            model.assets.label(road),
            float(traffic[road]),
            answer.shown(cost),
            "yes" if road in protected else "no",
        ]
        for road, cost in islice(critical_roads(model).items(), _MOST_CRITICAL)
    ]
    cost = answer.title(f"{'cost' if answer.counts_travel else 'demand beyond'} if it alone is cut")
    return Table("Critical roads", ("road", "demand carried", cost, "protected"), rows)


def standard_tables(solved: Solved[Settings, Plan]) -> list[Table]:
    """Where there is a standard: the customers who are ever beyond it, with their demand that is."""
    if solved.settings.within is None:
        return []
    answer = answer_of(solved)
    model, plan = answer.model, answer.plan
    beyond = {"normally": normal_state(model, plan.defence).beyond}
    stages = (
        ("after attack", "if unprotected")
        if answer.is_attack
        else ("on average", "on average if unprotected")
    )
    for name, defence in zip(stages, (plan.defence, plan.unprotected), strict=True):
        if (shortfall := shortfall_under_threat(model, defence)) and shortfall.beyond is not None:
            beyond[name] = shortfall.beyond
    columns = _customer_columns(model) | {f"beyond {name}": each.tolist() for name, each in beyond.items()}
    table = _table("Beyond the standard", columns)
    return [Table(table.title, table.columns, [row for row in table.rows if any(row[3:])])]

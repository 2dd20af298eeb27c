"""For the slides and the report: the plan beside its alternatives, and what a budget buys."""

from dataclasses import replace

from core.fortification import PROBLEM, Plan, Settings
from core.fortification.evaluation import loads_of, service_without
from core.fortification.what_if import sweep
from core.solving import Solved
from core.tables import Cell, Table
from figures.briefing import CURVE_SECONDS, Comparison, Curve
from figures.fortification.budgets import curve_of
from figures.fortification.costs import answer_of, rounded
from figures.fortification.words import MOST_NAMED
from figures.gauge import Gauge
from figures.travel import terms_of


def gauge(solved: Solved[Settings, Plan]) -> Gauge:
    terms = terms_of(solved.network, solved.settings)
    return terms.gauge(PROBLEM.measure(solved.settings).replace("cost", terms.noun))


def compare(solved: Solved[Settings, Plan]) -> Comparison | None:
    answer = answer_of(solved)
    if not (answer.plan.protected and (answer.by_chance or answer.system.attack)):
        return None
    lure, calm = "The attacker's first targets protected", "No attack"
    if answer.by_chance:
        lure, calm = "Sites picked by what each saves alone", "No failure"
    costs = {f"No protection{' (at least)' * bool(answer.at_least)}": answer.unprotected}
    if answer.greedy is not None and solved.settings.method != "greedy":
        costs[lure] = answer.greedy
    costs[calm] = answer.ruler.normal
    terms = answer.ruler.terms
    return Comparison(
        f"{answer.case.capitalize()} {terms.noun}{terms.span}",
        answer.cost * terms.factor,
        {name: cost * terms.factor for name, cost in costs.items()},
        lambda shown: terms.brief(shown / terms.factor),
    )


def itemise(solved: Solved[Settings, Plan]) -> Table | None:
    """Where the headline cannot name them all, or they differ in cost."""
    answer = answer_of(solved)
    system, protected = answer.system, answer.plan.protected
    if not protected or (len(protected) <= MOST_NAMED and system.shields.is_count):
        return None
    loads, columns = loads_of(system, service_without(system, ())), ("site", "demand served normally", "cost")
    rows: list[list[Cell]] = [
        [label, rounded(loads[site]), float(system.shields.costs[site])]
        for label, site in zip(system.network.labels_of(protected), system.sites_of(protected), strict=True)
    ]
    width = 2 if system.shields.is_count else 3
    return Table("The sites to protect", columns[:width], [row[:width] for row in rows])


def curve(solved: Solved[Settings, Plan]) -> Curve | None:
    answer = answer_of(solved)
    if not (answer.by_chance or answer.system.attack):
        return None
    found = sweep(solved.network, replace(answer.system.settings, time_limit=CURVE_SECONDS))
    return curve_of(answer.system, found) if len(found.budgets) > 1 else None

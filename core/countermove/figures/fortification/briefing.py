"""For the slides and the report: the plan beside its alternatives."""

from countermove.figures.briefing import Comparison
from countermove.figures.display_unit import DisplayUnit
from countermove.figures.fortification.costs import answer_of, rounded
from countermove.figures.fortification.steps import only_placed
from countermove.figures.fortification.words import story
from countermove.figures.story import Caveat, gap_in_words
from countermove.figures.travel import wording_of
from countermove.problems.fortification import PROBLEM, Plan, Settings
from countermove.problems.fortification.evaluation import loads_of, service_without
from countermove.problems.fortification.fitting import premise
from countermove.problems.fortification.settings import BEYOND
from countermove.solving import Solved
from countermove.tables import Cell, Table
from countermove.text import names_all


def display_unit(solved: Solved[Settings, Plan]) -> DisplayUnit:
    measure, wording = PROBLEM.measure(solved.settings), wording_of(solved.network, solved.settings)
    if solved.settings.objective == BEYOND:
        return DisplayUnit(measure)
    return wording.display_unit(measure.replace("cost", wording.noun))


def caveat(solved: Solved[Settings, Plan]) -> Caveat | None:
    plan = solved.result.decision
    if plan is None or plan.placement is None or plan.placement.proved or only_placed(solved.result):
        return None
    (normal, _), least = premise(solved), plan.placement.lower_bound
    unproved = "The placement is not proved best, and no bound on it is known."
    if least and least < normal:
        say, gap = display_unit(solved).say, gap_in_words(1 - least / normal)
        unproved = (
            f"The placement is not proved best: normal service comes to {say(normal)}, "
            f"and might be as low as {say(least)} (gap {gap})."
        )
    return Caveat("for these facilities", unproved, "placement-unproved", "The protection")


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
    costs[calm] = answer.scale.normal
    wording = answer.scale.wording
    return Comparison(
        f"{answer.case.capitalize()} {wording.noun}{wording.span}",
        answer.cost * wording.factor,
        {name: cost * wording.factor for name, cost in costs.items()},
        lambda shown: wording.brief(shown / wording.factor),
    )


def itemise(solved: Solved[Settings, Plan]) -> Table | None:
    """Where the headline cannot name them all, or they differ in cost."""
    answer = answer_of(solved)
    system, protected = answer.system, answer.plan.protected
    is_named = names_all(story(solved).sentence, system.network.labels_of(protected))
    if not protected or (is_named and system.protection_budget.is_count):
        return None
    loads, columns = loads_of(system, service_without(system, ())), ("site", "demand served normally", "cost")
    rows: list[list[Cell]] = [
        [label, rounded(loads[site]), float(system.protection_budget.costs[site])]
        for label, site in zip(system.network.labels_of(protected), system.sites_of(protected), strict=True)
    ]
    width = 2 if system.protection_budget.is_count else 3
    table = Table("The sites to protect", columns[:width], [row[:width] for row in rows])
    return table.in_money(answer.scale.wording.currency, "cost")

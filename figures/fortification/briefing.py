"""For the slides and the report: the plan beside its alternatives, and what a budget buys."""

from dataclasses import replace

from core.fortification import PROBLEM, Plan, Settings
from core.fortification.what_if import sweep
from core.solving import Solved
from figures.briefing import CURVE_SECONDS, Comparison, Curve
from figures.fortification.budgets import curve_of
from figures.fortification.costs import answer_of
from figures.gauge import Gauge
from figures.travel import terms_of


def gauge(solved: Solved[Settings, Plan]) -> Gauge:
    return terms_of(solved.network, solved.settings).gauge(PROBLEM.measure(solved.settings))


def compare(solved: Solved[Settings, Plan]) -> Comparison | None:
    answer, shown = answer_of(solved), gauge(solved)
    if not (answer.plan.protected and (answer.by_chance or answer.system.attack)):
        return None
    costs = {f"No protection{', at least' * bool(answer.at_least)}": answer.unprotected}
    if answer.greedy is not None and solved.settings.method != "greedy":
        costs["The tempting plan"] = answer.greedy
    costs["Normal service"] = answer.ruler.normal
    others = {name: cost * shown.factor for name, cost in costs.items()}
    return Comparison(shown.title, answer.cost * shown.factor, others, shown.write)


def curve(solved: Solved[Settings, Plan]) -> Curve | None:
    answer = answer_of(solved)
    if not (answer.by_chance or answer.system.attack):
        return None
    found = sweep(solved.network, replace(answer.system.settings, time_limit=CURVE_SECONDS))
    return curve_of(answer.system, found) if len(found.budgets) > 1 else None

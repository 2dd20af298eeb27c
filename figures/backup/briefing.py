"""For a board: the facilities, their travel against the alternatives, and what one more would save."""

import time
from dataclasses import replace

import numpy as np

from core.backup import PROBLEM, Instance, Settings, build_instance
from core.backup.evaluation import expected_travel
from core.errors import InputError
from core.tables import Table
from figures.backup.situation import (
    Answer,
    at_largest_customers,
    before_and_after,
    own_service,
    served_by,
    terms_for,
)
from figures.backup.tables import changes_table, facilities_table
from figures.briefing import CURVE_SECONDS, Comparison, Curve
from figures.travel import rounded_amount


def compare(solved: Answer) -> Comparison | None:
    (before, after), terms = before_and_after(solved), terms_for(solved)
    if solved.settings.seeks_cheapest:
        return None
    others = {"No change": before.travel}
    if before.instance.goal == "pair":
        others = _other_placements(build_instance(solved.network, solved.settings))
    if not others:
        return None
    return Comparison(f"Expected {terms.noun}{terms.span}", after.travel, others, terms.brief)


def _other_placements(instance: Instance) -> dict[str, float]:
    others = (
        {"Your pair": own_service(instance).travel} if instance.pair or instance.sites is not None else {}
    )
    if largest := at_largest_customers(instance):
        others["Facilities by the largest customers"] = served_by(instance, largest).travel
    return {name: travel for name, travel in others.items() if np.isfinite(travel)}


def itemise(solved: Answer) -> Table | None:
    before, plan = before_and_after(solved)[0], solved.result.decision
    if plan is None or before.instance.goal == "pair":
        return facilities_table(before, terms_for(solved)) if plan else None
    table = changes_table(before.instance, plan)
    return table if table.rows else None


def curve(solved: Answer) -> Curve | None:
    """Against the number of facilities, or the budget. Only what is proved in the time allowed."""
    settings, result, terms = solved.settings, solved.result, terms_for(solved)
    is_placing = settings.change == "none"
    now = settings.open_count if is_placing else settings.budget
    if result.status != "optimal" or result.value is None or not now:
        return None
    questions: dict[float, Settings] = {
        now * share: replace(settings, budget=now * share) for share in (1.25, 0.75, 1.5, 0.5, 0.25, 0)
    }
    if is_placing:
        counts = (settings.open_count + more for more in (1, -1, 2, -2, 3, -3))
        questions = {each: replace(settings, open_count=each) for each in counts}
    values, deadline = {now: result.value}, time.monotonic() + CURVE_SECONDS
    for amount, question in questions.items():
        try:
            left = max(0.01, deadline - time.monotonic())
            found = PROBLEM.run(solved.network, replace(question, method="exact", time_limit=left))
        except InputError:
            # Too few facilities to serve everyone, or too many for the sites.
            continue
        if found.status != "optimal" or found.value is None:
            break
        values[amount] = found.value
    travel = {amount: expected_travel(value, settings.failure) for amount, value in sorted(values.items())}
    more = min((amount for amount in travel if amount > now), default=None)
    if more is None or len(travel) < 3:
        return None
    saved = terms.total(max(0, travel[now] - travel[more]))
    step = "one more facility" if is_placing else f"{rounded_amount(more - now)} more of budget"
    return Curve(
        f"With {step}, expected {terms.noun} would fall by {saved}.",
        "Facilities" if is_placing else "Budget",
        terms.title(f"Expected {terms.noun}"),
        {"The best plan": [(amount, each * terms.factor) for amount, each in travel.items()]},
        (now, travel[now] * terms.factor),
        "Each point is proved optimal. The lines between them only guide the eye.",
    )

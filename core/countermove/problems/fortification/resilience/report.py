"""The fields that a result gains in JSON."""

import numpy as np

from countermove.network.siting import siting_of
from countermove.problems.fortification.evaluation import Plan
from countermove.problems.fortification.resilience.assets import Assets
from countermove.problems.fortification.resilience.evaluation import attacked_in, purchases_of
from countermove.problems.fortification.resilience.model import Model
from countermove.problems.fortification.resilience.what_if import (
    Purchase,
    Shortfall,
    event_outcomes,
    normal_state,
    shopping_list,
    shortfall_in,
    shortfall_under_threat,
    state_of,
)
from countermove.problems.fortification.settings import ATTACK, EVENTS


def extras_of(model: Model, plan: Plan) -> dict[str, object]:
    settings, assets, defence = model.settings, model.assets, plan.defence
    extras: dict[str, object] = {}
    if not model.market.is_count:
        name = "protection_spent" if settings.invest is None else "spent"
        extras[name] = model.market.spent(purchases_of(model, defence))
    if settings.invest is not None:
        extras["purchases"] = [_purchase(assets, each) for each in shopping_list(model, defence)]
    if not model.attack_budget.is_count:
        extras["attack_spent"] = model.attack_budget.spent(attacked_in(model, defence))
    if settings.threat == EVENTS:
        extras["events"] = [
            {"event": event.name, "share": event.share, "cost": ours.cost, "cost_unprotected": bare.cost}
            for event, ours, bare in event_outcomes(model, defence)
        ]
    if settings.penalty is not None and (shortfall := shortfall_under_threat(model, defence)):
        extras["unserved"] = float(shortfall.unserved.sum())
    if model.capacities is not None and settings.threat == ATTACK:
        extras["full"] = list(assets.site_ids(np.flatnonzero(state_of(model, defence).is_full).tolist()))
    return extras


def _purchase(assets: Assets, item: Purchase) -> dict[str, object]:
    sites = assets.site_ids([item.asset])
    what = {"site": sites[0]} if sites else {"road": list(assets.ends_of(item.asset))}
    return {"buy": item.verb, **what, "cost": item.cost}


def beyond_of(model: Model, plan: Plan) -> dict[str, object]:
    """Who is beyond the standard: normally, and under the threat with the plan and without."""

    def told(shortfall: Shortfall | None) -> dict[str, object] | None:
        if shortfall is None or shortfall.beyond is None:
            return None
        customers = siting_of(model.network).customer_ids(model.customers[shortfall.beyond > 0])
        return {"demand": float(shortfall.beyond.sum()), "customers": list(customers)}

    return {
        "normal": told(shortfall_in(normal_state(model, plan.defence))),
        "protected": told(shortfall_under_threat(model, plan.defence)),
        "unprotected": told(shortfall_under_threat(model, plan.unprotected)),
    }

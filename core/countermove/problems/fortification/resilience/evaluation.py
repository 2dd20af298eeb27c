"""From decisions, which hold ids, to purchases and back, and what a decision costs."""

from functools import lru_cache

import numpy as np

from countermove.errors import InputError
from countermove.network import Network
from countermove.problems.fortification.evaluation import Defence, Plan
from countermove.problems.fortification.resilience.assets import Down
from countermove.problems.fortification.resilience.attack import AttackThreat
from countermove.problems.fortification.resilience.building import model_of
from countermove.problems.fortification.resilience.chance import CapacitiesChance, NearestSiteChance
from countermove.problems.fortification.resilience.events import EventsThreat
from countermove.problems.fortification.resilience.model import Model
from countermove.problems.fortification.resilience.purchases import Purchases
from countermove.problems.fortification.resilience.scope import as_placed
from countermove.problems.fortification.resilience.search import NO_PLAN
from countermove.problems.fortification.resilience.serving import Check
from countermove.problems.fortification.resilience.threat import Assessment, Threat
from countermove.problems.fortification.rules import kept_sites
from countermove.problems.fortification.settings import ATTACK, EVENTS, Settings
from countermove.problems.units import SET_PENALTY
from countermove.text import number, shorten

NOTHING = Defence((), ())


def threat_of(model: Model, check: Check = lambda: None) -> Threat:
    if model.settings.threat == ATTACK:
        return AttackThreat(model, check)
    if model.settings.threat == EVENTS:
        return EventsThreat(model, check)
    return (NearestSiteChance if model.capacities is None else CapacitiesChance)(model, check)


def standing(model: Model) -> tuple[str, ...]:
    """The facilities that are open with nothing bought."""
    return model.assets.site_ids(set(range(len(model.assets.sites))) - model.market.candidates)


def model_for(network: Network, settings: Settings, plan: Plan) -> Model:
    """The instance that `plan` answers."""
    is_placed = settings.facilities is None
    model = model_of(network, as_placed(settings, plan))
    kept = network.ids_of(kept_sites(network, settings))
    is_short = is_placed and (len(plan.facilities) != settings.open_count or set(kept) - set(plan.facilities))
    if is_short or set(plan.facilities) != set(standing(model)):
        raise InputError("The plan is for other facilities than the settings ask for. Solve again.")
    return model


def purchases_of(model: Model, defence: Defence) -> Purchases:
    named = model.assets.named
    protected = named(defence.protected, defence.protected_roads)
    return Purchases(named(defence.opened), protected, named(defence.expanded))


def attacked_in(model: Model, defence: Defence) -> Down:
    return tuple(sorted(model.assets.named(defence.attacked, defence.attacked_roads)))


def defence_of(model: Model, plan: Purchases, found: Assessment | None = None) -> Defence:
    sites, roads, attacked = model.assets.site_ids, model.assets.road_ids, found.attacked if found else ()
    is_proved = found is not None and bool(found.most < np.inf or found.least >= NO_PLAN)
    return Defence(
        sites(plan.protected),
        sites(attacked),
        is_proved,
        opened=sites(plan.opened),
        expanded=sites(plan.expanded),
        protected_roads=roads(plan.protected),
        attacked_roads=roads(attacked),
    )


def check_purchases(model: Model, plan: Purchases) -> None:
    market, closed = model.market, model.market.layout(plan).closed
    for kind, asset in plan.items():
        name, verb = shorten(model.assets.label(asset)), ("opened", "protected", "expanded")[kind]
        if asset >= market.costs.shape[1] or np.isinf(market.costs[kind, asset]):
            raise InputError(f'"{name}" cannot be {verb}. Choose another.')
        if asset in closed:
            raise InputError(f'"{name}" cannot be {verb} while it is closed. Open it too.')
    if not market.affords(plan):
        most = (
            f"protect at most {market.amount:g}"
            if market.is_count
            else f"cost at most {number(market.amount, 6)}"
        )
        raise InputError(f"A plan may {most}.")


@lru_cache(maxsize=32)
def evaluate(model: Model, defence: Defence) -> float:
    """The cost after the defence's attack, or on average. Infinite if demand with no penalty is unserved."""
    plan, attacked = purchases_of(model, defence), attacked_in(model, defence)
    check_purchases(model, plan)
    layout, budget = model.market.layout(plan), model.attack_budget
    if max(attacked, default=0) >= len(budget.costs) or not budget.affords(attacked):
        raise InputError("The attack takes more than the attacker can. Choose fewer targets, or others.")
    if not (plan.protected | layout.closed).isdisjoint(attacked):
        raise InputError("What is protected or closed cannot be attacked. Attack another.")
    if model.settings.threat == ATTACK:
        return float(model.serving.costs(layout, [attacked])[0])
    threat = threat_of(model)
    cost = (threat.prove(plan) if defence.attack_proved else threat.estimate(plan)).least
    return cost if cost < NO_PLAN else np.inf


def rescore(network: Network, settings: Settings, plan: Plan) -> float:
    model = model_for(network, settings, plan)
    if not set(model.market.required.items()) <= set(purchases_of(model, plan.defence).items()):
        raise InputError("The plan leaves out something that must be protected or opened. Solve again.")
    if np.isinf(cost := evaluate(model, plan.defence)):
        raise InputError(
            "The plan could leave demand unserved. Solve again, or ", SET_PENALTY, ".", kind="unserved"
        )
    return cost

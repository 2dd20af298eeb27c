"""What the user left open, decided for a network: on a page, and for a command or a notebook."""

from collections.abc import Callable, Set
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from countermove.arrays import Floats, Ints
from countermove.errors import InputError
from countermove.network import Network
from countermove.network.siting import siting_of
from countermove.notes import ASK, Remedy, remedy
from countermove.problems.fortification.evaluation import Plan, cost_without, system_of
from countermove.problems.fortification.resilience.evaluation import model_for
from countermove.problems.fortification.resilience.scope import answers_resilience
from countermove.problems.fortification.resilience.what_if import normal_state
from countermove.problems.fortification.settings import ATTACK, CHANCE, EVENTS, SITES, Settings
from countermove.solving import Solved

USUAL_FAILURE = 0.1
# By budget: the count that it replaces, and the column of costs.
_BUDGETS = {"protect_budget": ("protect", "protection_cost"), "attack_budget": ("attack", "attack_cost")}


def listed_facilities(network: Network) -> tuple[str, ...]:
    """Unless the user says how many to open, a table of sites lists the facilities that stand today."""
    siting = siting_of(network)
    tables = network.source.contents.nodes if network.source else ()
    is_listed = siting.lists_sites or any(table.kind == "sites" for table in tables)
    return network.ids_of(siting.sites) if is_listed else ()


def complete(network: Network, settings: Settings, given: Set[str]) -> Settings:
    if not given & {"facilities", "open_count"}:
        if settings.keep:
            words = (remedy(keep=ASK), " needs ", remedy(open=ASK), ", the number of facilities in all.")
            raise InputError(*words, " Add it.", kind="missing")
        if not (facilities := listed_facilities(network)):
            raise _one_is_required(remedy(facilities=ASK), remedy(open=ASK), remedy(sites=ASK))
        settings = replace(settings, facilities=facilities)
    if settings.weighs(ATTACK) and not given & {"attack", "attack_budget"}:
        raise _one_is_required(remedy(attack=ASK), remedy(attack_budget=ASK), remedy(threat=CHANCE))
    return settings


def _one_is_required(first: Remedy, second: Remedy, third: Remedy) -> InputError:
    return InputError(
        "One of the arguments ", first, ", ", second, " and ", third, " is required. Add one.", kind="missing"
    )


def premise(solved: Solved[Settings, Plan]) -> tuple[float, tuple[str, ...]]:
    """The facilities, after what normal service from them costs."""
    plan = solved.result.decision
    assert plan is not None
    if answers_resilience(solved):
        return normal_state(model_for(solved.network, solved.settings, plan)).cost, plan.facilities
    return cost_without(system_of(solved.network, solved.settings, plan), ()), plan.facilities


def values_at(network: Network, role: str, sites: Ints) -> Floats:
    """Unchecked, and NaN where blank."""
    return network.node_values.get(role, np.full(network.node_count, np.nan))[sites]


def sites_in_use(network: Network, settings: Settings) -> Ints:
    """The facilities, or all the sites while they are to be placed."""
    if settings.facilities is None:
        return siting_of(network).sites
    return network.indices_of(node for node in settings.facilities if node in network.index)


def costs_under(budget: str, network: Network, settings: Settings) -> list[float]:
    """Those that are sound, since the controls are drawn before the data is checked."""
    costs = np.nan_to_num(values_at(network, _BUDGETS[budget][1], sites_in_use(network, settings)), nan=1)
    return costs[(costs > 0) & (costs < 1e100)].tolist() or [1.0]


def _budget(budget: str, network: Network, settings: Settings) -> float | None:
    """If there is one: about what it takes to buy the count that it replaces."""
    if getattr(settings, budget) is None:
        return None
    number = getattr(confine(network, settings), _BUDGETS[budget][0])
    return float(f"{number * np.median(costs_under(budget, network, settings)):.3g}")


def _failure(network: Network, settings: Settings) -> float | None:
    chances = values_at(network, "failure", sites_in_use(network, settings))
    return USUAL_FAILURE if settings.weighs(CHANCE) and np.isnan(chances).any() else None


FITS: dict[str, Callable[[Network, Settings], Any]] = {
    "facilities": lambda network, _: listed_facilities(network) or None,
    **{budget: partial(_budget, budget) for budget in _BUDGETS},
    "failure": _failure,
}


def confine(network: Network, settings: Settings) -> Settings:
    """Drop facilities that are no longer sites, and shrink the counts to fit a small network."""
    if settings.threat == EVENTS and not settings.events:
        # They stayed with another network.
        settings = replace(settings, threat=ATTACK)
    siting, named = siting_of(network), settings.facilities or ()
    sites = set(network.ids_of(siting.sites)) if named else set()
    kept = tuple(node for node in named if node in sites)
    opened, room = settings.open_count, len(siting.sites)
    if opened > room > 0:
        opened = room if siting.lists_sites else (room + 1) // 2
    if settings.targets != SITES or settings.invest is not None:
        return replace(settings, facilities=kept or None, open_count=opened)
    size, is_bound = len(kept) or opened, settings.must_serve_all and settings.threat == ATTACK
    attack = max(0, min(settings.attack, size - settings.must_serve_all))
    protect = min(settings.protect, size - attack * is_bound)
    return replace(settings, facilities=kept or None, open_count=opened, protect=protect, attack=attack)

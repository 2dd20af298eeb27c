"""What the user left open, decided for a network: on a page, and for a command or a notebook."""

from collections.abc import Callable, Sequence, Set
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from countermove.arrays import Bools, Floats, Ints
from countermove.errors import InputError
from countermove.network import Network
from countermove.network.siting import siting_of
from countermove.notes import ASK, Remedy, remedy
from countermove.problems.fortification.evaluation import Plan, cost_without, system_of
from countermove.problems.fortification.penalty import default_penalty
from countermove.problems.fortification.resilience.evaluation import model_for
from countermove.problems.fortification.resilience.scope import answers_resilience
from countermove.problems.fortification.resilience.what_if import normal_state
from countermove.problems.fortification.settings import ATTACK, CHANCE, EVENTS, ROADS, SITES, Settings
from countermove.problems.fortification.suggestions import SUGGESTED, suggestions
from countermove.solving import Solved

USUAL_FAILURE = 0.1
# By budget: the count that it replaces, and the column of costs.
_BUDGETS = {
    "protect_budget": ("protect", "protection_cost"),
    "invest": ("protect", "protection_cost"),
    "attack_budget": ("attack", "attack_cost"),
}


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


def is_candidate(network: Network, sites: Ints) -> Bools:
    return ~np.isnan(values_at(network, "opening_cost", sites))


def has_offers(network: Network) -> bool:
    """Whether any site can be opened or expanded."""
    return bool({"opening_cost", "expansion_cost"} & network.node_values.keys())


def _standing_facilities(network: Network) -> tuple[str, ...] | None:
    """On a page, a candidate stays closed unless it is bought."""
    listed = network.indices_of(listed_facilities(network))
    standing = listed[~is_candidate(network, listed)]
    return network.ids_of(standing if len(standing) else listed) or None


def costs_under(budget: str, network: Network, settings: Settings) -> list[float]:
    """Those that are sound, since the controls are drawn before the data is checked."""
    role, parts = _BUDGETS[budget][1], []
    if settings.targets != ROADS:
        parts.append(np.nan_to_num(values_at(network, role, sites_in_use(network, settings)), nan=1))
    if settings.targets != SITES:
        parts.append(
            np.nan_to_num(network.link_values.get(f"road_{role}", np.ones(network.link_count)), nan=1)
        )
    if budget == "invest":
        parts += [
            values_at(network, each, siting_of(network).sites) for each in ("opening_cost", "expansion_cost")
        ]
    costs = np.concatenate(parts)
    return costs[(costs > 0) & (costs < 1e100)].tolist() or [1.0]


def usual_budget(budget: str, network: Network, settings: Settings) -> float:
    """About what it takes to buy the count that it replaces, and for one budget any one candidate."""
    number = getattr(confine(network, settings), _BUDGETS[budget][0])
    amount = number * np.median(costs_under(budget, network, settings))
    if budget == "invest":
        opening = values_at(network, "opening_cost", siting_of(network).sites)
        amount = max(amount, 1.01 * opening.max(where=opening < 1e100, initial=0))
    return float(f"{amount:.3g}")


def _budget(budget: str, network: Network, settings: Settings) -> float | None:
    return None if getattr(settings, budget) is None else usual_budget(budget, network, settings)


def _investment(network: Network, settings: Settings) -> float | None:
    """Data that offers more than protection opens with one budget for all of it."""
    if not has_offers(network) or settings.protect_budget is not None or settings.facilities is None:
        return None
    return suggestions(network).get("invest") or usual_budget("invest", network, settings)


def _suggested(name: str, network: Network, settings: Settings) -> Any:
    """A sample's own value. Otherwise what is in a network's units starts blank, and the rest stays."""
    if name == "targets" and settings.threat == CHANCE:
        return settings.targets
    return suggestions(network).get(
        name, None if name in ("within", "outage_days") else getattr(settings, name)
    )


def usual_standard(network: Network, facilities: Sequence[str]) -> float:
    """A round distance within which nine tenths of the demand have a facility."""
    siting = siting_of(network)
    blocks = siting.batches(network.indices_of(facilities))
    nearest = np.min([block.min(axis=0) for _, block in blocks], axis=0)
    order = np.argsort(nearest)
    shares = np.cumsum(siting.demands[siting.customers][order]) / siting.demands.sum()
    distance = min(
        nearest[order][np.searchsorted(shares, 0.9)], nearest.max(where=np.isfinite(nearest), initial=0)
    )
    if not distance:
        return 1.0
    step = 10 ** np.floor(np.log10(distance)) / 2
    return float(f"{np.ceil(distance / step) * step:.3g}")


def _failure(network: Network, settings: Settings) -> float | None:
    chances = values_at(network, "failure", sites_in_use(network, settings))
    return USUAL_FAILURE if settings.weighs(CHANCE) and np.isnan(chances).any() else None


FITS: dict[str, Callable[[Network, Settings], Any]] = {
    "facilities": lambda network, _: _standing_facilities(network),
    **{name: partial(_suggested, name) for name in SUGGESTED},
    **{budget: partial(_budget, budget) for budget in ("protect_budget", "attack_budget")},
    "invest": _investment,
    "failure": _failure,
    "penalty": lambda network, settings: (
        suggestions(network).get("penalty") or default_penalty(network, settings)
    ),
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

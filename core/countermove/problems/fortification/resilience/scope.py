"""Which questions are for this package, and which combinations are refused."""

from dataclasses import replace

import numpy as np

from countermove.errors import InputError
from countermove.network import Network
from countermove.network.siting import siting_of
from countermove.notes import ASK, remedy
from countermove.problems.fortification.evaluation import Plan
from countermove.problems.fortification.settings import BEYOND, CHANCE, EVENTS, SITES, Settings
from countermove.solving import Solved


def needs_search(network: Network, settings: Settings) -> str:
    """What only this package's search can honour, in words, or "". It never raises."""
    features = {
        "one budget for hardening, opening and expanding": settings.invest is not None,
        "events": settings.threat == EVENTS,
        "roads as targets": settings.targets != SITES,
        "chance with capacities": settings.threat == CHANCE and _has_capacities(network, settings),
    }
    return next((words for words, is_asked in features.items() if is_asked), "")


def is_resilience(network: Network, settings: Settings) -> bool:
    """Whether an answer is to be read with a `Model`. A `System` knows only protected sites and travel."""
    return bool(needs_search(network, settings)) or settings.objective == BEYOND


def answers_resilience(solved: Solved[Settings, Plan]) -> bool:
    return is_resilience(solved.network, as_placed(solved.settings, solved.result.decision))


def as_placed(settings: Settings, plan: Plan | None) -> Settings:
    """Settings that name the facilities, which decide whether there are capacities."""
    return replace(settings, facilities=plan.facilities) if plan and settings.facilities is None else settings


def _has_capacities(network: Network, settings: Settings) -> bool:
    if settings.ignore_capacities or "capacity" not in network.node_values:
        return False
    named = [network.index[site] for site in settings.facilities or () if site in network.index]
    return bool(np.isfinite(network.node_values["capacity"][named or siting_of(network).sites]).any())


def check_supported(network: Network, settings: Settings) -> None:
    settings.check()
    if settings.objective == BEYOND and settings.within is None:
        parts = ("The demand beyond a standard needs that standard. ", remedy("Set it", within=ASK), ", or ")
        raise InputError(*parts, remedy("count travel", objective="travel"), ".", kind="missing")
    if settings.targets != SITES:
        sites_only = remedy("protect sites only", targets=SITES)
        if (metric := siting_of(network).metric) != "links":
            other = (
                (remedy("Take the table as roads", distances="paths"),)
                if metric == "table"
                else ("Add links",)
            )
            words = "Roads cannot be targets here, since trips follow no roads. "
            raise InputError(words, *other, ", or ", sites_only, ".", kind="unsupported")
        if settings.threat == CHANCE:
            words = "Roads cannot fail by independent chance. List the cuts as events, "
            attacker = remedy("plan against an attacker", threat="attack")
            raise InputError(words, attacker, ", or ", sites_only, ".", kind="unsupported")
    feature = needs_search(network, settings)
    if feature and settings.method == "enumeration":
        words = f"The paper's enumeration cannot honour {feature}. "
        raise InputError(words, remedy("Use the exact method", method="exact"), ".", kind="unsupported")
    if feature and settings.list_ties:
        words = f"Equally good plans cannot be listed with {feature}. "
        raise InputError(words, remedy("Leave them unlisted", list_ties=False), ".", kind="unsupported")
    if settings.compare_threats and is_resilience(network, settings):
        words = (
            f"The threats cannot be compared with {feature or 'the demand beyond a standard as the aim'}. "
        )
        raise InputError(words, remedy("Leave that out", compare_threats=False), ".", kind="unsupported")

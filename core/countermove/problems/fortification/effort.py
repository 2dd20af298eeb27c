"""How long a run is likely to take, from the size of the problem alone."""

import math

import numpy as np

from countermove.network import Network
from countermove.network.siting import siting_of
from countermove.problems.fortification.budget import SiteBudget
from countermove.problems.fortification.enumeration import most_attacker_problems
from countermove.problems.fortification.resilience.building import model_of
from countermove.problems.fortification.resilience.effort import is_search_quick, search_caution
from countermove.problems.fortification.resilience.scope import needs_search
from countermove.problems.fortification.rules import check_system
from countermove.problems.fortification.settings import ATTACK, Settings
from countermove.text import number

_PATIENCE_SECONDS = 60.0


def is_quick(network: Network, settings: Settings) -> bool:
    size, siting = settings.facility_count, siting_of(network)
    steps = 0 if network.travel.direct else 3 * network.link_count
    if (network.node_count + steps) * size > 5e6 or size > 200:
        return False
    if settings.facilities is None and network.node_count * len(siting.sites) > 500**2:
        return False
    if needs_search(network, settings):
        return is_search_quick(model_of(network, settings))
    if settings.threat != ATTACK:
        return len(siting.customers) * size <= 200_000
    protection_budget, attack_budget, has_capacities = _purses(network, settings)
    protect, attack = _usual_count(protection_budget), _usual_count(attack_budget)
    if has_capacities:
        return _listing_seconds(network, attack_budget) <= 1.5
    if settings.method == "enumeration":
        return most_attacker_problems(min(protect, 20), attack) * size <= 200
    if attack > 15 and size > 20:
        return False
    return settings.method == "greedy" or protect * attack <= 75 or math.comb(size, protect) <= 2000


def exact_caution(network: Network, settings: Settings) -> str:
    if needs_search(network, settings):
        return search_caution(model_of(network, settings))
    _, attack_budget, has_capacities = _purses(network, settings)
    if not has_capacities or _listing_seconds(network, attack_budget) <= _patience(settings):
        return ""
    return (
        f"With capacities a proof must cost {_about(attack_budget.choice_count())} attacks, "
        "which may not end in "
        "time. Expect a good plan and a lower bound. A smaller attack makes a proof quicker."
    )


def paper_caution(network: Network, settings: Settings) -> str:
    if needs_search(network, settings):
        return ""
    protection_budget, attack_budget, _ = _purses(network, settings)
    # Fitted to the samples: the tree has about this power of the paper's bound.
    programs = float(
        min(
            most_attacker_problems(min(_usual_count(protection_budget), 40), _usual_count(attack_budget)),
            1e30,
        )
    )
    programs **= 0.8
    seconds = programs * 4e-4 * settings.facility_count * _usual_count(attack_budget)
    if seconds <= _patience(settings):
        return ""
    span = "minutes" if seconds < 7200 else "hours" if seconds < 2e5 else "days or more"
    return (
        f"It may have to solve {_about(programs)} mixed-integer programs, which takes {span}. "
        "Protect or attack fewer, or use the exact method."
    )


def _purses(network: Network, settings: Settings) -> tuple[SiteBudget, SiteBudget, bool]:
    """Also whether there are capacities. Facilities yet to be placed are taken for a spread of the sites."""
    values = check_system(network, settings)
    spread = np.linspace(0, len(values.protection_budget.costs) - 1, settings.facility_count).astype(int)
    protection_budget, attack_budget = (
        SiteBudget(each.costs[spread], each.amount, each.is_count) for each in values[:2]
    )
    return protection_budget, attack_budget, values.capacities is not None


def _usual_count(allowance: SiteBudget) -> int:
    mean = allowance.costs.mean()
    return (
        round(min(allowance.most, (allowance.amount / mean + allowance.most) / 2)) if mean else allowance.most
    )


def _listing_seconds(network: Network, attack_budget: SiteBudget) -> float:
    return 3e-8 * attack_budget.choice_count() * len(siting_of(network).customers) * len(attack_budget.costs)


def _patience(settings: Settings) -> float:
    return min(settings.time_limit or math.inf, _PATIENCE_SECONDS)


def _about(many: float) -> str:
    return f"about {number(float(f'{many:.2g}'))}" if many < 1e9 else "billions of"

"""How long a search is likely to take, from the size of the model alone."""

import math

import numpy as np

from countermove.problems.fortification.resilience.chance import most_sets
from countermove.problems.fortification.resilience.model import Model
from countermove.problems.fortification.settings import ATTACK

# In the units of the work that is reckoned below, as fitted to the benchmarks.
_ABOUT_A_SECOND = 1e8


def is_search_quick(model: Model) -> bool:
    network, settings = model.network, model.settings
    sites = settings.open_count if settings.facilities is None else len(model.assets.sites)
    work = len(model.customers) * sites * (1 if model.capacities is None else 10)
    if model.threatens_roads:
        work = network.link_count * (10 if model.capacities is None else 100 * sites)
    if settings.threat == ATTACK:
        states = (30 if model.threatens_roads and model.capacities is not None else 4) ** min(
            model.attack_budget.most, 20
        )
    else:
        states = len(model.hits) or (1 if model.capacities is None else _usual_sets(model) // 20 + 1)
    return bool(work * states * 1.5 ** min(_usual_purchases(model), 100) <= _ABOUT_A_SECOND)


def _usual_purchases(model: Model) -> float:
    """A plan is seldom made of the cheapest options alone."""
    budget = model.market.options.budget
    return min(budget.most, budget.amount / budget.costs.mean()) if budget.costs.any() else budget.most


def search_caution(model: Model) -> str:
    if model.capacities is None:
        return ""
    if model.failures is not None and _usual_sets(model) > most_sets(model):
        return (
            "With capacities, each set of failed sites must be costed, and here too many are likely. Expect "
            "a good plan and bounds, but no proof. Ignoring the capacities makes a proof quick."
        )
    # Each set of cuts takes a search from every site.
    work = model.network.link_count ** min(model.attack_budget.most + 1, 20) * model.settings.facility_count
    if model.threatens_roads and work > 2e9:
        return (
            "With capacities, a proof must try every way to cut the roads in use, which may not end in time. "
            "Expect a good plan and a lower bound. A smaller attack, or no capacities, makes it quicker."
        )
    return ""


def _usual_sets(model: Model) -> int:
    """Roughly how many sets of failed sites a proof must cost."""
    assert model.failures is not None
    sites = len(model.failures) if model.settings.facilities else model.settings.open_count
    mean = sites * float(np.mean(model.failures))
    most = min(sites, math.ceil(mean + 3.5 * math.sqrt(mean)), 30)
    return min(sum(math.comb(sites, failed) for failed in range(most + 1)), 10**12)

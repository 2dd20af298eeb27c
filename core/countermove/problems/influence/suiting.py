"""Settings that suit a network which has just been drawn, loaded or chosen, or a switch to a budget."""

from dataclasses import replace
from typing import Any

import numpy as np

from countermove.errors import InputError
from countermove.network import Network
from countermove.problems.influence.campaign import followers_of, node_costs
from countermove.problems.influence.settings import COLUMNS, Settings
from countermove.problems.seeds import without_strangers

_NODES_PER_SEED = 3


def adapt(network: Network, settings: Settings) -> Settings:
    """The usual number of seeds shrinks so that most nodes are left to be reached."""
    settings = without_strangers(network, settings)
    most = network.node_count or settings.seed_count
    if settings.seed_count == Settings.seed_count:
        most = min(most, max(1, len(settings.must), most // _NODES_PER_SEED))
    column = COLUMNS.get(settings.strength) if settings.strength else None
    return replace(
        settings,
        seed_count=min(settings.seed_count, most) if network.node_count else settings.seed_count,
        strength=settings.strength if column is None or column in network.link_values else None,
    )


def with_budget(network: Network, settings: Settings) -> dict[str, Any]:
    """The changes that swap a number of seeds for about what as many well-connected ones cost."""
    has_costs = "cost" in network.node_values or network.doubt_about("nodes", "cost")
    rule = "followers" if settings.cost_rule == "column" and not has_costs else settings.cost_rule
    try:
        costs = node_costs(network, replace(settings, budget=0.0, cost_rule=rule))
    except InputError:
        # The page says what is wrong when it checks the campaign.
        costs = np.ones(network.node_count)
    best = np.argsort(-followers_of(network), kind="stable")[: max(settings.seed_count, len(costs) // 10)]
    budget = settings.seed_count * float(np.median(costs[best])) if len(best) else 0.0
    return {"budget": float(f"{budget or settings.seed_count:.2g}"), "cost_rule": rule}

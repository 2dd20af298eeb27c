"""Settings that suit a network which has just been drawn, loaded or chosen, or a switch to a budget."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from countermove.errors import InputError
from countermove.network import Network
from countermove.problems.influence.campaign import followers_of, node_costs
from countermove.problems.influence.evaluation import Seeding
from countermove.problems.influence.settings import COLUMNS, Settings
from countermove.solving import Solved

_NODES_PER_SEED = 3


def _seed_count(network: Network, settings: Settings) -> int:
    """Most nodes are left to be reached."""
    return min(settings.seed_count, max(1, len(settings.must), network.node_count // _NODES_PER_SEED))


def _cost_rule(network: Network, settings: Settings) -> str:
    has_costs = "cost" in network.node_values or network.doubt_about("nodes", "cost")
    return "column" if has_costs or settings.budget is None else "followers"


def _budget(network: Network, settings: Settings) -> float | None:
    """If there is one: about what the number of seeds costs, when they are well connected."""
    if settings.budget is None:
        return None
    try:
        costs = node_costs(network, settings)
    except InputError:
        # The page says what is wrong when it checks the campaign.
        costs = np.ones(network.node_count)
    best = np.argsort(-followers_of(network), kind="stable")[: max(settings.seed_count, len(costs) // 10)]
    budget = settings.seed_count * float(np.median(costs[best])) if len(best) else 0.0
    return float(f"{budget or settings.seed_count:.2g}")


FITS: dict[str, Callable[[Network, Settings], Any]] = {
    "seed_count": _seed_count,
    "cost_rule": _cost_rule,
    "budget": _budget,
}


def confine(network: Network, settings: Settings) -> Settings:
    column = COLUMNS.get(settings.strength) if settings.strength else None
    return replace(
        settings,
        seed_count=min(settings.seed_count, network.node_count or settings.seed_count),
        strength=settings.strength if column is None or column in network.link_values else None,
    )


def premise(solved: Solved[Settings, Seeding]) -> tuple[int]:
    """The size of the sample, which the settings may leave to the run. A larger one is better."""
    assert solved.result.decision is not None
    return (-(solved.result.decision.scenarios or 0),)

"""Settings that suit a network which has just been drawn, loaded or chosen, or a switch of question.

A question that was chosen on one network is asked of the next, unless that has a question of its own.
"""

import math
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

_NODES_PER_SEED, _NODES_PER_HUB = 3, 25
_TARGET_SHARE, _BLOCKS = 0.4, 3


def _seed_count(network: Network, settings: Settings) -> int:
    """Most nodes are left to be reached."""
    return min(settings.seed_count, max(1, len(settings.must), network.node_count // _NODES_PER_SEED))


def _cost_rule(network: Network, settings: Settings) -> str:
    if "cost" in network.node_values or network.doubt_about("nodes", "cost") or not settings.has_costs:
        return "column"
    return "equal" if settings.has_target else "followers"


def _budget(network: Network, settings: Settings) -> float | None:
    """If there is one: about what the number of seeds costs, when they are well connected."""
    if settings.budget is None or settings.has_target:
        return None
    try:
        costs = node_costs(network, settings)
    except InputError:
        # The page says what is wrong when it checks the campaign.
        costs = np.ones(network.node_count)
    best = np.argsort(-followers_of(network), kind="stable")[: max(settings.seed_count, len(costs) // 10)]
    budget = settings.seed_count * float(np.median(costs[best])) if len(best) else 0.0
    return float(f"{budget or settings.seed_count:.2g}")


def _target_share(_: Network, settings: Settings) -> float | None:
    others = (settings.budget, settings.target, settings.block)
    is_asked = settings.target_share is not None and others == (None, None, None)
    return _TARGET_SHARE if is_asked and not settings.has_rumour else None


def _block(network: Network, settings: Settings) -> int | None:
    if settings.has_goal or (
        settings.block is None and (settings.budget is not None or not settings.has_rumour)
    ):
        return None
    return min(_BLOCKS, max(1, network.node_count // _NODES_PER_SEED))


def _rumour(network: Network, settings: Settings) -> tuple[str, ...]:
    """Until the user names the sources, a well-connected node that need not be blocked."""
    if settings.block is None or settings.rumour_column is not None:
        return ()
    first = network.node_count // _NODES_PER_HUB
    ranked = network.ids_of(
        np.argsort(-followers_of(network), kind="stable")[first:][: len(settings.must) + 1]
    )
    return tuple(node for node in ranked if node not in settings.must)[:1]


def _true_reach(_: Network, settings: Settings) -> bool:
    """A size of sample, another method or replications may have been chosen before this setting existed."""
    is_sampled = settings.scenarios is not None or settings.method != "exact" or settings.replications
    return settings.true_reach and not is_sampled


FITS: dict[str, Callable[[Network, Settings], Any]] = {
    "seed_count": _seed_count,
    "target_share": _target_share,
    "block": _block,
    "rumour": _rumour,
    "cost_rule": _cost_rule,
    "budget": _budget,
    "true_reach": _true_reach,
}


def confine(network: Network, settings: Settings) -> Settings:
    column = COLUMNS.get(settings.strength) if settings.strength else None
    return replace(
        settings,
        seed_count=min(settings.seed_count, network.node_count or settings.seed_count),
        strength=settings.strength if column is None or column in network.link_values else None,
    )


def premise(solved: Solved[Settings, Seeding]) -> tuple[float, ...]:
    """The size of the sample, which the settings may leave to the run. A larger one is better.

    Bounds that hold with a confidence would lose some of it if two runs' were joined. So they are part of
    the premise, and the run with the narrower gap stands whole.
    """
    result = solved.result
    assert result.decision is not None
    if not result.confidence:
        return (-(result.decision.scenarios or 0),)
    gap = math.inf if result.gap is None else result.gap
    is_open = result.value is None and result.status != "infeasible"
    return (is_open, gap, -(result.lower_bound or 0.0), result.upper_bound or math.inf)

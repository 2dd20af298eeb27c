"""Settings that suit a network which has just been drawn, loaded or chosen."""

from collections.abc import Callable
from functools import partial

import numpy as np

from countermove.network import Network
from countermove.problems.competitive.game import build_game
from countermove.problems.competitive.settings import Settings, typical_cost
from countermove.problems.competitive.standstill import strongest_push

# In a smaller network, a rival can nearly always block a spread that needs two links to one node.
_SMALL = 20


def _budget(player: str, nodes_per_seed: int, network: Network, settings: Settings) -> float:
    """The player can buy a seed, and most nodes are left to be won."""
    budget: float = getattr(settings, f"{player}_budget")
    if not network.node_count or (player == "leader" and settings.must):
        return budget
    cost = typical_cost(network, settings, player)
    most = cost * max(1, network.node_count // nodes_per_seed)
    return min(most, budget if budget >= cost else budget * cost)


def _threshold(network: Network, settings: Settings) -> float:
    """The usual one, unless it would spoil the game."""
    game = build_game(network, settings)
    if not len(game.weights):
        return settings.threshold
    typical = float(np.sort(game.weights)[len(game.weights) // 2])
    one_link_will_do = (game.weights >= settings.threshold).mean() >= 0.25
    can_spread = game.size > _SMALL and strongest_push(game).max() >= settings.threshold
    # Beside much heavier links, it would hold nobody back.
    matters = settings.threshold >= typical / 10
    return settings.threshold if matters and (one_link_will_do or can_spread) else typical


FITS: dict[str, Callable[[Network, Settings], float]] = {
    "leader_budget": partial(_budget, "leader", 3),
    "follower_budget": partial(_budget, "follower", 5),
    "threshold": _threshold,
}

"""Settings that suit a network which has just been drawn, loaded or chosen."""

from dataclasses import replace

import numpy as np

from countermove.errors import InputError
from countermove.network import Network
from countermove.problems.competitive.examples import OPENING
from countermove.problems.competitive.game import build_game
from countermove.problems.competitive.settings import Settings, typical_cost
from countermove.problems.competitive.standstill import strongest_push
from countermove.problems.seeds import without_strangers

# In a smaller network, a rival can nearly always block a spread that needs two links to one node.
_SMALL = 20


def adapt(network: Network, settings: Settings) -> Settings:
    """Change a budget or the threshold only if it is still the opening one, and would spoil the game."""
    settings = without_strangers(network, settings)
    try:
        return _suit_threshold(network, _suit_budgets(network, settings))
    except InputError:
        # The page says what is wrong when it checks the game.
        return settings


def _is_untouched(settings: Settings, name: str) -> bool:
    return bool(getattr(settings, name) == getattr(OPENING.settings, name))


def _suit_budgets(network: Network, settings: Settings) -> Settings:
    """Each player can buy a seed, and most nodes are left to be won."""

    def suited(player: str, nodes_per_seed: int) -> float:
        budget: float = getattr(settings, f"{player}_budget")
        if not _is_untouched(settings, f"{player}_budget") or (player == "leader" and settings.must):
            return budget
        cost = typical_cost(network, settings, player)
        most = cost * max(1, network.node_count // nodes_per_seed)
        return min(most, budget if budget >= cost else budget * cost)

    if not network.node_count:
        return settings
    return replace(settings, leader_budget=suited("leader", 3), follower_budget=suited("follower", 5))


def _suit_threshold(network: Network, settings: Settings) -> Settings:
    game = build_game(network, settings)
    if not (_is_untouched(settings, "threshold") and len(game.weights)):
        return settings
    typical = float(np.sort(game.weights)[len(game.weights) // 2])
    one_link_will_do = (game.weights >= settings.threshold).mean() >= 0.25
    can_spread = game.size > _SMALL and strongest_push(game).max() >= settings.threshold
    # Beside much heavier links, it would hold nobody back.
    matters = settings.threshold >= typical / 10
    suits = matters and (one_link_will_do or can_spread)
    return settings if suits else replace(settings, threshold=typical)

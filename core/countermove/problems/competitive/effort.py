"""How long a run is likely to take, from the size of the game alone."""

import math

from countermove.network import Network
from countermove.problems.competitive.game import Game, PlayerBudget, build_game
from countermove.problems.competitive.settings import Settings
from countermove.text import number

# Seed sets times nodes and arcs. Below the first, `exact` takes about a second; above the second it
# seldom ends.
_QUICK_WORK, _HOPELESS_WORK = 5e10, 1e17
_PATIENCE_SECONDS = 60.0


def is_quick(network: Network, settings: Settings) -> bool:
    game = build_game(network, settings)
    sets = max(_set_count(game.leader), _set_count(game.follower))
    if settings.method == "heuristic":
        return game.size <= 200 and sets < 1e12
    return settings.method == "exact" and sets * _cells(game) < _QUICK_WORK


def proof_work(game: Game) -> float:
    return max(_set_count(game.leader), _set_count(game.follower)) * float(_cells(game))


def reply_work(game: Game) -> float:
    return _set_count(game.follower) * float(_cells(game))


def reply_is_quick(game: Game) -> bool:
    """Whether the best reply to one plan takes a small part of a second."""
    return reply_work(game) < _QUICK_WORK / 10


def exact_caution(network: Network, settings: Settings) -> str:
    if proof_work(build_game(network, settings)) < _HOPELESS_WORK:
        return ""
    return (
        "A game this large is seldom proved to the end. Expect good seeds, and bounds on how good they are. "
        "Smaller budgets make a proof quicker."
    )


def paper_caution(method: str, network: Network, settings: Settings) -> str:
    """The paper's methods try nearly every set of our seeds, each with a mixed-integer program."""
    game = build_game(network, settings)
    sets = _set_count(game.leader)
    # Fitted to the samples. The improved master slows with each cut, but with no rival it needs none.
    if method == "decomposition":
        seconds = 3e-4 * sets
    else:
        seconds = 2e-5 * sets**2 if len(game.follower.choices) else 1e-2
    seconds *= _cells(game) * max(1, game.horizon)
    if seconds <= min(settings.time_limit or math.inf, _PATIENCE_SECONDS):
        return ""
    many = f"about {number(float(f'{sets:.2g}'))}" if sets < 1e9 else "billions of"
    spans = (
        (120, f"about {seconds:.0f} seconds"),
        (7200, "minutes"),
        (2e5, "hours"),
        (math.inf, "days or more"),
    )
    span = next(words for most, words in spans if seconds < most)
    return (
        f"It may have to try {many} sets of seeds, which takes {span}. Lower our budget, choose a smaller "
        "network, or use the exact method."
    )


def _set_count(allowance: PlayerBudget) -> int:
    """Roughly how many sets a player can choose from."""
    choices = len(allowance.choices)
    return math.comb(choices, min(allowance.seed_counts(allowance.choices)[1], choices // 2, 20))


def _cells(game: Game) -> int:
    return game.size + len(game.weights)

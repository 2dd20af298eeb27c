"""Competitive influence: a leader seeds a network, then a rival seeds against it.

F. Hooshmand Khaligh (2020), A bilevel programming approach for the problem of spreading influence
in a competitive network.
"""

from countermove.problems.competitive.evaluation import Plan, Spread, evaluate, spread_of
from countermove.problems.competitive.game import Game, build_game
from countermove.problems.competitive.problem import PROBLEM
from countermove.problems.competitive.settings import Settings

__all__ = ["PROBLEM", "Game", "Plan", "Settings", "Spread", "build_game", "evaluate", "spread_of"]

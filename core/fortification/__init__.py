"""Fortification: protect q of p facilities against the worst attack on r of the others.

M. Scaparra and R. Church (2008), A bilevel mixed-integer program for critical infrastructure
protection planning.
"""

from core.fortification.evaluation import Defence, Plan, evaluate, system_of
from core.fortification.problem import PROBLEM, solve
from core.fortification.settings import Settings
from core.fortification.system import System, build_system

__all__ = [
    "PROBLEM",
    "Defence",
    "Plan",
    "Settings",
    "System",
    "build_system",
    "evaluate",
    "solve",
    "system_of",
]

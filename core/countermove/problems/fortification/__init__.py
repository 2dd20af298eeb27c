"""Fortification: protect q of p facilities against the worst attack on r of the others.

M. Scaparra and R. Church (2008), A bilevel mixed-integer program for critical infrastructure
protection planning.
"""

from countermove.problems.fortification.evaluation import Defence, Plan, evaluate, system_of
from countermove.problems.fortification.problem import PROBLEM
from countermove.problems.fortification.settings import Settings
from countermove.problems.fortification.system import System, build_system

__all__ = [
    "PROBLEM",
    "Defence",
    "Plan",
    "Settings",
    "System",
    "build_system",
    "evaluate",
    "system_of",
]

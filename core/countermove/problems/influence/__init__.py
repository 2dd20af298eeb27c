"""Influence maximisation: the k seeds whose message is expected to spread furthest.

E. Güney (2020), An efficient Lagrangean relaxation based solution method for large scale influence
maximization problem.
"""

from countermove.problems.influence.evaluation import Outlook, Seeding, evaluate
from countermove.problems.influence.instance import Instance, build_instance
from countermove.problems.influence.problem import PROBLEM
from countermove.problems.influence.settings import Settings

__all__ = ["PROBLEM", "Instance", "Outlook", "Seeding", "Settings", "build_instance", "evaluate"]

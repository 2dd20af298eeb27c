"""Backup facilities: the best pair under failures, and the changes that favour a given pair.

M. Nazari, J. Fathali, M. Nazari and S. M. Varedi (2018), Inverse of backup 2-median problems with
variable edge lengths and vertex weight on trees and variable coordinates on the plane.
"""

from countermove.problems.backup.evaluation import Plan, evaluate
from countermove.problems.backup.instance import Instance, build_instance
from countermove.problems.backup.problem import PROBLEM
from countermove.problems.backup.settings import Settings

__all__ = ["PROBLEM", "Instance", "Plan", "Settings", "build_instance", "evaluate"]

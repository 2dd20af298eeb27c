"""Linear bilevel programs: a leader decides, then a follower optimises for itself.

S. R. Hejazi, A. Memariani and G. R. Jahanshahloo, Simulated annealing approach for solving bilevel
programming problem.
"""

from countermove.problems.bilevel.evaluation import Plan, evaluate
from countermove.problems.bilevel.problem import PROBLEM
from countermove.problems.bilevel.program import Program
from countermove.problems.bilevel.settings import Settings, program_of

__all__ = ["PROBLEM", "Plan", "Program", "Settings", "evaluate", "program_of"]

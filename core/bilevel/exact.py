"""The exact method: the search that suits the kind of program."""

from core.bilevel.cuts import solve_cuts
from core.bilevel.evaluation import Plan
from core.bilevel.interdiction import interdiction_of
from core.bilevel.knapsack import knapsack_of, solve_knapsack
from core.bilevel.linear.numbers import is_rounded
from core.bilevel.moves import Moves
from core.bilevel.pairs import solve_pairs
from core.bilevel.program import Program
from core.bilevel.regions import solve_regions
from core.bilevel.search import Search
from core.solving import Monitor, Status


def solve_exact(program: Program, monitor: Monitor[Plan]) -> Status:
    game = interdiction_of(program)
    # Only the search on pairs forgives the rounding of continuous quantities.
    if not program.has_whole_follower and (game is None or any(map(is_rounded, program.numbers()))):
        return solve_pairs(Search(program, monitor))
    moves = Moves(program, monitor)
    if game is None or not game.is_monotone:
        return solve_regions(moves)
    nothing = [0] * program.split
    if (free := moves.follower.best(nothing)) and free.point:
        moves.unblocked = moves.value_at([*nothing, *free.point])
    if knapsack := knapsack_of(moves, game):
        return solve_knapsack(moves, knapsack, game.stake)
    return solve_cuts(moves, game)

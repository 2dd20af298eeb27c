"""The exact method: the search that suits the kind of program."""

from countermove.problems.bilevel.cuts import solve_cuts
from countermove.problems.bilevel.evaluation import Plan
from countermove.problems.bilevel.interdiction import interdiction_of
from countermove.problems.bilevel.knapsack import KnapsackSearch, knapsack_of
from countermove.problems.bilevel.linear.numbers import is_rounded
from countermove.problems.bilevel.moves import Moves
from countermove.problems.bilevel.pairs import solve_pairs
from countermove.problems.bilevel.program import Program
from countermove.problems.bilevel.regions import solve_regions
from countermove.problems.bilevel.search import Search
from countermove.solving import Monitor, Status


def solve_exact(program: Program, monitor: Monitor[Plan]) -> Status:
    game = interdiction_of(program)
    # Only the search on pairs forgives the rounding of continuous quantities.
    if not program.has_whole_follower and (game is None or any(map(is_rounded, program.numbers()))):
        return solve_pairs(Search(program, monitor))
    moves = Moves(program, monitor, game)
    if game is None or not game.is_monotone:
        return solve_regions(moves)
    # Any reply is still one with nothing blocked, so there is one, and it gives a first answer.
    nothing = game.move(())
    unblocked = moves.reply_to(nothing)
    moves.unblocked = moves.value_at([*nothing, *unblocked.point])
    moves.play(nothing if moves.allows(nothing) else moves.first_point)
    if (moves.lower == moves.upper)[len(program.rows) :][: program.split].all():
        return moves.finish()
    if knapsack := knapsack_of(moves, game):
        return KnapsackSearch(moves, game, *knapsack).solve()
    return solve_cuts(moves, game, unblocked)

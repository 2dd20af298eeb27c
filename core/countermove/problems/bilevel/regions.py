"""The search for a follower with whole variables (P. Xu and L. Wang, 2014), best bound first.

In a region, let the leader choose x and y, and ask for the follower's best reply at that x. Wherever that
reply is feasible, the follower must do at least as well. So the region splits into that part, and a
part for each limit on x that is the first to make the reply infeasible.
"""

from functools import partial

from countermove.problems.bilevel.linear.milp import Found
from countermove.problems.bilevel.moves import Moves
from countermove.problems.bilevel.search_state import Frontier
from countermove.problems.bilevel.space import Region, Space
from countermove.problems.bilevel.steps import step_of
from countermove.solving import Status, Step


def solve_regions(moves: Moves) -> Status:
    moves.fix_dominated_variables()
    space = Space(moves)
    frontier: Frontier[Region] = Frontier(500 + 20 * len(space.root.lower))
    frontier.push(moves.ceiling, space.root)
    while frontier.ceiling > moves.best_gain:
        _, region = frontier.pop()
        best, reply, parts = _best_in(moves, space, region), None, []
        if best:
            reply = moves.play(best.point)
            parts = list(space.parts(region, reply)) if best.gain > moves.best_gain else []
            for part in parts:
                frontier.push(best.gain, part)
        moves.record(frontier.ceiling, partial(_step, moves, space, region, best, reply, len(parts)))
    return moves.finish()


def _best_in(moves: Moves, space: Space, region: Region) -> Found | None:
    """The leader's best x and y. A long search tries its moves on the way, so that Stop finds an answer."""
    space.enter(region)
    best = None
    for found in space.milp.improving(moves.best_gain):
        if best and not found:
            moves.play(best.point)
        best = found or best
    return best


def _step(
    moves: Moves, space: Space, region: Region, best: Found | None, reply: Found | None, parts: int
) -> Step:
    limits, links = space.describe(region)
    if best is None or reply is None:
        return step_of("closed", None, limits, links)
    return moves.step("reply", best.point, reply, best.gain, limits=limits, links=links, parts=[parts])

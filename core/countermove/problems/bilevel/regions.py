"""The search for a follower with whole variables (P. Xu and L. Wang, 2014), best bound first.

In a region, let the leader choose x and y, and ask for the follower's best reply at that x. Wherever that
reply is feasible, the follower must do at least as well. So the region splits into that part, and a
part for each limit on x that is the first to make the reply infeasible.
"""

import math
from collections.abc import Sequence
from functools import partial

from countermove.problems.bilevel.linear.milp import Found
from countermove.problems.bilevel.linear.numbers import Exact, Number
from countermove.problems.bilevel.linear.rational import PrecisionError
from countermove.problems.bilevel.moves import Moves
from countermove.problems.bilevel.search_state import Frontier
from countermove.problems.bilevel.space import Region, Space
from countermove.problems.bilevel.steps import step_of
from countermove.solving import Status, Step


def solve_regions(moves: Moves) -> Status:
    if not moves.centralised.is_over:
        _try(moves, moves.first_point)
    if not moves.fix_dominated_variables():
        # The first region is then the centralised problem itself, which is not searched twice.
        while not moves.centralised.is_over:
            _try(moves, moves.find_centralised(moves.centralised, moves.centralised.rounds).point)
    space = Space(moves)
    frontier: Frontier[Region] = Frontier(500 + 20 * len(space.root.lower))
    frontier.push(moves.ceiling, space.root)
    while frontier.ceiling > moves.best_gain:
        bound, region = frontier.pop()
        best = _centralised_if_allowed(moves) if region is space.root else None
        best, reply, parts = best or _best_in(moves, space, region, bound, frontier.ceiling), None, []
        if best and not (reply := _try(moves, best.point)):
            moves.leave_unsettled(best.gain)
            continue
        if best and reply and best.gain > moves.best_gain:
            parts = list(space.parts(region, reply))
            for part in parts:
                frontier.push(best.gain, part)
        moves.record(frontier.ceiling, partial(_step, moves, space, region, best, reply, len(parts)))
    return moves.finish()


def _try(moves: Moves, point: Sequence[Exact]) -> Found | None:
    """The reply to this point's x, or None if it cannot be confirmed."""
    try:
        return moves.play(point)
    except PrecisionError:
        return None


def _centralised_if_allowed(moves: Moves) -> Found | None:
    """The centralised optimum, if it is proved and agrees with the variables that have been fixed."""
    best, height = moves.centralised.best, len(moves.program.rows)
    if best is None or not moves.centralised.is_proved or not moves.best_gain < best.gain < math.inf:
        return None
    limits = zip(moves.lower[height:], best.point, moves.upper[height:], strict=True)
    return best if all(low <= value <= high for low, value, high in limits) else None


def _best_in(moves: Moves, space: Space, region: Region, bound: Number, elsewhere: Number) -> Found | None:
    """The leader's best x and y. A long search tries its moves on the way, so that Stop finds an answer.

    `bound` holds for this region, and `elsewhere` for all the others.
    """
    space.enter(region)
    best = None
    try:
        for found in space.milp.improving(moves.best_gain):
            best = found or best
            if best and not found:
                _try(moves, best.point)
            if not found:
                here = max(space.milp.bound, best.gain if best else -math.inf)
                moves.record(max(elsewhere, min(bound, here)))
    except PrecisionError:
        moves.leave_unsettled(min(bound, space.milp.bound))
    return best


def _step(
    moves: Moves, space: Space, region: Region, best: Found | None, reply: Found | None, parts: int
) -> Step:
    limits, links = space.describe(region)
    if best is None or reply is None:
        return step_of("closed", None, limits, links)
    return moves.step("reply", best.point, reply, best.gain, limits=limits, links=links, parts=[parts])

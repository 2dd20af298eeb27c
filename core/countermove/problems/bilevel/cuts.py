"""Interdiction where any part of a reply is still a reply.

Each reply that has been seen gives a cut: whatever is blocked, the follower can still take the rest of it.
The leader's best move against those cuts is a bound, and the replies to its good moves are the next cuts.
"""

import math
from functools import partial

import numpy as np

from countermove.problems.bilevel.interdiction import Interdiction
from countermove.problems.bilevel.linear.lp import Lp
from countermove.problems.bilevel.linear.milp import Found, Milp
from countermove.problems.bilevel.linear.numbers import Exact, exact
from countermove.problems.bilevel.moves import Moves
from countermove.solving import Status

# The master problem is left as soon as it has a move to try. One time in so many it is solved, for a bound.
_SEARCHES_PER_BOUND = 8


def solve_cuts(moves: Moves, game: Interdiction) -> Status:
    split, ceiling, searches = moves.program.split, moves.ceiling, 0
    candidates = [Found(ceiling, moves.first_point)]
    cuts: dict[tuple[Exact, ...], None] = {}
    while candidates and ceiling > moves.best_gain:
        replies = [moves.play(each.point[:split]) for each in candidates]
        cuts |= dict.fromkeys(_cut(moves, game, reply) for reply in replies)
        point = [*candidates[-1].point[:split], *replies[-1].point]
        describe = partial(moves.step, "cut", point, replies[-1], ceiling)
        candidates, searches = [], searches + 1
        for found in _master_problem(moves, game, list(cuts)).improving(moves.best_gain):
            if found:
                candidates.append(found)
            elif candidates and searches % _SEARCHES_PER_BOUND:
                break
        else:
            ceiling = candidates[-1].gain if candidates else -math.inf
        moves.record(ceiling, describe)
    return moves.finish()


def _cut(moves: Moves, game: Interdiction, reply: Found) -> tuple[Exact, ...]:
    """What blocking each item takes from this reply, then the reply's whole worth."""
    split = moves.program.split
    losses = {
        item.block: moves.form.follower_gains[item.take] * reply.point[item.take - split]
        for item in game.items
    }
    return (*(losses[column] for column in range(split)), exact(reply.gain))


def _master_problem(moves: Moves, game: Interdiction, cuts: list[tuple[Exact, ...]]) -> Milp:
    """The leader's program against the cuts. Its columns are x, then what the follower gains."""
    program, form, split = moves.program, moves.form, moves.program.split
    leading, worths = len(program.leader.rows), [cut[-1] for cut in cuts]
    rows = [*([*row, 0] for row in form.matrix[:leading, :split]), *([*cut[:-1], 1] for cut in cuts)]
    least = max(cut[-1] - sum(max(0, loss) for loss in cut[:-1]) for cut in cuts)
    most = max(cut[-1] - sum(min(0, loss) for loss in cut[:-1]) for cut in cuts)
    lower = [*form.lower[:leading], *worths, *[0] * split, least]
    upper = [*form.upper[:leading], *[math.inf] * len(cuts), *[1] * split, most]
    limits = np.array(lower, object), np.array(upper, object)
    lp = Lp(np.array(rows, object), *limits, moves.monitor.check, not program.is_tiny)
    master = Milp(lp, np.append(program.whole[:split], program.whole.all()))
    master.set_gains(np.array([*form.gains[:split], -game.loss_per_gain], object))
    return master

"""Interdiction where any part of a reply is still a reply, by branch and cut.

Each reply gives a cut: whatever is blocked, the follower can still take the rest of it. One search runs over
the leader's moves against the cuts. The reply to each whole move that looks good is the next cut, and so is a
greedy reply to each fractional one (M. Fischetti, I. Ljubić, M. Monaci and M. Sinnl, 2019).
"""

import math
from fractions import Fraction
from functools import partial

import numpy as np

from countermove.arrays import Floats
from countermove.problems.bilevel.greedy_replies import GreedyReplies, greedy_replies_of
from countermove.problems.bilevel.interdiction import Interdiction
from countermove.problems.bilevel.linear import kernels
from countermove.problems.bilevel.linear.lp import Lp, Numbers
from countermove.problems.bilevel.linear.milp import Found, Milp
from countermove.problems.bilevel.linear.numbers import Exact, Number, common_unit
from countermove.problems.bilevel.linear.rational import PrecisionError
from countermove.problems.bilevel.moves import Moves
from countermove.solving import Status

# The program holds a cut for each variable and a few more, up to this many. The longest idle makes way.
_MOST_CUTS, _SPARE_CUTS = 200, 10
_NODES_A_ROUND, _CUTS_A_NODE, _NODES_A_ROUNDING = 100, 4, 10
# A greedy cut must raise the follower's gain by this share of the largest worth in it.
_LEAST_RISE = 1e-3


def solve_cuts(moves: Moves, game: Interdiction, unblocked: Found) -> Status:
    """`unblocked` is the best reply if nothing is blocked."""
    master = _Master(moves, game, unblocked)
    try:
        for found in master.improving(moves.best_gain):
            if found is None:
                moves.record(master.ceiling())
    except PrecisionError:
        moves.leave_unsettled(master.ceiling())
    return moves.finish()


class _Master(Milp):
    """The leader's program against the cuts. Its columns are x, then what the follower gains."""

    def __init__(self, moves: Moves, game: Interdiction, unblocked: Found) -> None:
        self._moves, self._greedy = moves, greedy_replies_of(moves.program, game)
        program, form, split = moves.program, moves.form, moves.program.split
        # For each of the leader's variables: its item, and its value if that is not blocked.
        self._items = np.array([item.take - split for item in game.blockable])
        self._open = np.array(game.move(()))
        cut, side = self._cut(self._worths(unblocked))
        rows, count = list(game.budget_rows), min(split, _MOST_CUTS) + _SPARE_CUTS
        matrix = np.array([*[cut] * count, *([*row, 0] for row in form.matrix[rows, :split])], object)
        places = [*rows, *range(len(program.rows), len(program.rows) + split)]
        least = side - sum(each for each in cut[:-1] if each > 0)
        lower = [side, *[-math.inf] * (count - 1), *moves.lower[places], least]
        upper = [*[math.inf] * count, *moves.upper[places], unblocked.gain]
        limits = np.array(lower, object), np.array(upper, object)
        lp = Lp(matrix, *limits, moves.monitor.check, not program.is_tiny)
        super().__init__(lp, np.arange(split + 1) < split)
        self.set_gains(np.array([*form.gains[:split], -game.loss_per_gain], object))
        # The follower's gain needs no branching, yet it is whole if its variables are.
        self._gain_step = common_unit(lp.gains) if program.whole.all() else 0
        self._last_needed, self._cuts_made = np.zeros(count, int), 0
        self._played: set[tuple[int, ...]] = set()

    def ceiling(self) -> Number:
        """A limit on the gain of any better move."""
        bound = min(self.bound, self._moves.ceiling)
        if self._gain_step and math.isfinite(bound):
            return Fraction(bound) // self._gain_step * self._gain_step
        return bound

    def _branch(self, size: int, cutoff: float) -> tuple[int, int]:
        """With greedy replies, one box at a time: it is cut, and the kernel then draws the conclusions."""
        if self._greedy is None:
            return super()._branch(size, cutoff)
        for node in range(_NODES_A_ROUND):
            self.lp.check()
            cutoff = self._cutoff(self._moves.best_gain)
            is_open = self._bounds[size - 1] >= cutoff and self._cut_greedily(self._greedy, size - 1, cutoff)
            if is_open and not node % _NODES_A_ROUNDING:
                self._try_rounding(self._greedy)
            size, outcome = self._run_kernel(size, cutoff, 1)
            if outcome == kernels.UNPROVED:
                return super()._branch(size, cutoff)
            if outcome == kernels.OPTIMAL or not 0 < size < len(self._boxes):
                break
        return size, outcome

    def _point(self) -> Floats:
        return self.lp.tableau.values[self.lp.height :] * self.lp.units[self.lp.height :]

    def _available(self, x: Floats) -> Floats:
        """For each item, 1 less how far it is blocked."""
        available = np.ones(len(self._moves.program.follower.variables))
        available[self._items] -= np.abs(x - self._open)
        return available

    def _cut_greedily(self, greedy: GreedyReplies, top: int, cutoff: float) -> bool:
        """Tighten the program around this box's best point. False if the box seems to hold nothing better."""
        tableau, quantities = self.lp.tableau, self._quantities
        tableau.lower[quantities], tableau.upper[quantities] = self._boxes[top, :, :-1] / self._units[:-1]
        for _ in range(_CUTS_A_NODE):
            outcome, _ = kernels.solve(tableau, 2 * len(tableau.lower), kernels.PROVE_NOTHING, cutoff)
            if outcome != kernels.OPTIMAL:
                return False
            point = self._point()
            worths = greedy.worths(available := self._available(point[:-1]))
            if worths @ available <= point[-1] + _LEAST_RISE * worths.max():
                break
            self._add_cut(worths)
        return True

    def _try_rounding(self, greedy: GreedyReplies) -> None:
        """Block what the last point blocks most, while the rows allow, and play that if it looks good."""
        tableau, count, units = self.lp.tableau, len(self._last_needed), self._units[:-1]
        x, rows, gains = self._open.copy(), slice(count, self.lp.height), self.lp.gains
        changes = (tableau.matrix[rows, :-1] / units).T
        sides, blocked = x @ changes, np.abs(self._point()[:-1] - x)
        for column in np.argsort(-blocked, kind="stable").tolist():
            after = sides + (1 - 2 * x[column]) * changes[column]
            is_worse = (after > np.maximum(sides, tableau.upper[rows])) | (
                after < np.minimum(sides, tableau.lower[rows])
            )
            if not is_worse.any() and (blocked[column] > 0.5 or not gains[column]):
                x[column], sides = 1 - x[column], after
        available = self._available(x)
        looks_good = gains @ [*x.tolist(), greedy.worths(available) @ available] > self._moves.best_gain
        if looks_good and self._moves.allows(move := tuple(x.tolist())) and move not in self._played:
            self._play(move)

    def _settle(self, size: int, outcome: int, best: Number) -> tuple[int, Found | None]:
        """Play the move that looks best in the top box. A new one gives a cut; otherwise the box is split."""
        top, moves = size - 1, self._moves
        x = tuple((self._point()[:-1] > 0.5).astype(int).tolist())
        if outcome == kernels.OPTIMAL and x not in self._played:
            self._play(x)
        else:
            size, found = self._solve_exactly(top, moves.best_gain)
            if found:
                self._play(tuple(map(int, found.point[:-1])))
                low, high = self._boxes[top]
                if (low < high).any():
                    size = self._split(top, int((low < high).argmax()), 0, up_first=True)
        return size, Found(moves.best_gain, []) if moves.best_gain > best else None

    def _play(self, x: tuple[int, ...]) -> None:
        moves, reply, ceiling = self._moves, self._moves.play(x), self.ceiling()
        self._played.add(x)
        self._add_cut(self._worths(reply))
        moves.record(ceiling, partial(moves.step, "cut", [*x, *reply.point], reply, ceiling))

    def _worths(self, reply: Found) -> Numbers:
        return self._moves.form.follower_gains[self._moves.program.split :] * np.array(reply.point, object)

    def _cut(self, worths: Numbers) -> tuple[Numbers, Exact]:
        """A row and its lower limit: the follower gains the worths of the items that are not blocked."""
        losses = worths[self._items]
        return np.append(losses * (1 - 2 * self._open), 1), worths.sum() - losses @ self._open

    def _add_cut(self, worths: Numbers) -> None:
        self._cuts_made += 1
        is_tight = self.lp.tableau.statuses[: len(self._last_needed)] != kernels.BASIC
        self._last_needed[is_tight] = self._cuts_made
        place = int(self._last_needed.argmin())
        self._last_needed[place] = self._cuts_made
        self.lp.replace_row(place, *self._cut(worths))

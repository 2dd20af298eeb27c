"""The best plan so far and the bound above it, with the two ways to move them on a tally."""

from collections.abc import Callable
from itertools import islice
from typing import Literal

import numpy as np

from countermove.arrays import Floats, Ints
from countermove.problems.influence.allowance import SeedMoney
from countermove.problems.influence.planning.aims import Aim
from countermove.problems.influence.planning.moves import improving, merit_of
from countermove.problems.influence.planning.relaxation import STEPS_PER_ROUND, Relaxation, Relaxed
from countermove.problems.influence.planning.rows import Rows, Tally

Event = Literal["planned", "bounded", "explored"]

NOBODY: Ints = np.zeros(0, np.intp)
# A round of multipliers, or a pass over the sample, is not worth doing for less than this share of the gap.
SLIGHT = 0.04
# Work is counted in steps of about a nanosecond, not timed, so that a run can be repeated.
WORK_OF_A_CALL = 150_000
_MOST_MOVES = 200
_ROUNDING = 1e-8


class Incumbent:
    """The best `plan` so far, without the fixed seeds, and a `bound` on the score of any that is allowed.

    Until an allowed plan is found, `plan` is the nearest to one and `score` is -inf. Plans that are better
    by less than `tolerance` are not looked for. `costs` is by node.
    """

    def __init__(self, rows: Rows, costs: Floats, aim: Aim, tolerance: float) -> None:
        self.rows, self.costs, self.aim, self._tolerance = rows, costs, aim, tolerance
        self.amounts: Floats = rows.reached
        self.plan, self.merit = NOBODY, merit_of(aim, rows.reached, 0.0)
        self.work = self.work_on_moves = self.explored = 0
        # Hears of progress.
        self.tell: Callable[[Event], None] = lambda _event: None
        self._open_bound = np.inf

    @property
    def score(self) -> float:
        return -np.inf if self.merit.nearness else self.merit.score

    @property
    def cutoff(self) -> float:
        """The least score that counts as better."""
        score, step = self.score, self.aim.step
        if score == -np.inf:
            return self.aim.lowest_score
        goal = score + abs(score) * max(self._tolerance, _ROUNDING)
        return float(np.floor(goal / step + 1e-6) + 1) * step if step else goal or 1e-200

    @property
    def is_finished(self) -> bool:
        """Whether the plan is proved best, or that none is allowed."""
        return not self.leaves_room(self._open_bound)

    @property
    def bound(self) -> float:
        if not self.is_finished:
            return self.aim.rounded(self._open_bound)
        if self.score == -np.inf or not self._tolerance:
            return self.score
        return max(self.score, self.cutoff - self.aim.step)

    def leaves_room(self, bound: float) -> bool:
        """For a better plan."""
        return bound >= self.cutoff - 1e-6 * self.aim.step

    def cost_of(self, nodes: Ints) -> float:
        return float(self.costs[nodes].sum())

    def offer(self, plan: Ints, amounts: Floats) -> bool:
        """Keep the plan if it is affordable and better. Returns whether it was."""
        cost = self.cost_of(plan)
        if cost > self.aim.budget or not (merit := merit_of(self.aim, amounts, cost)).beats(self.merit):
            return False
        self.plan, self.amounts, self.merit = np.sort(plan), amounts, merit
        self.tell("planned")
        return True

    def narrow(self, open_bound: float, event: Event = "bounded") -> None:
        """Take note that no better plan than the present one scores over `open_bound`."""
        self._open_bound = min(self._open_bound, open_bound)
        self.tell(event)

    def improve(self, tally: Tally, taken: Ints, columns: Ints) -> None:
        """Offer the plan that local search makes of these columns, with the seeds that are `taken`."""
        nodes, work = tally.cover.nodes, WORK_OF_A_CALL + 10 * tally.amounts.size
        moves = improving(tally, self.aim, self.costs[nodes], self.cost_of(taken), columns)
        for better in islice(moves, _MOST_MOVES):
            self.rows.check()
            columns, self.work, self.work_on_moves = better, self.work + work, self.work_on_moves + work
        self.offer(np.append(taken, nodes[columns]), tally.reach(columns))

    def relax(self, tally: Tally, taken: Ints, start: Relaxed, rounds: int, pace: float) -> Relaxation:
        """Better multipliers, for up to so many rounds; or twice as many where an emphasis has to settle."""
        costs = self.costs[tally.cover.nodes]
        relaxation = Relaxation(tally, self.aim, costs, self.cost_of(taken), start, pace)
        for turn in range(rounds * min(2, self.rows.count)):
            bound = relaxation.bound
            if not self.leaves_room(bound) or (turn and relaxation.is_within(SLIGHT * (bound - self.score))):
                break
            self.rows.check()
            self.work += WORK_OF_A_CALL + 6 * STEPS_PER_ROUND * len(tally.amounts) + 4 * tally.amounts.size
            relaxation.advance()
        return relaxation

    def rounded(self, tally: Tally, taken: Ints, fractions: Floats) -> Ints:
        """The columns bought by going down the fractions, for what those cost or the budget allows."""
        nodes, columns = tally.cover.nodes, np.flatnonzero(fractions > 0)
        money = min(self.aim.budget - self.cost_of(taken), (fractions * self.costs[nodes]).sum() * (1 + 1e-5))
        return columns[SeedMoney(money, self.costs).fill(fractions[columns], nodes[columns])]

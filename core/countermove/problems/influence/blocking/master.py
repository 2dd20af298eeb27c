"""The Benders master as a linear program: blocks in fractions, and for each batch the share that is saved.

HiGHS holds only the columns that have priced in. Its duals mix the cuts into one, which is valid for all
columns whatever those duals are, so no proof rests on its tolerances.
"""

from typing import Any

import highspy
import numpy as np

from countermove.arrays import Floats, Ints
from countermove.problems.influence.allowance import largest
from countermove.problems.influence.blocking.outbreaks import Outbreaks
from countermove.problems.influence.planning.aims import Ceiling
from countermove.solving.highs import quiet_highs

_NEWCOMERS = 15
# A cut is dropped once no solution has leant on it for so many solves.
_MOST_IDLE = 12
_VIOLATION = 1e-7


class Master:
    def __init__(self, outbreaks: Outbreaks, money: float) -> None:
        self._outbreaks, self._money, self._costs = outbreaks, money, outbreaks.costs
        self._totals = outbreaks.totals
        self._scales = np.where(self._totals > 0, self._totals, 1.0)
        self._unit = float(self._scales.mean()) / 1000
        self._highs, batch_count = quiet_highs(), len(self._totals)
        self._highs.setOptionValue("presolve", "off")
        self._highs.addVars(batch_count, np.zeros(batch_count), np.ones(batch_count))
        self._highs.changeColsCost(
            batch_count, np.arange(batch_count, dtype=np.int32), -self._totals / self._unit
        )
        # Row 0 is the budget.
        self._highs.addRow(-highspy.kHighsInf, 1.0, 0, np.zeros(0, np.int32), np.zeros(0))
        self._held: Ints = np.zeros(0, np.intp)
        # By cut, as shares of its batch's total: the constant, and the coefficients of all columns.
        self._constants: Floats = np.zeros(0)
        self._coefficients: Floats = np.zeros((0, len(self._costs)))
        self._batches: Ints = np.zeros(0, np.intp)
        self._idle: Ints = np.zeros(0, np.intp)
        # The latest solution.
        self.fractions: Floats = np.zeros(len(self._costs))
        self._shares: Floats = np.ones(batch_count)

    def cut(self, point: Floats) -> int:
        """Add those of the cuts made at `point` that the latest solution breaks. Returns how many."""
        constants, coefficients = self._outbreaks.cuts(point)
        constants, coefficients = constants / self._scales, coefficients / self._scales[:, None]
        used = np.flatnonzero(self.fractions)
        allowed = constants + np.einsum("bc,c->b", coefficients[:, used], self.fractions[used])
        batches = np.flatnonzero((self._shares > allowed + _VIOLATION) & (self._totals > 0))
        self._drop_idle_cuts()
        rows = np.hstack([np.eye(len(self._totals))[batches], -coefficients[batches][:, self._held]])
        self._highs.addRows(
            len(rows), np.full(len(rows), -highspy.kHighsInf), constants[batches], *_sparse(rows)
        )
        self._constants = np.append(self._constants, constants[batches])
        self._coefficients = np.vstack([self._coefficients, coefficients[batches]])
        self._batches, self._idle = np.append(self._batches, batches), np.append(self._idle, 0 * batches)
        return len(batches)

    def solve(self, taken: Ints, free: Ints) -> Ceiling:
        """A bound on what is saved by the `taken` columns with any of the `free`, for which it has prices."""
        self._hold(np.setdiff1d(taken, self._held))
        while True:
            constant, prices = self._mixed_cut(self._duals(taken, free))
            spent = float(self._costs[taken].sum())
            ceiling = Ceiling(
                np.ones(1), constant + prices[taken].sum(), prices[free], self._costs[free], spent
            )
            is_held, ratios = np.isin(free, self._held), ceiling.prices / ceiling.costs
            inside = ceiling._replace(prices=ceiling.prices[is_held], costs=ceiling.costs[is_held])
            wanted = np.flatnonzero(
                ~is_held & (ratios > inside.bought(self._money).shadow_price * (1 + 1e-6))
            )
            if not len(wanted):
                return ceiling
            self._hold(free[wanted[largest(ratios[wanted], _NEWCOMERS + len(self._held) // 4)]])

    def _hold(self, columns: Ints) -> None:
        entries = np.vstack([self._costs[columns] / self._money, -self._coefficients[:, columns]]).T
        zeros = np.zeros(len(columns))
        self._highs.addCols(len(columns), zeros, zeros, zeros + 1, *_sparse(entries))
        self._held = np.append(self._held, columns)

    def _duals(self, taken: Ints, free: Ints) -> Floats:
        """Solve, and give by cut its part in the bound. If HiGHS fails they are 0, which bounds little."""
        highs, batch_count, held = self._highs, len(self._totals), self._held
        self._outbreaks.check()
        lower = np.isin(held, taken).astype(float)
        places = np.arange(batch_count, batch_count + len(held), dtype=np.int32)
        highs.changeColsBounds(len(held), places, lower, lower + np.isin(held, free))
        highs.run()
        self._outbreaks.work += 500_000 + highs.getNumNz() * (
            30 + 2 * highs.getInfo().simplex_iteration_count
        )
        self.fractions = np.zeros(len(self._costs))
        if highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            highs.clearSolver()
            self.fractions[taken], self._shares = 1, np.zeros(batch_count)
            return np.zeros(len(self._batches))
        solution = highs.getSolution()
        values = np.array(solution.col_value).clip(0, 1)
        self._shares, self.fractions[held] = values[:batch_count], values[batch_count:]
        duals = (-np.array(solution.row_dual[1:])).clip(0) * self._unit
        self._idle = np.where(duals > 0, 0, self._idle + 1)
        return duals

    def _mixed_cut(self, duals: Floats) -> tuple[float, Floats]:
        """The mixing rule. What a batch's duals leave of its total counts as saved."""
        sums = np.bincount(self._batches, duals, len(self._totals))
        duals = duals * (self._totals / np.maximum(sums, self._scales))[self._batches]
        used = np.flatnonzero(duals)
        constant = (self._totals - sums).clip(0).sum() + (duals * self._constants).sum()
        return float(constant), np.einsum("k,kc->c", duals[used], self._coefficients[used])

    def _drop_idle_cuts(self) -> None:
        if 4 * (is_idle := self._idle > _MOST_IDLE).sum() > len(is_idle):
            self._highs.deleteRows(int(is_idle.sum()), (1 + np.flatnonzero(is_idle)).astype(np.int32))
            self._constants, self._coefficients = self._constants[~is_idle], self._coefficients[~is_idle]
            self._batches, self._idle = self._batches[~is_idle], self._idle[~is_idle]


def _sparse(table: Floats) -> tuple[Any, ...]:
    """A table's rows as HiGHS takes them."""
    rows, places = np.nonzero(table)
    starts = np.searchsorted(rows, np.arange(len(table)))
    return len(rows), starts.astype(np.int32), places.astype(np.int32), table[rows, places]

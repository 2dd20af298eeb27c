"""The linear program behind every cheapest change: least cost, with rows · new values ≤ 0."""

from typing import Any

import highspy
import numpy as np
from scipy.sparse import csr_array

from countermove.arrays import Floats
from countermove.problems.backup.instance import Adjustable
from countermove.solving import Interrupted, Monitor
from countermove.solving.highs import add_columns, add_rows, quiet_highs

_Model = highspy.HighsModelStatus


class ChangeProgram:
    """Rows are added between solves, each of which starts from the last one's basis."""

    def __init__(self, adjustable: Adjustable, monitor: Monitor[Any]) -> None:
        self._adjustable, self._monitor, self._highs = adjustable, monitor, quiet_highs()
        self._highs.setOptionValue("primal_feasibility_tolerance", 1e-9)
        self._highs.setOptionValue("dual_feasibility_tolerance", 1e-9)
        self._highs.setOptionValue("presolve", "off")
        room = (
            np.append(adjustable.highest - adjustable.present, adjustable.present - adjustable.lowest)
            / adjustable.unit
        )
        costs = np.append(adjustable.raising, adjustable.lowering)
        add_columns(self._highs, costs / (costs.mean() or 1), np.zeros(len(room)), room)

    def add(self, rows: Floats) -> None:
        limits = -(rows @ self._adjustable.present) / self._adjustable.unit
        self._add_rows(csr_array(np.hstack([rows, -rows])), limits)

    def _add_rows(self, matrix: csr_array, limits: Floats) -> Floats:
        """Returns the limits as HiGHS holds them."""
        return limits / add_rows(self._highs, matrix, np.full(len(limits), -np.inf), limits)

    def solve(self) -> Floats | None:
        """The cheapest new values, or None if there are none."""
        self._monitor.check()
        highs, adjustable = self._highs, self._adjustable
        # HiGHS counts its limit over all runs.
        highs.setOptionValue("time_limit", highs.getRunTime() + self._monitor.seconds_left)
        highs.run()
        if highs.getModelStatus() == _Model.kUnknown:
            highs.clearSolver()
            highs.run()
        status = highs.getModelStatus()
        if status == _Model.kTimeLimit:
            raise Interrupted
        if status in (_Model.kInfeasible, _Model.kUnboundedOrInfeasible):
            return None
        if status != _Model.kOptimal:
            raise RuntimeError(f"HiGHS ended with: {highs.modelStatusToString(status)}")
        up, down = np.reshape(highs.getSolution().col_value[: 2 * len(adjustable.present)], (2, -1))
        return adjustable.tidied(adjustable.present + (up - down) * adjustable.unit)


def without_rounding_noise(differences: Floats, scale: float) -> Floats:
    """Set to 0 the differences that are only rounding, which scaling would turn into a real constraint."""
    return np.where(np.abs(differences) <= 1e-12 * scale, 0.0, differences)

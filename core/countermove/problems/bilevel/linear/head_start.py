"""A starting basis from HiGHS, whose sparse simplex method is faster when many pivots are needed."""

from collections.abc import Callable
from typing import Any

import highspy
import numpy as np

from countermove.arrays import Ints
from countermove.problems.bilevel.linear.kernels import AT_LOWER, AT_UPPER, BASIC, Tableau
from countermove.solving import Interrupted
from countermove.solving.highs import quiet_highs

_STATUSES = {highspy.HighsBasisStatus.kBasic: BASIC, highspy.HighsBasisStatus.kUpper: AT_UPPER}


def suggested_basis(tableau: Tableau, check: Callable[[], None]) -> Ints:
    (height, width), lower, upper = tableau.matrix.shape, tableau.lower, tableau.upper
    rows, columns = np.nonzero(tableau.matrix)
    starts = np.searchsorted(rows, np.arange(height)).astype(np.int32)
    # The stubs of highspy lack some of its methods.
    highs: Any = quiet_highs()
    highs.setOptionValue("presolve", "off")
    highs.addVars(width, lower[height:], upper[height:])
    values = tableau.matrix[rows, columns]
    highs.addRows(height, lower[:height], upper[:height], len(rows), starts, columns.astype(np.int32), values)
    highs.changeColsCost(width, np.arange(width, dtype=np.int32), -tableau.gains)

    def poll(event: Any) -> None:
        try:
            check()
        except Interrupted:
            event.interrupt(True)

    highs.cbSimplexInterrupt.subscribe(poll)
    highs.run()
    check()
    basis = highs.getBasis()
    statuses = [_STATUSES.get(status, AT_LOWER) for status in (*basis.row_status, *basis.col_status)]
    return np.array(statuses) if basis.valid and len(statuses) == len(lower) else tableau.statuses.copy()

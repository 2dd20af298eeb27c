"""A basis from HiGHS, whose sparse simplex method is the faster over a long way. It is only a suggestion."""

from collections.abc import Callable
from typing import Any

import highspy
import numpy as np

from countermove.arrays import Ints
from countermove.problems.bilevel.linear.kernels import BASIC, HIGH, LOW, Tableau
from countermove.solving import Interrupted
from countermove.solving.highs import quiet_highs

_SIDES = {highspy.HighsBasisStatus.kBasic: BASIC, highspy.HighsBasisStatus.kUpper: HIGH}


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
    sides = [_SIDES.get(status, LOW) for status in (*basis.row_status, *basis.col_status)]
    return np.array(sides) if basis.valid and len(sides) == len(lower) else tableau.sides.copy()

"""The same question for other amounts of one thing, such as a budget."""

import time
from collections.abc import Callable, Iterable
from typing import Any

from countermove.errors import InputError
from countermove.solving.result import Result


def proved_values(
    amounts: Iterable[float], solve: Callable[[float, float], Result[Any]], seconds: float
) -> dict[float, float]:
    """By amount, the optimum that `solve(amount, seconds_left)` proves, until one is left unproved.

    An amount that is refused or has no solution, such as too few facilities, is passed over.
    """
    values, deadline = {}, time.monotonic() + seconds
    for amount in amounts:
        try:
            result = solve(amount, max(0.01, deadline - time.monotonic()))
        except InputError:
            continue
        if result.status in ("stopped", "heuristic"):
            break
        if result.value is not None:
            values[amount] = result.value
    return values

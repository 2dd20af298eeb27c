"""Where to open p facilities for normal service: the p-median problem."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from countermove.arrays import Floats, Ints
from countermove.network import Network
from countermove.network.siting import siting_of
from countermove.problems.fortification.tariff import ANY_DISTANCE, Tariff
from countermove.problems.median import placing
from countermove.solving import Interrupted, Monitor, Status, Step

# Counted in table entries read, not in seconds, so that the result is the same on every machine.
_MOST_WORK = 7_500_000_000
# Stands for the cost of a placement that leaves someone cut off.
_CUT_OFF = 1e300


def place(
    network: Network,
    count: int,
    monitor: Monitor[Any],
    seed: int,
    offer: Callable[[Ints, float], None],
    *,
    tariff: Tariff = ANY_DISTANCE,
    least_per_piece: int = 0,
    kept: Sequence[int] = (),
) -> Status:
    """Passes each better set of nodes and its cost to `offer`, and the bounds to `monitor`.

    Each piece of the network with customers gets `least_per_piece`.
    The nodes `kept` are among those opened.
    """
    siting = siting_of(network)

    def distances(sites: Ints) -> Floats:
        return siting.distances(sites) if tariff == ANY_DISTANCE else tariff.costs(siting.distances(sites))

    def tell(seen: placing.PlacementProgress) -> None:
        if seen.kind == "placed":
            offer(seen.facilities, min(seen.upper, _CUT_OFF))
        step = Step(seen.kind, {"facilities": network.ids_of(seen.facilities)})
        monitor.record(seen.lower, seen.upper, step)

    task = placing.Task(siting, siting.sites, distances, count, 0.0, least_per_piece, np.array(kept, int))
    try:
        is_proved = placing.place(task, monitor.check, tell, seed, _MOST_WORK)
    except Interrupted:
        return "stopped"
    return "optimal" if is_proved and monitor.upper_bound is not None else "heuristic"

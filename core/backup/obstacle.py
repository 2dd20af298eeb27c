"""Why no change within the limits makes a pair best, and which wider limits would."""

from bisect import bisect_left
from contextlib import suppress
from dataclasses import asdict, dataclass, replace

import numpy as np
from pydantic import TypeAdapter, ValidationError

from core.backup.cheapest import Rivals, own_rows, solve_cheapest
from core.backup.evaluation import Plan
from core.backup.incumbent import Incumbent
from core.backup.instance import Instance, Lever
from core.solving import Interrupted, Monitor, Result

_MOST_NODES_TO_RETRY = 250
_STEPS = 20


@dataclass(frozen=True)
class Obstacle:
    """`rival` beats the pair today and, if `always_ahead`, after any allowed change.

    Allowing every value to fall by `max_decrease` is enough; so may be lifting the limits on increases.
    """

    rival: tuple[str, ...]
    always_ahead: bool = False
    # With nothing left to travel, every pair ties.
    max_decrease: float = 1.0
    unlimited_increase_is_enough: bool = False


def obstacle_of(result: Result[Plan]) -> Obstacle | None:
    """None also where a saved file holds something else under that name."""
    try:
        return TypeAdapter(Obstacle).validate_python(result.extras.get("obstacle"))
    except ValidationError:
        return None


def explain(best: Incumbent, rivals: Rivals) -> None:
    """Leave the obstacle in the result's extras, with as much detail as time allows."""
    instance, monitor, lever = best.instance, best.monitor, best.instance.lever
    assert best.check_before is not None
    obstacle = Obstacle(best.check_before.best_pair)

    def is_possible(wider: Lever) -> bool:
        relaxed = replace(instance, allowed=wider)
        return solve_cheapest(Incumbent(relaxed, Monitor()), Rivals(relaxed, monitor)) == "optimal"

    def may_fall(step: int) -> bool:
        return is_possible(
            replace(lever, lowest=np.minimum(lever.lowest, lever.present * (1 - step / _STEPS)))
        )

    if instance.change == "weights" or instance.is_tree:
        if rival := _always_ahead(instance, rivals):
            obstacle = Obstacle(rival, always_ahead=True)
        with suppress(Interrupted):
            if instance.size <= _MOST_NODES_TO_RETRY:
                monitor.say("No change is enough; looking for limits that would be")
                obstacle = replace(
                    obstacle, max_decrease=bisect_left(range(_STEPS), True, key=may_fall) / _STEPS
                )
                unlimited = replace(lever, highest=np.full(len(lever.highest), np.inf))
                obstacle = replace(obstacle, unlimited_increase_is_enough=is_possible(unlimited))
    monitor.extras["obstacle"] = asdict(obstacle)


def _always_ahead(instance: Instance, rivals: Rivals) -> tuple[str, ...]:
    """A rival that leads even with every value at the limit that suits the user's pair, if there is one."""
    if not rivals.rows:
        return ()
    lever, ahead = instance.lever, set(rivals.pairs)
    for own in own_rows(instance):
        leads = rivals.leads(own)
        least = (leads * np.where(leads >= 0, lever.lowest, lever.highest)).sum(axis=1)
        ahead &= {rivals.pairs[row] for row in np.flatnonzero(least > 1e-9 * (own @ lever.present))}
    return next((instance.network.ids_of(pair) for pair in rivals.pairs if pair in ahead), ())

"""Why no change within the limits makes a pair best, and which wider limits would."""

from bisect import bisect_left
from contextlib import suppress
from dataclasses import asdict, dataclass, replace

import numpy as np
from pydantic import TypeAdapter, ValidationError

from countermove.arrays import Floats
from countermove.problems.backup.change_program import without_rounding_noise
from countermove.problems.backup.cheapest import RivalPairs, own_rows, solve_cheapest
from countermove.problems.backup.evaluation import Plan
from countermove.problems.backup.incumbent import Incumbent
from countermove.problems.backup.instance import Adjustable, Instance
from countermove.problems.backup.routes import Routes, divisions, two_way_arcs
from countermove.solving import Interrupted, Monitor, Result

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


def explain(best: Incumbent, rivals: RivalPairs) -> None:
    """Leave the obstacle in the result's extras, with as much detail as time allows."""
    instance, monitor, adjustable = best.instance, best.monitor, best.instance.adjustable
    assert best.check_before is not None
    obstacle = Obstacle(best.check_before.best_pair)

    def is_possible(wider: Adjustable) -> bool:
        relaxed = replace(instance, allowed=wider)
        return solve_cheapest(Incumbent(relaxed, Monitor()), RivalPairs(relaxed, monitor)) == "optimal"

    def may_fall(step: int) -> bool:
        return is_possible(
            replace(
                adjustable, lowest=np.minimum(adjustable.lowest, adjustable.present * (1 - step / _STEPS))
            )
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
                unlimited = replace(adjustable, highest=np.full(len(adjustable.highest), np.inf))
                obstacle = replace(obstacle, unlimited_increase_is_enough=is_possible(unlimited))
    monitor.extras["obstacle"] = asdict(obstacle)


def _always_ahead(instance: Instance, rivals: RivalPairs) -> tuple[str, ...]:
    """A rival that leads even with every value at the limit that suits the user's pair, if one is found."""
    adjustable, owns = instance.adjustable, own_rows(instance)

    def leads(own: Floats, rival: Floats) -> bool:
        lead = without_rounding_noise(own - rival, own.max())
        return bool(
            lead @ np.where(lead >= 0, adjustable.lowest, adjustable.highest)
            > 1e-9 * (own @ adjustable.present)
        )

    for pair, row in zip(rivals.pairs, rivals.rows, strict=True):
        if all(leads(own, row) for own in owns):
            return instance.network.ids_of(pair)
    if instance.change == "lengths":
        # The usual cause: most of a facility's customers reach it through one neighbour.
        (first, second), (tails, heads, _) = instance.own_pair, two_way_arcs(instance)
        routes, sides = Routes(instance), divisions(instance)
        moved = [(int(node), second) for node in heads[tails == first]]
        for pair in moved + [(first, int(node)) for node in heads[tails == second]]:
            if np.isin(pair, instance.candidates).all() and all(
                leads(own, routes.loads(pair, side)) for own, side in zip(owns, sides, strict=True)
            ):
                return instance.network.ids_of(pair)
    return ()

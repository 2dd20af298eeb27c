"""An answer and its check. A continuous follower's prices prove its reply; any other is solved again."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from countermove.arrays import Bools, Floats
from countermove.errors import InputError
from countermove.problems.bilevel.follower import Follower
from countermove.problems.bilevel.program import Program
from countermove.text import shorten

# A limit may be missed by this share of the terms that meet in it, so scaling a row changes nothing.
TOLERANCE = 1e-7


@dataclass(frozen=True)
class Centralised:
    """What the leader would pick if it controlled the follower's variables too.

    Unless `proved`, it is only the best found.
    """

    x: tuple[float, ...]
    y: tuple[float, ...]
    value: float
    proved: bool = True


@dataclass(frozen=True)
class Plan:
    """`prices` holds, for each follower row, the change in the follower's objective per unit of right side.

    A follower with whole variables has no prices. `centralised` is None if the leader could then do as
    well as it liked. `leader_value` was worked out before the point was rounded to floats.
    In an interdiction, `unblocked` is the leader's objective if it blocks nothing.
    """

    x_names: tuple[str, ...]
    x: tuple[float, ...]
    y_names: tuple[str, ...]
    y: tuple[float, ...]
    follower_value: float
    prices: tuple[float, ...]
    centralised: Centralised | None = None
    leader_value: float | None = None
    unblocked: float | None = None

    @property
    def point(self) -> tuple[float, ...]:
        return self.x + self.y


@dataclass(frozen=True)
class Standing:
    """Where a point stands to each row, then to each variable's bounds."""

    activity: Floats
    at_lower: Bools
    at_upper: Bools
    broken: Bools

    @property
    def binding(self) -> Bools:
        return self.at_lower | self.at_upper


def standing_of(program: Program, point: Sequence[float]) -> Standing:
    values, (lower, upper) = np.array(point, float), program.limits
    activity = np.concatenate([program.matrix @ values, values])
    sizes = np.abs(values) + 1e-2
    allowance = TOLERANCE * np.concatenate([np.abs(program.matrix) @ sizes, sizes])
    return Standing(
        activity,
        at_lower=np.abs(activity - lower) <= allowance,
        at_upper=np.abs(activity - upper) <= allowance,
        broken=(activity < lower - allowance) | (activity > upper + allowance),
    )


def limit_name(program: Program, position: int) -> str:
    """A position in `Standing`, in words."""
    leading, rows = len(program.leader.rows), len(program.rows)
    if position >= rows:
        return f"the bounds of {shorten(program.names[position - rows])}"
    owner, place = ("leader", position) if position < leading else ("follower", position - leading)
    return f"the {owner}'s row {shorten(program.rows[position].name) or place + 1}"


def evaluate(program: Program, plan: Plan, check: Callable[[], None] = lambda: None) -> float:
    """The leader's objective, if the plan keeps every row and bound and is the follower's best.

    `check` may raise to end a long solve of the follower's program.
    """
    shape = (len(plan.x), len(plan.y), len(plan.prices))
    priced = 0 if program.has_whole_follower else len(program.follower.rows)
    wanted = (program.split, len(program.follower.variables), priced)
    if shape != wanted or plan.x_names + plan.y_names != program.names:
        raise InputError("The answer is for another model. Solve this one again.")
    if not np.isfinite(plan.point + plan.prices).all():
        raise InputError("The answer holds a value that is not a number. Solve the model again.")
    if name := not_whole(program, plan.point):
        raise InputError(f"The answer's {name} is not a whole number. Solve the model again.")
    standing = standing_of(program, plan.point)
    if standing.broken.any():
        broken = limit_name(program, int(standing.broken.argmax()))
        raise InputError(f"The answer breaks {broken}. Solve the model again.")
    if program.has_whole_follower:
        is_best = not Follower(program, check).can_beat(plan.point)
    else:
        is_best = _prices_prove(program, plan, standing)
    if not is_best:
        raise InputError("The answer's reply is not the follower's best. Solve the model again.")
    return _value(program, plan)


def not_whole(program: Program, values: Sequence[float]) -> str:
    """The name of the first variable that should be whole and is not; empty if there is none."""
    pairs = zip(program.variables, values, strict=False)
    return next((shorten(each.name) for each, value in pairs if each.integer and value % 1), "")


def _value(program: Program, plan: Plan) -> float:
    """Where large terms cancel, the rounded point can only vouch for the plan's own figure."""
    objective = program.leader.objective
    value, size = (
        objective.at(plan.point),
        np.abs(program.gains) @ np.abs(plan.point) + abs(objective.constant),
    )
    stated = value if plan.leader_value is None else plan.leader_value
    return stated if math.isclose(stated, value, rel_tol=0, abs_tol=1e-13 * size) else value


def _prices_prove(program: Program, plan: Plan, standing: Standing) -> bool:
    """Whatever pulls the follower up must rest on an upper limit, and likewise down."""
    objective, first, split = program.follower.objective, len(program.leader.rows), program.split
    follower_gains = program.follower_gains[split:]
    prices = objective.sign * np.array(plan.prices, float)
    matrix = program.matrix[first:, split:]
    unpriced = follower_gains - prices @ matrix
    noise = TOLERANCE * (np.abs(follower_gains) + np.abs(prices) @ np.abs(matrix))
    unpriced[np.abs(unpriced) <= noise] = 0
    pull = np.concatenate([np.zeros(first), prices, np.zeros(split), unpriced])
    return bool(standing.at_upper[pull > 0].all() and standing.at_lower[pull < 0].all())

"""Questions beside the main one, as tasks for a worker."""

import math
from dataclasses import dataclass, replace

import numpy as np

from core.arrays import Floats
from core.bilevel.annealing import solve_annealing
from core.bilevel.conditions import Vertex
from core.bilevel.evaluation import Plan, limit_name, standing_of
from core.bilevel.problem import conclude
from core.bilevel.program import Program
from core.bilevel.search import Search, Settled
from core.bilevel.settings import Settings, program_of
from core.errors import InputError
from core.solving import Monitor, OnProgress, Progress, Result, Status, Stop

MOST_VISITS = 30


def best_reply(
    settings: Settings,
    x: tuple[float, ...],
    *,
    on_progress: OnProgress | None = None,
    stop: Stop | None = None,
) -> Result[Plan]:
    """What the leader gets by choosing x. If x is not allowed, it is infeasible and a note says why."""
    program = program_of(settings.text)
    if len(x) != program.split or not all(math.isfinite(value) and abs(value) < 1e15 for value in x):
        raise InputError("Give a number below 1e15 for each of the leader's variables.")

    def reply(search: Search) -> Status:
        if broken := _broken_by(program, x):
            raise Settled("infeasible", f"This breaks {broken}.")
        if search.conditions.prices_at(np.array(x)) is None:
            raise Settled("infeasible", "No reply satisfies the follower's rows.")
        found = search.reply_to(np.array(x))
        if found is None or not search.offer(*found):
            raise Settled("infeasible", "The follower's best reply breaks one of the leader's rows.")
        search.record(search.best_gain)
        return "optimal"

    return conclude(program, Monitor("exact", settings.time_limit, on_progress, stop), reply)


def _broken_by(program: Program, x: tuple[float, ...]) -> str:
    """The first row or bound that x breaks whatever the follower does."""
    following = len(program.follower.variables)
    broken = standing_of(program, x + (0.0,) * following).broken[:-following]
    broken[: len(program.rows)] &= ~program.matrix[:, program.split :].any(axis=1)
    return limit_name(program, int(broken.argmax())) if broken.any() else ""


@dataclass(frozen=True)
class Visit:
    step: int
    temperature: float
    point: tuple[float, ...]
    value: float


@dataclass(frozen=True)
class Walk:
    """A run of the annealing. `visits` holds its first moves between vertices, and every new best."""

    result: Result[Plan]
    visits: tuple[Visit, ...]
    moves: int


def annealing_walk(
    settings: Settings, *, on_progress: OnProgress | None = None, stop: Stop | None = None
) -> Walk:
    program = program_of(settings.text)
    settings.check()
    visits: list[Visit] = []
    moves, best_gain = 0, -math.inf
    last: Floats = np.zeros(0)

    def visit(step: int, temperature: float, vertex: Vertex) -> None:
        nonlocal moves, best_gain, last
        if visits and np.allclose(vertex.point, last, rtol=1e-9, atol=1e-12):
            return
        if len(visits) < MOST_VISITS or (
            vertex.gain > best_gain and not math.isclose(vertex.gain, best_gain)
        ):
            point = tuple(vertex.point.tolist())
            visits.append(Visit(step, temperature, point, program.leader.objective.at(point)))
        moves, best_gain, last = moves + 1, max(best_gain, vertex.gain), vertex.point

    def walk_of(result: Result[Plan]) -> Walk:
        return Walk(result, tuple(visits), moves)

    def report(progress: Progress) -> None:
        if on_progress is not None:
            on_progress(replace(progress, best=walk_of(progress.best)))

    def anneal(search: Search) -> Status:
        return solve_annealing(search, settings.annealing, settings.random_seed, visit)

    return walk_of(conclude(program, Monitor("annealing", settings.time_limit, report, stop), anneal))

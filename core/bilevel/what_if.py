"""Questions beside the main one, as tasks for a worker."""

import math
from dataclasses import dataclass, replace

import numpy as np

from core.arrays import Floats
from core.bilevel.annealing import solve_annealing
from core.bilevel.conditions import Vertex
from core.bilevel.evaluation import Plan, limit_name, not_whole, standing_of
from core.bilevel.ledger import NO_BEST_REPLY, NO_POINT
from core.bilevel.problem import conclude, solve
from core.bilevel.program import NUMBER_RANGE, Level, Objective, Program, in_range
from core.bilevel.refusals import require_solvable
from core.bilevel.search import Search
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
    """What the leader gets by choosing x. If x is not allowed, it is infeasible and a note says why.

    The plan's `centralised` is what the leader would have the follower do at this x.
    """
    program = program_of(settings.text)
    if len(x) != program.split or not all(map(in_range, x)):
        raise InputError(f"Give a number for each of the leader's variables. {NUMBER_RANGE}.")
    if broken := _broken_by(program, x):
        return replace(Result.empty("exact", 0.0), status="infeasible", notes=(broken,))
    fixed = tuple(
        replace(each, lower=at, upper=at) for each, at in zip(program.leader.variables, x, strict=True)
    )
    leader = replace(program.leader, variables=fixed)
    result = solve(replace(program, leader=leader), "exact", settings.time_limit, 0, on_progress, stop)
    if result.status != "infeasible" or result.notes[0] == NO_BEST_REPLY:
        return result
    alone = Program(Level(fixed, Objective("max", ())), program.follower)
    if solve(alone, "exact", settings.time_limit, stop=stop).notes[:1] == (NO_POINT,):
        return replace(result, notes=("No reply satisfies the follower's rows.",))
    return replace(result, notes=("The follower's best reply breaks one of the leader's rows.",))


def relaxed_answer(
    settings: Settings, *, on_progress: OnProgress | None = None, stop: Stop | None = None
) -> Result[Plan]:
    """The optimum if no variable had to be whole. It is no bound on the true one."""
    return solve(program_of(settings.text).relaxed(), "exact", settings.time_limit, 0, on_progress, stop)


def _broken_by(program: Program, x: tuple[float, ...]) -> str:
    """Why x is not allowed whatever the follower does; empty if it may be."""
    if name := not_whole(program, x):
        return f"{name} must be a whole number."
    following = len(program.follower.variables)
    broken = standing_of(program, x + (0.0,) * following).broken[:-following]
    broken[: len(program.rows)] &= ~program.matrix[:, program.split :].any(axis=1)
    return f"This breaks {limit_name(program, int(broken.argmax()))}." if broken.any() else ""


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
    require_solvable(program, "annealing")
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

    monitor: Monitor[Plan] = Monitor("annealing", settings.time_limit, report, stop)

    def anneal() -> Status:
        return solve_annealing(Search(program, monitor), settings.annealing, settings.random_seed, visit)

    return walk_of(conclude(program, monitor, anneal))

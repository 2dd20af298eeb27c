"""The methods for bilevel programs, and their description for the rest of the program."""

from collections.abc import Callable

from core.bilevel.annealing import Schedule, solve_annealing
from core.bilevel.evaluation import Plan, evaluate
from core.bilevel.exact import solve_exact
from core.bilevel.gallery import example_text
from core.bilevel.genetic import solve_genetic
from core.bilevel.program import Program
from core.bilevel.search import Search, Settled
from core.bilevel.settings import Settings, program_of
from core.network import Network
from core.solving import (
    Example,
    Interrupted,
    Method,
    Monitor,
    OnProgress,
    Problem,
    Result,
    Status,
    Stop,
    method_named,
)

METHODS = {
    "exact": Method("Exact", "Proves the leader's best decision, or that there is none."),
    "annealing": Method(
        "The paper's annealing",
        "Walks over the follower's best replies, with no proof that it finds the best.",
    ),
    "genetic": Method(
        "The paper's genetic baseline", "Breeds leader decisions, with no proof that it finds the best."
    ),
}


def solve(
    program: Program,
    method: str = "exact",
    time_limit: float | None = None,
    random_seed: int = 0,
    on_progress: OnProgress | None = None,
    stop: Stop | None = None,
    schedule: Schedule = Settings().annealing,  # noqa: B008
) -> Result[Plan]:
    """The leader's best decision and the follower's best reply to it. Ties go the leader's way.

    >>> solve(program_of(Settings().text)).value
    12.0
    """
    method_named(method, METHODS)
    methods: dict[str, Callable[[Search], Status]] = {
        "exact": solve_exact,
        "annealing": lambda search: solve_annealing(search, schedule, random_seed),
        "genetic": lambda search: solve_genetic(search, random_seed),
    }
    return conclude(program, Monitor(method, time_limit, on_progress, stop), methods[method])


def conclude(program: Program, monitor: Monitor[Plan], method: Callable[[Search], Status]) -> Result[Plan]:
    """Run a method to its result, however it ends."""
    monitor.notes += filter(None, [program.note])
    try:
        search = Search(program, monitor)
        search.record(search.root.gain)
        return monitor.result(method(search))
    except Interrupted:
        return monitor.result("stopped")
    except Settled as settled:
        notes = (*filter(None, [settled.reason]), *monitor.notes)
        return Result(settled.status, None, None, None, monitor.method, monitor.seconds, None, notes=notes)


def run(
    network: Network, settings: Settings, *, on_progress: OnProgress | None = None, stop: Stop | None = None
) -> Result[Plan]:
    limits = (settings.time_limit, settings.random_seed, on_progress, stop)
    return solve(_checked(network, settings), settings.method, *limits, schedule=settings.annealing)


def _checked(_: Network, settings: Settings) -> Program:
    settings.check()
    return program_of(settings.text)


def _is_quick(_: Network, settings: Settings) -> bool:
    program = program_of(settings.text)
    if settings.method == "annealing" and settings.annealing.steps > 10_000:
        return False
    return len(program.rows) + len(program.variables) <= (130 if settings.method == "exact" else 70)


_IMPLIED = Example(Settings(text=example_text("city-and-developer"), time_limit=60.0))

PROBLEM = Problem(
    name="bilevel",
    settings_type=Settings,
    decision_type=Plan,
    methods=METHODS,
    opening=_IMPLIED,
    implied=_IMPLIED,
    run=run,
    check=_checked,
    rescore=lambda _, settings, plan: evaluate(program_of(settings.text), plan),
    is_quick=_is_quick,
    measure=lambda _: "Leader's objective",
)

"""The methods for bilevel programs, and their description for the rest of the program."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from countermove.network import Network
from countermove.problems.bilevel.annealing import Schedule, solve_annealing
from countermove.problems.bilevel.evaluation import Plan, evaluate
from countermove.problems.bilevel.exact import solve_exact
from countermove.problems.bilevel.gallery import example_text
from countermove.problems.bilevel.genetic import solve_genetic
from countermove.problems.bilevel.linear.milp import UnboundedInteger
from countermove.problems.bilevel.linear.rational import PrecisionError
from countermove.problems.bilevel.program import Program
from countermove.problems.bilevel.refusals import no_bound, require_solvable, too_far_apart
from countermove.problems.bilevel.search import Search
from countermove.problems.bilevel.search_state import UNSETTLED, NoOptimum
from countermove.problems.bilevel.settings import Settings, program_of
from countermove.solving import (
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


def _showcase(method: str, **schedule: Any) -> Example[Settings]:
    settings = Settings(
        text=example_text("valley"), method=method, time_limit=60.0, annealing=Schedule(**schedule)
    )
    return Example(settings, title="A valley with two rims")


METHODS = {
    "exact": Method("Exact", "Proves the leader's best decision, or that there is none."),
    "annealing": Method(
        "The paper's annealing",
        "Walks over the follower's best replies, with no proof that it finds the best.",
        # A short walk, or all its gains would be squeezed against the chart's edge.
        _showcase("annealing", final_temperature=500.0),
    ),
    "genetic": Method(
        "The paper's genetic baseline",
        "Breeds leader decisions, with no proof that it finds the best.",
        _showcase("genetic"),
    ),
}


def _solve(
    network: Network, settings: Settings, *, on_progress: OnProgress | None = None, stop: Stop | None = None
) -> Result[Plan]:
    """The leader's best decision and the follower's best reply to it. Ties go the leader's way.

    >>> PROBLEM.solve(Network(), Settings()).value
    12.0
    """
    monitor: Monitor[Plan] = Monitor(settings.method, settings.time_limit, on_progress, stop)
    return search(_checked(network, settings), monitor, settings.random_seed, settings.annealing)


def search(
    program: Program,
    monitor: Monitor[Plan],
    random_seed: int = 0,
    schedule: Schedule = Settings().annealing,  # noqa: B008
) -> Result[Plan]:
    """Run the monitor's method on a program, which a what-if may have altered."""
    method = monitor.method
    method_named(method, METHODS)
    require_solvable(program, method)
    methods: dict[str, Callable[[], Status]] = {
        "exact": lambda: solve_exact(program, monitor),
        "annealing": lambda: solve_annealing(Search(program, monitor), schedule, random_seed),
        "genetic": lambda: solve_genetic(Search(program, monitor), random_seed),
    }
    return _conclude(program, monitor, methods[method])


def _conclude(program: Program, monitor: Monitor[Plan], method: Callable[[], Status]) -> Result[Plan]:
    """Run a method to its result, however it ends."""
    if program.true_note:
        monitor.note("from-model", program.true_note)
    try:
        return monitor.result(method())
    except Interrupted:
        return monitor.result("stopped")
    except NoOptimum as settled:
        notes = (*filter(None, [settled.reason]), *monitor.notes)
        result = monitor.result(settled.status)
        return replace(result, value=None, lower_bound=None, upper_bound=None, decision=None, notes=notes)
    except UnboundedInteger as endless:
        raise no_bound(program, endless.column) from None
    except (PrecisionError, OverflowError):
        if monitor.decision is None:
            raise too_far_apart(program) from None
        monitor.notes.append(UNSETTLED)
        return monitor.result("stopped")


def _checked(_: Network, settings: Settings) -> Program:
    settings.check()
    program = program_of(settings.text)
    require_solvable(program, settings.method)
    return program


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
    solver=_solve,
    check=_checked,
    rescore=lambda _, settings, plan: evaluate(program_of(settings.text), plan),
    is_quick=_is_quick,
    measure=lambda _: "Leader's objective",
)

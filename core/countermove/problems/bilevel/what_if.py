"""Side questions: the follower's reply to a decision of one's own."""

from collections.abc import Iterable
from dataclasses import replace

from countermove.errors import InputError
from countermove.notes import Note
from countermove.problems.bilevel.evaluation import Plan, limit_name, not_whole, standing_of
from countermove.problems.bilevel.problem import search
from countermove.problems.bilevel.program import NUMBER_RANGE, Level, Objective, Program, in_range
from countermove.problems.bilevel.search_state import NO_BEST_REPLY, NO_POINT
from countermove.problems.bilevel.settings import Settings, program_of
from countermove.solving import Monitor, OnProgress, Result, Stop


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
        return replace(
            Result.empty("exact", 0.0), status="infeasible", notes=(Note.of("move-not-allowed", broken),)
        )
    fixed = tuple(
        replace(each, lower=at, upper=at) for each, at in zip(program.leader.variables, x, strict=True)
    )
    leader = replace(program.leader, variables=fixed)
    result = search(replace(program, leader=leader), Monitor("exact", settings.time_limit, on_progress, stop))
    if result.status != "infeasible" or NO_BEST_REPLY in result.notes:
        return result
    alone = Program(Level(fixed, Objective("max", ())), program.follower)
    if NO_POINT in search(alone, Monitor("exact", settings.time_limit, stop=stop)).notes:
        return replace(result, notes=(Note.of("no-reply", "No reply satisfies the follower's rows."),))
    return replace(
        result,
        notes=(Note.of("no-allowed-reply", "The follower's best reply breaks one of the leader's rows."),),
    )


def _broken_by(program: Program, x: tuple[float, ...]) -> str:
    """Why x is not allowed whatever the follower does; empty if it may be."""
    if name := not_whole(program, x):
        return f"{name} must be a whole number."
    following = len(program.follower.variables)
    broken = standing_of(program, x + (0.0,) * following).broken[:-following]
    broken[: len(program.rows)] &= ~program.matrix[:, program.split :].any(axis=1)
    return f"This breaks {limit_name(program, int(broken.argmax()))}." if broken.any() else ""


def proved_worth(
    settings: Settings, moves: Iterable[tuple[float, ...]], seconds_each: float
) -> dict[tuple[float, ...], float]:
    """What the leader gets from each of the moves that is allowed, and whose reply is proved in the time."""
    replies = {x: best_reply(replace(settings, time_limit=seconds_each), x) for x in moves}
    return {
        x: each.value for x, each in replies.items() if each.status == "optimal" and each.value is not None
    }

"""For a board: the move, and its worth against the obvious ones."""

from dataclasses import replace

from countermove.figures.bilevel.decisions import decisions_picture
from countermove.figures.bilevel.sides import Answer, decision_of, sides
from countermove.figures.bilevel.words import aim_name, is_spelled_out
from countermove.figures.briefing import Comparison, Exhibit
from countermove.figures.replay import Replay
from countermove.figures.style import RIVAL
from countermove.figures.worst_off import bars_exhibit
from countermove.problems.bilevel import Program, program_of
from countermove.problems.bilevel.interdiction import interdiction_of
from countermove.problems.bilevel.what_if import best_reply, proved_worth
from countermove.tables import Cell, Table
from countermove.text import precise

_SECONDS_FOR_A_REPLY = 2.0


def compare(solved: Answer) -> Comparison | None:
    """Only moves that are allowed, and whose reply is proved in the time allowed."""
    program, plan, value = program_of(solved.settings.text), solved.result.decision, solved.result.value
    if plan is None or value is None or not program.split:
        return None
    nothing, tempting = _names_of_alternatives(program)
    moves, (side,) = {_no_move(program): nothing}, sides(solved)
    if side.tempting is not None:
        moves.setdefault(decision_of(program, side.tempting), tempting)
    worth = proved_worth(solved.settings, (x for x in moves if x != plan.x), _SECONDS_FOR_A_REPLY)
    alternatives = {moves[x]: value for x, value in worth.items()}
    aim = program.leader.objective
    measure = aim_name(program, "leader") + " (lower is better)" * (aim.sense == "min" and not aim.name)
    return Comparison(measure, value, alternatives, precise) if alternatives else None


def worst_off(solved: Answer) -> Exhibit | None:
    """What the move does to the follower."""
    program, plan = program_of(solved.settings.text), solved.result.decision
    if plan is None or not program.split or plan.x == _no_move(program):
        return None
    idle = best_reply(replace(solved.settings, time_limit=_SECONDS_FOR_A_REPLY), _no_move(program))
    if idle.status != "optimal" or idle.decision is None:
        return None
    aim, values = aim_name(program, "follower"), (idle.decision.follower_value, plan.follower_value)
    nothing, better = (
        _names_of_alternatives(program)[0],
        "lower" if program.follower.objective.sense == "min" else "higher",
    )
    headline = Comparison(aim, values[1], {nothing: values[0]}, precise).headline
    return bars_exhibit(
        headline,
        (nothing, "This plan"),
        {aim: (RIVAL, values)},
        aim,
        f"For the follower, {better} is better.",
    )


def _no_move(program: Program) -> tuple[float, ...]:
    return decision_of(program, ()) if interdiction_of(program) else (0.0,) * program.split


def _names_of_alternatives(program: Program) -> tuple[str, str]:
    if interdiction_of(program):
        return "Nothing blocked", "The most profitable items blocked"
    if program.is_planar and program.whole[0]:
        return "No move", "The relaxed answer, rounded"
    return "No move", "The move that ignores the follower's aims"


def poster(solved: Answer) -> Replay | None:
    """The bars alone: on a slide, the marks over them would become more bars."""
    program, plan = program_of(solved.settings.text), solved.result.decision
    if plan is None or program.is_planar or interdiction_of(program):
        return None
    return decisions_picture(program, replace(plan, centralised=None))


def itemise(solved: Answer) -> Table | None:
    """The values that the headline has no room for."""
    program, plan = program_of(solved.settings.text), solved.result.decision
    if plan is None or is_spelled_out(solved, plan):
        return None
    rows: list[list[Cell]]
    if game := interdiction_of(program):
        fates = {"Blocked": game.blocked(plan.point), "Taken": game.taken(plan.point)}
        rows = [[item.name, fate, item.profit] for fate, items in fates.items() for item in items]
        return Table(
            "What is blocked, and what is then taken", ("item", "outcome", "profit"), rows, is_precise=True
        )
    rows = [
        [
            each.name,
            "The leader" if column < program.split else "The follower",
            "Yes" if each.is_binary else at,
        ]
        for column, (each, at) in enumerate(zip(program.variables, plan.point, strict=True))
        if at
    ]
    return Table(
        "The move and the reply, leaving out zeros", ("decision", "made by", "value"), rows, is_precise=True
    )

"""Playing the leader: setting its variables, and meeting the follower's reply."""

from dataclasses import replace
from typing import Any

import plotly.graph_objects as go

from core.bilevel import Plan, Settings, program_of
from core.bilevel.what_if import best_reply
from core.solving import Solved
from core.text import number
from figures.bilevel.bars import decisions_chart
from figures.bilevel.plane import board, mark, plane_of
from figures.bilevel.words import values_in_words
from figures.moves import Amount, Amounts, Move, Outcome, Score, Side
from figures.style import YOURS, canvas

Answer = Solved[Settings, Plan]


def sides(solved: Answer) -> tuple[Side, ...]:
    program, plan = program_of(solved.settings.text), solved.result.decision
    if not program.split:
        return ()
    rule = Amounts(tuple(Amount(each.name, each.lower, each.upper) for each in program.leader.variables))
    prompt = "Set the leader's variables. The follower then makes its best reply."
    best = None if plan is None else tuple(zip(plan.x_names, plan.x, strict=True))
    return (Side("move", "Lead", prompt, rule, _board, _play, best),)


def _board(solved: Answer) -> go.Figure:
    program = program_of(solved.settings.text)
    return board(plane_of(program, solved.result.decision)) if program.is_planar else canvas([])


def _play(solved: Answer, move: Move, **signals: Any) -> Outcome | None:
    program, result = program_of(solved.settings.text), solved.result
    reply = best_reply(solved.settings, tuple(value for _, value in move), stop=signals.get("stop"))
    if reply.status == "unbounded":
        return Outcome(
            "The follower is indifferent along a line on which you gain without end.", _board(solved)
        )
    if reply.status == "infeasible":
        return Outcome(f"That move is not allowed. {reply.notes[0]}", _board(solved))
    if (plan := reply.decision) is None or reply.value is None:
        return None
    if program.is_planar:
        picture = _board(solved).add_trace(mark(program, plan.point, "Your move", YOURS, "star", 20))
    else:
        picture = decisions_chart(replace(plan, centralised=None))
    words = f"The follower answers {values_in_words(plan.y_names, plan.y)}."
    if result.value is None:
        return Outcome(f"{words} You get {number(reply.value)}.", picture)
    higher_wins, proved = program.leader.objective.sense == "max", result.status == "optimal"
    return Outcome(words, picture, Score("objective", reply.value, result.value, higher_wins, proved))

"""Bilevel programs in words, tables and pictures."""

from countermove.figures.bilevel.briefing import compare, itemise, poster, worst_off
from countermove.figures.bilevel.decisions import decisions_picture
from countermove.figures.bilevel.items import ItemBars
from countermove.figures.bilevel.plane import plane_picture
from countermove.figures.bilevel.sides import decision_of, sides
from countermove.figures.bilevel.steps import retrace
from countermove.figures.bilevel.words import story, tables
from countermove.figures.display_unit import DisplayUnit
from countermove.figures.moves import Move
from countermove.figures.replay import Replay
from countermove.figures.story import View
from countermove.problems.bilevel import PROBLEM, Plan, Settings, program_of
from countermove.problems.bilevel.interdiction import interdiction_of
from countermove.problems.bilevel.plans import PLANS, move_of
from countermove.solving import Solved
from countermove.text import precise


def picture(solved: Solved[Settings, Plan]) -> Replay | None:
    program, plan = program_of(solved.settings.text), solved.result.decision
    if game := interdiction_of(program):
        return ItemBars(game, [plan.point]).picture(plan.point) if plan else ItemBars(game).board()
    if program.is_planar:
        return plane_picture(program, solved.result)
    return None if plan is None else decisions_picture(program, plan)


def plan_of_move(solved: Solved[Settings, Plan], move: Move) -> Plan:
    program = program_of(solved.settings.text)
    return move_of(program, decision_of(program, move))


def display_unit(solved: Solved[Settings, Plan]) -> DisplayUnit:
    return DisplayUnit(PROBLEM.measure(solved.settings), write=precise)


VIEW = View(
    PROBLEM,
    story,
    picture,
    tables,
    sides,
    retrace,
    compare=compare,
    itemise=itemise,
    poster=poster,
    display_unit=display_unit,
    worst_off=worst_off,
    plans=PLANS,
    plan_of_move=plan_of_move,
)

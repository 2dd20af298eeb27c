"""Bilevel programs in words, tables and pictures."""

from core.bilevel import PROBLEM, Plan, Settings, program_of
from core.bilevel.interdiction import interdiction_of
from core.solving import Solved
from figures.bilevel.briefing import compare, curve, itemise, poster
from figures.bilevel.decisions import decisions_picture
from figures.bilevel.items import Shelf
from figures.bilevel.plane import plane_picture
from figures.bilevel.sides import sides
from figures.bilevel.steps import retrace
from figures.bilevel.words import story, tables
from figures.replay import Replay
from figures.story import View


def picture(solved: Solved[Settings, Plan]) -> Replay | None:
    program, plan = program_of(solved.settings.text), solved.result.decision
    if game := interdiction_of(program):
        return Shelf(game, [plan.point]).picture(plan.point) if plan else Shelf(game).board()
    if program.is_planar:
        return plane_picture(program, solved.result)
    return None if plan is None else decisions_picture(program, plan)


VIEW = View(PROBLEM, story, picture, tables, sides, retrace, compare, curve, itemise, poster)

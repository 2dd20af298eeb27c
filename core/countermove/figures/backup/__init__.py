"""Backup facilities in words, tables and pictures."""

from countermove.figures.backup.briefing import compare, itemise, worst_off
from countermove.figures.backup.picture import picture
from countermove.figures.backup.sides import plan_of_move, sides
from countermove.figures.backup.situation import display_unit
from countermove.figures.backup.steps import retrace
from countermove.figures.backup.tables import tables
from countermove.figures.backup.words import story
from countermove.figures.story import View
from countermove.problems.backup import PROBLEM
from countermove.problems.backup.plans import PLANS

VIEW = View(
    PROBLEM,
    story,
    picture,
    tables,
    sides,
    retrace,
    compare=compare,
    itemise=itemise,
    display_unit=display_unit,
    worst_off=worst_off,
    plans=PLANS,
    plan_of_move=plan_of_move,
)

"""Influence maximisation in words, tables and pictures."""

from countermove.figures.influence.briefing import compare, curve, itemise, poster
from countermove.figures.influence.exhibits import exhibits, worst_off
from countermove.figures.influence.goals import caveat, story
from countermove.figures.influence.sides import sides
from countermove.figures.influence.spread import picture
from countermove.figures.influence.steps import retrace
from countermove.figures.influence.tables import tables
from countermove.figures.influence.words import display_unit
from countermove.figures.story import View
from countermove.problems.influence import PROBLEM
from countermove.problems.influence.plans import PLANS, picking
from countermove.problems.influence.what_if import other_budgets

VIEW = View(
    PROBLEM,
    story,
    picture,
    tables,
    sides,
    retrace,
    compare=compare,
    other_budgets=other_budgets,
    curve=curve,
    itemise=itemise,
    poster=poster,
    exhibits=exhibits,
    worst_off=worst_off,
    caveat=caveat,
    display_unit=display_unit,
    plans=PLANS,
    plan_of_move=picking,
)

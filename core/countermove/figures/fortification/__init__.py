"""Fortification in words, tables and pictures."""

from countermove.figures.fortification.briefing import compare, curve, display_unit, itemise
from countermove.figures.fortification.pictures import picture
from countermove.figures.fortification.sides import sides
from countermove.figures.fortification.steps import retrace
from countermove.figures.fortification.tables import tables
from countermove.figures.fortification.words import story
from countermove.figures.story import View
from countermove.problems.fortification import PROBLEM
from countermove.problems.fortification.what_if import other_budgets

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
    display_unit=display_unit,
)

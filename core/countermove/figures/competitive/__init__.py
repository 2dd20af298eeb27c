"""The competitive game in words, tables and pictures."""

from countermove.figures.competitive.briefing import compare, curve, itemise, poster
from countermove.figures.competitive.sides import sides
from countermove.figures.competitive.spread import picture
from countermove.figures.competitive.steps import retrace
from countermove.figures.competitive.words import story, tables
from countermove.figures.story import View
from countermove.problems.competitive import PROBLEM
from countermove.problems.competitive.what_if import other_budgets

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
)

"""The competitive game in words, tables and pictures."""

from countermove.figures.competitive.briefing import compare, itemise, poster, worst_off
from countermove.figures.competitive.sides import sides
from countermove.figures.competitive.spread import picture
from countermove.figures.competitive.steps import retrace
from countermove.figures.competitive.words import display_unit, story, tables
from countermove.figures.story import View
from countermove.problems.competitive import PROBLEM, Plan
from countermove.problems.competitive.plans import PLANS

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
    plan_of_move=lambda _, seeds: Plan(seeds, ()),
)

"""The competitive game in words, tables and pictures."""

from core.competitive import PROBLEM
from figures.competitive.briefing import compare, curve, itemise, poster
from figures.competitive.sides import sides
from figures.competitive.spread import picture
from figures.competitive.steps import retrace
from figures.competitive.words import story, tables
from figures.story import View

VIEW = View(
    PROBLEM,
    story,
    picture,
    tables,
    sides,
    retrace,
    compare=compare,
    curve=curve,
    itemise=itemise,
    poster=poster,
)

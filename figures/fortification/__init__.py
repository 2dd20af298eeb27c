"""Fortification in words, tables and pictures."""

from core.fortification import PROBLEM
from figures.fortification.briefing import compare, curve, gauge, itemise
from figures.fortification.pictures import picture
from figures.fortification.sides import sides
from figures.fortification.steps import retrace
from figures.fortification.tables import tables
from figures.fortification.words import story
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
    gauge=gauge,
)

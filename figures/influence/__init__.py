"""Influence maximisation in words, tables and pictures."""

from core.influence import PROBLEM
from figures.influence.briefing import compare, curve, itemise, poster
from figures.influence.sides import sides
from figures.influence.spread import picture
from figures.influence.steps import retrace
from figures.influence.tables import tables
from figures.influence.words import story
from figures.story import View

VIEW = View(PROBLEM, story, picture, tables, sides, retrace, compare, curve, itemise, poster)

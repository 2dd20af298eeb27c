"""Influence maximisation in words, tables and pictures."""

from core.influence import PROBLEM
from figures.influence.sides import sides
from figures.influence.spread import picture
from figures.influence.words import story, tables
from figures.story import View

VIEW = View(PROBLEM, story, picture, tables, sides)

"""Fortification in words, tables and pictures."""

from core.fortification import PROBLEM
from figures.fortification.service_map import picture
from figures.fortification.sides import sides
from figures.fortification.words import story, tables
from figures.story import View

VIEW = View(PROBLEM, story, picture, tables, sides)

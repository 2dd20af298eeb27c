"""Backup facilities in words, tables and pictures."""

from core.backup import PROBLEM
from figures.backup.service_map import picture
from figures.backup.sides import sides
from figures.backup.words import story, tables
from figures.story import View

VIEW = View(PROBLEM, story, picture, tables, sides)

"""Backup facilities in words, tables and pictures."""

from core.backup import PROBLEM
from figures.backup.briefing import compare, curve, itemise
from figures.backup.picture import picture
from figures.backup.sides import sides
from figures.backup.situation import gauge
from figures.backup.steps import retrace
from figures.backup.tables import tables
from figures.backup.words import story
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

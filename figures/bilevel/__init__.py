"""Bilevel programs in words, tables and pictures."""

import plotly.graph_objects as go

from core.bilevel import PROBLEM, Plan, Settings, program_of
from core.solving import Solved
from figures.bilevel.bars import decisions_chart
from figures.bilevel.plane import plane_picture
from figures.bilevel.sides import sides
from figures.bilevel.words import story, tables
from figures.story import View


def picture(solved: Solved[Settings, Plan]) -> go.Figure | None:
    program, result = program_of(solved.settings.text), solved.result
    if program.is_planar:
        return plane_picture(program, result)
    return None if result.decision is None else decisions_chart(result.decision)


VIEW = View(PROBLEM, story, picture, tables, sides)

"""The slides on options, sweeps and varied data."""

from collections.abc import Sequence
from itertools import islice
from typing import Any

import plotly.graph_objects as go

from countermove.figures.basemap import fit_lettering
from countermove.figures.briefing import Bars, Curve, Grid
from countermove.figures.holding import Finding
from countermove.figures.options import Entry, Shortlist
from countermove.figures.replay import Replay
from countermove.figures.slides.charts import add_bars, add_columns, add_curve
from countermove.figures.slides.picture import add_picture
from countermove.figures.slides.tables import add_table, pages_of
from countermove.figures.slides.template import BODY, add_slide
from countermove.figures.slides.text import INK, QUIET, Box, add_text
from countermove.figures.style import OURS
from countermove.tables import Cell, Table
from countermove.text import shorten

_ON_A_SLIDE, _GAP = 3, 16
_MOST_TABLE_SLIDES = 3


def add_replay(shapes: Any, box: Box, replay: Replay, description: str) -> go.Figure:
    """A still picture, as shapes or as a chart of columns."""
    figure = go.Figure(replay.ground)
    if any(trace.type == "bar" for trace in figure.data):
        add_columns(shapes, box, figure)
        return figure
    figure = fit_lettering(figure.update_layout(height=round(1.32 * box.height)), box.width / 0.85)
    add_picture(shapes, box, figure, description)
    return figure


def add_options(deck: Any, shortlist: Shortlist) -> None:
    """Three to a slide. The page's own plan joins them where there is room."""
    entries = list(shortlist.entries)
    if entries[0].place is None and len(entries) % _ON_A_SLIDE == 1:
        entries.pop(0)
    for start in range(0, len(entries), _ON_A_SLIDE):
        slide = add_slide(
            deck, "The options" + ", continued" * bool(start), shortlist.sentence, shortlist.note
        )
        _add_side_by_side(slide.shapes, entries[start : start + _ON_A_SLIDE], shortlist.measure)
    for page in islice(pages_of(shortlist.table, BODY, 11), _MOST_TABLE_SLIDES):
        slide = add_slide(deck, "The options in full", "What sets each option apart", shortlist.note)
        add_table(slide.shapes, BODY, page, 14)


def _add_side_by_side(shapes: Any, entries: Sequence[Entry], measure: str) -> None:
    width = (BODY.width - _GAP * (len(entries) - 1)) / len(entries)
    for place, entry in enumerate(entries):
        column = Box(BODY.left + place * (width + _GAP), BODY.top - 6, width, 0)

        def part(top: float, height: float, column: Box = column) -> Box:
            return column._replace(top=column.top + top, height=height)

        add_text(shapes, part(0, 22), entry.name, 16, OURS if entry.is_on_show else INK, bold=True)
        add_text(shapes, part(22, 20), f"{measure}: {entry.worth_in_words}", 14)
        add_text(
            shapes,
            part(42, 16),
            entry.standing + ", but breaks today's limits" * bool(entry.standing and entry.rating.broken),
            12,
            QUIET,
        )
        words = (entry.plan, entry.reply if entry.standing else entry.rating.broken)
        add_text(
            shapes, part(60, 46), shorten(" ".join(f"{each.rstrip('.')}." for each in words if each), 260), 11
        )
        if entry.rating.picture is not None:
            add_replay(shapes, part(110, 276), entry.rating.picture, entry.plan)


def add_finding(deck: Any, finding: Finding) -> None:
    slide = add_slide(deck, finding.question, finding.sentence, shorten(" ".join(finding.caveats), 400))
    add_text(slide.shapes, BODY._replace(top=106, height=36), shorten(" ".join(finding.details), 400), 14)
    box, chart = BODY._replace(top=146, height=348), finding.chart
    if isinstance(chart, Curve):
        add_curve(slide.shapes, box, chart.in_round_units())
    elif isinstance(chart, Bars):
        add_bars(slide.shapes, box, chart, is_titled=True)
    elif chart is not None:
        add_table(slide.shapes, box, next(pages_of(_as_table(chart), box, 8)), 16)


def _as_table(grid: Grid) -> Table:
    rows: list[list[Cell]] = [[name, *row] for name, row in zip(grid.up, grid.words, strict=True)]
    return Table(grid.measure, (f"{grid.y_title} ↓, {grid.x_title} →", *grid.across), rows)

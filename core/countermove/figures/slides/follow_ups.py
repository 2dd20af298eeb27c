"""The slides on options, sweeps and varied data."""

from collections.abc import Sequence
from typing import Any

import plotly.graph_objects as go
from pptx.enum.text import MSO_ANCHOR

from countermove.figures.basemap import fit_lettering
from countermove.figures.briefing import Bars, Curve, Grid
from countermove.figures.deck_parts import OPTIONS
from countermove.figures.holding import Finding
from countermove.figures.options import Entry, Shortlist
from countermove.figures.replay import Replay
from countermove.figures.slides.assembly import Deck
from countermove.figures.slides.charts import add_bars, add_columns, add_curve
from countermove.figures.slides.picture import add_picture
from countermove.figures.slides.tables import add_table, evened, pages_of
from countermove.figures.slides.text import INK, QUIET, Box, add_text
from countermove.figures.story import View
from countermove.figures.style import OURS
from countermove.tables import Cell, Table

_ON_A_SLIDE, _GAP = 3, 16


def add_replay(shapes: Any, box: Box, replay: Replay, description: str) -> go.Figure:
    """A still picture, as shapes or as a chart of columns."""
    figure = go.Figure(replay.ground)
    if any(trace.type == "bar" for trace in figure.data):
        add_columns(shapes, box, figure, description)
        return figure
    figure = fit_lettering(figure.update_layout(height=round(1.32 * box.height)), box.width / 0.85)
    add_picture(shapes, box, figure, description)
    return figure


def add_options(deck: Deck, view: View[Any, Any], shortlist: Shortlist) -> None:
    """On one slide: side by side, or as bars if there are many."""
    slide, entries = deck.add_slide(OPTIONS, shortlist.sentence, shortlist.note), _pictured(shortlist)
    if len(entries) <= _ON_A_SLIDE:
        _add_side_by_side(slide.shapes, deck.body, view, entries, shortlist.measure)
    else:
        add_bars(slide.shapes, deck.body, shortlist.bars, is_titled=True)


def add_options_in_full(deck: Deck, view: View[Any, Any], shortlist: Shortlist) -> None:
    """What that slide had no room for."""
    entries, kicker = _pictured(shortlist), "Appendix: the options in full"
    for start in range(0, len(entries), _ON_A_SLIDE) if len(entries) > _ON_A_SLIDE else ():
        slide = deck.add_slide(
            kicker, "The options side by side" + ", continued" * bool(start), shortlist.note
        )
        _add_side_by_side(
            slide.shapes, deck.body, view, entries[start : start + _ON_A_SLIDE], shortlist.measure
        )
    pages = list(pages_of(shortlist.table, deck.body, 9))
    for page in evened(pages) if min(len(page.rows) for page in evened(pages)) > 2 else ():
        slide = deck.add_slide(kicker, "What sets each option apart", shortlist.note)
        add_table(slide.shapes, deck.body, page, 14)


def _pictured(shortlist: Shortlist) -> Sequence[Entry]:
    """The page's own plan joins the options where there is room."""
    entries = shortlist.entries
    return entries[1:] if entries[0].place is None and len(entries) % _ON_A_SLIDE == 1 else entries


def _add_side_by_side(
    shapes: Any, box: Box, view: View[Any, Any], entries: Sequence[Entry], measure: str
) -> None:
    width = (box.width - _GAP * (len(entries) - 1)) / len(entries)
    for place, entry in enumerate(entries):
        rating, top, left = entry.rating, box.top, box.left + place * (width + _GAP)
        standing = entry.standing + ", but breaks today's limits" * bool(entry.standing and rating.broken)
        words = (entry.plan, entry.reply if entry.standing else rating.broken)
        add_text(shapes, Box(left, top, width, 22), entry.name, 16, OURS if entry.is_on_show else INK, True)
        add_text(shapes, Box(left, top + 22, width, 20), f"{measure}: {entry.worth_in_words}", 14)
        add_text(shapes, Box(left, top + 42, width, 16), standing, 12, QUIET)
        said = " ".join(f"{each.rstrip('.')}." for each in words if each)
        add_text(shapes, Box(left, top + 60, width, 56), said, 11, anchor=MSO_ANCHOR.TOP)
        if rating.solved is not None and (picture := view.still(rating.solved)[0]) is not None:
            add_replay(shapes, Box(left, top + 118, width, box.height - 118), picture, said)


def add_finding(deck: Deck, finding: Finding) -> None:
    slide = deck.add_slide(finding.question, finding.sentence, " ".join(finding.caveats))
    (details, box), chart = deck.body.above(deck.body.height - 38), finding.chart
    add_text(slide.shapes, details, " ".join(finding.details), 14)
    if isinstance(chart, Curve):
        add_curve(slide.shapes, box, chart)
    elif isinstance(chart, Bars):
        add_bars(slide.shapes, box, chart, is_titled=True)
    elif chart is not None:
        add_table(slide.shapes, box, next(pages_of(_as_table(chart), box, 8)), 16)


def _as_table(grid: Grid) -> Table:
    rows: list[list[Cell]] = [[name, *row] for name, row in zip(grid.up, grid.words, strict=True)]
    return Table(grid.measure, (f"{grid.y_title} ↓, {grid.x_title} →", *grid.across), rows)

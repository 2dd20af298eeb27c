"""Which slides a result gets, and what goes on each."""

import io
from collections.abc import Iterator, Sequence
from itertools import islice, zip_longest
from typing import Any

import plotly.graph_objects as go
from pptx.enum.text import MSO_ANCHOR
from pptx.util import Pt

from core.solving import Solved
from core.tables import Table
from core.text import count, shorten
from figures.basemap import fit_lettering
from figures.briefing import Curve
from figures.catalogue import view_of
from figures.ink import plain_label
from figures.slides.charts import add_columns, add_comparison, add_curve
from figures.slides.picture import add_picture
from figures.slides.tables import add_table, pages_of
from figures.slides.template import BODY, add_slide, new_deck
from figures.slides.text import (
    INK,
    QUIET,
    Box,
    add_frame,
    add_text,
    fitting_size,
    height_of,
    paragraphs,
    write,
)
from figures.story import KeyFigure, has_answer
from figures.style import OURS, RIVAL
from figures.summary import Summary, summary_of

_PICTURE, _CAPTION = Box(44, 108, 680, 360), Box(44, 471, 680, 28)
_FIGURES = Box(748, 114, 178, 380)
_ASSUMPTIONS, _SETTINGS = Box(44, 96, 540, 398), Box(616, 96, 300, 398)
_MOST_TABLE_SLIDES = 3


def curve_of(page: str, solved: Solved[Any, Any], **_signals: object) -> Curve | None:
    """A task for a worker, since it solves again."""
    return view_of(page).curve(solved) if has_answer(solved.result) else None


def deck_of(
    page: str, solved: Solved[Any, Any], pinned: Solved[Any, Any] | None = None, curve: Curve | None = None
) -> bytes:
    view = view_of(page)
    summary = summary_of(view, solved, pinned)
    deck = new_deck(summary.story.sentence)
    _add_decision(deck, summary)
    if has_answer(solved.result) and (items := view.itemise(solved)) and items.rows:
        _add_items(deck, items)
    if comparison := summary.comparison:
        foot = f"The pinned result is for other inputs. {summary.changed}" if summary.against_pinned else ""
        slide = add_slide(deck, "Against the alternatives", comparison.headline, foot)
        add_comparison(slide.shapes, BODY, comparison)
    if table := summary.against_pinned:
        add_table(add_slide(deck, table.title, shorten(summary.changed, 240)).shapes, BODY, table, 16)
    if curve and any(curve.lines.values()):
        add_curve(add_slide(deck, "What the budget buys", curve.headline, curve.note).shapes, BODY, curve)
    method = view.problem.methods[solved.settings.method]
    _add_assumptions(deck, summary, " ".join((summary.status, *solved.result.notes)), method.guarantee)
    deck.save(content := io.BytesIO())
    return content.getvalue()


def _add_decision(deck: Any, summary: Summary) -> None:
    story, replay = summary.story, summary.picture
    slide = add_slide(deck, story.question, story.sentence, f"{summary.status} {summary.data}")
    _add_figures(slide.shapes, story.figures)
    explained = [f"{each.label}: {each.help}" for each in story.figures if each.help]
    slide.notes_slide.notes_text_frame.text = "\n".join(
        [*explained, *([story.advice.words] if story.advice else [])]
    )
    if replay is None or replay.ground is None:
        return
    poster = replay.start if replay.poster is None else replay.poster
    figure, frame = go.Figure(replay.traces_at(poster), replay.ground["layout"]), replay.frames[poster]
    if any(trace.type == "bar" for trace in figure.data):
        add_columns(slide.shapes, _PICTURE, figure)
    else:
        figure = fit_lettering(figure.update_layout(height=470), 800)
        add_picture(slide.shapes, _PICTURE, figure, story.sentence)
    notes = [plain_label(each.text or "") for each in figure.layout.annotations if each.yref == "paper"]
    moment = (frame.heading or frame.label).replace("\n", ": ") if len(replay.frames) > 1 else ""
    caption = " ".join(each.rstrip(".:") + "." for each in (moment, frame.caption, *notes) if each)
    add_text(slide.shapes, _CAPTION, shorten(caption, 400), 11, QUIET)


def _add_figures(shapes: Any, figures: Sequence[KeyFigure]) -> None:
    height = min(84, _FIGURES.height / max(1, len(figures)))
    for place, figure in enumerate(figures):
        box = _FIGURES._replace(top=_FIGURES.top + place * height, height=height)
        frame = add_frame(shapes, box, MSO_ANCHOR.TOP)
        write(frame.paragraphs[0], figure.label, 13, QUIET)
        size = fitting_size(figure.value, box._replace(width=0.92 * box.width, height=34), 26, 12)
        write(frame.add_paragraph(), figure.value, size, INK if place else OURS, bold=True)


def _add_items(deck: Any, table: Table) -> None:
    box = BODY._replace(top=96, height=398)
    pages = list(islice(pages_of(table, box, 13), _MOST_TABLE_SLIDES))
    hidden = len(table.rows) - sum(len(page.rows) for page in pages)
    for page in pages:
        rest = f"{count(hidden, 'more row')} can be downloaded from the dashboard."
        title = table.title + ("" if page is pages[0] else ", continued")
        slide = add_slide(deck, "The decision in full", title, rest if hidden and page is pages[-1] else "")
        add_table(slide.shapes, box, page, 16 if len(pages) == 1 else 13)


def _add_assumptions(deck: Any, summary: Summary, status: str, guarantee: str) -> None:
    warnings = [f"Check: {each}" for each in summary.warnings]
    lines = [
        *warnings,
        *([f"Data: {summary.data}"] if summary.data else []),
        *summary.story.assumptions,
        status,
    ]
    size = next((size for size in (16, 15, 14) if len(list(_pages(lines, size))) == 1), 13)
    settings = Table("Settings", ("Setting", "Value"), [each.split(": ", 1) for each in summary.settings])
    for place, (texts, table) in enumerate(
        zip_longest(_pages(lines, size), pages_of(settings, _SETTINGS, 11))
    ):
        title = "What was assumed" + ", continued" * bool(place)
        slide = add_slide(deck, "The answer holds as far as these do", title, with_list=bool(texts))
        if texts:
            body = slide.placeholders[1]
            body.left, body.top, body.width, body.height = _ASSUMPTIONS.lengths
            for paragraph, text in zip(paragraphs(body.text_frame, texts), texts, strict=True):
                write(paragraph, text, size, RIVAL if text in warnings else INK)
                paragraph.space_before, paragraph.space_after = Pt(0), Pt(size / 2)
        if table:
            add_table(slide.shapes, _SETTINGS, table, 13)
        slide.notes_slide.notes_text_frame.text = "\n".join((guarantee, *summary.reading_notes))


def _pages(lines: Sequence[str], size: int) -> Iterator[list[str]]:
    page: list[str] = []
    left = _ASSUMPTIONS.height
    for line in lines:
        height = height_of(line, size, _ASSUMPTIONS.width - 16) + size / 2
        if page and height > left:
            yield page
            page, left = [], _ASSUMPTIONS.height
        page.append(line)
        left -= height
    yield page

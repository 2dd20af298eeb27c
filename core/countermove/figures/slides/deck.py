"""Which slides a result gets, and what goes on each."""

import io
from collections.abc import Iterator, Sequence
from itertools import islice, zip_longest
from typing import Any

from pptx.enum.text import MSO_ANCHOR
from pptx.util import Pt

from countermove.figures.briefing import Curve
from countermove.figures.follow_ups import FollowUps
from countermove.figures.ink import plain_label
from countermove.figures.replay import replay_of
from countermove.figures.slides.charts import add_bars, add_curve
from countermove.figures.slides.follow_ups import add_finding, add_options, add_replay
from countermove.figures.slides.tables import add_table, evened, pages_of, without_idle_columns
from countermove.figures.slides.template import BODY, add_slide, new_deck
from countermove.figures.slides.text import (
    INK,
    QUIET,
    Box,
    add_frame,
    add_text,
    clean,
    fitting_size,
    height_of,
    paragraphs,
    write,
)
from countermove.figures.story import KeyFigure, View, has_answer
from countermove.figures.style import RIVAL
from countermove.figures.summary import Summary, summary_of
from countermove.solving import Solved
from countermove.tables import Table
from countermove.text import count, shorten

_PICTURE, _CAPTION = Box(44, 113, 680, 356), Box(44, 471, 680, 28)
_FIGURES = Box(748, 114, 178, 380)
_ASSUMPTIONS, _SETTINGS = Box(44, 96, 540, 398), Box(616, 96, 300, 398)
_MOST_TABLE_SLIDES = 3


def deck_of(
    view: View[Any, Any],
    solved: Solved[Any, Any],
    follow_ups: FollowUps | None = None,
    curve: Curve | None = None,
) -> bytes:
    summary, follow_ups = summary_of(view, solved), follow_ups or FollowUps()
    deck = new_deck(summary.story.sentence)
    _add_decision(deck, summary)
    for exhibit in view.exhibits(solved) if has_answer(solved.result) else ():
        slide = add_slide(deck, exhibit.topic, exhibit.headline, exhibit.note)
        add_replay(slide.shapes, BODY, replay_of(exhibit.figure), exhibit.headline)
    if has_answer(solved.result) and (items := view.itemise(solved)) and items.rows:
        _add_items(deck, items)
    if comparison := summary.comparison:
        add_bars(
            add_slide(deck, "Against the alternatives", comparison.headline).shapes, BODY, comparison.as_bars
        )
    if follow_ups.shortlist:
        add_options(deck, follow_ups.shortlist)
    for finding in follow_ups.findings:
        add_finding(deck, finding)
    if curve and not follow_ups.covers_budget:
        add_curve(add_slide(deck, "What the budget buys", curve.headline, curve.note).shapes, BODY, curve)
    method = view.problem.methods[solved.settings.method]
    _add_assumptions(
        deck, summary, " ".join((summary.status, *map(str, view.remarks(solved)))), method.guarantee
    )
    deck.save(content := io.BytesIO())
    return content.getvalue()


def _add_notes(slide: Any, lines: Sequence[str]) -> None:
    slide.notes_slide.notes_text_frame.text = "\n".join(map(clean, lines))


def _add_decision(deck: Any, summary: Summary) -> None:
    story, replay = summary.story, summary.picture
    caution = " The data needs checking: see What was assumed." * bool(summary.warnings)
    slide = add_slide(deck, story.question, story.sentence, summary.status + caution)
    _add_figures(slide.shapes, story.figures)
    explained = [f"{each.label}: {each.help}" for each in story.figures if each.help]
    _add_notes(slide, [*explained, *([story.advice.words] if story.advice else [])])
    if replay is None:
        return
    figure = add_replay(slide.shapes, _PICTURE, replay, story.sentence)
    notes = [plain_label(each.text or "") for each in figure.layout.annotations if each.yref == "paper"]
    add_text(slide.shapes, _CAPTION, shorten(" ".join((summary.caption, *notes)).strip(), 400), 11, QUIET)


def _add_figures(shapes: Any, figures: Sequence[KeyFigure]) -> None:
    height = min(84, _FIGURES.height / max(1, len(figures)))
    for place, figure in enumerate(figures):
        box = _FIGURES._replace(top=_FIGURES.top + place * height, height=height)
        frame = add_frame(shapes, box, MSO_ANCHOR.TOP)
        write(frame.paragraphs[0], figure.label, 13, QUIET)
        size = fitting_size(figure.value, box._replace(width=0.92 * box.width, height=34), 26, 12)
        write(frame.add_paragraph(), figure.value, size, bold=True)


def _add_items(deck: Any, table: Table) -> None:
    box = BODY._replace(top=96, height=398)
    table = without_idle_columns(table)
    pages = evened(list(islice(pages_of(table, box, 13), _MOST_TABLE_SLIDES)))
    hidden = len(table.rows) - sum(len(page.rows) for page in pages)
    for page in pages:
        rest = f"{count(hidden, 'more row')} can be downloaded from the dashboard."
        title = table.title if page is pages[0] else f"{table.title.rstrip('.')}, continued"
        slide = add_slide(deck, "The decision in full", title, rest if hidden and page is pages[-1] else "")
        add_table(slide.shapes, box, page, 20 if len(pages) == 1 else 13)


def _add_assumptions(deck: Any, summary: Summary, status: str, guarantee: str) -> None:
    warnings = [f"Check: {each}" for each in summary.warnings]
    lines = [
        *warnings,
        *([f"Data: {summary.data}"] if summary.data else []),
        *summary.story.assumptions,
        status,
    ]
    rows = [each.split(": ", 1) for each in summary.settings if not each.startswith("Time limit")]
    settings = pages_of(Table("Settings", ("Setting", "Value"), rows), _SETTINGS, 11)
    box = _ASSUMPTIONS if rows else _ASSUMPTIONS._replace(width=BODY.width)
    size = next((size for size in (18, 16, 15, 14) if len(list(_pages(lines, box, size))) == 1), 13)
    for place, (texts, table) in enumerate(zip_longest(_pages(lines, box, size), settings)):
        title = "What was assumed" + ", continued" * bool(place)
        slide = add_slide(deck, "The answer holds as far as these do", title, with_list=bool(texts))
        if texts:
            body = slide.placeholders[1]
            body.left, body.top, body.width, body.height = box.lengths
            for paragraph, text in zip(paragraphs(body.text_frame, texts), texts, strict=True):
                write(paragraph, text, size, RIVAL if text in warnings else INK)
                paragraph.space_before, paragraph.space_after = Pt(0), Pt(size / 2)
        if table:
            add_table(slide.shapes, _SETTINGS, table, 14)
        _add_notes(slide, (guarantee, *summary.reading_notes))


def _pages(lines: Sequence[str], box: Box, size: int) -> Iterator[list[str]]:
    page: list[str] = []
    left = box.height
    for line in lines:
        height = height_of(line, size, box.width - 16) + size / 2
        if page and height > left:
            yield page
            page, left = [], box.height
        page.append(line)
        left -= height
    yield page

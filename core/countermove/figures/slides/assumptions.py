"""The slides on what an answer takes as given."""

from collections.abc import Iterator, Sequence
from itertools import zip_longest

from pptx.util import Pt

from countermove.figures.deck_parts import ASSUMED
from countermove.figures.slides.assembly import Deck
from countermove.figures.slides.tables import add_table, evened, pages_of
from countermove.figures.slides.text import INK, Box, add_notes, height_of, paragraphs, write
from countermove.figures.style import RIVAL
from countermove.figures.summary import Summary
from countermove.tables import Table

# For a template's bullets and margins.
_INDENT = 40


def add_assumptions(deck: Deck, summary: Summary, status: str, guarantee: str) -> None:
    warnings = [f"Check: {each}" for each in summary.warnings]
    data = [f"Data: {summary.data}"] if summary.data else []
    lines = [*warnings, *data, *summary.story.assumptions, status]
    rows = [each.split(": ", 1) for each in summary.settings if not each.startswith("Time limit")]
    box, column = deck.body.beside(0.35 * deck.body.width)
    box = box if rows else deck.body
    settings = evened(list(pages_of(Table("Settings", ("Setting", "Value"), rows), column, 11)))
    size = next((size for size in (18, 16, 15, 14) if len(list(_pages(lines, box, size))) == 1), 13)
    for place, (texts, table) in enumerate(zip_longest(_pages(lines, box, size), settings)):
        title = ASSUMED + ", continued" * bool(place)
        slide = deck.add_slide("The answer holds as far as these do", title, with_list=bool(texts))
        if texts:
            for paragraph, text in zip(paragraphs(deck.list_on(slide, box), texts), texts, strict=True):
                write(paragraph, text, size, RIVAL if text in warnings else INK)
                paragraph.space_before, paragraph.space_after = Pt(0), Pt(size / 2)
        if table:
            add_table(slide.shapes, column if texts else deck.body, table, 14)
        add_notes(slide, (guarantee, *summary.reading_notes))


def _pages(lines: Sequence[str], box: Box, size: int) -> Iterator[list[str]]:
    page: list[str] = []
    left = box.height
    for line in lines:
        height = height_of(line, size, box.width - _INDENT) + size / 2
        if page and height > left:
            yield page
            page, left = [], box.height
        page.append(line)
        left -= height
    yield page

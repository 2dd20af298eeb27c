"""A deck's story: which slides a result gets, and in what order."""

import re
from collections.abc import Collection, Sequence
from datetime import date
from itertools import islice
from typing import Any

from pptx.enum.text import MSO_ANCHOR

from countermove.figures import deck_parts as part
from countermove.figures.briefing import Comparison, Curve, Exhibit
from countermove.figures.deck_parts import Template
from countermove.figures.follow_ups import FollowUps
from countermove.figures.ink import plain_label
from countermove.figures.replay import replay_of
from countermove.figures.slides.assembly import Deck
from countermove.figures.slides.assumptions import add_assumptions
from countermove.figures.slides.charts import add_bars, add_curve
from countermove.figures.slides.follow_ups import add_finding, add_options, add_options_in_full, add_replay
from countermove.figures.slides.tables import add_table, evened, pages_of, without_idle_columns
from countermove.figures.slides.text import (
    QUIET,
    Box,
    add_frame,
    add_notes,
    add_text,
    fitting_size,
    width_of,
    write,
)
from countermove.figures.story import KeyFigure, View, has_answer
from countermove.figures.summary import Summary, summary_of
from countermove.solving import Solved
from countermove.tables import Table
from countermove.text import count, whole_names

_MOST_TABLE_SLIDES = 10
# A list this short gets no slide of its own.
_FEW_ROWS, _ROW_HEIGHT = 3, 32


def deck_of(
    view: View[Any, Any],
    solved: Solved[Any, Any],
    follow_ups: FollowUps | None = None,
    curve: Curve | None = None,
    template: Template | None = None,
    parts: Collection[str] = part.PARTS,
) -> bytes:
    with whole_names():
        summary, follow_ups = summary_of(view, solved), follow_ups or FollowUps()
        deck, is_answered = Deck(summary.story.sentence, template), has_answer(solved.result)
        items = view.itemise(solved) if is_answered else None
        items = without_idle_columns(items) if items and items.rows else None
        pages = _pages_of(items, deck.body) if items and len(items.rows) > _FEW_ROWS else []
        if part.TITLE in parts:
            today = date.today()
            about = (
                solved.network.node_count and re.sub(r"\.\w{2,7}$", "", solved.network.name),
                f"{today.day} {today:%B %Y}",
            )
            title = summary.story.question or "The recommendation"
            deck.add_cover(title, " · ".join(each for each in about if each))
        if part.RECOMMENDATION in parts:
            _add_decision(deck, summary, part.ASSUMED in parts)
            if items and len(pages) == 1:
                _add_items(deck, "The plan in full", items, pages)
        if part.WHY in parts and is_answered:
            if summary.comparison:
                _add_why(deck, summary.comparison, None if pages else items)
            for exhibit in view.exhibits(solved):
                _add_exhibit(deck, exhibit)
        if part.OPTIONS in parts and follow_ups.shortlist:
            add_options(deck, view, follow_ups.shortlist)
        if part.HOLDS in parts:
            for finding in follow_ups.findings:
                add_finding(deck, finding)
            if curve and not follow_ups.covers_budget:
                slide = deck.add_slide("What the budget buys", curve.headline, curve.note)
                add_curve(slide.shapes, deck.body, curve)
        if part.WORST_OFF in parts and solved.result.value is not None and (worst := view.worst_off(solved)):
            _add_exhibit(deck, worst)
        if part.ASSUMED in parts:
            status = " ".join((summary.status, *view.plain_remarks(solved)))
            add_assumptions(deck, summary, status, view.problem.methods[solved.settings.method].guarantee)
        if part.APPENDIX in parts:
            if items and len(pages) > 1:
                _add_items(deck, "Appendix: the plan in full", items, pages)
            if follow_ups.shortlist:
                add_options_in_full(deck, view, follow_ups.shortlist)
        return deck.content()


def _add_decision(deck: Deck, summary: Summary, has_assumptions: bool) -> None:
    story, replay = summary.story, summary.picture
    caution = " The data needs checking" + ": see What was assumed" * has_assumptions + "."
    slide = deck.add_slide(
        part.RECOMMENDATION, story.sentence, summary.status + caution * bool(summary.warnings)
    )
    main, column = deck.body.beside(min(178, 0.24 * deck.body.width))
    _add_figures(slide.shapes, column, story.figures)
    explained = [f"{each.label}: {each.help}" for each in story.figures if each.help]
    add_notes(slide, [*explained, *([story.advice.words] if story.advice else [])])
    if replay is not None:
        picture, caption = main.above(28)
        figure = add_replay(slide.shapes, picture, replay, f"{story.sentence} {summary.caption}".strip())
        notes = [plain_label(each.text or "") for each in figure.layout.annotations if each.yref == "paper"]
        add_text(slide.shapes, caption, " ".join((summary.caption, *notes)).strip(), 11, QUIET)


def _add_figures(shapes: Any, column: Box, figures: Sequence[KeyFigure]) -> None:
    height = min(84, column.height / max(1, len(figures)))
    label = column._replace(height=max(16, height - 42))
    size = max(
        14, min([26, *(int(0.88 * column.width / width_of(each.value or " ", 1)) for each in figures)])
    )
    for place, figure in enumerate(figures):
        frame = add_frame(
            shapes, column._replace(top=column.top + place * height, height=height), MSO_ANCHOR.TOP
        )
        write(frame.paragraphs[0], figure.label, fitting_size(figure.label, label, 13), QUIET)
        write(frame.add_paragraph(), figure.value, min(size, round(height / 2.4)), bold=True)


def _add_why(deck: Deck, comparison: Comparison, items: Table | None) -> None:
    slide, box = deck.add_slide("Why this plan", comparison.headline), deck.body
    if items:
        box, rest = box.above(min(0.5 * box.height, 26 + _ROW_HEIGHT * (1 + len(items.rows))), 8)
        heading, table = rest.above(rest.height - 26)
        add_text(slide.shapes, heading, items.title, 15, bold=True)
        add_table(slide.shapes, table, items, 14)
    add_bars(slide.shapes, box, comparison.as_bars)


def _add_exhibit(deck: Deck, exhibit: Exhibit) -> None:
    slide = deck.add_slide(exhibit.topic, exhibit.headline, exhibit.note)
    add_replay(slide.shapes, deck.body, replay_of(exhibit.figure), exhibit.headline)


def _pages_of(table: Table, box: Box) -> list[Table]:
    return evened(list(islice(pages_of(table, box, 13), _MOST_TABLE_SLIDES)))


def _add_items(deck: Deck, kicker: str, table: Table, pages: Sequence[Table]) -> None:
    hidden = len(table.rows) - sum(len(page.rows) for page in pages)
    for page in pages:
        rest = f"{count(hidden, 'more row')} can be downloaded from the dashboard."
        title = table.title if page is pages[0] else f"{table.title.rstrip('.')}, continued"
        slide = deck.add_slide(kicker, title, rest if hidden and page is pages[-1] else "")
        add_table(slide.shapes, deck.body, page, 20 if len(pages) == 1 else 13)

"""Text on a slide. Lengths are in points, from the slide's top left corner."""

import re
import textwrap
import unicodedata
from collections.abc import Sequence
from typing import Any, NamedTuple

from pptx.dml.color import RGBColor
from pptx.enum.text import MSO_ANCHOR, PP_ALIGN
from pptx.util import Pt

from countermove.figures.ink import colour_of

INK, QUIET, RULE, TINT = "#1F2933", "#52606D", "#CBD2D9", "#F2F5F8"
LINE_HEIGHT = 1.2
# Arial's mean letter, as a share of its size, with some to spare.
_LETTER = 0.53
_ALIGNMENTS = {-1: PP_ALIGN.LEFT, 0: PP_ALIGN.CENTER, 1: PP_ALIGN.RIGHT}
_UNFIT_FOR_XML = re.compile("[\x00-\x1f\ud800-\udfff\ufffe\uffff]")


class Box(NamedTuple):
    left: float
    top: float
    width: float
    height: float

    @property
    def right(self) -> float:
        return self.left + self.width

    @property
    def bottom(self) -> float:
        return self.top + self.height

    @property
    def lengths(self) -> tuple[Pt, ...]:
        return tuple(map(Pt, self))

    def beside(self, width: float, gap: float = 24) -> tuple["Box", "Box"]:
        """What is left of it, and a column of this width at its right."""
        return self._replace(width=self.width - width - gap), self._replace(
            left=self.right - width, width=width
        )

    def above(self, height: float, gap: float = 2) -> tuple["Box", "Box"]:
        """What is left of it, and a strip of this height at its foot."""
        rest = self._replace(height=self.height - height - gap)
        return rest, self._replace(top=self.bottom - height, height=height)


def clean(text: str) -> str:
    return _UNFIT_FOR_XML.sub(" ", text)


def rgb(colour: str) -> RGBColor:
    return RGBColor(*colour_of(colour)[:3])


def width_of(text: str, size: float) -> float:
    """An estimate: only the program that shows the slide knows its fonts."""

    def letters(character: str) -> float:
        return 1.9 if unicodedata.east_asian_width(character) in "WF" else 1.3 if character.isupper() else 1

    return _LETTER * size * sum(map(letters, text))


def height_of(text: str, size: float, width: float) -> float:
    per_line = max(1, int(len(text) * width / max(width_of(text, size), 1)))
    return LINE_HEIGHT * size * max(1, len(textwrap.wrap(text, per_line)))


def fitting_size(text: str, box: Box, largest: int, smallest: int = 9) -> int:
    sizes = range(largest, smallest, -1)
    return next((size for size in sizes if height_of(text, size, box.width) <= box.height), smallest)


def write(
    paragraph: Any, text: str, size: float, colour: str = INK, bold: bool = False, align: int = -1
) -> Any:
    run = paragraph.add_run()
    run.text, run.font.size, run.font.bold = clean(text), Pt(size), bold
    run.font.color.rgb, paragraph.alignment = rgb(colour), _ALIGNMENTS[align]
    return run


def add_frame(shapes: Any, box: Box, anchor: MSO_ANCHOR = MSO_ANCHOR.MIDDLE) -> Any:
    frame = shapes.add_textbox(*box.lengths).text_frame
    frame.margin_left = frame.margin_right = frame.margin_top = frame.margin_bottom = 0
    frame.word_wrap, frame.vertical_anchor = True, anchor
    return frame


def add_text(
    shapes: Any,
    box: Box,
    text: str,
    size: int,
    colour: str = INK,
    bold: bool = False,
    align: int = -1,
    anchor: MSO_ANCHOR = MSO_ANCHOR.MIDDLE,
) -> None:
    """Smaller than `size` if it would not fit."""
    if text:
        size = fitting_size(text, box, size, min(size, 9))
        write(add_frame(shapes, box, anchor).paragraphs[0], text, size, colour, bold, align)


def describe(shape: Any, name: str, description: str) -> None:
    """The alt text, which a screen reader speaks."""
    shape.name = clean(name)
    shape.element.xpath(".//p:cNvPr")[0].set("descr", clean(description))


def add_notes(slide: Any, lines: Sequence[str]) -> None:
    slide.notes_slide.notes_text_frame.text = "\n".join(map(clean, lines))


def paragraphs(frame: Any, texts: Sequence[str]) -> list[Any]:
    """One for each text. A frame starts with one."""
    return [frame.add_paragraph() if place else frame.paragraphs[0] for place in range(len(texts))]

"""The empty deck: widescreen, in the product's colours, with real titles and slide numbers."""

import copy
import re
from datetime import UTC, datetime
from typing import Any

from pptx import Presentation
from pptx.enum.shapes import PP_PLACEHOLDER
from pptx.enum.text import MSO_ANCHOR
from pptx.opc.constants import RELATIONSHIP_TYPE
from pptx.util import Pt

from countermove.figures.slides.text import INK, QUIET, Box, add_text, clean, fitting_size
from countermove.figures.style import SERIES

WIDTH, HEIGHT = 960, 540
KICKER, TITLE = Box(44, 20, 872, 20), Box(44, 42, 872, 62)
BODY, FOOT = Box(44, 114, 872, 380), Box(44, 500, 830, 28)
_PLACES = {
    PP_PLACEHOLDER.TITLE: TITLE,
    PP_PLACEHOLDER.BODY: BODY,
    PP_PLACEHOLDER.DATE: Box(44, 500, 200, 28),
    PP_PLACEHOLDER.FOOTER: Box(280, 500, 400, 28),
    PP_PLACEHOLDER.SLIDE_NUMBER: Box(878, 500, 45, 28),
}
_TITLE_SIZE = 24
_WITH_LIST, _TITLE_ALONE = "Title and Content", "Title Only"


def new_deck(title: str) -> Any:
    deck: Any = Presentation()
    deck.slide_width, deck.slide_height = Pt(WIDTH), Pt(HEIGHT)
    deck.element.sldSz.attrib.pop("type", None)
    for layout in list(deck.slide_layouts):
        if layout.name not in (_WITH_LIST, _TITLE_ALONE):
            deck.slide_layouts.remove(layout)
    _restyle(deck.slide_master)
    about = deck.core_properties
    about.title, about.comments = clean(title)[:255], ""
    about.author = about.last_modified_by = "Countermove"
    about.created = about.modified = datetime.now(UTC)
    return deck


def _restyle(master: Any) -> None:
    for each in master.placeholders:
        kind = each.placeholder_format.type
        each.left, each.top, each.width, each.height = _PLACES[kind].lengths
        if kind in (PP_PLACEHOLDER.TITLE, PP_PLACEHOLDER.BODY):
            frame = each.text_frame
            frame.margin_left = frame.margin_right = frame.margin_top = frame.margin_bottom = 0
            frame.vertical_anchor = MSO_ANCHOR.TOP
    (heading,) = master.element.xpath("p:txStyles/p:titleStyle/a:lvl1pPr")
    heading.set("algn", "l")
    heading[-1].attrib.update({"sz": str(100 * _TITLE_SIZE), "b": "1"})
    (item,) = master.element.xpath("p:txStyles/p:bodyStyle/a:lvl1pPr")
    item.attrib.update({"marL": str(Pt(16)), "indent": str(Pt(-16))})
    theme = master.part.part_related_by(RELATIONSHIP_TYPE.THEME)
    text = theme.blob.decode("utf-8").replace('<a:latin typeface="Calibri"', '<a:latin typeface="Arial"')
    colours = {"dk1": INK} | {f"accent{place + 1}": colour for place, colour in enumerate(SERIES[:6])}
    for name, colour in colours.items():
        text = re.sub(
            f"(?s)<a:{name}>.*?</a:{name}>", f'<a:{name}><a:srgbClr val="{colour[1:]}"/></a:{name}>', text
        )
    theme.blob = text.encode("utf-8")


def add_slide(deck: Any, kicker: str, title: str, foot: str = "", with_list: bool = False) -> Any:
    layout = deck.slide_layouts.get_by_name(_WITH_LIST if with_list else _TITLE_ALONE)
    slide = deck.slides.add_slide(layout)
    run = slide.shapes.title.text_frame.paragraphs[0].add_run()
    # A line may break after a hyphen, but not after a minus sign.
    run.text = re.sub(r"(?<= )-(?=\d)", "\N{MINUS SIGN}", clean(title))
    # Bold letters are wider.
    if (size := fitting_size(title, TITLE._replace(width=0.96 * TITLE.width), _TITLE_SIZE)) < _TITLE_SIZE:
        run.font.size = Pt(size)
    add_text(slide.shapes, KICKER, kicker, 13, QUIET)
    add_text(slide.shapes, FOOT, foot, 11, QUIET)
    for each in layout.placeholders:
        if each.placeholder_format.type == PP_PLACEHOLDER.SLIDE_NUMBER:
            numbering = copy.deepcopy(each.element)
            numbering.nvSpPr.cNvPr.id = 1 + max(shape.shape_id for shape in slide.shapes)
            slide.shapes.element.append(numbering)
    return slide

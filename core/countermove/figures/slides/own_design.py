"""The template for a user who brings none: widescreen, in the product's colours."""

import re
from typing import Any

from pptx import Presentation
from pptx.enum.shapes import PP_PLACEHOLDER
from pptx.enum.text import MSO_ANCHOR
from pptx.opc.constants import RELATIONSHIP_TYPE
from pptx.oxml import parse_xml
from pptx.oxml.ns import nsdecls
from pptx.util import Pt

from countermove.figures.slides.text import INK, Box
from countermove.figures.slides.theme import OWN_ACCENTS

# A small line above the title. A client's template has no room that we can be sure of.
KICKER = Box(44, 20, 872, 20)
_WIDTH, _HEIGHT = 960, 540
_PLACES = {
    PP_PLACEHOLDER.TITLE: Box(44, 42, 872, 62),
    PP_PLACEHOLDER.BODY: Box(44, 110, 872, 400),
    PP_PLACEHOLDER.DATE: Box(44, 512, 200, 20),
    PP_PLACEHOLDER.FOOTER: Box(280, 512, 400, 20),
    PP_PLACEHOLDER.SLIDE_NUMBER: Box(878, 512, 45, 20),
    PP_PLACEHOLDER.CENTER_TITLE: Box(80, 130, 800, 140),
    PP_PLACEHOLDER.SUBTITLE: Box(80, 310, 800, 100),
}
_COVER, _KEPT = "Title Slide", ("Title Slide", "Title and Content", "Title Only")
_RULE = f"""<p:sp {nsdecls("p", "a")}><p:nvSpPr><p:cNvPr id="99" name="Rule"/><p:cNvSpPr/>
<p:nvPr userDrawn="1"/></p:nvSpPr><p:spPr><a:xfrm><a:off x="{Pt(80)}" y="{Pt(286)}"/>
<a:ext cx="{Pt(120)}" cy="{Pt(5)}"/></a:xfrm><a:prstGeom prst="rect"/>
<a:solidFill><a:schemeClr val="accent1"/></a:solidFill></p:spPr></p:sp>"""


def own_template() -> Any:
    deck: Any = Presentation()
    deck.slide_width, deck.slide_height = Pt(_WIDTH), Pt(_HEIGHT)
    deck.element.sldSz.attrib.pop("type", None)
    for layout in list(deck.slide_layouts):
        if layout.name not in _KEPT:
            deck.slide_layouts.remove(layout)
    _restyle(deck.slide_master)
    cover = deck.slide_layouts.get_by_name(_COVER)
    title, subtitle, *_ = cover.placeholders
    _place(title, MSO_ANCHOR.BOTTOM)
    _place(subtitle, MSO_ANCHOR.TOP)
    for each, size in ((title, 40), (subtitle, 20)):
        style = each.element.xpath("p:txBody/a:lstStyle")[0]
        style[:] = [
            parse_xml(
                f'<a:lvl1pPr {nsdecls("a")} marL="0" indent="0" algn="l"><a:buNone/>'
                f'<a:defRPr sz="{100 * size}"/></a:lvl1pPr>'
            )
        ]
    cover.shapes.element.insert(2, parse_xml(_RULE))
    return deck


def _place(placeholder: Any, anchor: MSO_ANCHOR | None = None) -> None:
    box = _PLACES[placeholder.placeholder_format.type]
    placeholder.left, placeholder.top, placeholder.width, placeholder.height = box.lengths
    if anchor:
        frame = placeholder.text_frame
        frame.margin_left = frame.margin_right = frame.margin_top = frame.margin_bottom = 0
        frame.vertical_anchor = anchor


def _restyle(master: Any) -> None:
    for each in master.placeholders:
        is_text = each.placeholder_format.type in (PP_PLACEHOLDER.TITLE, PP_PLACEHOLDER.BODY)
        _place(each, MSO_ANCHOR.TOP if is_text else None)
    (heading,) = master.element.xpath("p:txStyles/p:titleStyle/a:lvl1pPr")
    heading.set("algn", "l")
    heading[-1].attrib.update({"sz": "2400", "b": "1"})
    (item,) = master.element.xpath("p:txStyles/p:bodyStyle/a:lvl1pPr")
    item.attrib.update({"marL": str(Pt(16)), "indent": str(Pt(-16))})
    theme = master.part.part_related_by(RELATIONSHIP_TYPE.THEME)
    text = theme.blob.decode("utf-8").replace('<a:latin typeface="Calibri"', '<a:latin typeface="Arial"')
    colours = {"dk1": INK} | {f"accent{place}": colour for place, colour in enumerate(OWN_ACCENTS, 1)}
    for name, colour in colours.items():
        text = re.sub(
            f"(?s)<a:{name}>.*?</a:{name}>", f'<a:{name}><a:srgbClr val="{colour[1:]}"/></a:{name}>', text
        )
    theme.blob = text.encode("utf-8")

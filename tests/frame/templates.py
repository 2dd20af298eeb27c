"""Clients' templates of our own making."""

import io
import re

from pptx import Presentation
from pptx.opc.constants import RELATIONSHIP_TYPE
from pptx.util import Pt


def saved(deck):
    deck.save(content := io.BytesIO())
    return content.getvalue()


def four_by_three():
    """With a slide that must not travel."""
    deck = Presentation()
    slide = deck.slides.add_slide(deck.slide_layouts[0])
    slide.shapes.title.text = slide.notes_slide.notes_text_frame.text = "Last year's secret"
    return deck


def with_theme(deck, font="Calibri", **colours):
    theme = deck.slide_master.part.part_related_by(RELATIONSHIP_TYPE.THEME)
    text = theme.blob.decode().replace('<a:latin typeface="Calibri"', f'<a:latin typeface="{font}"')
    for name, colour in colours.items():
        text = re.sub(
            f"(?s)<a:{name}>.*?</a:{name}>", f'<a:{name}><a:srgbClr val="{colour}"/></a:{name}>', text
        )
    theme.blob = text.encode()
    return deck


def dark():
    """Ten inches wide, as Google Slides makes them, with layouts named in German."""
    accents = ("FFC000", "FF5C8A", "3DD6B5", "16233F", "8FA8FF", "FFD966")
    deck = with_theme(
        Presentation(), "Georgia", dk1="101A30", **{f"accent{at}": each for at, each in enumerate(accents, 1)}
    )
    master = deck.slide_master
    master.element.xpath("p:clrMap")[0].attrib.update(
        {"bg1": "dk1", "tx1": "lt1", "bg2": "dk2", "tx2": "lt2"}
    )
    deck.slide_height = Pt(405)
    for at, part in enumerate((master, *deck.slide_layouts)):
        part.name = f"Folie {at}"
        for each in part.element.xpath(".//a:off | .//a:ext[@cy]"):
            name = "y" if "y" in each.attrib else "cy"
            each.set(name, str(int(each.get(name)) * 3 // 4))
    return deck

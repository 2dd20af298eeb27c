"""A deck under way: slides on a template's layouts, finished in its size and colours."""

import copy
import io
import re
from datetime import UTC, datetime
from typing import Any

from pptx import Presentation
from pptx.enum.shapes import PP_PLACEHOLDER as KIND
from pptx.opc.constants import RELATIONSHIP_TYPE
from pptx.oxml import parse_xml
from pptx.oxml.ns import nsdecls
from pptx.util import Pt

from countermove.figures.deck_parts import Template
from countermove.figures.slides.layouts import LISTS, TITLES, box_of, layouts_of, placeholders
from countermove.figures.slides.own_design import KICKER, own_template
from countermove.figures.slides.text import INK, QUIET, Box, add_text, clean, fitting_size, rgb
from countermove.figures.slides.theme import Theme

_FOOT_HEIGHT = 28
_LARGEST_TITLE, _SMALLEST_TITLE = 28, 12
# The attributes that hold a length or a size of type, by element.
_SIZED = {
    "a:off": ("x", "y"),
    "a:chOff": ("x", "y"),
    "a:ext[@cx]": ("cx", "cy"),
    "a:chExt": ("cx", "cy"),
    "a:gridCol": ("w",),
    "a:tr": ("h",),
    "a:tcPr": ("marL", "marR", "marT", "marB"),
    "a:ln": ("w",),
    "a:glow": ("rad",),
    "a:rPr": ("sz",),
    "a:defRPr": ("sz",),
    "a:spcPts": ("val",),
}


class Deck:
    """What is put on its slides is placed within `body`, in points, and coloured as if on white."""

    def __init__(self, title: str, template: Template | None) -> None:
        self._deck: Any = Presentation(io.BytesIO(template.content)) if template else own_template()
        self._is_ours = template is None
        self._layouts = layouts_of(self._deck)
        self.body, self._foot = self._layouts.body.above(_FOOT_HEIGHT)
        about = self._deck.core_properties
        about.title, about.comments = clean(title)[:255], ""
        about.author = about.last_modified_by = "Countermove"
        about.created = about.modified = datetime.now(UTC)

    def add_cover(self, title: str, subtitle: str) -> None:
        layout = self._layouts.cover
        slide = self._deck.slides.add_slide(layout)
        self._fill(placeholders(slide, TITLES)[0], layout, title, 40)
        for place in placeholders(slide, (KIND.SUBTITLE,))[:1] or placeholders(slide, LISTS)[:1]:
            self._fill(place, layout, subtitle, 22)

    def add_slide(self, kicker: str, title: str, foot: str = "", with_list: bool = False) -> Any:
        layout = self._layouts.with_list if with_list else self._layouts.title_alone
        slide = self._deck.slides.add_slide(layout)
        # A line may break after a hyphen, but not after a minus sign.
        title = re.sub(r"(?<= )-(?=\d)", "\N{MINUS SIGN}", title)
        self._fill(placeholders(slide, TITLES)[0], layout, title, _LARGEST_TITLE)
        if self._is_ours:
            add_text(slide.shapes, KICKER, kicker, 13, QUIET)
        add_text(slide.shapes, self._foot, foot, 11, QUIET)
        return slide

    def list_on(self, slide: Any, box: Box) -> Any:
        """The text frame for a list, on a slide that was added with one."""
        for place in placeholders(slide, LISTS)[:1]:
            place.left, place.top, place.width, place.height = box.lengths
            return place.text_frame
        frame = slide.shapes.add_textbox(*box.lengths).text_frame
        frame.word_wrap = True
        return frame

    def content(self) -> bytes:
        themes: dict[str, Theme] = {}
        for slide in self._deck.slides:
            layout = slide.slide_layout
            theme = themes.get(layout.part.partname) or themes.setdefault(layout.part.partname, Theme(layout))
            for unused in [each for each in slide.placeholders if not each.element.xpath(".//a:t")]:
                slide.shapes.element.remove(unused.element)
            for part in (slide.element, *(each.chart.element for each in slide.shapes if each.has_chart)):
                theme.recolour(part)
                _scale(part, self._layouts.scale)
            if layout != self._layouts.cover or slide != self._deck.slides[0]:
                _add_marginalia(slide)
        _list_notes_master(self._deck)
        self._deck.save(content := io.BytesIO())
        return content.getvalue()

    def _fill(self, place: Any, layout: Any, text: str, largest: int) -> None:
        """In the template's own size of type, unless that is too large for the text."""
        run = place.text_frame.paragraphs[0].add_run()
        run.text = clean(text)
        styles, scale = _styles_of(place, layout), self._layouts.scale
        own = next((round(int(size) / 100 / scale) for each in styles if (size := each.get("sz"))), None)
        is_upper = next((case for each in styles if (case := each.get("cap"))), "none") != "none"
        box = box_of(place, scale)
        # Margins, and bold letters, take some of the room.
        room = box._replace(width=0.96 * box.width - 14 * (not self._is_ours), height=box.height - 3)
        largest = min(own or largest, largest)
        size = fitting_size(text.upper() if is_upper else text, room, largest, _SMALLEST_TITLE)
        if size != own:
            run.font.size = Pt(size)
        if not any(len(each) for each in styles):
            run.font.color.rgb = rgb(INK)


def _styles_of(place: Any, layout: Any) -> list[Any]:
    """What a placeholder's first level of text inherits, the nearest first."""
    kind, master = place.placeholder_format.type, layout.slide_master
    is_title = kind in TITLES
    parents = [
        each for each in layout.placeholders if each.placeholder_format.idx == place.placeholder_format.idx
    ]
    parents += placeholders(master, TITLES if is_title else LISTS)
    style = "p:titleStyle" if is_title else "p:bodyStyle"
    own = [
        style for each in parents for style in each.element.xpath("p:txBody/a:lstStyle/a:lvl1pPr/a:defRPr")
    ]
    return own + master.element.xpath(f"p:txStyles/{style}/a:lvl1pPr/a:defRPr")


def _scale(part: Any, scale: float) -> None:
    for path, names in _SIZED.items() if scale != 1 else ():
        for element in part.xpath(f".//{path}"):
            for name in names:
                if (length := element.get(name)) is not None:
                    element.set(name, str(round(int(length) * scale)))


def _add_marginalia(slide: Any) -> None:
    """A layout's number and footer show only on slides that repeat them."""
    for each in placeholders(slide.slide_layout, (KIND.SLIDE_NUMBER, KIND.FOOTER)):
        text = each.text_frame.text.strip()
        if each.placeholder_format.type == KIND.SLIDE_NUMBER or text.strip("<>").lower() not in (
            "",
            "footer",
        ):
            repeated = copy.deepcopy(each.element)
            # Its look comes from the layout, with any picture that the slide has no link to.
            repeated.spPr[:] = []
            repeated.nvSpPr.cNvPr[:] = []
            repeated.nvSpPr.cNvPr.id = 1 + max(map(int, slide.element.xpath(".//p:cNvPr/@id")))
            slide.shapes.element.append(repeated)


def _list_notes_master(deck: Any) -> None:
    """python-pptx leaves it unlisted, and Keynote then refuses the deck."""
    keys = [key for key, each in deck.part.rels.items() if each.reltype == RELATIONSHIP_TYPE.NOTES_MASTER]
    if keys and not deck.element.xpath("p:notesMasterIdLst"):
        entry = f'<p:notesMasterId r:id="{keys[0]}"/>'
        listed = f"<p:notesMasterIdLst {nsdecls('p', 'r')}>{entry}</p:notesMasterIdLst>"
        deck.element.xpath("p:sldMasterIdLst")[0].addnext(parse_xml(listed))

"""A client's PowerPoint file as a template: checked, and emptied of its slides."""

import io
import zipfile
from typing import Any

from pptx import Presentation
from pptx.oxml.ns import nsdecls

from countermove.errors import InputError
from countermove.figures.deck_parts import MOST_MEGABYTES, Template
from countermove.figures.slides.layouts import layouts_of
from countermove.figures.slides.theme import Theme
from countermove.text import shorten

_MOST_UNPACKED = 300e6
_TYPES = "[Content_Types].xml"
# How both .ppt files and those with a password begin.
_OLD_OR_LOCKED = b"\xd0\xcf\x11\xe0"
_SAVE_AGAIN = "In PowerPoint, save it as a .pptx or .potx file"
# What the file says of the slides that it had.
_STALE = ("/thumbnail", "/extended-properties", "/core-properties", "/slide")


def template_from(name: str, content: bytes) -> Template:
    try:
        deck = _opened(content)
        _empty(deck)
        layouts = layouts_of(deck)
        for layout in (layouts.cover, layouts.title_alone, layouts.with_list):
            Theme(layout)
        deck.save(emptied := io.BytesIO())
    except InputError as error:
        reason = str(error)
    except Exception:
        # The libraries fail on a damaged file in more ways than they document.
        reason = f"It is damaged, or is not a PowerPoint file. {_SAVE_AGAIN}."
    else:
        return Template(name, emptied.getvalue())
    raise InputError(f"{shorten(name)} cannot be used as a template. {reason}")


def _opened(content: bytes) -> Any:
    if content.startswith(_OLD_OR_LOCKED):
        raise InputError(f"It has a password, or is in the old .ppt format. {_SAVE_AGAIN} with no password.")
    with zipfile.ZipFile(io.BytesIO(content)) as given:
        if len(content) > MOST_MEGABYTES * 1e6 or sum(e.file_size for e in given.infolist()) > _MOST_UNPACKED:
            raise InputError(f"It is over {MOST_MEGABYTES} MB. Delete its slides, which are not needed.")
        types = given.read(_TYPES)
        if b"macroEnabled.main" in types:
            raise InputError(f"It holds macros. {_SAVE_AGAIN}.")
        # A .potx differs from a .pptx in this word alone, and python-pptx opens only the latter.
        types = types.replace(b"presentationml.template.main", b"presentationml.presentation.main")
        with zipfile.ZipFile(renamed := io.BytesIO(), "w") as copy:
            for each in dict.fromkeys(given.namelist()):
                copy.writestr(each, types if each == _TYPES else given.read(each))
    return Presentation(renamed)


def _empty(deck: Any) -> None:
    """Nothing of the client's own slides may travel with ours."""
    lists = "p:sldIdLst/* | p:custShowLst | p:extLst/p:ext[*[local-name() = 'sectionLst']]"
    for element in deck.element.xpath(lists):
        element.getparent().remove(element)
    parts = [layout.part for master in deck.slide_masters for layout in (master, *master.slide_layouts)]
    for part in parts:
        for link in part._element.xpath(".//a:hlinkClick[contains(@action, 'hlinksldjump')]"):
            link.getparent().remove(link)
    for each in deck.part.rels.values():
        if each.reltype.endswith("/viewProps"):
            # It may list slides, but PowerPoint asks for a repair if it is missing.
            each.target_part.blob = f"<p:viewPr {nsdecls('p')}/>".encode()
            parts.append(each.target_part)
    for relations in (deck.part.package._rels, *(part.rels for part in (deck.part, *parts))):
        for key in [key for key, each in relations.items() if each.reltype.endswith(_STALE)]:
            relations.pop(key)

"""Which of a template's layouts we use, found by what they hold: their names differ by language."""

from dataclasses import dataclass
from typing import Any

from pptx.enum.shapes import PP_PLACEHOLDER as KIND
from pptx.util import Pt

from countermove.errors import InputError
from countermove.figures.slides.text import Box

TITLES = (KIND.TITLE, KIND.CENTER_TITLE)
LISTS = (KIND.OBJECT, KIND.BODY)
MARGINALIA = (KIND.DATE, KIND.FOOTER, KIND.SLIDE_NUMBER)
# Slides are laid out at least this large, in points, and then scaled to the template's size.
_WIDTH, _HEIGHT = 720, 540
# The least share of a slide's width, and of its height, that holds a picture or a table.
_LEAST_ROOM = 0.45


@dataclass(frozen=True)
class Layouts:
    cover: Any
    # Its title stands where that of `with_list` does. The two may be one layout.
    title_alone: Any
    with_list: Any
    body: Box
    # The template's points for each of ours.
    scale: float


def placeholders(owner: Any, kinds: tuple[KIND, ...]) -> list[Any]:
    """Those of a slide or a layout that have a place, the largest first."""
    found = [each for each in owner.placeholders if each.placeholder_format.type in kinds and each.width]
    return sorted(found, key=lambda each: -each.width * each.height)


def box_of(shape: Any, scale: float) -> Box:
    return Box(*(length / Pt(1) / scale for length in (shape.left, shape.top, shape.width, shape.height)))


def layouts_of(deck: Any) -> Layouts:
    scale = min(deck.slide_width / Pt(_WIDTH), deck.slide_height / Pt(_HEIGHT))
    slide = Box(0, 0, deck.slide_width / Pt(1) / scale, deck.slide_height / Pt(1) / scale)
    titled = [
        each for master in deck.slide_masters for each in master.slide_layouts if placeholders(each, TITLES)
    ]
    if not titled:
        raise InputError("None of its layouts has a title. Add one under View, Slide Master.")

    def title_of(layout: Any) -> Box:
        return box_of(placeholders(layout, TITLES)[0], scale)

    def contents(layout: Any) -> list[Any]:
        return [each for each in layout.placeholders if each.placeholder_format.type not in MARGINALIA]

    def body_of(layout: Any) -> Box:
        """Its list's place, or else the room under its title."""
        title = title_of(layout)
        lists = [box_of(each, scale) for each in placeholders(layout, (*LISTS, KIND.SUBTITLE))]
        box = lists[0] if lists else Box(title.left, title.bottom + 8, title.width, 0.9 * slide.height)
        left, top = max(box.left, 0), max(box.top, 0)
        bottom = min(box.bottom, slide.height * (0.98 if lists else 0.9))
        return Box(left, top, min(box.right, slide.width) - left, bottom - top)

    roomy = [
        each
        for each in titled
        if body_of(each).width >= _LEAST_ROOM * slide.width
        and body_of(each).height >= _LEAST_ROOM * slide.height
    ]
    if not roomy:
        raise InputError(
            "None of its layouts leaves room for a picture beside its title. Add one like Title and Content "
            "under View, Slide Master."
        )
    with_list = min(
        roomy,
        key=lambda each: (
            each.element.get("type") not in ("obj", "tx"),
            not placeholders(each, LISTS),
            len(contents(each)),
            -round(5 * body_of(each).height / slide.height),
        ),
    )
    twins = (
        each
        for each in with_list.slide_master.slide_layouts
        if each.element.get("type") == "titleOnly"
        and each in titled
        and title_of(each) == title_of(with_list)
    )
    covers = (
        each for each in titled if each.element.get("type") == "title" or placeholders(each, (KIND.SUBTITLE,))
    )
    return Layouts(next(covers, with_list), next(twins, with_list), with_list, body_of(with_list), scale)

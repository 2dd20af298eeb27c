"""Slides are drawn in the product's colours on white. This turns those into the colours of a deck's theme."""

import colorsys
import io
from contextlib import suppress
from typing import Any

import numpy as np
from PIL import Image
from pptx.opc.constants import RELATIONSHIP_TYPE
from pptx.oxml import parse_xml
from pptx.oxml.ns import qn

from countermove.arrays import Floats
from countermove.figures.ink import colour_of
from countermove.figures.slides.text import INK
from countermove.figures.style import HIGHLIGHT, LOST, OURS, OURS_LIGHT, RIVAL, WATER, YOURS

# The colours that mean something, in the order in which they take a theme's accents.
MEANINGS = (OURS, RIVAL, YOURS, HIGHLIGHT, LOST)
OWN_ACCENTS = (*MEANINGS, OURS_LIGHT)
_PLAIN = ("tx1", "bg1", "tx2", "bg2")
_ACCENTS = tuple(f"accent{place}" for place in range(1, 7))
# Distances between colours whose channels run to 1: marks that are closer cannot be told apart.
_APART, _OFF_THE_GROUND, _NOT_GREY = 0.24, 0.4, 0.15
# Text needs this much more or less light than its ground.
_LEGIBLE = 0.45
_WHOLE = 100_000


def _channels(colour: str) -> Floats:
    return np.array(colour_of(colour)[:3]) / 255


def _name(element: Any) -> str:
    return element.tag.rpartition("}")[2]


def _is_fill(colour: Any) -> bool:
    """Not an outline, a shadow, or something to see through."""
    is_faint = any(int(each.get("val")) < 0.8 * _WHOLE for each in colour.iter(qn("a:alpha")))
    return not is_faint and not any(_name(each) in ("ln", "effectLst") for each in colour.iterancestors())


def _brightness(channels: Floats) -> float:
    return float(channels @ (0.3, 0.59, 0.11))


class Theme:
    def __init__(self, layout: Any) -> None:
        master = layout.slide_master
        theme = parse_xml(master.part.part_related_by(RELATIONSHIP_TYPE.THEME).blob)
        scheme = {_name(each): each for each in theme.find(f".//{qn('a:clrScheme')}")}
        maps = layout.element.xpath("p:clrMapOvr/a:overrideClrMapping") or master.element.xpath("p:clrMap")
        self._colours: dict[str, Floats] = {}
        for slot in (*_PLAIN, *_ACCENTS):
            stated = self._resolved(scheme[maps[0].get(slot)][0])
            self._colours[slot] = np.full(3, 0.5) if stated is None else stated
        self._ink, self._ground, self._behind = self._ink_and_ground(layout)
        self._slots = {INK: self._ink, WATER: self._water(), **self._accents()}

    def _resolved(self, element: Any) -> Floats | None:
        kind, value = _name(element), element.get("lastClr", element.get("val"))
        if kind == "schemeClr":
            colour = self._colours.get(value)
        else:
            colour = _channels(f"#{value}") if kind in ("srgbClr", "sysClr") else None
        if colour is None:
            return None
        hue, light, saturation = colorsys.rgb_to_hls(*colour)
        for change in element:
            share = int(change.get("val", "0")) / _WHOLE if change.get("val", "0").isdigit() else 1
            light = {qn("a:lumMod"): light * share, qn("a:lumOff"): light + share}.get(change.tag, light)
        return np.array(colorsys.hls_to_rgb(hue, min(light, 1), saturation))

    def _text_colour(self, layout: Any) -> Floats | None:
        body = ".//p:sp[.//p:ph[not(@type) or @type='body']]//a:lvl1pPr/a:defRPr/a:solidFill/*"
        style = "p:txStyles/p:bodyStyle/a:lvl1pPr/a:defRPr/a:solidFill/*"
        stated = layout.element.xpath(body) or layout.slide_master.element.xpath(f"{body} | {style}")
        return self._resolved(stated[0]) if stated else None

    def _backdrop(self, layout: Any, width: int, height: int) -> Floats | None:
        """The colour of the topmost thing that fills most of the slide: a shape, a picture or the ground."""
        large = f"p:spPr/a:xfrm/a:ext[@cx > {0.75 * width} and @cy > {0.6 * height}]"
        shapes = f"p:cSld/p:spTree/*[{large} and not(.//p:ph)]/*[self::p:spPr or self::p:blipFill]"
        for path in (shapes, "p:cSld/p:bg"):
            for owner in (layout, layout.slide_master):
                for paint in reversed(owner.element.xpath(path)):
                    if (colour := self._mean_colour(owner, paint)) is not None:
                        return colour
        return None

    def _mean_colour(self, owner: Any, paint: Any) -> Floats | None:
        for picture in paint.iter(qn("a:blip")):
            with suppress(OSError, KeyError):
                image = Image.open(io.BytesIO(owner.part.related_part(picture.get(qn("r:embed"))).blob))
                *colour, opacity = np.array(image.convert("RGBA").resize((1, 1), Image.Resampling.BOX))[0, 0]
                return np.array(colour) / 255 if opacity > 200 else None
        fills = (each for each in paint.iter(qn("a:schemeClr"), qn("a:srgbClr")) if _is_fill(each))
        colours = [colour for each in fills if (colour := self._resolved(each)) is not None]
        return np.mean(colours, axis=0) if colours else None

    def _ink_and_ground(self, layout: Any) -> tuple[str, str, Floats]:
        """Their slots, and what is really behind the text.

        Many dark templates leave the text slot black, and set the ground or their text's colour by hand.
        """
        deck = layout.part.package.presentation_part.presentation
        ink, behind = self._text_colour(layout), self._backdrop(layout, deck.slide_width, deck.slide_height)
        ink = self._colours["tx1"] if ink is None else ink
        light = {slot: _brightness(self._colours[slot]) for slot in _PLAIN}

        def against(colour: Floats) -> str:
            return max(_PLAIN, key=lambda slot: abs(light[slot] - _brightness(colour)))

        def nearest(colour: Floats) -> str:
            return min(_PLAIN, key=lambda slot: np.linalg.norm(self._colours[slot] - colour))

        behind = self._colours[against(ink)] if behind is None else behind
        is_legible = abs(light[nearest(ink)] - _brightness(behind)) >= _LEGIBLE
        ink_slot = nearest(ink) if is_legible else against(behind)
        is_readable_on = abs(light[nearest(behind)] - light[ink_slot]) >= _LEGIBLE
        return ink_slot, nearest(behind) if is_readable_on else against(self._colours[ink_slot]), behind

    def _accents(self) -> dict[str, str]:
        """An accent for each meaning, while some stand out from the ground, from grey and from each other.

        The rest get a colour of ours, since a picture in six blues could not be read.
        """
        usable = {
            slot: colour
            for slot in _ACCENTS
            if np.linalg.norm((colour := self._colours[slot]) - self._behind) >= _OFF_THE_GROUND
            and np.ptp(colour) >= _NOT_GREY
        }
        taken, slots = [self._colours[self._ink]], {}
        for meaning in MEANINGS:
            choices = usable | {ours: _channels(ours) for ours in (meaning, *MEANINGS)}
            room = {
                slot: min(_APART, *np.linalg.norm(taken - each, axis=1)) for slot, each in choices.items()
            }
            slots[meaning] = max(room, key=room.__getitem__)
            taken.append(choices[slots[meaning]])
        return slots

    def _water(self) -> str:
        """A blue of the theme's, or else its grey."""
        away = {slot: np.linalg.norm(self._colours[slot] - _channels(WATER)) for slot in _ACCENTS}
        slot = min(away, key=away.__getitem__)
        red, _, blue = self._colours[slot]
        return slot if away[slot] <= 2 * _APART and blue - red >= _NOT_GREY else self._ink

    def recolour(self, part: Any) -> None:
        """Every colour in a slide or a chart, as a tint of the theme's colour with the same meaning."""
        known: dict[str, tuple[str, float]] = {}
        for element in part.xpath(".//a:srgbClr"):
            value = element.get("val")
            if value not in known:
                known[value] = self._tint(_channels(f"#{value}"))
            slot, strength = known[value]
            is_ours = slot.startswith("#")
            element.tag = element.tag if is_ours else qn("a:schemeClr")
            element.set("val", slot.removeprefix("#"))
            if strength < 1:
                towards = (1 - strength) * colorsys.rgb_to_hls(*self._behind)[1]
                shares = {"lumMod": strength, "lumOff": towards}
                # A dark ink's hue would show more in its tints than in itself.
                shares |= {"satMod": 0.5} if slot == self._ink else {}
                for place, (name, share) in enumerate(shares.items()):
                    change = element.makeelement(qn(f"a:{name}"), val=str(round(share * _WHOLE)))
                    element.insert(place, change)

    def _tint(self, colour: Floats) -> tuple[str, float]:
        """Which of our colours, thinned with white, comes closest to this one: its slot and its strength."""
        fits = []
        for ours, slot in self._slots.items() if np.ptp(colour) >= 0.1 else [(INK, self._ink)]:
            full, wanted = 1 - _channels(ours), 1 - colour
            strength = float(np.clip(full @ wanted / (full @ full), 0, 1))
            fits.append((np.linalg.norm(wanted - strength * full), slot, strength))
        _, slot, strength = min(fits, key=lambda fit: fit[0])
        return (self._ground, 1) if strength < 0.01 else (slot, round(strength, 2))

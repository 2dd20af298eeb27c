"""Lines and areas as PowerPoint's freeform shapes, which it never crops: they are cut to size here."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from pptx.oxml import parse_xml
from pptx.oxml.ns import nsdecls
from pptx.util import Pt

from countermove.arrays import Floats
from countermove.figures.ink import Colour, unbroken
from countermove.figures.slides.text import Box, clean

_DASHES = {"dot": "sysDot", "dash": "dash", "dashdot": "dashDot", "longdash": "lgDash"}


@dataclass(frozen=True)
class Pen:
    line: Colour | None = None
    width: float = 1.0
    dash: str = "solid"
    fill: Colour | None = None


def add_paths(shapes: Any, name: str, paths: Sequence[Floats], pen: Pen, holes: bool = False) -> None:
    """One shape of many paths. With `holes`, a ring inside another is left empty."""
    if not paths:
        return
    paths = [np.rint(Pt(1) * path).astype(int) for path in paths]
    corner = np.vstack(paths).min(axis=0)
    width, height = np.maximum(np.vstack(paths).max(axis=0) - corner, 1).tolist()

    def steps(path: Any) -> str:
        first, *rest = (f'<a:pt x="{x}" y="{y}"/>' for x, y in (path - corner).tolist())
        lines = "".join(f"<a:lnTo>{point}</a:lnTo>" for point in rest)
        return f"<a:moveTo>{first}</a:moveTo>{lines}{'<a:close/>' if pen.fill else ''}"

    groups = list(map(steps, paths)) if pen.fill and not holes else ["".join(map(steps, paths))]
    size = f'w="{width}" h="{height}"' + ("" if pen.fill else ' fill="none"')
    shape = shapes.add_textbox(*corner.tolist(), width, height)
    shape.name = clean(name)
    element = shape.element
    del element.nvSpPr[1].attrib["txBox"]
    element.remove(element.txBody)
    element.replace(
        element.spPr,
        parse_xml(
            f'<p:spPr {nsdecls("p", "a")}><a:xfrm><a:off x="{corner[0]}" y="{corner[1]}"/>'
            f'<a:ext cx="{width}" cy="{height}"/></a:xfrm><a:custGeom><a:pathLst>'
            f"{''.join(f'<a:path {size}>{group}</a:path>' for group in groups)}</a:pathLst></a:custGeom>"
            f'{_paint(pen.fill)}<a:ln w="{Pt(pen.width)}">{_paint(pen.line)}'
            f'<a:prstDash val="{_DASHES.get(pen.dash, "solid")}"/><a:round/></a:ln></p:spPr>'
        ),
    )


def _paint(colour: Colour | None) -> str:
    if colour is None or not colour[3]:
        return "<a:noFill/>"
    opacity = f'<a:alpha val="{colour[3] * 100_000 // 255}"/>'
    return (
        f'<a:solidFill><a:srgbClr val="{bytes(colour[:3]).hex().upper()}">{opacity}</a:srgbClr></a:solidFill>'
    )


def _edges(box: Box) -> tuple[tuple[int, float, int], ...]:
    """The axis, the place on it, and the way in."""
    return (0, box.left, 1), (0, box.right, -1), (1, box.top, 1), (1, box.bottom, -1)


def _cut(points: Floats, axis: int, edge: float, inward: int, gaps: bool) -> Floats:
    """With a point wherever the path crosses the edge. Those beyond it are dropped, or become gaps."""
    depth = inward * (points[:, axis] - edge)
    at = np.flatnonzero(depth[:-1] * depth[1:] < 0)
    share = depth[at] / (depth[at] - depth[at + 1])
    crossings = points[at] + share[:, None] * (points[at + 1] - points[at])
    points, depth = np.insert(points, at + 1, crossings, axis=0), np.insert(depth, at + 1, 0)
    return np.where(depth[:, None] >= 0, points, np.nan) if gaps else points[depth >= 0]


def lines_within(points: Floats, box: Box) -> list[Floats]:
    for edge in _edges(box):
        points = _cut(points, *edge, gaps=True)
    return unbroken(points)


def rings_within(points: Floats, box: Box) -> list[Floats]:
    rings = unbroken(points)
    for edge in _edges(box):
        rings = [_cut(np.vstack([ring, ring[:1]]), *edge, gaps=False) for ring in rings]
    return [ring for ring in rings if len(ring) > 2]

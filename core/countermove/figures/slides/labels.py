"""Names beside a picture's marks, each where it is neither cut off nor covered."""

import math
import textwrap
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np
from pptx.oxml import parse_xml
from pptx.oxml.ns import nsdecls
from pptx.util import Pt

from countermove.arrays import Floats
from countermove.figures.slides.text import LINE_HEIGHT, Box, add_frame, width_of, write

# Plotly's text positions, as steps across and down.
_SIDES = {
    f"{up} {across}": (right, down)
    for across, right in (("center", 0), ("right", 1), ("left", -1))
    for up, down in (("top", -1), ("bottom", 1), ("middle", 0))
}
_LONGEST_LINE = 24
_HALO = (
    f'<a:effectLst {nsdecls("a")}><a:glow rad="{Pt(2.5)}"><a:srgbClr val="FFFFFF"/></a:glow></a:effectLst>'
)


@dataclass(frozen=True)
class Label:
    text: str
    point: Floats
    radius: float
    side: str
    size: float
    colour: str
    bold: bool
    # Part of the background: it is left out rather than laid over a mark.
    is_minor: bool

    @property
    def lines(self) -> list[str]:
        return textwrap.wrap(self.text, _LONGEST_LINE, break_long_words=False) or [""]


def add_labels(shapes: Any, labels: Sequence[Label], marks: Floats, strokes: Floats, frame: Box) -> None:
    """`marks` and the dots along `strokes` have rows of x, y and radius. Larger marks are named first."""
    discs, dots, taken = marks[:, [0, 1, 2, 2]], strokes[:, [0, 1, 2, 2]], np.zeros((0, 4))
    for label in sorted(labels, key=lambda each: (each.is_minor, not each.bold, -each.radius)):
        lines = label.lines
        width = max(width_of(line, label.size) for line in lines) * (1 + 0.06 * label.bold)
        half = np.array([width, LINE_HEIGHT * label.size * len(lines)]) / 2
        choices = []
        for side, step in _SIDES.items():
            if side == label.side or any(step):
                gap = (label.radius + 1) * (0.72 if all(step) else 1)
                box = np.append(label.point + (gap + half) * step, half)
                covered = _overlap(box, discs)
                if _is_within(box, frame) and not _overlap(box, taken) and not (label.is_minor and covered):
                    crossed = 0 if label.is_minor else _overlap(box, dots)
                    cost = covered + crossed + 8 * (side != label.side) + 4 * all(step)
                    choices.append((cost, step[0], box))
        if choices:
            _, right, box = min(choices, key=lambda choice: choice[0])
            taken = np.vstack([taken, box])
            _write(shapes, label, Box(*(box[:2] - half), *(2 * half)), -right)


def dots_along(paths: Sequence[Floats], width: float) -> Floats:
    """Stand-ins for lines, for names to keep off. A thicket is not worth the work."""
    if not 0 < sum(map(len, paths)) < 600:
        return np.zeros((0, 3))
    dots = np.vstack(
        [np.linspace(a, b, 2 + int(math.dist(a, b) / 4)) for path in paths for a, b in pairwise(path)]
    )
    return np.column_stack([dots, np.full(len(dots), width)])


def _write(shapes: Any, label: Label, box: Box, align: int) -> None:
    frame = add_frame(shapes, box)
    frame.word_wrap = len(label.lines) > 1
    run = write(frame.paragraphs[0], label.text, label.size, label.colour, label.bold, align)
    run.font._element.append(parse_xml(_HALO))


def _overlap(box: Floats, others: Floats) -> float:
    """The area shared. Boxes are given by their centres and half their sizes."""
    low = np.maximum(box[:2] - box[2:], others[:, :2] - others[:, 2:])
    high = np.minimum(box[:2] + box[2:], others[:, :2] + others[:, 2:])
    return float((high - low).clip(0).prod(axis=1).sum())


def _is_within(box: Floats, frame: Box) -> bool:
    low, high = box[:2] - box[2:], box[:2] + box[2:]
    return bool((low >= (frame.left, frame.top)).all() and (high <= (frame.right, frame.bottom)).all())

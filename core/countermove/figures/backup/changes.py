"""A plan drawn on the map: demands grown or shrunk, links changed, and arrows for moved customers."""

from dataclasses import replace

import numpy as np

from countermove.arrays import Floats
from countermove.figures.network import MOST_LINKS, Scene, arrow_marks, node_marks, segments
from countermove.figures.replay import Trace
from countermove.figures.style import CLEAR, HIGHLIGHT, faded
from countermove.figures.travel import TravelWording
from countermove.problems.backup import Instance
from countermove.text import rounded_amount

_MOST_CAPTIONS = 20
Layers = tuple[list[Trace], list[Trace]]


def change_traces(scene: Scene, before: Instance, after: Instance, wording: TravelWording) -> Layers:
    """The traces to draw under the customers, and those over them."""
    if before.change == "weights":
        return _demands(scene, before.demands, after.demands)
    if before.change == "lengths":
        return _lengths(scene, before.lengths * wording.stretch, after.lengths * wording.stretch)
    assert after.points is not None
    return [], _moves(scene, after.points)


def _captions(places: Floats, old: Floats, new: Floats, position: str, offset: float) -> Trace:
    """`old → new` at each place: written out if there are few, else on hover."""
    texts = [
        f"<b>{rounded_amount(was)} → {rounded_amount(now)}</b>" for was, now in zip(old, new, strict=True)
    ]
    return {
        "x": places[:, 0].tolist(),
        "y": places[:, 1].tolist(),
        "text": texts,
        "mode": "markers+text" if len(texts) <= _MOST_CAPTIONS else "markers",
        "marker": {"color": CLEAR, "size": offset},
        "textposition": position,
        "hoverinfo": "text",
        "showlegend": False,
        "cliponaxis": False,
    }


def _demands(scene: Scene, old: Floats, new: Floats) -> Layers:
    kinds = (("Demand grown", "triangle-up", new > old), ("Demand shrunk", "triangle-down", new < old))
    signs = [
        node_marks(scene, np.flatnonzero(which), name, HIGHLIGHT, symbol=symbol, scale=0.6, labelled=False)
        for name, symbol, which in kinds
        if which.any()
    ]
    nodes = np.flatnonzero((old != new) & scene.shown)
    captions = _captions(scene.points[nodes], old[nodes], new[nodes], "bottom center", scene.node_size)
    return [], [*(each | {"hoverinfo": "skip"} for each in signs), captions]


def _lengths(scene: Scene, old: Floats, new: Floats) -> Layers:
    starts, ends = scene.points[scene.network.sources], scene.points[scene.network.targets]
    drawn, lines = np.isfinite(starts + ends).all(axis=1), []
    for name, dash, which in (("Shortened", "solid", new < old), ("Lengthened", "dot", new > old)):
        if len(links := np.flatnonzero(which & drawn)[:MOST_LINKS]):
            line = {"color": faded(HIGHLIGHT, 0.85), "dash": dash, "width": 6 if len(links) < 40 else 2}
            path = segments(starts[links], ends[links])
            lines.append(dict(**path, name=name, mode="lines", line=line, hoverinfo="skip"))
    links = np.flatnonzero((old != new) & drawn)[:MOST_LINKS]
    return lines, [_captions((starts + ends)[links] / 2, old[links], new[links], "bottom center", 12)]


def _moves(scene: Scene, points: Floats) -> list[Trace]:
    """From each old position to the new one, in a scene that holds both."""
    moved = np.flatnonzero(scene.shown & (scene.points != points).any(axis=1))
    both = replace(scene, points=np.vstack([scene.points, points]), shown=np.tile(scene.shown, 2))
    arrows = arrow_marks(both, moved, moved + len(points), "Moved", HIGHLIGHT)
    arrows["marker"] |= {"size": [0, scene.node_size, 0] * max(1, len(moved)), "opacity": 1}
    return [
        arrows,
        node_marks(scene, moved, "Was here", HIGHLIGHT, symbol="circle-open", scale=0.6, labelled=False),
    ]

"""The numbers that let a small network's spread be checked by eye: weights, and progress to thresholds."""

import numpy as np

from countermove.arrays import Floats
from countermove.figures.network import Scene
from countermove.figures.replay import Trace
from countermove.text import number

_MOST_NODES, _MOST_LINKS = 25, 45
# A weight that holds one way only stands this far along its link, near the node that it sways.
_ONE_WAY = 0.7
# Quieter than a name, and legible on light and dark grounds.
INK = "#727C88"


def has_room_for_tallies(scene: Scene) -> bool:
    return scene.network.node_count <= _MOST_NODES and scene.network.link_count <= _MOST_LINKS


def weight_marks(scene: Scene, weights: Floats) -> tuple[list[Trace], str]:
    """Labels for the `weights` of the network's arcs, and a sentence on how to read them."""
    if not has_room_for_tallies(scene) or not len(weights):
        return [], ""
    if weights.min() == weights.max() and not scene.network.directed:
        return [], f"Every link has weight {number(weights[0])}."
    tails, heads, _ = scene.network.arcs
    arcs = dict(zip(zip(tails.tolist(), heads.tolist(), strict=True), weights.tolist(), strict=True))
    labels = [
        (tail, head, 0.5 if arcs.get((head, tail)) == weight else _ONE_WAY, number(weight))
        for (tail, head), weight in arcs.items()
        if tail < head or arcs.get((head, tail)) != weight
    ]
    starts, ends, shares, texts = map(list, zip(*labels, strict=True))
    along = np.array(shares)[:, None]
    x, y = (scene.points[starts] * (1 - along) + scene.points[ends] * along).T.tolist()
    marks = {
        "x": x,
        "y": y,
        "text": texts,
        "mode": "text",
        "textposition": "middle center",
        "meta": "weights",
    }
    marks |= {"textfont": {"size": 12, "color": INK}, "hoverinfo": "skip", "showlegend": False}
    where = ", each near the person whom it sways" if _ONE_WAY in shares else ""
    return [marks], f"Links show their weights{where}."


def with_progress(marks: Trace, scene: Scene, influence: Floats, thresholds: Floats) -> Trace:
    """`node_marks` whose names are followed by "influence/threshold", where there is any influence."""
    if not has_room_for_tallies(scene):
        return marks
    nodes = scene.network.indices_of(marks["customdata"])
    tallies = [f"{number(influence[node])}/{number(thresholds[node])}".replace("-", "−") for node in nodes]
    texts = [
        f"{name} <b>{tally}</b>" if abs(influence[node]) > 1e-9 * thresholds[node] else name
        for name, tally, node in zip(marks["text"], tallies, nodes, strict=True)
    ]
    return marks | {"text": texts}

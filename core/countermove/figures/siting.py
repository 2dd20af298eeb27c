"""What the pictures and the words of both facility problems share."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from countermove.arrays import Floats, Ints
from countermove.figures.network import Scene, node_marks, scene_of
from countermove.figures.replay import Trace
from countermove.figures.style import OURS
from countermove.network import Network
from countermove.network.siting import siting_of

# The player leaves out any name that has no room, and brings it back on zooming in.
_MOST_NAMED_CANDIDATES = 60
# In letters. Sites' names often differ only at their ends.
SITE_NAME = 40
# It hides the customers beneath, among whom a mere outline would be lost.
_EMPTY = "rgba(255,255,255,0.85)"


def scene_with_sites(network: Network, importance: Floats, unit: str = "") -> Scene:
    """The links of a table of distances are not drawn: they join everything to everything."""
    scene = replace(scene_of(network, importance), unit=unit)
    if not network.travel.direct:
        return scene
    shown, size = int(scene.shown.sum()), network.node_count
    left_out = f"Showing the {shown:,} most involved of {size:,} places." if shown < size else ""
    return replace(scene, links=scene.links[:0], left_out=left_out)


def candidate_marks(scene: Scene, nodes: Ints, name: str, details: Sequence[str] | None = None) -> Trace:
    """Sites that could open and have not: a facility's square, empty, and named unless they are a crowd."""
    is_few = len(nodes) <= _MOST_NAMED_CANDIDATES
    look: dict[str, Any] = {"symbol": "square", "scale": (12 if is_few else 7) / scene.node_size}
    marks = node_marks(
        scene, nodes, name, _EMPTY, details=details, labelled=is_few, longest=SITE_NAME, **look
    )
    marks["marker"]["line"] = {"color": OURS, "width": 2 if is_few else 1}
    marks["textfont"]["size"] = 11
    return marks


def distance_in_words(network: Network) -> str:
    siting = siting_of(network)
    way = "which count as two-way" if siting.is_two_way else "one-way from customer to facility"
    return {
        "table": "as the table gives it, from customer to facility",
        "links": f"the shortest path along the links, {way}",
        "plane": "the straight line between x, y coordinates",
        "globe": "measured as the crow flies",
        "rule": f"by TSPLIB's rule {network.travel.rule}",
    }[siting.metric]

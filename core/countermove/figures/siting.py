"""What the pictures and the words of both facility problems share."""

from dataclasses import replace

from countermove.arrays import Floats
from countermove.figures.network import Scene, scene_of
from countermove.network import Network
from countermove.network.siting import siting_of


def scene_with_sites(network: Network, importance: Floats, unit: str = "") -> Scene:
    """The links of a table of distances are not drawn: they join everything to everything."""
    scene = replace(scene_of(network, importance), unit=unit)
    if not network.travel.direct:
        return scene
    shown, size = int(scene.shown.sum()), network.node_count
    left_out = f"Showing the {shown:,} most involved of {size:,} places." if shown < size else ""
    return replace(scene, links=scene.links[:0], left_out=left_out)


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

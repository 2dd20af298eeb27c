"""A network that has just been read, drawn so that a misread shows."""

from dataclasses import replace

import numpy as np
import plotly.graph_objects as go

from countermove.figures.basemap import fit_lettering
from countermove.figures.network import MOST_NODES, arrow_trace, geography_figure, node_trace
from countermove.figures.siting import scene_with_sites
from countermove.figures.style import NEUTRAL, OURS
from countermove.network import Network
from countermove.network.distances import placing_pair
from countermove.network.editing import remove_nodes
from countermove.network.model import CUSTOMER, JUNCTION, SITE

_WIDTH, _HEIGHT = 330, 330
_MOST_ARROWS, _MOST_NAMED = 80, 25


def preview_picture(network: Network) -> go.Figure | None:
    """The places that have coordinates, else a small network as it would be laid out."""
    if (pair := placing_pair(network)) is not None:
        network = _placed_part(network, pair)
    elif not network.link_count or network.node_count > MOST_NODES:
        return None
    kinds = np.full(network.node_count, CUSTOMER) if network.kinds is None else network.kinds
    scene = scene_with_sites(network, kinds.astype(float))
    is_named = bool(scene.shown.sum() <= _MOST_NAMED)
    name = "Customer" if network.kinds is not None else "Person or place" if network.link_count else "Place"
    customers, sites = np.flatnonzero(kinds == CUSTOMER), np.flatnonzero(kinds & SITE)
    traces = [node_trace(scene, customers, name, NEUTRAL, scale=0.55, labelled=is_named)]
    if len(sites):
        traces.append(node_trace(scene, sites, "Site", OURS, symbol="square", scale=0.7, labelled=is_named))
    if len(junctions := np.flatnonzero(kinds == JUNCTION)):
        traces.insert(0, node_trace(scene, junctions, "Junction", NEUTRAL, scale=0.2, labelled=False))
    if network.directed and 0 < len(scene.links) <= _MOST_ARROWS:
        traces.insert(0, arrow_trace(scene, network.sources, network.targets, "One-way link", NEUTRAL))
    if pair is None and network.travel.direct:
        scene = replace(scene, left_out="A sketch from the distances, not a map.")
    return fit_lettering(geography_figure(scene, traces, _HEIGHT), _WIDTH)


def _placed_part(network: Network, pair: tuple[str, str]) -> Network:
    points = network.points(*pair)
    unplaced = ~np.isfinite(points).all(axis=1)
    if not unplaced.any():
        return network
    # With positions of its own, nothing is laid out on the way.
    return remove_nodes(replace(network, positions=np.nan_to_num(points)), np.flatnonzero(unplaced))

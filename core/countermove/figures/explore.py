"""A network for its own sake: in a sentence, in numbers, and as a pyvis page to wander in."""

import json
import re
from typing import Any

import numpy as np
import plotly.graph_objects as go

from countermove.arrays import Floats, Ints
from countermove.figures.network import MOST_PLACED_NODES, Scene, scene_of
from countermove.figures.story import KeyFigure
from countermove.figures.style import HIGHLIGHT, LINK, NEUTRAL, OUTLINE, chart
from countermove.network import Network
from countermove.network.layout import MOST_LAID_OUT
from countermove.network.model import CUSTOMER, SITE
from countermove.network.placing import coordinate_names
from countermove.network.statistics import Statistics, pieces
from countermove.tables import Table
from countermove.text import count, number, percent, shorten

# Hubs are closely linked: fewer are drawn where they would make a ball of wool.
MOST_HUBS = 120
_FEWER_HUBS = (80, 50)
_MOST_LEGIBLE_LINKS = 900

_OUTSIDE = re.compile(r'<link\s+href="https:[^>]*>|<script\s+src="https:[^>]*>\s*</script>')
# pyvis frames its canvas in white; ours takes the page's ground. A click dims all but the neighbours,
# and the larger nodes are named first, where there is room.
_FINISH = """
<style>
  html, body { margin: 0; overflow: hidden; background: transparent; }
  center { display: none; }
  #mynetwork { border: 0; }
  div.vis-tooltip { font: 13px sans-serif; white-space: pre; }
</style>
<script>
  let near = null;
  function dress() {
    const scale = network.getScale(), taken = [];
    nodes.update(nodes.get().sort((a, b) => b.size - a.size).map(({id, name, size}) => {
      const {x, y} = network.canvasToDOM(network.getPosition(id)), isNear = !near || near.has(id);
      const box = {x, y: y + size * scale, wide: 3.4 * name.length + 2};
      const clashes = each => Math.abs(each.x - x) < each.wide + box.wide && Math.abs(each.y - box.y) < 14;
      const isNamed = isNear && !taken.some(clashes) && taken.push(box);
      return {id, label: isNamed ? name : " ", font: {size: 12 / scale}, opacity: isNear ? 1 : 0.2};
    }));
  }
  network.on("click", ({nodes: [chosen]}) => {
    near = chosen === undefined ? null : new Set([chosen, ...network.getConnectedNodes(chosen)]);
    dress();
  });
  function fit() {
    network.fit();
    network.moveTo({scale: 0.92 * network.getScale()});
    dress();
  }
  for (const event of ["resize", "stabilized"]) network.on(event, fit);
  for (const event of ["zoom", "dragEnd"]) network.on(event, dress);
  fit();
</script>
</body>"""


def summary(network: Network) -> str:
    if not network.node_count:
        return "no nodes yet"
    nodes = count(network.node_count, "node")
    if network.kinds is not None:
        customers, sites = (np.count_nonzero(network.kinds & kind) for kind in (CUSTOMER, SITE))
        nodes = f"{count(int(customers), 'customer')} and {count(int(sites), 'site')}"
    if network.travel.direct and network.link_count:
        return f"the distances between {nodes}"
    if network.kinds is not None:
        return f"{nodes}, on {count(network.link_count, 'link')}" if network.link_count else nodes
    if not network.link_count:
        return f"{nodes} and no links"
    links = count(network.link_count, "one-way link" if network.directed else "two-way link")
    amount = int(pieces(network).max()) + 1
    return f"{nodes} and {links}, in {'one piece' if amount == 1 else f'{amount:,} separate pieces'}"


def is_too_large(network: Network) -> bool:
    """Whether only a part can be drawn."""
    has_places = coordinate_names(network) is not None or network.positions is not None
    return network.node_count > (MOST_PLACED_NODES if has_places else MOST_LAID_OUT)


def part_to_draw(network: Network, centre: int | None = None, wanted: Ints | None = None) -> Scene:
    """All of a small network. Of a large one: the nodes `wanted`, then the hubs or those around `centre`."""
    if not is_too_large(network):
        return scene_of(network)
    importance = np.zeros(network.node_count)
    if centre is not None:
        importance[centre] = 1
        for _ in range(MOST_HUBS):
            if np.count_nonzero(importance) >= MOST_HUBS:
                break
            # Each round reaches one link further, and ranks those already reached higher.
            reached = importance > 0
            near = reached[network.sources] | reached[network.targets]
            reached[network.sources[near]] = reached[network.targets[near]] = True
            importance += reached
    if wanted is not None:
        importance[wanted] = MOST_HUBS + 2
    for most in (MOST_HUBS, *_FEWER_HUBS) if network.link_count else (MOST_PLACED_NODES,):
        scene = scene_of(network, importance, most + (0 if wanted is None else len(wanted)))
        if len(scene.links) <= _MOST_LEGIBLE_LINKS:
            break
    which = "best-connected nodes" if network.link_count else "first nodes"
    which = which if centre is None else f"nodes nearest to {shorten(network.labels[centre])}"
    left_out = (
        f"Showing the {scene.shown.sum():,} {which} and {count(len(scene.links), 'link')} between them. "
        f"Left out: {count(int((~scene.shown).sum()), 'node')} and "
        f"{count(network.link_count - len(scene.links), 'link')}."
    )
    return Scene(network, scene.points, scene.shown, scene.links, left_out)


def node_sizes(scene: Scene) -> tuple[Floats, str]:
    """From 0 to 1 for each shown node, and what the size stands for."""
    network = scene.network
    has_demand = "demand" in network.node_values
    values = np.maximum(network.node_column("demand") if has_demand else network.degrees, 0)[scene.shown]
    return _shares(np.sqrt(values)), "demand" if has_demand else "number of links"


def link_widths(scene: Scene) -> Floats:
    """From 0 to 1 for each shown link, by weight."""
    given = scene.network.link_values.get("weight", np.ones(scene.network.link_count))
    weights = np.abs(np.nan_to_num(given[scene.links], nan=1))
    return _shares(np.sqrt(weights), even=0.15)


def _shares(values: Floats, even: float = 0.4) -> Floats:
    if not len(values) or not np.ptp(values):
        return np.full(len(values), even)
    return (values - values.min()) / np.ptp(values)


def explorer_page(scene: Scene, height: int, dark: bool = False, springs: bool = False) -> str:
    """A self-contained page. With `springs` the nodes find their own places, in this view alone."""
    from pyvis.network import Network as Drawing

    network, nodes = scene.network, np.flatnonzero(scene.shown)
    points = scene.points[nodes] * (1, -1)
    if coordinate_names(network) == ("longitude", "latitude") and network.positions is None:
        points[:, 0] *= max(np.cos(np.radians(points[:, 1].mean())), 0.25)
    points = (points - points.mean(axis=0)) * height / (max(np.ptp(points, axis=0) / (2.2, 1)) or 1)

    drawing = Drawing(f"{height}px", "100%", network.directed, bgcolor="transparent", cdn_resources="in_line")
    radius, sizes = scene.node_size / 2, node_sizes(scene)[0]
    # pyvis checks each addition against all the earlier ones, so its lists are filled directly.
    drawing.nodes = [
        {
            "id": int(node),
            "name": shorten(network.labels[node], 18),
            "title": _details(network.labels[node], network.node_values, node, links=network.degrees[node]),
            "x": float(x),
            "y": float(y),
            "size": float(radius * (0.6 + size)),
        }
        for node, (x, y), size in zip(nodes, points, sizes, strict=True)
    ]
    drawing.edges = [
        {
            "from": int(network.sources[link]),
            "to": int(network.targets[link]),
            "title": _details(network.link_name(link), network.link_values, link),
            "width": float((1 + 3 * width) * (1 if len(scene.links) < 600 else 0.3)),
        }
        for link, width in zip(scene.links, link_widths(scene), strict=True)
    ]
    drawing.set_options(_options(network.directed, dark, springs))
    page = _OUTSIDE.sub("", drawing.generate_html())
    before, _, after = page.rpartition("</body>")
    return before + _FINISH + after


def _options(directed: bool, dark: bool, springs: bool) -> str:
    marked = {"background": HIGHLIGHT, "border": OUTLINE}
    return json.dumps(
        {
            "nodes": {
                "shape": "dot",
                "color": {"background": NEUTRAL, "border": OUTLINE, "highlight": marked, "hover": marked},
                "font": {"color": "white" if dark else "black", "size": 12},
            },
            "edges": {
                "color": {"color": LINK, "highlight": HIGHLIGHT, "hover": HIGHLIGHT},
                "smooth": False,
                "arrows": {"to": {"enabled": directed, "scaleFactor": 0.5}},
            },
            "physics": {"enabled": springs, "solver": "forceAtlas2Based", "stabilization": False},
            "layout": {"improvedLayout": False},
            "interaction": {"hover": True, "tooltipDelay": 100},
        }
    )


def _details(name: str, columns: Any, row: Any, **more: float) -> str:
    values = more | {column: each[row] for column, each in columns.items() if not np.isnan(each[row])}
    lines = [shorten(name, 80), *(f"{column.replace('_', ' ')}: {number(v)}" for column, v in values.items())]
    # pyvis shows every title as HTML if any holds this word.
    return "\n".join(lines).replace("href", "h\N{WORD JOINER}ref")


def key_figures(facts: Statistics) -> tuple[KeyFigure, ...]:
    about, sampled = ("about ", " Estimated from a sample of nodes.") if facts.is_sampled else ("", "")
    return (
        KeyFigure("Neighbours per node", number(facts.neighbours.mean(), 1), "The mean degree."),
        KeyFigure(
            "Pairs that are linked", f"{number(100 * facts.density, 1)}\N{NO-BREAK SPACE}%", "The density."
        ),
        KeyFigure(
            "Neighbours that are linked",
            about + percent(facts.clustering),
            "The mean clustering coefficient: how often two neighbours of a node are linked too." + sampled,
        ),
        KeyFigure(
            "Steps between two nodes",
            "–" if facts.separation is None else about + number(facts.separation, 1),
            "The mean number of links on a shortest path, within the largest piece." + sampled,
        ),
    )


def degree_chart(facts: Statistics) -> go.Figure:
    degrees, nodes = np.unique(facts.neighbours, return_counts=True)
    shared = {"name": "Nodes with that many neighbours", "marker_color": NEUTRAL}
    if degrees.max() <= 60:
        figure = chart([go.Bar(x=degrees, y=nodes, width=0.8, **shared)], "Neighbours", "Nodes", 280)
        return figure.update_xaxes(dtick=1 if degrees.max() <= 20 else 5)
    # A long tail shows only on logarithmic axes.
    dots = go.Scatter(x=degrees, y=nodes, mode="markers", **shared)
    figure = chart([dots], "Neighbours (logarithmic)", "Nodes (logarithmic)", 280)
    return figure.update_xaxes(type="log", dtick=1).update_yaxes(type="log", dtick=1)


def best_connected(network: Network, facts: Statistics) -> Table:
    nodes = np.argsort(-facts.neighbours, kind="stable")[:7]
    rows = [(network.labels[node], int(facts.neighbours[node])) for node in nodes]
    return Table("Best connected", ("Node", "Neighbours"), rows)

"""Where nodes are drawn: a small network by its links, a large one as a disc for each group."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from string import ascii_uppercase

import numpy as np
from scipy.optimize import linear_sum_assignment
from scipy.spatial.distance import cdist

from countermove.arrays import Floats, Ints
from countermove.figures.influence.communities import communities_of
from countermove.figures.network import MOST_LINKS, Scene, ground_of, scene_of
from countermove.figures.replay import Plot, Trace
from countermove.figures.style import GRID, NEUTRAL, escape, faded
from countermove.network import Network
from countermove.network.layout import positions_of
from countermove.problems.influence import Settings
from countermove.problems.influence.campaign import followers_of
from countermove.problems.influence.goals import groups_of
from countermove.text import shorten

# The most nodes that are drawn without groups, that keep positions of their own, and that have links drawn.
_MOST_UNGROUPED, _MOST_PLACED, _MOST_LINKED = 100, 150, 200
MOST_DOTS, _MOST_DISCS = 1500, 12
HEADINGS = "Groups"
# Of the dots that stand for a larger group, this share go to its best connected, and the rest by lot.
_FOR_HUBS = 0.1
# In pixels of the usual picture: its size, the band for a row's names, and the least gap between discs.
WIDTH, HEIGHT, _BAND, _GAP = 760.0, 380.0, 26.0, 40.0
_LEAST_RADIUS, _MOST_STRETCH = 0.3, 1.6


@dataclass(frozen=True, eq=False)
class Discs:
    """The groups as they are drawn. `centres`, `radii` and `name_places` have an x and a y for each."""

    names: tuple[str, ...]
    of_node: Ints
    centres: Floats
    radii: Floats
    name_places: Floats

    @property
    def sizes(self) -> Ints:
        return np.bincount(self.of_node)

    @property
    def are_many(self) -> bool:
        """Whether a row has four, whose names must then be short."""
        return len(self.names) > 6

    def totals(self, amounts: Floats) -> Floats:
        """The sum of the nodes' amounts in each."""
        return np.bincount(self.of_node, amounts).astype(float)


@dataclass(frozen=True, eq=False)
class Layout:
    scene: Scene
    discs: Discs | None = None

    @property
    def is_dense(self) -> bool:
        """Whether nodes are mere dots, with no links between them."""
        return self.scene.network.node_count > _MOST_LINKED

    @property
    def mark_scale(self) -> float:
        """Nodes that are spread evenly over discs have room to be larger, unless they are very many."""
        return 1.0 if self.discs is None or self.scene.shown.sum() > MOST_DOTS / 2 else 1.3

    def ground(self, traces: Iterable[Trace] = (), note: str = "") -> Plot:
        plot = ground_of(self.scene, traces, note)
        if self.discs is None:
            return plot
        layout, ranges = plot["layout"], {"xaxis": [0, WIDTH], "yaxis": [0, HEIGHT]}
        axes = {axis: layout[axis] | {"range": ends} for axis, ends in ranges.items()}
        return {"data": [_outlines(self.discs), *plot["data"]], "layout": layout | axes}

    def crowd(self, marks: Trace) -> Trace:
        """Unnamed nodes, which in a disc would leave no room for the seeds' names if those kept off them."""
        return marks if self.discs is None else marks | {"meta": "crowd"}

    def headings(self, figures: Sequence[str] = (), may_be_narrow: bool = False) -> list[Trace]:
        """The groups' names, each followed by its figure if there are any."""
        if (discs := self.discs) is None:
            return []
        longest = 14 if discs.are_many else 22
        texts = [
            f"<b>{escape(shorten(name, longest))}</b>{figure and f': {figure}'}"
            for name, figure in zip(discs.names, figures or [""] * len(discs.names), strict=True)
        ]
        x, y = discs.name_places.T.tolist()
        look = {"mode": "text", "textfont": {"size": 13, "shadow": "auto"}, "cliponaxis": False}
        if discs.are_many and may_be_narrow:
            # The player moves a marker's name aside where a narrow picture would lay it over another.
            look |= {
                "mode": "markers+text",
                "marker": {"size": 0, "opacity": 0},
                "textposition": "middle center",
            }
        return [
            {
                "x": x,
                "y": y,
                "text": texts,
                "name": HEADINGS,
                "hoverinfo": "skip",
                "showlegend": False,
                **look,
            }
        ]


def layout_of(network: Network, settings: Settings, needed: Iterable[str] = ()) -> Layout:
    """The `needed` nodes are drawn even if the network is drawn in part. No other node moves for them."""
    # A saved scenario holds even a computed layout as positions, so only coordinates count.
    is_placed = bool({"x", "longitude"} & network.node_values.keys())
    if network.node_count <= (_MOST_PLACED if is_placed else _MOST_UNGROUPED):
        return Layout(scene_of(network))
    names, of_node, kind = _grouping(network, settings)
    discs, is_linked = (
        Discs(names, of_node, *_arranged(np.bincount(of_node))),
        network.node_count <= _MOST_LINKED,
    )
    offsets, followers = np.full((network.node_count, 2), np.nan), followers_of(network)
    for disc in range(len(names)):
        members = np.flatnonzero(of_node == disc)
        if is_linked:
            offsets[members] = _by_links(network, members)
        else:
            chosen = _dots_for(members, followers, min(1.0, MOST_DOTS / network.node_count))
            offsets[chosen] = _slots(len(chosen))
    words = f"Drawn by {kind}."
    if (dots := int(np.isfinite(offsets[:, 0]).sum())) < network.node_count:
        words += f" Only {dots:,} of {network.node_count:,} people have a dot."
    for node in network.indices_of(tuple(needed)):
        if np.isnan(offsets[node, 0]):
            offsets[node] = _sunflower(997)[node * 389 % 997]
    points = (discs.centres[of_node] + offsets * discs.radii[of_node]).round(1)
    links = np.arange(network.link_count if is_linked and network.link_count <= MOST_LINKS else 0)
    words += " The links are too many to draw." * (is_linked and network.link_count > MOST_LINKS)
    return Layout(Scene(network, points, np.isfinite(points[:, 0]), links, words), discs)


def _grouping(network: Network, settings: Settings) -> tuple[tuple[str, ...], Ints, str]:
    """The discs' names from the largest, each node's disc, and what they are. Small groups share the last."""
    groups = groups_of(network, settings)
    if groups is None:
        of_node = communities_of(network)
        names = tuple(f"Community {ascii_uppercase[each]}" for each in range(of_node.max() + 1))
        return names, of_node, "communities, found from the links"
    order = np.argsort(-groups.sizes, kind="stable")
    names = tuple(groups.names[each] or "(blank)" for each in order)
    if len(names) > _MOST_DISCS:
        names = (*names[: _MOST_DISCS - 1], f"{len(names) - _MOST_DISCS + 1} others")
    return names, np.minimum(np.argsort(order)[groups.of_node], _MOST_DISCS - 1), shorten(groups.column)


def _arranged(sizes: Ints) -> tuple[Floats, Floats, Floats]:
    """Centres, radii and places for names, in rows. Areas follow the sizes, but none is too small to see."""
    rows = np.array_split(np.arange(len(sizes)), 1 + (len(sizes) > 3) + (len(sizes) > 8))
    # The largest of a row stands in its middle, since most crosses from there.
    rows = [np.append(row[1::2][::-1], row[::2]) for row in rows]
    shapes = np.sqrt(sizes / sizes.max()).clip(_LEAST_RADIUS)
    up = (HEIGHT - len(rows) * _BAND - (len(rows) - 1) * _GAP / 2) / sum(
        2 * shapes[row].max() for row in rows
    )
    least_widths = [0.85 * WIDTH / len(row) if len(row) > 3 else 190.0 for row in rows]
    across = _MOST_STRETCH * up

    def widths(at: int) -> Floats:
        return np.maximum(2 * across * shapes[rows[at]] + _GAP, least_widths[at])

    while any(widths(at).sum() > WIDTH for at in range(len(rows))):
        across *= 0.97
    radii, (centres, places) = np.outer(shapes, (across, min(up, across))), np.zeros((2, len(sizes), 2))
    spare = (HEIGHT - sum(_BAND + 2 * radii[row, 1].max() for row in rows)) / max(
        2 * (len(rows) == 1), len(rows) - 1
    )
    top = HEIGHT - spare * (len(rows) == 1)
    for at, row in enumerate(rows):
        cells, height = widths(at) + (WIDTH - widths(at).sum()) / len(row), radii[row, 1].max()
        # The last of several rows is named from below, clear of what crosses between the rows.
        side = -1 if 0 < at == len(rows) - 1 else 1
        centres[row, 0], centres[row, 1] = cells.cumsum() - cells / 2, top - height - _BAND * (side > 0)
        places[row] = centres[row] + np.outer(radii[row, 1] + _BAND / 2, (0, side))
        top -= _BAND + 2 * height + spare
    return centres, radii, places.round(1)


def _sunflower(count: int) -> Floats:
    """Points spread evenly over a disc of radius just under 1."""
    steps = np.arange(count)
    distances, angles = 0.94 * np.sqrt((steps + 0.5) / (count + 2)), steps * np.pi * (3 - np.sqrt(5))
    return (distances * [np.cos(angles), np.sin(angles)]).T


@lru_cache(maxsize=64)
def _slots(count: int) -> Floats:
    """The sunflower's points, each as far as can be from those before it. So hubs do not cover each other."""
    points, order = _sunflower(count), [0]
    # Keeping off the rim leaves room for a star.
    room = 2 * (1.05 - np.hypot(*points.T))
    while len(order) < count:
        room = np.minimum(room, np.hypot(*(points - points[order[-1]]).T))
        order.append(int(room.argmax()))
    return points[order]


def _dots_for(members: Ints, followers: Ints, share: float) -> Ints:
    """The members that are drawn, with the best connected first."""
    ranked = members[np.argsort(-followers[members], kind="stable")]
    dots = min(len(members), max(10, round(share * len(members))))
    hubs = round(_FOR_HUBS * dots)
    return np.append(
        ranked[:hubs], np.sort(np.random.default_rng(0).permutation(ranked[hubs:])[: dots - hubs])
    )


def _by_links(network: Network, members: Ints) -> Floats:
    """Evenly over the disc, and as near as may be to where their links would put them."""
    wanted, points = positions_of(replace(network, positions=None), members), _sunflower(len(members))
    wanted = (wanted - wanted.mean(axis=0)) / wanted.std(axis=0).clip(1e-9)
    return points[linear_sum_assignment(cdist(wanted, points, "sqeuclidean"))[1]]


def _outlines(discs: Discs) -> Trace:
    turn = np.linspace(0, 2 * np.pi, 49)
    circle = np.column_stack([np.cos(turn), np.sin(turn)])
    x, y = (
        [
            each
            for ring in (centres[:, None] + np.outer(radii, wave)).round(1).tolist()
            for each in (*ring, None)
        ]
        for centres, radii, wave in zip(discs.centres.T, discs.radii.T, circle.T, strict=True)
    )
    look = {"fill": "toself", "fillcolor": faded(NEUTRAL, 0.1), "line": {"color": GRID, "width": 1}}
    return {
        "x": x,
        "y": y,
        "mode": "lines",
        "meta": "discs",
        "hoverinfo": "skip",
        "showlegend": False,
        **look,
    }

"""The parts of a network picture: where nodes sit, and traces for links, arrows and nodes."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, ParamSpec

import numpy as np
import plotly.graph_objects as go

from countermove.arrays import Bools, Floats, Ints
from countermove.figures.basemap import add_ground
from countermove.figures.replay import Plot, Replay, Trace, plot_of
from countermove.figures.style import LINK, NEUTRAL, OUTLINE, PICTURE_HEIGHT, canvas, escape
from countermove.network import Network
from countermove.network.layout import MOST_LAID_OUT, given_positions, positions_of
from countermove.text import shorten

MOST_NODES = 300
MOST_PLACED_NODES = 1500
MOST_LINKS = 2500
MOST_LABELS = 80

_Arguments = ParamSpec("_Arguments")


@dataclass(frozen=True)
class Scene:
    """What is drawn of a network. `points` has a row for every node, NaN for those left out."""

    network: Network
    points: Floats
    shown: Bools
    links: Ints
    left_out: str
    # Of a map's scale bar, if not km.
    unit: str = ""

    @cached_property
    def node_size(self) -> float:
        return float(np.clip(105 / np.sqrt(max(1, self.shown.sum())), 7, 22))

    @property
    def is_on_map(self) -> bool:
        """Whether the nodes are drawn at their longitudes and latitudes."""
        places = self.network.coordinates("longitude", "latitude")
        if places is None or (np.abs(places) > (360, 90)).any():
            return False
        # A longitude may be drawn a full turn on, beside its neighbours across 180.
        return np.allclose(((self.points - places)[self.shown] + 180) % 360, 180)

    @cached_property
    def has_room_for_labels(self) -> bool:
        longest = max((len(self.network.labels[node]) for node in np.flatnonzero(self.shown)), default=0)
        return self.shown.sum() <= (MOST_LABELS if longest <= 3 else MOST_LABELS // 2)


def scene_of(network: Network, importance: Floats | None = None, most: int | None = None) -> Scene:
    """The whole network if it is small; else the most important nodes, then the best connected."""
    most = most or (MOST_LAID_OUT if given_positions(network) is None else MOST_PLACED_NODES)
    size = network.node_count
    nodes = np.arange(size)
    if size > most:
        rank = np.lexsort((-network.degrees, np.zeros(size) if importance is None else -importance))
        nodes = np.sort(rank[: most if given_positions(network) is not None else min(most, MOST_NODES)])
    points = np.full((size, 2), np.nan)
    points[nodes] = positions_of(network, nodes)
    shown = np.isfinite(points[:, 0])
    links = np.flatnonzero(shown[network.sources] & shown[network.targets])
    if len(links) > MOST_LINKS:
        links = np.sort(np.random.default_rng(0).choice(links, MOST_LINKS, replace=False))
    left_out = ""
    if len(nodes) < size or len(links) < network.link_count:
        kind = "best-connected" if importance is None else "most involved"
        parts = [f"the {len(nodes):,} {kind} of {size:,}"] * (len(nodes) < size)
        parts += [f"{len(links):,} of {network.link_count:,} links"] * bool(network.link_count)
        left_out = f"Showing {', and '.join(parts)}."
    return Scene(network, points, shown, links, left_out)


def segments(starts: Floats, ends: Floats) -> dict[str, list[float | None]]:
    """The x and y of one trace that draws many separate lines. It is never empty, to keep its legend."""
    path: Any = np.stack([starts, ends, ends], axis=1).astype(object)
    path[:, 2] = None
    return {"x": path[:, :, 0].ravel().tolist() or [None], "y": path[:, :, 1].ravel().tolist() or [None]}


def link_trace(scene: Scene) -> go.Scatter:
    network, links = scene.network, scene.links
    path = segments(scene.points[network.sources[links]], scene.points[network.targets[links]])
    line = {"color": LINK, "width": 1 if len(links) < 600 else 0.4}
    return go.Scatter(**path, mode="lines", line=line, hoverinfo="skip", showlegend=False)


def arrow_marks(scene: Scene, tails: Ints, heads: Ints, name: str, colour: str, **options: Any) -> Trace:
    """Arrows from node to node, for those whose ends are both shown."""
    drawn = np.flatnonzero(scene.shown[tails] & scene.shown[heads])[:MOST_LINKS]
    path = segments(scene.points[tails[drawn]], scene.points[heads[drawn]])
    # A seed must stand out from a thicket of arrows in its own colour.
    width, opacity = (1.8, 1) if len(drawn) < 60 else (0.9, 0.45)
    options.setdefault("opacity", opacity)
    tips = {"symbol": "arrow", "angleref": "previous", "standoff": scene.node_size / 2, "color": colour}
    return dict(
        **path,
        name=name,
        mode="lines+markers",
        line={"color": colour, "width": width},
        marker={
            **tips,
            "line": {"width": 0},
            "size": [0, min(11.0, scene.node_size * 0.8), 0] * max(1, len(drawn)),
        },
        hoverinfo="skip",
        **options,
    )


def node_marks(
    scene: Scene,
    nodes: Ints | Sequence[int],
    name: str,
    colour: Any,
    *,
    symbol: str = "circle",
    scale: float | Floats = 1.0,
    details: Sequence[str] | None = None,
    labelled: bool | None = None,
    longest: int = 18,
    **options: Any,
) -> Trace:
    """One legend entry's nodes. A click on one reports its id.

    `details` (HTML, shown on hover), and `scale` and `colour` if they are arrays, follow `nodes`.
    A name is cut at the `longest`; the player folds one that is long onto two lines.
    """
    indices = np.asarray(nodes, dtype=int)
    kept = np.flatnonzero(scene.shown[indices])
    indices = indices[kept]
    labels = [scene.network.labels[node] for node in indices]
    hover = [f"<b>{escape(shorten(label, 60))}</b>" for label in labels]
    if details is not None:
        hover = [f"{title}<br>{details[int(place)]}" for title, place in zip(hover, kept, strict=True)]
    size = scene.node_size * (scale[kept] if isinstance(scale, np.ndarray) else scale)
    return dict(
        x=scene.points[indices, 0].tolist() or [None],
        y=scene.points[indices, 1].tolist() or [None],
        name=name,
        mode="markers+text" if (scene.has_room_for_labels if labelled is None else labelled) else "markers",
        text=[escape(shorten(label, longest, tail=longest // 3)) for label in labels],
        textposition="top center",
        textfont={"size": 12, "shadow": "auto"},
        marker={
            "color": colour[kept] if isinstance(colour, np.ndarray) else colour,
            "symbol": symbol,
            "size": size,
            "opacity": 1,
            "line": {"color": OUTLINE, "width": 0.8},
        },
        customdata=list(scene.network.ids_of(indices)),
        hovertext=hover,
        hoverinfo="text",
        cliponaxis=False,
        **options,
    )


def _validated(marks: Callable[_Arguments, Trace]) -> Callable[_Arguments, go.Scatter]:
    return lambda *arguments, **options: go.Scatter(marks(*arguments, **options))


# As plotly's objects, which can be updated but are slow to make. Frames are better off with plain marks.
arrow_trace, node_trace = _validated(arrow_marks), _validated(node_marks)


def network_figure(
    scene: Scene, traces: Iterable[Any] = (), height: int = PICTURE_HEIGHT, to_scale: bool = False
) -> go.Figure:
    """The links with `traces` on top, in a frame that holds still, saying what is left out.

    Places on the globe get a map beneath them.
    """
    ranges = None
    if scene.shown.any():
        low, high = scene.points[scene.shown].min(axis=0), scene.points[scene.shown].max(axis=0)
        margin = np.where(high > low, 0.06 * (high - low), 1)
        ranges = np.column_stack([low - margin, high + margin * (1, 1.4)]).tolist()
    figure = canvas([link_trace(scene), *traces], height, to_scale, ranges)
    if scene.left_out:
        corner = {"xref": "paper", "yref": "paper", "x": 0, "y": 0, "xanchor": "left", "yanchor": "bottom"}
        figure.add_annotation(name="note", text=scene.left_out, showarrow=False, font_size=11, **corner)
    return add_ground(figure, scene.unit) if scene.is_on_map else figure


def ground_of(scene: Scene, traces: Iterable[Trace] = (), note: str = "") -> Plot:
    """What stays still under a replay's frames. The `note` is plain text, written beneath the picture."""
    words = " ".join(f"{scene.left_out} {note}".split())
    plot = plot_of(network_figure(replace(scene, left_out=words)))
    return plot | {"data": [*plot["data"], *traces]}


def plain_board(network: Network, name: str = "Node") -> Replay:
    """The network with nothing decided on it, to be clicked."""
    scene = scene_of(network)
    return Replay(
        ground_of(scene, [node_marks(scene, np.flatnonzero(scene.shown), name, NEUTRAL, scale=0.7)])
    )


def geography_figure(scene: Scene, traces: Iterable[Any] = (), height: int = PICTURE_HEIGHT) -> go.Figure:
    """`network_figure` for problems of distance: nodes at their x and y are drawn to scale."""
    points = scene.network.coordinates()
    to_scale = points is not None and np.allclose(scene.points[scene.shown], points[scene.shown])
    return network_figure(scene, traces, height, to_scale)

"""The Draw tab. The browser shows each edit at once and sends it here, where the network is changed."""

from collections.abc import Mapping
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
import streamlit as st

from ui.network.focus import centre_of, scene_in_focus, show_focus
from ui.network.history import history
from ui.network.strokes import CANVAS

from countermove.arrays import Floats, Ints
from countermove.figures.basemap import ground_traces, view_of
from countermove.figures.explore import link_widths, node_sizes
from countermove.figures.network import Scene, network_figure
from countermove.figures.style import HIGHLIGHT, NEUTRAL, OUTLINE
from countermove.network import LINK_COLUMNS, NODE_COLUMNS, Network, editing, placing
from countermove.network.roles import meaning, title

# The inspector shows these first.
_USUAL = ("positive_threshold", "leader_cost", "cost", "demand", "weight", "probability", "length")


def show_canvas(network: Network) -> None:
    scene = scene_in_focus(network, history())
    # Always there, so that what comes and goes in it does not rebuild the canvas.
    with st.container():
        show_focus(scene)
    editor = st.components.v2.component("network_editor", **_sources())
    editor(key=CANVAS, data=_drawing(scene), on_edits_change=lambda: None)
    _offer_coordinates(network)


@cache
def _sources() -> dict[str, Any]:
    def read(*names: str) -> str:
        return "\n".join((Path(__file__).parent / "editor" / name).read_text("utf-8") for name in names)

    scripts = read("model.js", "picture.js", "inspector.js", "editor.js")
    return {"html": read("editor.html"), "css": read("editor.css"), "js": scripts}


def _drawing(scene: Scene) -> dict[str, Any]:
    """What the editor needs, as plain Python values."""
    network, nodes, links = scene.network, np.flatnonzero(scene.shown), scene.links
    sizes, meaning = node_sizes(scene)
    ids = network.ids_of(nodes)
    view = view_of(network_figure(scene)) if scene.is_on_map else None
    return {
        "picture": f"{history().present.picture} {centre_of(network, history())}",
        "applied": dict(history().applied),
        "directed": network.directed,
        "nextNumber": editing.next_number(network),
        "nodes": [
            {"id": node, "label": network.labels[at], "x": x, "y": y, "size": size, "values": values}
            for node, at, (x, y), size, values in zip(
                ids,
                nodes,
                scene.points[nodes].tolist(),
                sizes.tolist(),
                _values(network.node_values, nodes),
                strict=True,
            )
        ],
        "links": [
            {"source": source, "target": target, "width": round(width, 2), "values": values}
            for source, target, width, values in zip(
                network.ids_of(network.sources[links]),
                network.ids_of(network.targets[links]),
                link_widths(scene).tolist(),
                _values(network.link_values, links),
                strict=True,
            )
        ],
        "fields": {
            "nodes": _fields(NODE_COLUMNS, network.node_values),
            "links": _fields(LINK_COLUMNS, network.link_values),
        },
        "legend": {
            "node": f"Node (size: {meaning})",
            "link": "Link (width: weight)" if "weight" in network.link_values else "Link",
        },
        "colours": {"node": NEUTRAL, "outline": OUTLINE, "selected": HIGHLIGHT},
        "outlines": [_outline(trace) for trace in ground_traces(view)] if view else [],
        "stretch": view.stretch if view else 1,
    }


def _values(columns: Mapping[str, Floats], rows: Ints) -> list[dict[str, float]]:
    return [{name: float(v[row]) for name, v in columns.items() if np.isfinite(v[row])} for row in rows]


def _fields(names: tuple[str, ...], given: Mapping[str, Floats]) -> list[dict[str, Any]]:
    return [
        {"name": name, "title": title(name), "help": meaning(name), "usual": name in given or name in _USUAL}
        for name in dict.fromkeys((*(each for each in _USUAL if each in names), *names))
    ]


def _outline(trace: dict[str, Any]) -> dict[str, Any]:
    """A layer of the map as the attributes of an SVG path, which lifts the pen at each NaN."""
    steps, pen = [], "M"
    for x, y in zip(trace["x"].tolist(), trace["y"].tolist(), strict=True):
        if x == x:
            steps.append(f"{pen}{x:.3f} {y:.3f}")
        pen = "L" if x == x else "M"
    line, fill = trace["line"], trace.get("fillcolor", "none")
    return {"d": "".join(steps), "fill": fill, "stroke": line["color"], "stroke-width": line["width"]}


def _offer_coordinates(network: Network) -> None:
    """Dragging changes only the picture; say so where the facility pages would measure something else."""
    is_elsewhere = placing.is_drawn_elsewhere(network)
    is_unmeasured = (
        network.node_count > 1 and not network.link_count and not placing.coordinate_names(network)
    )
    if not (is_elsewhere or is_unmeasured):
        return
    with st.container(horizontal=True, vertical_alignment="center"):
        st.caption(
            "Some nodes are drawn away from their coordinates, which are unchanged."
            if is_elsewhere
            else "Distances need links, or coordinates for the nodes."
        )
        st.button(
            "Take coordinates from the drawing",
            on_click=lambda: history().edit(placing.coordinates_from_drawing, new_picture=not is_elsewhere),
        )
        if is_elsewhere:
            st.button(
                "Put the nodes back",
                on_click=lambda: history().edit(lambda old: replace(old, positions=None), new_picture=True),
            )

"""The paper's search tree: a row for each number of protections, folded to fit."""

import textwrap
from collections import defaultdict

import numpy as np
import plotly.graph_objects as go

from countermove.figures.fortification.costs import CostScale
from countermove.figures.network import segments
from countermove.figures.style import HIGHLIGHT, NEUTRAL, OURS, canvas, escape, faded
from countermove.problems.fortification import System
from countermove.problems.fortification.tree import Node, Tree
from countermove.text import count, listing, shorten

_BOXES_PER_ROW = 5
_LETTERS_PER_ROW = 160
_LINE_PIXELS = 16
_BOX = 0.76

Path = tuple[str, ...]


def tree_picture(system: System, tree: Tree, focus: Path) -> go.Figure:
    """The way to `focus` is unfolded, and what else fits. A click reports a node's place in the tree."""
    scale = CostScale(system)
    rows = _rows(tree, focus)
    width = 0.94 / max(_BOXES_PER_ROW - 1, *map(len, rows))
    centres = {
        node.protected: ((place + 0.5) / len(row), float(level))
        for level, row in enumerate(rows)
        for place, node in enumerate(row)
    }
    parents = {path[:-1] for path in centres if path}
    places = {node.protected: place for place, node in enumerate(tree.nodes)}
    kinds: dict[tuple[str, str, str], list[Node]] = defaultdict(list)
    captions = []
    for node in (node for row in rows for node in row):
        folded = node.size > 1 and node.protected not in parents
        if node.protected == tree.best:
            kinds["Best plan" if tree.complete else "Best plan so far", OURS, faded(OURS, 0.35)].append(node)
        elif node.protected == tree.best[: len(node.protected)]:
            kinds["On the way to the best", OURS, faded(OURS, 0.1)].append(node)
        elif folded:
            kinds["Folded: click to open", HIGHLIGHT, faded(HIGHLIGHT, 0.12)].append(node)
        else:
            kinds["Other plans tried", NEUTRAL, faded(NEUTRAL, 0.12)].append(node)
        captions.append(_caption(system, scale, node, folded, max(8, int(_LETTERS_PER_ROW * width))))

    edge = np.array([0, _BOX / 2])
    ends = np.array([(centres[path[:-1]], centres[path]) for path in centres if path]).reshape(-1, 2, 2)
    quiet = {"hoverinfo": "skip", "showlegend": False}
    branches = segments(ends[:, 0] + edge, ends[:, 1] - edge)
    traces = [go.Scatter(**branches, mode="lines", line={"color": NEUTRAL, "width": 1.4}, **quiet)]
    for (name, outline, fill), nodes in sorted(kinds.items()):
        traces.append(
            go.Bar(
                x=[centres[node.protected][0] for node in nodes],
                y=[_BOX] * len(nodes),
                base=[len(node.protected) - _BOX / 2 for node in nodes],
                width=width,
                name=name,
                marker={"color": fill, "line": {"color": outline, "width": 1.5}},
                customdata=[str(places[node.protected]) for node in nodes],
                hovertext=[_in_full(system, scale, node) for node in nodes],
                hoverinfo="text",
            )
        )
    x, y = zip(*centres.values(), strict=True)
    traces.append(go.Scatter(x=x, y=y, text=captions, mode="text", textfont_size=12, **quiet))
    lines = 1 + max(caption.count("<br>") for caption in captions)
    return canvas(traces, 50 + int(len(rows) * (_LINE_PIXELS * lines + 10) / _BOX)).update_layout(
        barmode="overlay", xaxis_range=[0, 1], yaxis_range=[len(rows) - 0.5, -0.5]
    )


def _rows(tree: Tree, focus: Path) -> list[list[Node]]:
    children: dict[Path, list[Node]] = defaultdict(list)
    for node in tree.nodes[1:]:
        children[node.protected[:-1]].append(node)
    rows = [[tree.nodes[0]]]
    while True:
        wanted = focus[: len(rows) - 1]
        opened, room = {wanted}, _BOXES_PER_ROW - len(children[wanted])
        for node in sorted(rows[-1], key=lambda node: node.lowest):
            if node.protected != wanted and len(children[node.protected]) <= room:
                opened.add(node.protected)
                room -= len(children[node.protected])
        row = [child for node in rows[-1] if node.protected in opened for child in children[node.protected]]
        if not row:
            return rows
        rows.append(row)


def _caption(system: System, scale: CostScale, node: Node, folded: bool, letters: int) -> str:
    def wrapped(start: str, facilities: Path) -> list[str]:
        labels = [shorten(label, letters - 1) for label in system.network.labels_of(facilities)]
        names = ", ".join(label.replace(" ", "\N{NO-BREAK SPACE}") for label in labels)
        return textwrap.wrap(f"{start} {names or 'nothing'}", letters)

    # Where the whole protection does not fit, a box names what it adds to the one above.
    protection, attack = wrapped("Protect", node.protected), wrapped("Lose", node.attacked)
    if len(protection) > 2:
        protection = wrapped("Also", node.protected[-1:])
    if len(attack) > 3:
        attack = [*attack[:2], "…"]
    lines = [*(f"<b>{escape(line)}</b>" for line in protection), *map(escape, attack)]
    lines.append(f"Cost {scale.brief(node.cost)}")
    return "<br>".join(lines + [f"<i>{node.size - 1:,} more below</i>"] * folded)


def _in_full(system: System, scale: CostScale, node: Node) -> str:
    protected, attacked = (
        escape(listing(system.network.labels_of(each), most=15, empty="nothing"))
        for each in (node.protected, node.attacked)
    )
    below = f"<br>{count(node.size - 1, 'plan')} below, the best costing {scale.brief(node.lowest)}"
    return f"Protect {protected}<br>Lose {attacked}<br>Cost {scale.brief(node.cost)}{below * (node.size > 1)}"

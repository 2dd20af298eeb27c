"""Seeds on the network, with each node's chance of being reached."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from countermove.arrays import Floats, Ints
from countermove.figures.influence.focus import chances_of
from countermove.figures.network import Scene, ground_of, node_marks
from countermove.figures.replay import Frame, Replay, Trace
from countermove.figures.style import NEUTRAL, OURS, RIVAL, faded
from countermove.problems.influence import Outlook
from countermove.problems.influence.campaign import followers_of
from countermove.problems.influence.evaluation import MOST_LIKELY_NODES
from countermove.text import count, number, percent


def seed_marks(
    scene: Scene, seeds: Ints, name: str = "Seed", colour: str = OURS, details: Sequence[str] | None = None
) -> Trace:
    look: dict[str, Any] = {"symbol": "star", "scale": max(1.3, 18 / scene.node_size), "legendrank": 1}
    labelled = len(seeds) <= 12 or scene.has_room_for_labels
    details = details or [name] * len(seeds)
    return node_marks(scene, seeds, name, colour, details=details, labelled=labelled, **look)


def rumour_marks(scene: Scene, sources: Ints, blocked: Ints) -> list[Trace]:
    details = ["Blocked."] * len(blocked)
    blocks = node_marks(scene, blocked, "Blocked", OURS, symbol="x", details=details, legendrank=1)
    return [seed_marks(scene, sources, "Source", RIVAL), blocks]


def chance_picture(
    scene: Scene,
    seeds: Sequence[str],
    outlook: Outlook | None,
    colour: str = OURS,
    name: str = "Seed",
    costs: Floats | None = None,
) -> Replay:
    """Colour and size show each node's chance of being reached. The nodes can be clicked."""
    chosen, chances = scene.network.indices_of(seeds), chances_of(scene.network, outlook)
    others = np.setdiff1d(np.flatnonzero(scene.shown), chosen)

    def details(nodes: Ints, words: Sequence[str]) -> list[str]:
        prices = ["" if costs is None else f"Costs {number(costs[node])}. " for node in nodes]
        return [price + each for price, each in zip(prices, words, strict=True)]

    traces = []
    if outlook is None:
        followers = followers_of(scene.network)[others]
        about = details(others, [f"{count(int(each), 'follower')}." for each in followers])
        scale = 0.5 + 0.7 * np.sqrt(followers / followers.max(initial=1))
        traces.append(node_marks(scene, others, "Others, by followers", NEUTRAL, scale=scale, details=about))
    else:
        # Only the likeliest nodes are kept, so the others' chance is known only to be no greater.
        if len(outlook.chances) == MOST_LIKELY_NODES and not chances[others].all():
            unlisted, others = others[chances[others] == 0], others[chances[others] > 0]
            about = details(unlisted, [f"Not among the {MOST_LIKELY_NODES} likeliest."] * len(unlisted))
            traces.append(
                node_marks(scene, unlisted, "Less likely", NEUTRAL, symbol="circle-open", details=about)
            )
        about = details(others, [f"Reached in {percent(each)} of cascades." for each in chances[others]])
        scale = 0.6 + 0.7 * chances[others]
        rest = node_marks(
            scene, others, "Others", chances[others], scale=scale, details=about, showlegend=False
        )
        key = {"title": {"text": "Chance of being reached", "side": "right"}, "tickformat": ".0%"}
        rest["marker"] |= {
            "cmin": 0,
            "cmax": 1,
            "colorscale": [[0, faded(NEUTRAL, 0.15)], [1, faded(colour, 1)]],
            "colorbar": {**key, "thickness": 12, "len": 0.8, "outlinewidth": 0},
        }
        traces.append(rest)
    traces.append(seed_marks(scene, chosen, name, colour, details(chosen, [f"{name}."] * len(chosen))))
    ground = ground_of(scene)
    # Room for the key to the colours, so that a board stays still when it appears.
    ground["layout"]["margin"] = ground["layout"]["margin"] | {"r": 100}
    return Replay(ground, [Frame(traces)])

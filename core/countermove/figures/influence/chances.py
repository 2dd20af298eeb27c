"""A plan on the network, with each node's chance of being reached."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from countermove.arrays import Floats, Ints
from countermove.figures.influence.layout import Layout, layout_of
from countermove.figures.influence.words import Answer, seeding_of
from countermove.figures.network import Scene, node_marks
from countermove.figures.replay import Frame, Replay, Trace
from countermove.figures.style import NEUTRAL, OURS, RIVAL, YOURS, faded
from countermove.network import Network
from countermove.problems.influence import Outlook, Settings
from countermove.problems.influence.campaign import followers_of, node_costs
from countermove.problems.influence.evaluation import MOST_LIKELY_NODES
from countermove.problems.influence.goals import groups_of, sources_of
from countermove.text import count, number, percent

YOUR_SEED, YOUR_BLOCK = "Your seed", "Your block"
_MOST_NAMED = 12


def seed_marks(
    scene: Scene, nodes: Ints, name: str = "Seed", colour: str = OURS, symbol: str = "star"
) -> Trace:
    """Many are drawn smaller, and named only on hover."""
    are_few = len(nodes) <= _MOST_NAMED
    size = (20 if are_few else 13 if len(nodes) <= 100 else 9) * (1 if symbol == "star" else 0.8)
    look: dict[str, Any] = {"symbol": symbol, "scale": max(1.3, size / scene.node_size), "legendrank": 1}
    labelled = are_few or scene.has_room_for_labels
    return node_marks(
        scene, nodes, name, colour, details=[f"{name}."] * len(nodes), labelled=labelled, **look
    )


def plan_marks(scene: Scene, starts: Ints, blocked: Ints | None, is_yours: bool = False) -> list[Trace]:
    """The seeds; or, if there are `blocked` nodes, a rumour's sources and those."""
    colour = YOURS if is_yours else OURS
    if blocked is None:
        return [seed_marks(scene, starts, YOUR_SEED if is_yours else "Seed", colour)]
    blocks = seed_marks(scene, blocked, YOUR_BLOCK if is_yours else "Blocked", colour, "x")
    return [seed_marks(scene, starts, "Source", RIVAL), blocks]


def chances_of(network: Network, outlook: Outlook | None) -> Floats:
    """Each node's chance of being reached; 0 for those that the outlook does not list."""
    chances = np.zeros(network.node_count)
    if outlook is not None:
        chances[network.indices_of(outlook.likely_nodes)] = outlook.chances
    return chances


def answer_chances(solved: Answer) -> Replay:
    seeding = seeding_of(solved)
    plan = seeding.blocked if solved.settings.has_rumour else seeding.seeds
    every = seeding.advice.chances if seeding.advice else None
    return chance_picture(solved.network, solved.settings, plan, seeding.outlook, every_chance=every)


def chance_picture(
    network: Network,
    settings: Settings,
    plan: Sequence[str] = (),
    outlook: Outlook | None = None,
    *,
    every_chance: Sequence[float] | None = None,
    is_yours: bool = False,
) -> Replay:
    """Colour and size show each node's chance, or with no outlook its followers. The nodes can be clicked."""
    chosen, sources = network.indices_of(plan), sources_of(network, settings)
    layout = layout_of(network, settings, (*plan, *network.ids_of(sources)))
    scene, others = layout.scene, np.setdiff1d(np.flatnonzero(layout.scene.shown), [*chosen, *sources])
    costs = node_costs(network, settings) if is_yours and settings.has_costs else None
    room = layout.mark_scale * (0.85 if layout.is_dense else 1.0)

    def marks(nodes: Ints, name: str, colour: Any, scale: Any, words: Sequence[str], **options: Any) -> Trace:
        prices = ["" if costs is None else f"Costs {number(costs[node])}. " for node in nodes]
        details = [price + each for price, each in zip(prices, words, strict=True)]
        trace = node_marks(scene, nodes, name, colour, scale=room * scale, details=details, **options)
        trace["marker"]["line"]["width"] *= not layout.is_dense
        return layout.crowd(trace)

    traces, figures = [], list[str]()
    if outlook is None:
        followers = followers_of(network)[others]
        about = [f"{count(int(each), 'follower')}." for each in followers]
        scale = 0.5 + (1.6 if layout.is_dense else 0.7) * np.sqrt(followers / followers.max(initial=1))
        traces.append(marks(others, "Others, by followers", NEUTRAL, scale.round(2), about))
    else:
        chances = chances_of(network, outlook) if every_chance is None else np.array(every_chance)
        # Only the likeliest nodes may have been kept. The others' chance is then known only to be no greater.
        is_whole = every_chance is not None or len(outlook.chances) < MOST_LIKELY_NODES
        if not is_whole and not chances[others].all():
            unlisted, others = others[chances[others] == 0], others[chances[others] > 0]
            about = [f"Not among the {MOST_LIKELY_NODES} likeliest."] * len(unlisted)
            traces.append(marks(unlisted, "Less likely", faded(NEUTRAL, 0.45), 0.5, about))
        about = [f"Reached in {percent(each)} of cascades." for each in chances[others]]
        shades = chances[others].round(2)
        rest = marks(others, "Others", shades, 0.6 + 0.7 * shades, about, showlegend=False)
        colour = RIVAL if settings.has_rumour else YOURS if is_yours else OURS
        rest["marker"] |= _shading(colour) | {"showscale": is_yours}
        traces += [rest] if is_yours else [rest, *_shades_in_legend(colour)]
        figures = _shares(layout, settings, outlook, chances if is_whole else None)
    starts, blocked = (sources, chosen) if settings.has_rumour else (chosen, None)
    ground = layout.ground()
    if is_yours:
        # Room for the key to the colours, so that a board stays still when it appears.
        ground["layout"]["margin"] = ground["layout"]["margin"] | {"r": 100}
    return Replay(
        ground,
        [
            Frame(
                [
                    *traces,
                    *plan_marks(scene, starts, blocked, is_yours),
                    *layout.headings(figures, may_be_narrow=not is_yours),
                ]
            )
        ],
    )


def _shading(colour: str) -> dict[str, Any]:
    key = {"title": {"text": "Chance of being reached", "side": "right"}, "tickformat": ".0%"}
    return {
        "cmin": 0,
        "cmax": 1,
        "colorscale": [[0, faded(NEUTRAL, 0.4)], [1, faded(colour, 1)]],
        "colorbar": {**key, "thickness": 12, "len": 0.8, "outlinewidth": 0},
    }


def _shades_in_legend(colour: str) -> list[Trace]:
    """In place of a colour bar, which would take a third of a picture that stands beside others."""
    ends = {"Seldom reached": (faded(NEUTRAL, 0.4), 7), "Nearly always": (colour, 12)}
    return [
        {"x": [None], "y": [None], "name": name, "mode": "markers", "marker": {"color": shade, "size": size}}
        for name, (shade, size) in ends.items()
    ]


def _shares(layout: Layout, settings: Settings, outlook: Outlook, chances: Floats | None) -> list[str]:
    """The share of each disc that is expected to be reached, if that is known."""
    if (discs := layout.discs) is None:
        return []
    if outlook.groups and (groups := groups_of(layout.scene.network, settings)):
        shares = {group.name: group.share.mean for group in outlook.groups}
        chances = np.array([shares.get(name, 0.0) for name in groups.names])[groups.of_node]
    if chances is None:
        return []
    return [percent(share, 1 if 0 < share < 0.1 else 0) for share in discs.totals(chances) / discs.sizes]

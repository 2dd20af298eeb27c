"""One cascade period by period: on the network if that is small, else as rings."""

from dataclasses import replace
from typing import Any

import numpy as np

from countermove.arrays import Floats, Ints
from countermove.figures.influence.chances import rumour_marks, seed_marks
from countermove.figures.influence.rings import offspring_of, ring_scene, with_rings
from countermove.figures.influence.words import Answer, measure_of, period_name, seeding_of
from countermove.figures.network import Scene, arrow_marks, ground_of, node_marks, scene_of, segments
from countermove.figures.replay import Frame, Plot, Replay, Trace
from countermove.figures.style import HIGHLIGHT, NEUTRAL, OURS, OURS_LIGHT, chart_layout, escape, faded
from countermove.figures.tallies import has_room_for_tallies, weight_marks, with_progress
from countermove.problems.influence import Instance, Outlook, build_instance
from countermove.problems.influence.cascade import NEVER, Cascade, cascade_of, thresholds_of
from countermove.problems.influence.draws import HEAD
from countermove.problems.influence.evaluation import LAST_PERIOD
from countermove.problems.influence.settings import arc_probabilities
from countermove.text import count, listing, shorten

MOST_ON_NETWORK = 150
_NAMED_HUBS = 8
_PROGRESS = "0.2/0.5 is the weight now on a node, and its threshold in this cascade."


def picture(solved: Answer, roll: int = 0) -> Replay:
    """Cascade number `roll`, with the fresh scenarios beside it. It opens on the last period."""
    network, seeding = solved.network, seeding_of(solved)
    instance = build_instance(network, replace(solved.settings, scenarios=1))
    blocked = network.indices_of(seeding.blocked)
    instance = instance.blocking(blocked)
    cascade = cascade_of(instance, network.indices_of(seeding.seeds), roll)
    periods = np.minimum(cascade.periods, LAST_PERIOD)
    reached = periods != NEVER
    values = instance.campaign.weights * instance.campaign.unit
    so_far = np.bincount(periods[reached], values[reached], 1).cumsum()
    if network.node_count <= MOST_ON_NETWORK or not reached.any():
        ground, states = _on_network(instance, cascade, periods, roll, blocked)
    else:
        ground, states = _as_rings(instance, cascade, periods)
    frames = [
        Frame(
            traces,
            _events(instance, periods, period),
            label=f"Period {period_name(period)}",
            charted=[_progress_line(so_far[: period + 1])],
        )
        for period, traces in enumerate(states)
    ]
    chart = _side_chart(seeding.outlook, so_far, measure_of(solved.settings))
    return Replay(ground, frames, len(frames) - 1, chart, chart_share=0.24)


def _on_network(
    instance: Instance, cascade: Cascade, periods: Ints, roll: int, blocked: Ints
) -> tuple[Plot, list[list[Trace]]]:
    network, settings = instance.network, instance.settings
    scene, seeds = scene_of(network), np.flatnonzero(periods == 0)
    weights, key = weight_marks(scene, arc_probabilities(network, settings))
    has_tallies = settings.model == "lt" and has_room_for_tallies(scene)
    thresholds = thresholds_of(instance, cascade, roll) if has_tallies else None

    def nodes(among: Any, name: str, colour: str, **options: Any) -> Trace:
        chosen = np.flatnonzero(among & scene.shown)
        details = [_how_reached(instance, cascade, node) for node in chosen]
        return node_marks(scene, chosen, name, colour, details=details, **options)

    def arrows(among: Any, name: str, colour: str, **options: Any) -> Trace:
        return arrow_marks(scene, cascade.activated_by[among], np.flatnonzero(among), name, colour, **options)

    def state(period: int) -> list[Trace]:
        earlier, now = (periods > 0) & (periods < period), (periods > 0) & (periods == period)
        waiting = (periods == NEVER) | (periods > period)
        rest = nodes(waiting, "Not reached", NEUTRAL, scale=0.55, legendrank=4)
        if thresholds is not None:
            pushes = instance.probabilities * ~waiting[instance.tails]
            felt = np.bincount(instance.arcs[:, HEAD], pushes, instance.size).astype(float)
            rest = with_progress(rest, scene, felt, thresholds)
        return [
            arrows(earlier, "Who reached whom", OURS, legendrank=2000),
            arrows(now, "Just passed on", HIGHLIGHT, showlegend=False),
            rest,
            nodes(earlier, "Reached", OURS_LIGHT, scale=0.9, legendrank=2),
            nodes(now, "Just reached", HIGHLIGHT, symbol="diamond", scale=0.9, legendrank=3),
            *(rumour_marks(scene, seeds, blocked) if settings.has_rumour else [seed_marks(scene, seeds)]),
        ]

    note = f"{key} {_PROGRESS * has_tallies}" if settings.model == "lt" else key.replace("weight", "chance")
    return ground_of(scene, weights, note), [state(period) for period in range(max(periods.max(), 0) + 1)]


def _as_rings(instance: Instance, cascade: Cascade, periods: Ints) -> tuple[Plot, list[list[Trace]]]:
    offspring = offspring_of(cascade)
    scene = ring_scene(instance.network, cascade, offspring)
    scene = replace(scene, points=scene.points.round(4))
    others = np.flatnonzero(scene.shown & (periods > 0))
    least = float(np.clip(70 / np.sqrt(len(others) + 1), 3.5, 9))
    sizes = (least + 15 * np.sqrt(offspring / max(offspring.max(), 8))).round(1)
    hubs = others[np.argsort(-offspring[others], kind="stable")[:_NAMED_HUBS]]
    hubs = others if len(others) <= 25 else hubs[offspring[hubs] > 0]

    def details(nodes: Ints) -> list[str]:
        return [
            f"{_how_reached(instance, cascade, node)}<br>{offspring[node]:,} reached through it."
            for node in nodes
        ]

    def dots(nodes: Ints, name: str, colour: str, symbol: str, rank: int) -> Trace:
        # Names and hover texts are in the ground, once, and not in every frame.
        x, y = scene.points[nodes].T.tolist()
        marker = {"color": colour, "size": sizes[nodes].tolist() or 8, "symbol": symbol, "opacity": 1}
        marker |= {"line": {"width": 0}}
        look = {"mode": "markers", "marker": marker, "hoverinfo": "skip", "legendrank": rank}
        return {"x": x or [None], "y": y or [None], "name": name, **look}

    def state(period: int) -> list[Trace]:
        so_far, seeds = others[periods[others] <= period], np.flatnonzero(periods == 0)
        links = segments(scene.points[cascade.activated_by[so_far]], scene.points[so_far])
        line = {"color": faded(OURS, 0.45), "width": 1}
        named = hubs[periods[hubs] <= period]
        return [
            {**links, "mode": "lines", "line": line, "name": "Who reached whom", "hoverinfo": "skip"},
            dots(so_far[periods[so_far] < period], "Reached", OURS_LIGHT, "circle", 2),
            dots(so_far[periods[so_far] == period], "Just reached", HIGHLIGHT, "diamond", 3),
            _names(scene, named, sizes, details(named)),
            seed_marks(scene, seeds, _start_name(instance), details=details(seeds)),
        ]

    waiting = node_marks(scene, others, "Yet to be reached", faded(NEUTRAL, 0.3), details=details(others))
    waiting |= {"mode": "markers", "text": None, "showlegend": False}
    waiting["marker"] |= {"size": (0.7 * sizes[others]).tolist(), "line": {"width": 0}}
    ground = ground_of(scene, [waiting], "Larger nodes passed it on to more.")
    return with_rings(ground, scene, cascade), [state(period) for period in range(periods.max() + 1)]


def _names(scene: Scene, nodes: Ints, sizes: Floats, details: list[str]) -> Trace:
    marks = node_marks(
        scene, nodes, "Named", faded(OURS, 0), details=details, labelled=True, showlegend=False
    )
    marks["marker"] |= {"size": sizes[nodes].tolist(), "line": {"width": 0}}
    return marks


def _start_name(instance: Instance) -> str:
    return "Source" if instance.settings.has_rumour else "Seed"


def _how_reached(instance: Instance, cascade: Cascade, node: Any) -> str:
    if cascade.periods[node] == 0:
        return f"{_start_name(instance)}."
    if cascade.periods[node] == NEVER:
        return f"Not reached {'in this cascade' if instance.campaign.deadline is None else 'in time'}."
    by = escape(shorten(instance.network.labels[cascade.activated_by[node]]))
    return f"Reached in period {cascade.periods[node]}, from {by}."


def _events(instance: Instance, periods: Ints, period: int) -> str:
    names = listing([instance.network.labels[node] for node in np.flatnonzero(periods == period)], 4)
    if not period:
        return f"The rumour starts at {names}." if instance.settings.has_rumour else f"We seed {names}."
    so_far = count(int(((periods != NEVER) & (periods <= period)).sum()), "node")
    ending = " so far."
    if period == periods.max():
        ending = ", and then time is up." if period == instance.campaign.deadline else ", and there it ends."
    return f"It reaches {names}. That makes {so_far}{ending}"


def _progress_line(so_far: Floats) -> Trace:
    return {
        "x": list(range(len(so_far))),
        "y": so_far.tolist(),
        "name": "This cascade",
        "mode": "lines+markers",
        "line": {"color": HIGHLIGHT, "width": 2},
        "marker": {"size": 6, "symbol": "diamond"},
        "hovertemplate": "This cascade: %{y:,.4~r} by period %{x}<extra></extra>",
    }


def _side_chart(outlook: Outlook | None, so_far: Floats, measure: str) -> Plot:
    last = max(len(so_far), len(outlook.period_means) if outlook else 0) - 1
    top = max(so_far[-1], outlook.period_highs[-1] if outlook else 0, outlook.reach.mean if outlook else 0)
    layout = chart_layout("Period", measure)
    layout["xaxis"] |= {"range": [-0.3, last + 0.3], "dtick": 1 + last // 7, "showgrid": False}
    layout["yaxis"] |= {"range": [0, 1.1 * float(top) or 1], "nticks": 6}
    for axis in ("xaxis", "yaxis"):
        layout[axis]["fixedrange"] = True
    if outlook is None:
        return {"data": [], "layout": layout}

    def line(values: tuple[float, ...], title: str, **options: Any) -> Trace:
        # A cascade that has died out keeps its reach.
        held = [*values, *[values[-1]] * (last + 1 - len(values))]
        hover = f"{title}: %{{y:,.4~r}} by period %{{x}}<extra></extra>"
        return {"x": list(range(last + 1)), "y": held, "mode": "lines", "hovertemplate": hover, **options}

    band = {"fill": "tonexty", "fillcolor": faded(OURS, 0.2), "line": {"width": 0}}
    data = [
        line(outlook.period_lows, "10th percentile", line={"width": 0}, showlegend=False),
        line(outlook.period_highs, "90th percentile", name="8 cascades in 10", **band),
        line(outlook.period_means, "Expected", name="Expected", line={"color": OURS, "dash": "dot"}),
    ]
    return {"data": data, "layout": layout}

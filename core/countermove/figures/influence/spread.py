"""One cascade period by period, beside what to expect. A rumour's is played with and without the plan."""

from dataclasses import replace
from typing import Any

import numpy as np

from countermove.arrays import Floats
from countermove.figures.influence.layout import layout_of
from countermove.figures.influence.playback import Playback
from countermove.figures.influence.words import Answer, measure_of, period_name, seeding_of
from countermove.figures.replay import Frame, Plot, Replay, Trace
from countermove.figures.style import HIGHLIGHT, NEUTRAL, OURS, RIVAL, chart_layout, faded, large_ticks
from countermove.problems.influence import Instance, Outlook, Seeding, build_instance
from countermove.problems.influence.cascade import NEVER, Cascade, cascade_of

# The first cascade shown is the most typical of so many, or of fewer if that many arcs would be tried.
_MOST_TRIED, _FEWEST_TRIED, _ARCS_TRIED = 25, 3, 3_000_000


def picture(solved: Answer, roll: int = 0) -> Replay:
    """Cascade number `roll`, with the fresh scenarios beside it. It opens on the last period."""
    playback, seeding = playback_of(solved, roll), seeding_of(solved)
    ours = playback.totals(playback.cascade)
    lines = [(ours, "This cascade", HIGHLIGHT)]
    if playback.unblocked is not None:
        lines = [(playback.totals(playback.unblocked), "Without the plan", NEUTRAL), (ours, "With it", RIVAL)]
    frames = [
        Frame(
            playback.traces(period),
            playback.caption(period),
            label=f"Period {period_name(period)}",
            charted=[_progress_line(totals[: period + 1], name, colour) for totals, name, colour in lines],
        )
        for period in range(playback.last + 1)
    ]
    chart = _side_chart(seeding, lines[0][0], measure_of(solved.settings), playback.unblocked is not None)
    return Replay(playback.ground(), frames, playback.last, chart, chart_share=0.24)


def playback_of(solved: Answer, roll: int = 0) -> Playback:
    """Roll 0 is chosen to come near what is expected, since it is the one that gets projected."""
    network, settings, seeding = solved.network, solved.settings, seeding_of(solved)
    free = build_instance(network, replace(settings, scenarios=1))
    starts, blocked = network.indices_of(seeding.seeds), network.indices_of(seeding.blocked)
    held = free.blocking(blocked)
    expected = [(held, seeding.outlook), (free, seeding.without_blocks and seeding.without_blocks.outlook)]

    def oddness(scenario: int) -> float:
        return sum(
            _distance(instance, cascade_of(instance, starts, scenario), outlook)
            for instance, outlook in expected
            if outlook
        )

    tried = int(np.clip(_ARCS_TRIED // (len(free.arcs) + 1), _FEWEST_TRIED, _MOST_TRIED))
    scenario = _MOST_TRIED + roll if roll else min(range(tried), key=oddness)
    return Playback(
        held,
        layout_of(network, settings, (*seeding.seeds, *seeding.blocked)),
        scenario,
        cascade_of(held, starts, scenario),
        blocked,
        cascade_of(free, starts, scenario) if settings.has_rumour else None,
    )


def _distance(instance: Instance, cascade: Cascade, outlook: Outlook) -> float:
    """How far a cascade lies from what is expected, in all and by group, as a share of that."""
    reached, campaign, groups = cascade.periods != NEVER, instance.campaign, instance.groups
    distance = abs(campaign.weights[reached].sum() * campaign.unit / (outlook.reach.mean or 1) - 1)
    if groups and outlook.nodes_reached:
        members = dict(zip(groups.names, np.bincount(groups.of_node, reached), strict=True))
        apart = (abs(members.get(each.name, 0) - each.share.mean * each.members) for each in outlook.groups)
        distance += sum(apart) / outlook.nodes_reached
    return float(distance)


def _progress_line(so_far: Floats, name: str, colour: str) -> Trace:
    return {
        "x": list(range(len(so_far))),
        "y": so_far.tolist(),
        "name": name,
        "mode": "lines+markers",
        "line": {"color": colour, "width": 2},
        "marker": {"size": 6, "symbol": "square" if colour == NEUTRAL else "diamond"},
        "hovertemplate": f"{name}: %{{y:,.4~r}} by period %{{x}}<extra></extra>",
    }


def _side_chart(seeding: Seeding, so_far: Floats, measure: str, is_rumour: bool) -> Plot:
    outlook, unblocked = seeding.outlook, seeding.without_blocks and seeding.without_blocks.outlook
    known: list[Outlook] = [each for each in (outlook, unblocked) if each]
    last = max([len(so_far), *(len(each.period_means) for each in known)]) - 1
    top = max([so_far[-1], *(each.reach.mean for each in known), outlook.period_highs[-1] if outlook else 0])
    layout = chart_layout("Period", measure)
    layout["xaxis"] |= {"range": [-0.3, last + 0.3], "dtick": 1 + last // 7, "showgrid": False}
    layout["yaxis"] |= {"range": [0, 1.1 * float(top) or 1], "nticks": 6, **large_ticks([0, float(top)])}
    for axis in ("xaxis", "yaxis"):
        layout[axis]["fixedrange"] = True
    if outlook is None:
        return {"data": [], "layout": layout}

    def line(values: tuple[float, ...], title: str, **options: Any) -> Trace:
        # A cascade that has died out keeps its reach.
        held = [*values, *[values[-1]] * (last + 1 - len(values))]
        hover = f"{title}: %{{y:,.4~r}} by period %{{x}}<extra></extra>"
        return {"x": list(range(last + 1)), "y": held, "mode": "lines", "hovertemplate": hover, **options}

    colour = RIVAL if is_rumour else OURS
    band = {"fill": "tonexty", "fillcolor": faded(colour, 0.2), "line": {"width": 0}}
    data = [
        line(outlook.period_lows, "10th percentile", line={"width": 0}, showlegend=False),
        line(outlook.period_highs, "90th percentile", name="Likely range", **band),
        line(outlook.period_means, "Expected", name="Expected", line={"color": colour, "dash": "dot"}),
    ]
    if unblocked:
        dotted = {"line": {"color": NEUTRAL, "dash": "dot"}, "showlegend": False}
        data.append(line(unblocked.period_means, "Expected without the plan", **dotted))
    return {"data": data, "layout": layout}

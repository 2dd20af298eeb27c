"""Further slides: a cascade period by period, and the share of each group that is reached."""

from itertools import pairwise
from typing import Any

import numpy as np

from countermove.figures.briefing import Exhibit
from countermove.figures.influence.chances import chances_of
from countermove.figures.influence.goals import behind_in_words, share_in_words, suggested_floor
from countermove.figures.influence.layout import HEADINGS, HEIGHT, WIDTH
from countermove.figures.influence.playback import Playback
from countermove.figures.influence.spread import playback_of
from countermove.figures.influence.words import Answer, period_name, seeding_of
from countermove.figures.replay import Trace
from countermove.figures.style import NEUTRAL, OURS, canvas
from countermove.figures.worst_off import bars_exhibit
from countermove.problems.influence import Outlook
from countermove.problems.influence.evaluation import MOST_LIKELY_NODES
from countermove.text import PEOPLE, count, percent, shorten

# Of a panel, in the layout's pixels: the room around it, which holds its title above. Marks shrink with it.
_ACROSS, _UP, _SHRINK = WIDTH + 60, HEIGHT + 70, 0.58
_MOST_BARS = 16
_BANDS = (0.1, 0.25, 0.5, 0.75)


def exhibits(solved: Answer) -> list[Exhibit]:
    return [each] if (each := _by_period(solved)) else []


def worst_off(solved: Answer) -> Exhibit | None:
    return _by_group(solved) or _by_chance(solved)


def _by_period(solved: Answer) -> Exhibit | None:
    """Up to four periods of a network that is drawn by groups: the first, the last and two on the way."""
    playback = playback_of(solved)
    if (discs := playback.layout.discs) is None or not playback.last:
        return None
    totals = playback.totals(playback.unblocked or playback.cascade)
    between = np.searchsorted(totals, totals[0] + (totals[-1] - totals[0]) * np.array([0.3, 0.7]))
    periods = list(dict.fromkeys([0, playback.last, *between.tolist(), *range(playback.last)]))[:4]
    traces = [
        each
        for at, period in enumerate(sorted(periods))
        for each in _panel(playback, period, at, discs.are_many)
    ]
    rows = (len(periods) + 1) // 2
    figure = canvas(traces, ranges=[(-20, 2 * _ACROSS - 40), (_UP * (1 - rows) - 10, _UP)])
    reached = playback.reached(playback.last)
    headline = (
        f"In one typical cascade it reaches {count(int(reached.sum()), *PEOPLE)}, in "
        f"{len(np.unique(discs.of_node[reached]))} of {count(len(discs.names), 'group')}"
    )
    if playback.unblocked is not None:
        headline += (
            f", against {int(playback.reached(playback.last, playback.unblocked).sum()):,} without the plan"
        )
    return Exhibit("How it spreads", f"{headline}.", figure, playback.layout.scene.left_out)


def _panel(playback: Playback, period: int, place: int, is_crowded: bool) -> list[Trace]:
    """Only the groups are named in it."""
    left, bottom = place % 2 * _ACROSS, -(place // 2) * _UP

    def moved(trace: Trace) -> Trace:
        own: dict[str, Any] = {
            axis: [None if each is None else each + shift for each in trace[axis]]
            for axis, shift in (("x", left), ("y", bottom))
        }
        if marker := trace.get("marker"):
            own["marker"] = marker | {"size": np.multiply(marker["size"], _SHRINK).tolist()}
            own["marker"] |= {"standoff": _SHRINK * marker.get("standoff", 0)}
        if line := trace.get("line"):
            own["line"] = line | {"width": _SHRINK * line["width"]}
        is_heading = trace.get("name") == HEADINGS
        return trace | own | ({"textfont": {"size": 11 - is_crowded}} if is_heading else {"text": None})

    reached = count(int(playback.reached(period).sum()), *PEOPLE)
    title: Trace = {"x": [left], "y": [bottom + HEIGHT + 25], "mode": "text", "textposition": "middle right"}
    title |= {"text": [f"<b>Period {period_name(period)}: {reached}</b>"], "showlegend": False}
    # So small, the dots of a dense network that are not reached would only be a blur.
    ground = playback.layout.ground() if playback.layout.is_dense else playback.ground()
    drawn = ground["data"] + playback.traces(period, is_crowded)
    return [*map(moved, drawn), title | {"textfont": {"size": 15, "color": OURS}}]


def _by_group(solved: Answer) -> Exhibit | None:
    seeding, floor = seeding_of(solved), solved.settings.floor
    if (outlook := seeding.outlook) is None or (least := outlook.least_reached) is None:
        return None
    plans, foot = {"This plan": (outlook, OURS)}, ""
    if floor is not None:
        headline = (
            f'The least reached group is "{shorten(least.name)}", at {share_in_words(least.share.mean)}. '
            f"The floor is {share_in_words(floor)}."
        )
        if other := seeding.without_floor:
            plans = {"Without the floor": (other.outlook, NEUTRAL), **plans}
    elif headline := behind_in_words(solved):
        foot = (
            f"The plan can be given a floor, such as {share_in_words(suggested_floor(outlook))} of every "
            "group. The dashboard then says what that costs."
        )
    elif solved.settings.has_rumour:
        most = max((group for group in outlook.groups if group.name), key=lambda group: group.share.mean)
        headline = f'The rumour still reaches {share_in_words(most.share.mean)} of "{shorten(most.name)}".'
    else:
        headline = (
            f'The least reached group is "{shorten(least.name)}", at {share_in_words(least.share.mean)}.'
        )
    names = [group.name for group in outlook.groups if group.name]
    names, end = (names[::-1], "most") if solved.settings.has_rumour else (names, "least")
    if len(names) > _MOST_BARS:
        names, foot = names[:_MOST_BARS], f"The {_MOST_BARS} {end} reached of {len(names)} groups. {foot}"
    series = {name: (colour, _shares(each, names)) for name, (each, colour) in plans.items()}
    return bars_exhibit(headline, names, series, "Expected to be reached, %", foot.strip())


def _shares(outlook: Outlook, names: list[str]) -> list[float]:
    shares = {group.name: round(100 * group.share.mean, 1) for group in outlook.groups}
    return [shares[name] for name in names]


def _by_chance(solved: Answer) -> Exhibit | None:
    """Where each node's chance of being reached is known."""
    seeding, size = seeding_of(solved), solved.network.node_count
    if (outlook := seeding.outlook) is None:
        return None
    chances = np.array(seeding.advice.chances) if seeding.advice else chances_of(solved.network, outlook)
    if not seeding.advice and len(outlook.chances) >= MOST_LIKELY_NODES and min(outlook.chances) >= _BANDS[0]:
        return None
    counts = np.bincount(np.digitize(chances, _BANDS), minlength=len(_BANDS) + 1)
    edges = [percent(each) for each in _BANDS]
    names = [
        f"Under {edges[0]}",
        *(f"{low} to {high}" for low, high in pairwise(edges)),
        f"{edges[-1]} or more",
    ]
    headline = f"For {counts[0]:,} of the {size:,}, the chance of being reached is under {edges[0]}."
    if solved.settings.has_rumour:
        headline = (
            f"{(chances >= 0.5).sum():,} of the {size:,} are still at least as likely as not to hear it."
        )
    note = f"By their chance of being reached, in {outlook.scenarios:,} simulated cascades."
    return bars_exhibit(headline, names, {"How many": (OURS, counts.tolist())}, "How many", note)

"""Who a plan serves worst, as bars for a slide."""

from collections.abc import Mapping, Sequence

import numpy as np
import plotly.graph_objects as go

from countermove.arrays import Floats
from countermove.figures.briefing import Exhibit
from countermove.figures.deck_parts import WORST_OFF
from countermove.figures.style import NEUTRAL, RIVAL, chart, escape
from countermove.figures.travel import TravelWording
from countermove.text import count, listing

_MOST_BARS = 8


def bars_exhibit(
    headline: str,
    names: Sequence[str],
    series: Mapping[str, tuple[str, Sequence[float]]],
    measure: str,
    note: str = "",
) -> Exhibit:
    """Each series has a colour, and a value for each name."""
    places = list(range(len(names)))
    bars = [
        go.Bar(x=places, y=list(values), name=escape(name), marker_color=colour)
        for name, (colour, values) in series.items()
    ]
    figure = chart(bars, "", escape(measure))
    figure.update_xaxes(tickvals=places, ticktext=list(map(escape, names)))
    return Exhibit(WORST_OFF, headline, figure, note)


def worst_hit(
    wording: TravelWording, names: Sequence[str], usual: Floats, strained: Floats, unserved: Floats, when: str
) -> Exhibit | None:
    """By customer: its trip normally and `when` things go wrong, and its demand that then goes unserved."""

    def top(values: Floats) -> list[int]:
        return np.argsort(-values, kind="stable")[: min(_MOST_BARS, np.count_nonzero(values > 0))].tolist()

    if rows := top(unserved):
        affected = count(int(np.count_nonzero(unserved)), "customer")
        return bars_exhibit(
            f"{when}, demand goes unserved at {affected}, most of all {listing([names[rows[0]]])}.",
            [names[row] for row in rows],
            {"Unserved demand": (RIVAL, unserved[rows].tolist())},
            "Unserved demand",
        )
    usual = np.nan_to_num(usual, posinf=0)
    longer = np.nan_to_num(strained, posinf=0) - usual
    longer[longer <= 1e-9 * usual] = 0
    series = {"Normally": (NEUTRAL, usual)}
    if rows := top(longer):
        series[when] = (RIVAL, strained)
        trips = f"from {wording.distance(usual[rows[0]])} to {wording.distance(strained[rows[0]])}"
        headline = f"{when}, {listing([names[rows[0]]])} is hit hardest: its trip grows {trips}."
        note = f"Trips grow for {np.count_nonzero(longer):,} of {count(len(names), 'customer')}."
    elif rows := top(usual):
        headline, note = (
            f"{listing([names[rows[0]]])} has the longest trip: {wording.distance(usual[rows[0]])}.",
            "",
        )
    else:
        return None
    shown = {
        name: (colour, (each[rows] * wording.stretch).tolist()) for name, (colour, each) in series.items()
    }
    return bars_exhibit(headline, [names[row] for row in rows], shown, wording.distance_title("Trip"), note)

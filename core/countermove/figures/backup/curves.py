"""Travel against the failure probability, the number of facilities, the budget and the norm."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
import plotly.graph_objects as go

from countermove.figures.backup.service_map import framed, scene_for, service_marks
from countermove.figures.backup.situation import chance, served_by
from countermove.figures.replay import Frame, Replay
from countermove.figures.style import HIGHLIGHT, NEUTRAL, OURS, PICTURE_HEIGHT, SERIES, YOURS, chart, escape
from countermove.figures.travel import TravelWording
from countermove.problems.backup import PROBLEM, Instance
from countermove.problems.backup.evaluation import expected_travel
from countermove.problems.backup.what_if import BestRange, Reading
from countermove.text import percent

_METHOD_LOOKS = {
    "exact": (SERIES[0], "solid", "circle"),
    "pso": (SERIES[1], "dash", "triangle-up"),
    "ipso": (SERIES[2], "dot", "square"),
}


def _axis(wording: TravelWording) -> str:
    return escape(wording.title(f"Expected {wording.noun}"))


def reign_at(best_ranges: Sequence[BestRange], failure: float) -> int:
    return max(place for place, reign in enumerate(best_ranges) if reign.start <= failure)


def failure_curve(
    instance: Instance, best_ranges: Sequence[BestRange], yours: BestRange | None, wording: TravelWording
) -> go.Figure:
    def line(pieces: Sequence[BestRange], name: str, colour: str, dash: str) -> go.Scatter:
        at = np.union1d(np.linspace(0, 0.99, 100), [each.start for each in pieces]).tolist()
        rulers = [pieces[reign_at(pieces, failure)] for failure in at]
        travel = [
            expected_travel(each.value(x), x) * wording.factor for each, x in zip(rulers, at, strict=True)
        ]
        return go.Scatter(
            x=at, y=travel, name=name, mode="lines", line={"color": colour, "dash": dash, "width": 2.5}
        )

    naive, changes = best_ranges[0], best_ranges[1:]
    traces = [
        line(best_ranges, "Best places", OURS, "solid"),
        line([naive], "Ignoring failures", NEUTRAL, "dash"),
        *([line([yours], "Your pair", YOURS, "dot")] if yours else []),
        go.Scatter(
            x=[each.start for each in changes],
            y=[expected_travel(each.value(each.start), each.start) * wording.factor for each in changes],
            hovertext=[
                f"From {chance(each.start)}: {escape(served_by(instance, each.facilities).in_words)}"
                for each in changes
            ],
            name="A facility moves",
            mode="markers",
            marker={"color": HIGHLIGHT, "symbol": "diamond", "size": 12},
            hoverinfo="text",
        ),
    ]
    figure = chart(traces, "Chance of failure", _axis(wording), PICTURE_HEIGHT)
    figure.add_vline(instance.failure, line={"color": NEUTRAL, "width": 1}, annotation_text="Your setting")
    return figure.update_layout(xaxis={"tickformat": ".0%", "range": [0, 1]})


def moving_facilities(instance: Instance, best_ranges: Sequence[BestRange], wording: TravelWording) -> Replay:
    """A frame for each range of probabilities, so the facilities move while the slider is dragged."""
    scene, frames = (
        scene_for(instance, wording, [node for reign in best_ranges for node in reign.facilities]),
        [],
    )
    for reign in best_ranges:
        service, start = served_by(instance, reign.facilities), percent(reign.start)
        caption = (
            f"From a chance of failure of {percent(reign.start, 1)}, the best places are {service.in_words}."
        )
        frames.append(Frame(service_marks(scene, service, wording, ("Facility", OURS)), caption, start))
    return framed(scene, frames, reign_at(best_ranges, instance.failure))


def _travel(reading: Reading) -> float:
    return expected_travel(reading.value, reading.failure)


def sweep_chart(
    readings: Sequence[Reading], x_title: str, wording: TravelWording, mark: float | None = None
) -> go.Figure:
    """One line a method. An exact solve that ended without a proof gets a hollow marker."""
    traces = []
    for method, (colour, dash, symbol) in _METHOD_LOOKS.items():
        if own := [each for each in readings if each.method == method]:
            hollow = [method == "exact" and each.status != "optimal" for each in own]
            traces.append(
                go.Scatter(
                    x=[each.setting for each in own],
                    y=[_travel(each) * wording.factor for each in own],
                    customdata=[repr(each.setting) for each in own],
                    name=PROBLEM.methods[method].title + (" (hollow: not proved)" if any(hollow) else ""),
                    mode="lines+markers",
                    line={"color": colour, "dash": dash},
                    marker={"symbol": [symbol + "-open" * each for each in hollow], "size": 8},
                )
            )
    figure = chart(traces, x_title, _axis(wording))
    if mark is not None:
        figure.add_vline(mark, line={"color": NEUTRAL, "width": 1}, annotation_text="This plan")
    return figure


def marginal_gains(readings: Sequence[Reading]) -> list[float]:
    """From each budget to the next, the expected travel saved per unit."""
    return [(_travel(low) - _travel(high)) / (high.setting - low.setting) for low, high in pairwise(readings)]


def marginal_chart(readings: Sequence[Reading], x_title: str, wording: TravelWording) -> go.Figure:
    """Each bar stands at the amount that it brings one to."""
    amounts = np.array([each.setting for each in readings])
    bars = go.Bar(
        x=amounts[1:].tolist(),
        y=[gain * wording.factor for gain in marginal_gains(readings)],
        width=(0.92 * np.diff(amounts)).tolist(),
        name="Saved by the last one added" if x_title == "Facilities" else "Saved per unit, in the last step",
        marker_color=OURS,
    )
    return chart([bars], x_title, escape(wording.title("Saved")))

"""The look of every picture: one meaning per colour, backed by shape, on light and dark grounds."""

import html
import math
from collections.abc import Iterable, Sequence
from typing import Any

import plotly.graph_objects as go

from countermove.text import rounded_amount

# The Okabe-Ito palette, which colour-blind readers can tell apart.
OURS = "#0B7FC2"  # our decision, and what it wins
RIVAL = "#D55E00"  # the rival's, attacker's or follower's decision
NEUTRAL = "#9AA3AD"  # untouched
LOST = "#CC79A7"  # destroyed, failed or worse off
YOURS = "#009E73"  # the user's own move, or a plan to compare with
HIGHLIGHT = "#E69F00"  # what has just changed
OURS_LIGHT = "#56B4E9"
RIVAL_LIGHT = "#F0A064"
# For telling methods or runs apart.
SERIES = (OURS, HIGHLIGHT, YOURS, LOST, OURS_LIGHT, RIVAL, NEUTRAL, "#8C6BB1")

WATER = "#6FA3C7"
LINK = "rgba(135,145,158,0.38)"
GRID = "rgba(135,145,158,0.2)"
OUTLINE = "rgba(70,78,90,0.9)"
CLEAR = "rgba(0,0,0,0)"

# Where the page does not fit a picture to the screen.
PICTURE_HEIGHT = 440
CHART_HEIGHT = 340


def escape(text: str) -> str:
    """Plotly reads some HTML in any label: pass all users' text through this."""
    return html.escape(text, quote=False)


def faded(colour: str, opacity: float) -> str:
    red, green, blue = bytes.fromhex(colour.removeprefix("#"))
    return f"rgba({red},{green},{blue},{opacity})"


def chart(
    traces: Iterable[Any], x_title: str = "", y_title: str = "", height: int = CHART_HEIGHT
) -> go.Figure:
    return go.Figure(list(traces), chart_layout(x_title, y_title, height))


def chart_layout(x_title: str = "", y_title: str = "", height: int = CHART_HEIGHT) -> dict[str, Any]:
    """Axes, and a legend on top. Text and ground take their colours from the page's theme."""
    axis = {"gridcolor": GRID, "zeroline": False, "automargin": True}
    # Plotly's own "20k" and "3B" would be a second style of large numbers.
    axis |= {"exponentformat": "none", "separatethousands": True}
    return {
        "template": "none",
        "height": height,
        "margin": {"l": 8, "r": 8, "t": 34, "b": 8},
        "showlegend": True,
        "legend": {"orientation": "h", "x": 0, "y": 1, "yanchor": "bottom", "traceorder": "normal"},
        "modebar": {"orientation": "v", "bgcolor": CLEAR, "color": NEUTRAL, "activecolor": OURS},
        "hovermode": "closest",
        "hoverlabel": {"align": "left"},
        "xaxis": {**axis, "title": {"text": x_title}},
        "yaxis": {**axis, "title": {"text": y_title}},
    }


def large_ticks(values: Iterable[float | None], most: int = 6) -> dict[str, Any]:
    """For an axis that shows these values: millions and more as the text has them. Nothing for less."""
    shown = [each for each in values if each is not None and math.isfinite(each)]
    if not 1e6 <= max(map(abs, shown), default=0) < 1e15:
        return {}
    low, high = min(shown), max(shown)
    rough = (high - low) / most
    if rough <= 1e-9 * abs(high):
        return {"tickvals": [high], "ticktext": [rounded_amount(high)]}
    power = 10.0 ** math.floor(math.log10(rough))
    step = next(each * power for each in (1, 2, 5, 10) if each * power >= rough)
    ticks = [step * at for at in range(math.floor(low / step), math.ceil(high / step) + 1)]
    return {"tickvals": ticks, "ticktext": [rounded_amount(each, 12) for each in ticks]}


def canvas(
    traces: Iterable[Any],
    height: int = PICTURE_HEIGHT,
    to_scale: bool = False,
    ranges: Sequence[Sequence[float]] | None = None,
) -> go.Figure:
    """A figure with no axes, for networks and maps. The `ranges` are those of x and y."""
    # Updating a figure takes several times as long as making it.
    layout = chart_layout(height=height)
    layout["dragmode"] = "pan"
    for axis, extent in zip(("xaxis", "yaxis"), ranges or (None, None), strict=True):
        layout[axis] |= {"visible": False, "range": extent}
    if to_scale:
        layout["yaxis"]["scaleanchor"] = "x"
    return go.Figure(list(traces), layout)

"""Play, pause and a slider under a figure. They run in the browser, so they work in reports too."""

from collections.abc import Sequence
from typing import Any

import plotly.graph_objects as go

from figures.basemap import fit_lettering
from figures.style import NEUTRAL, OURS


def animate(
    figure: go.Figure,
    steps: Sequence[Sequence[Any]],
    labels: Sequence[str],
    *,
    prefix: str = "",
    start: int = 0,
    milliseconds: int = 900,
) -> go.Figure:
    """Add traces that change from step to step, over what the figure already holds.

    Every step lists the same traces in the same order. The figure opens on step `start`.
    """
    first = len(figure.data)
    figure.add_traces(list(steps[start]))
    moving = list(range(first, len(figure.data)))
    # Filling the frames once they are in place spares plotly one of its slow validations.
    figure.frames = [go.Frame(name=str(step), traces=moving) for step in range(len(steps))]
    for frame, traces in zip(figure.frames, steps, strict=True):
        frame.data = list(traces)

    def go_to(frames: list[Any] | None, pause: int = 0) -> list[Any]:
        timing = {"frame": {"duration": pause, "redraw": True}, "transition": {"duration": 0}}
        return [frames, {"mode": "immediate", "fromcurrent": True, **timing}]

    slider = {
        **{"x": 0, "y": 0, "len": 1, "pad": {"l": 150, "t": 12, "r": 20}, "active": start % len(steps)},
        **{
            "currentvalue": {"visible": False},
            "transition": {"duration": 0},
            "ticklen": 3,
            "minorticklen": 0,
        },
        **{"bgcolor": "#C9D1D9", "activebgcolor": OURS, "bordercolor": NEUTRAL, "tickcolor": NEUTRAL},
        "steps": [
            {"label": prefix + label, "method": "animate", "args": go_to([str(step)])}
            for step, label in enumerate(labels)
        ],
    }
    buttons = {
        **{"type": "buttons", "direction": "right", "showactive": False, "pad": {"t": 10}},
        **{"x": 0, "y": 0, "xanchor": "left", "yanchor": "top"},
        # Plotly turns a hovered button white in any theme, so the text stays dark.
        **{"bgcolor": "#E8EDF2", "bordercolor": NEUTRAL, "font": {"color": "#1F2933"}},
        "buttons": [
            {"label": "Play", "method": "animate", "args": go_to(None, milliseconds)},
            {"label": "Pause", "method": "animate", "args": go_to([None])},
        ],
    }
    return fit_lettering(figure.update_layout(sliders=[slider], updatemenus=[buttons], margin_b=58))

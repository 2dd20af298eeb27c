"""Pictures refitted for other places."""

import re
from typing import Any

import plotly.graph_objects as go

from figures.basemap import HALF_WIDTH, fit_lettering


def _contents_of(figure: go.Figure) -> dict[str, Any]:
    """A copy to edit. `to_dict` would turn its arrays into base64."""
    return {
        "data": [trace.to_plotly_json() for trace in figure.data],
        "layout": figure.layout.to_plotly_json(),
        "frames": [frame.to_plotly_json() for frame in figure.frames],
    }


def main_panel(figure: go.Figure) -> go.Figure:
    """A copy without the charts beside the main panel."""
    contents = _contents_of(figure)
    layout = contents["layout"]
    left, right = layout.get("xaxis", {}).pop("domain", (0, 1))
    layout.get("yaxis", {}).pop("domain", None)
    for name in [name for name in layout if name[1:5] == "axis" and name[5:]]:
        del layout[name]

    def belongs(item: dict[str, Any]) -> bool:
        if item.get("xref") == "paper":
            return left <= item.get("x", item.get("x0", 0)) <= right
        return item.get("xref", "x").split()[0] == "x"

    def trim(part: dict[str, Any]) -> None:
        for name in ("annotations", "shapes"):
            if name in part:
                part[name] = list(filter(belongs, part[name]))

    trim(layout)
    kept = [place for place, trace in enumerate(contents["data"]) if trace.get("xaxis", "x") == "x"]
    contents["data"] = [contents["data"][place] for place in kept]
    for frame in contents["frames"]:
        moving = [pair for pair in zip(frame["traces"], frame["data"], strict=True) if pair[0] in kept]
        frame["traces"], frame["data"] = (
            [kept.index(place) for place, _ in moving],
            [each for _, each in moving],
        )
        trim(frame.get("layout", {}))
    return go.Figure(contents)


def half_width(figure: go.Figure) -> go.Figure:
    """The main panel, with the steps under its slider cut down to their numbers."""
    narrow = main_panel(figure).update_layout(height=400)
    for slider in narrow.layout.sliders:
        slider.pad.update(l=150, r=20)
        for step in slider.steps:
            if "<br>" in step.label:
                step.label = re.sub(r"<[^>]*>", "", step.label).split(".")[0]
    return fit_lettering(narrow, HALF_WIDTH)


def enlarged(figure: go.Figure) -> go.Figure:
    """A copy with larger text, for a projector."""
    contents = _contents_of(figure)
    for traces in (contents["data"], *(frame["data"] for frame in contents["frames"])):
        for trace in traces:
            if trace.get("type") == "scatter":
                trace.setdefault("textfont", {})["size"] = 16
    large = go.Figure(contents).update_layout(font_size=17, legend_font_size=17, hoverlabel_font_size=17)
    large.update_xaxes(tickfont_size=15, title_font_size=17).update_yaxes(
        tickfont_size=15, title_font_size=17
    )
    for control in (*large.layout.sliders, *large.layout.updatemenus):
        control.font.size = 18
    for slider in large.layout.sliders:
        slider.pad.update(l=1.4 * (slider.pad.l or 0), r=1.4 * (slider.pad.r or 0) + 30)
    return fit_lettering(large.update_layout(margin_t=46, margin_b=78 if large.layout.sliders else None))

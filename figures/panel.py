"""Turns a plotly figure into a replay: its animation or buttons become frames, its side panels the chart."""

import html
import re
from dataclasses import replace
from typing import Any

from figures.replay import Frame, Picture, Replay, Trace, plain_traces, plot_of


def replay_of(picture: Picture) -> Replay:
    if isinstance(picture, Replay):
        return picture
    plot = plot_of(picture)
    traces, layout = plot["data"], plot["layout"]
    if picture.frames:
        (slider,), (menu,) = layout.pop("sliders"), layout.pop("updatemenus")
        layout.pop("title", None)
        fixed = [each for place, each in enumerate(traces) if place not in picture.frames[0].traces]
        frames = [
            Frame(plain_traces(frame.data), _text(frame.layout.title.text or ""), _text(step["label"]))
            for frame, step in zip(picture.frames, slider["steps"], strict=True)
        ]
        pause = menu["buttons"][0]["args"][1]["frame"]["duration"]
        replay = Replay({"data": fixed, "layout": layout}, frames, slider["active"], milliseconds=pause)
    elif "updatemenus" in layout:
        (menu,) = layout.pop("updatemenus")
        frames = [Frame(_shown_by(each, traces), label=_text(each["label"])) for each in menu["buttons"]]
        fixed = [each for each in traces if "visible" not in each]
        replay = Replay({"data": fixed, "layout": layout}, frames, menu["active"], milliseconds=2200)
    else:
        return Replay(plot)
    layout["margin"] |= {"t": 34, "b": 8}
    return _with_chart_apart(replay, layout) if "xaxis2" in layout else replay


def _text(label: str) -> str:
    return html.unescape(re.sub(r"<[^>]*>", "", label.replace("<br>", "\n")))


def _shown_by(button: dict[str, Any], traces: list[Trace]) -> list[Trace]:
    pairs = zip(traces, button["args"][0]["visible"], strict=True)
    return [trace | {"visible": True} for trace, shown in pairs if shown and "visible" in trace]


def _with_chart_apart(replay: Replay, layout: dict[str, Any]) -> Replay:
    _, edge = layout["xaxis"].pop("domain")
    axes = {name: layout.pop(name) for name in list(layout) if re.fullmatch(r"[xy]axis\d", name)}
    for name, axis in axes.items():
        axis |= {"automargin": True} | ({"domain": [0, 1]} if name[0] == "x" else {})
    notes = layout.pop("annotations", [])
    aside = [each for each in notes if each.get("xref") == "paper" and edge < each["x"] < 1]
    side = layout | axes | {"annotations": [each | {"x": 0} for each in aside], "dragmode": False}

    def on(traces: Any, main: bool) -> list[Trace]:
        return [each for each in traces if (each.get("xaxis", "x") == "x") == main]

    assert replay.ground is not None
    fixed, layout["annotations"] = replay.ground["data"], [each for each in notes if each not in aside]
    return replace(
        replay,
        ground={"data": on(fixed, True), "layout": layout},
        chart={"data": on(fixed, False), "layout": side},
        chart_share=1 - edge,
        frames=[replace(f, traces=on(f.traces, True), charted=on(f.traces, False)) for f in replay.frames],
    )

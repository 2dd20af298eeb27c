"""Redraws the home page's pictures and the README's screenshot: `python -m scripts.build_pictures`."""

import plotly.graph_objects as go

from countermove.figures.catalogue import ENTRIES, Entry
from countermove.figures.style import CLEAR, NEUTRAL
from countermove.network import Network
from countermove.paths import ROOT
from countermove.reading.samples import load_sample
from countermove.solving import Solved
from tests.browser.driver import Server, Visitor, open_browser

WIDTH, HEIGHT = 780, 330


def thumbnail(entry: Entry) -> go.Figure:
    """The page's own example with no text, on a clear ground that suits both themes."""
    view = entry.load()
    problem, example = view.problem, view.problem.opening
    network = load_sample(example.sample) if example.sample else Network()
    settings = problem.adapt(network, example.settings)
    replay = view.replay(Solved(network, settings, problem.solve(network, settings)))
    assert replay is not None
    figure = go.Figure(replay.still(len(replay.frames) - 1).ground)
    figure.layout.annotations = [each.update(text="") for each in figure.layout.annotations]
    figure.update_traces(text=None, marker_showscale=False, selector={"type": "scatter"})
    figure.update_xaxes(visible=False).update_yaxes(visible=False)
    return figure.update_layout(
        **{"width": WIDTH, "height": HEIGHT, "margin": dict.fromkeys("lrtb", 6), "showlegend": False},
        **{"paper_bgcolor": CLEAR, "plot_bgcolor": CLEAR, "font_color": NEUTRAL},
    )


def main() -> None:
    with open_browser() as browser:
        page = browser.new_page()
        for entry in ENTRIES.values():
            page.set_content(thumbnail(entry).to_html(config={"staticPlot": True}))
            path = ROOT / "ui" / "home" / "pictures" / f"{entry.name}.png"
            page.locator(".main-svg").first.screenshot(path=path, omit_background=True)
        with Server() as server:
            visitor = Visitor(browser, server.url).open("fortification?sample=romania-depots")
            visitor.settle().screenshot(ROOT / "docs" / "screenshot.png")


if __name__ == "__main__":
    main()

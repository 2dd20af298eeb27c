"""The size of a file to play with, the time to make it, and how soon it answers a slider."""

import statistics
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

from playwright.sync_api import Page

from benchmarks.harness import NotRun, table
from countermove.figures.catalogue import view_of
from countermove.figures.options import make_option
from countermove.figures.playable.file import playable
from countermove.reading.samples import load_sample
from countermove.solving import Solved
from countermove.solving.options import Option
from countermove.solving.plans import NOTHING, TEMPTING, Span
from countermove.text import duration
from tests.browser.driver import chromium_path, open_browser

TITLE = "A file to play with"
PAGE, SAMPLE = "fortification", "spain-depots"
SPANS = (Span("protect", tuple(range(10))), Span("attack", tuple(range(1, 6))))

# The seconds until the words have changed, and until the picture is drawn too.
_MOVE = """async at => {
    const slider = document.querySelector(".slider input"), started = performance.now();
    slider.value = at;
    slider.dispatchEvent(new Event("input", {bubbles: true}));
    const worded = performance.now();
    while (!document.querySelector(".player[data-drawn]")) await new Promise(wake => setTimeout(wake));
    await new Promise(requestAnimationFrame);
    return [worded, performance.now()].map(each => (each - started) / 1000);
}"""


def _waits(page: Page, path: Path) -> list[str]:
    page.goto(path.as_uri())
    page.locator(".player[data-drawn]").wait_for()
    moves = [page.evaluate(_MOVE, at) for at in range(len(SPANS[0].values))]
    return [duration(statistics.median(each)) for each in zip(*moves, strict=True)]


def run(_: Path) -> Iterator[str]:
    if chromium_path() is None:
        raise NotRun("install Chromium.")
    problem, network = view_of(PAGE).problem, load_sample(SAMPLE)
    settings = problem.adapt(network, problem.opening.settings)
    first = Solved(network, settings, problem.solve(network, settings))
    options = [Option(name, plan) for name in (NOTHING, TEMPTING) if (plan := make_option(PAGE, first, name))]
    rows = []
    with open_browser() as browser, tempfile.TemporaryDirectory() as folder:
        page, path = browser.new_page(viewport={"width": 1366, "height": 768}), Path(folder, "file.html")
        for kept in ((), options):
            started = time.process_time()
            content = playable(PAGE, first, SPANS, kept).content
            seconds = time.process_time() - started
            path.write_bytes(content)
            rows.append((len(kept), f"{len(content) / 1e6:.1f} MB", duration(seconds), *_waits(page, path)))
    yield (
        "The Spain sample, protecting 0 to 9 depots against attacks on 1 to 5: a grid of 10 by 5, which "
        "is to stay under 10 MB. Making it is timed in processor seconds. The waits after a move of a slider "
        "are medians of 10, in headless Chromium with no GPU."
    )
    yield table(("Options", "Size", "To make", "Until the words change", "Until the picture is drawn"), rows)

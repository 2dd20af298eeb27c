"""How long a visitor waits for a picture, in a real browser."""

import os
import subprocess
import tempfile
import time
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from statistics import median
from typing import Any

from benchmarks.harness import table
from core.text import duration
from figures.catalogue import ENTRIES
from tests.browser.driver import Server, Visitor, open_browser

TITLE = "Feel"
REPEATS = 5
READING_MS = 3000
# The data that the page's first picture is drawn from, once it is drawn.
_DRAWN = """(() => {
    const plot = document.querySelector('.js-plotly-plot:not(.st-key-warm-up *)');
    return plot?.querySelector('.point') ? JSON.stringify([plot.data, plot.layout.sliders]) : null;
})()"""


def _until_redrawn(visitor: Any, action: Callable[[], object]) -> float:
    before = visitor.page.evaluate(_DRAWN)
    started = time.perf_counter()
    action()
    visitor.page.wait_for_function(f"before => ({_DRAWN} ?? before) !== before", arg=before, polling=20)
    seconds = time.perf_counter() - started
    visitor.settle()
    return seconds


def _from_address(visitor: Any, name: str) -> float:
    started = time.perf_counter()
    visitor.page.goto(f"{visitor.url}/{name}")
    visitor.page.locator(".js-plotly-plot .point").first.wait_for(state="attached")
    return time.perf_counter() - started


def _first_answer(browser: Any, name: str) -> float:
    with tempfile.TemporaryDirectory() as empty_cache:
        started = time.perf_counter()
        with Server(env=os.environ | {"NUMBA_CACHE_DIR": empty_cache}, stderr=subprocess.DEVNULL) as server:
            visitor = Visitor(browser, server.url)
            visitor.page.goto(f"{server.url}/{name}")
            visitor.sentence.wait_for()
            seconds = time.perf_counter() - started
            visitor.context.close()
    return seconds


def _warm(browser: Any, url: str, name: str) -> tuple[float, ...]:
    stranger = Visitor(browser, url)
    uncached = _from_address(stranger, name)
    stranger.context.close()

    visitor = Visitor(browser, url).open()
    visitor.page.wait_for_timeout(READING_MS)
    link = visitor.page.get_by_test_id("stTopNavLink").filter(has_text=ENTRIES[name].title, visible=True)
    opening = _until_redrawn(visitor, link.first.click)
    sidebar = visitor.page.get_by_test_id("stSidebar")
    if name == "bilevel":
        box = visitor.page.locator("textarea").first
        box.fill(box.input_value().replace("<= 12", "<= 11"))
        change = _until_redrawn(visitor, box.blur)
    else:
        slider = sidebar.get_by_role("slider").first
        # One step of the chance of failure leaves the best pair, and so the picture, as it is.
        change = _until_redrawn(visitor, partial(slider.press, "End" if name == "backup" else "ArrowRight"))
    visitor.start_afresh()
    cached = _from_address(visitor, name)
    visitor.context.close()
    return opening, change, cached, uncached


def run(_: Path) -> Iterator[str]:
    rows = []
    with open_browser() as browser:
        first = {name: _first_answer(browser, name) for name in ENTRIES}
        with Server(stderr=subprocess.DEVNULL) as server:
            for name, entry in ENTRIES.items():
                runs = [_warm(browser, server.url, name) for _ in range(REPEATS + 1)][1:]
                waits = (first[name], *map(median, zip(*runs, strict=True)))
                rows.append([entry.title, *map(duration, waits)])
    yield (
        "Headless Chromium with no GPU, on the same cores as the server, on each page's example. The first "
        "answer is timed from launching the command with no compiled kernels. The others are medians of "
        f"{REPEATS} new visitors on a warm server, until the new picture is drawn. They read the home page "
        f"for {READING_MS / 1000:.0f} s, open the page from it, move the first slider (for bilevel programs, "
        "edit the model), and come back by the page's address. In the last column the browser has never "
        "seen the dashboard, and must first load Streamlit's and plotly's scripts."
    )
    waits_for = ("First answer", "From home", "After a change", "By address", "By address, nothing cached")
    yield table(("Page", *waits_for), rows)

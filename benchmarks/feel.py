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
from tests.browser.driver import Server, Visitor, open_browser
from ui.catalogue import ENTRIES

TITLE = "Feel"
REPEATS = 5
# Resolves once the first picture on the page has been drawn from other data than it has now.
_WATCH = """() => {
    const drawn = () => {
        const plot = document.querySelector('.js-plotly-plot');
        return plot?.querySelector('.point') ? JSON.stringify([plot.data, plot.layout.sliders]) : null;
    };
    const before = drawn();
    window.redrawn = new Promise(done => {
        const changed = () => (drawn() ?? before) !== before;
        const look = () => changed() ? requestAnimationFrame(done) : setTimeout(look, 20);
        look();
    });
}"""


def _until_redrawn(visitor: Any, action: Callable[[], object]) -> float:
    visitor.page.evaluate(_WATCH)
    started = time.perf_counter()
    action()
    visitor.page.evaluate("window.redrawn")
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


def _warm(browser: Any, url: str, name: str) -> tuple[float, float, float]:
    visitor = Visitor(browser, url)
    address = _from_address(visitor, name)
    visitor.settle().switch_to("Home")
    visitor.context.clear_cookies()
    visitor.open(next(other for other in ENTRIES if other != name)).switch_to("Home")
    link = visitor.page.get_by_test_id("stTopNavLink").filter(has_text=ENTRIES[name].title, visible=True)
    opening = _until_redrawn(visitor, link.first.click)
    sidebar = visitor.page.get_by_test_id("stSidebar")
    if name == "bilevel":
        box = visitor.page.locator("textarea").first
        box.fill(box.input_value().replace("<= 12", "<= 11"))
        change = _until_redrawn(visitor, box.blur)
    else:
        slider = sidebar.get_by_role("slider").first
        change = _until_redrawn(visitor, partial(slider.press, "ArrowRight"))
    visitor.context.close()
    return address, opening, change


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
        f"{REPEATS} new visitors on a warm server, until the new picture is drawn: by its address with an "
        "empty browser cache, by the navigation bar, and after a step of the first slider (for bilevel "
        "programs, an edit of the model)."
    )
    yield table(("Page", "First answer", "By address", "By navigation", "After a change"), rows)

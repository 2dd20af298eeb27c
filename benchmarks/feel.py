"""How long a visitor waits for a picture, in a real browser."""

import os
import subprocess
import tempfile
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial
from pathlib import Path
from statistics import median
from typing import Any

from benchmarks.harness import Part, span, table
from countermove.figures.catalogue import ENTRIES
from countermove.text import duration
from tests.browser.driver import Server, Visitor, open_browser

TITLE = "Feel"
REPEATS = 3
READING_MS = 3000
# The data of the page's first picture, once it is drawn.
_DRAWN = """(() => {
    const plot = document.querySelector('.js-plotly-plot:not(.st-key-warm-up *, .st-key-plotly *)');
    return plot?.querySelector('.point') ? JSON.stringify([plot.data, plot.layout.sliders]) : null;
})()"""

# By page, the seconds of each kind of wait.
Waits = Mapping[str, Sequence[float]]


def _server(**variables: str) -> Any:
    return Server(env=os.environ | variables, stderr=subprocess.DEVNULL)


def _until_drawn(visitor: Any, action: Callable[[], object]) -> float:
    before = visitor.page.evaluate(_DRAWN)
    started = time.perf_counter()
    action()
    visitor.page.wait_for_function(f"before => ({_DRAWN} ?? before) !== before", arg=before, polling=20)
    return time.perf_counter() - started


def _by_address(visitor: Any, name: str) -> float:
    visitor.start_afresh()
    return _until_drawn(visitor, partial(visitor.page.goto, f"{visitor.url}/{name}"))


def _first_answer(browser: Any, name: str) -> float:
    with tempfile.TemporaryDirectory() as empty_cache:
        started = time.perf_counter()
        with _server(NUMBA_CACHE_DIR=empty_cache) as server:
            visitor = Visitor(browser, server.url)
            _by_address(visitor, name)
            seconds = time.perf_counter() - started
            visitor.context.close()
    return seconds


def _change(visitor: Any, name: str) -> Callable[[], object]:
    if name == "bilevel":
        box = visitor.page.locator("textarea").first
        box.fill(box.input_value().replace("<= 12", "<= 11"))
        return partial(box.blur)
    slider = visitor.page.get_by_test_id("stSidebar").get_by_role("slider").first
    # One step of the chance of failure leaves the best pair, and so the picture, as it is.
    return partial(slider.press, "End" if name == "backup" else "ArrowRight")


def _tour(browser: Any, url: str) -> Waits:
    visitor, waits = Visitor(browser, url).open(), {}
    visitor.page.wait_for_timeout(READING_MS)
    for name, entry in ENTRIES.items():
        link = visitor.page.get_by_test_id("stTopNavLink").filter(has_text=entry.title, visible=True)
        opening = _until_drawn(visitor, link.first.click)
        waits[name] = opening, _until_drawn(visitor, _change(visitor.settle(), name))
        visitor.settle().switch_to("Home")
    visitor.context.close()
    return waits


def _arrivals(browser: Any, url: str) -> Waits:
    waits = {}
    for name in ENTRIES:
        visitor = Visitor(browser, url)
        waits[name] = _by_address(visitor, name), _by_address(visitor, name)
        visitor.context.close()
    return waits


def _on_a_warm_server(measure: Callable[[Any, str], Waits], visitors: int) -> list[Waits]:
    with open_browser() as browser, _server() as server:
        visitor = Visitor(browser, server.url)
        for name in ENTRIES:
            visitor.open(name)
        visitor.context.close()
        return [measure(browser, server.url) for _ in range(visitors)]


def _medians(runs: Sequence[Waits]) -> Waits:
    return {name: list(map(median, zip(*(run[name] for run in runs), strict=True))) for name in ENTRIES}


def clicks(_: Path) -> Iterator[str]:
    runs = _on_a_warm_server(_tour, REPEATS)
    yield (
        "Headless Chromium with no GPU, on the same cores as the server, until the picture of each page's "
        f"example is drawn. Medians of {REPEATS} new visitors on a warm server. They read the home page for "
        f"{READING_MS / 1000:.0f} s, open each page from it, and move the first slider (for bilevel "
        "programs, edit the model). The server shares answers on samples, so the first to ask is also shown."
    )
    rows = [
        [ENTRIES[name].title, *map(duration, (*usual, runs[0][name][1]))]
        for name, usual in _medians(runs).items()
    ]
    yield table(("Page", "From home", "After a change", "The first to make that change"), rows)


def addresses(_: Path) -> Iterator[str]:
    uncached, cached = zip(*_medians(_on_a_warm_server(_arrivals, REPEATS - 1)).values(), strict=True)
    yield (
        f"A page's picture takes {span(uncached)} if the browser must first load Streamlit's and plotly's "
        f"scripts, and {span(cached)} once it has them. Medians of {REPEATS - 1} new visitors to each page, "
        "on a warm server."
    )


def first(_: Path) -> Iterator[str]:
    with open_browser() as browser:
        waits = [_first_answer(browser, name) for name in ENTRIES]
    yield (
        f"From launching the command with no compiled kernels, the first answer takes {span(waits)}. Each "
        "page is tried once."
    )


PARTS: dict[str, Part] = {
    "clicks": ("After a click", clicks),
    "addresses": ("By a page's address", addresses),
    "first": ("On the first start", first),
}

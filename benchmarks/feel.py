"""How long a visitor waits for a picture, in a real browser."""

import os
import subprocess
import sys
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
from countermove.warming.compiling import COMPILE_AHEAD
from tests.browser.driver import Server, Visitor, open_browser

TITLE = "Feel"
REPEATS = 3
READING_MS, FIRST_READING_MS = 3000, 10_000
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


def _from_home(visitor: Any, name: str) -> float:
    link = visitor.page.get_by_test_id("stTopNavLink").filter(has_text=ENTRIES[name].title, visible=True)
    return _until_drawn(visitor, link.first.click)


def _first_answers(browser: Any, url: str) -> list[float]:
    visitor, waits = Visitor(browser, url).open(), []
    visitor.page.wait_for_timeout(FIRST_READING_MS)
    for name in ENTRIES:
        waits.append(_from_home(visitor, name))
        visitor.settle().switch_to("Home")
    visitor.context.close()
    return waits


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
    for name in ENTRIES:
        opening = _from_home(visitor, name)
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
    with open_browser() as browser, _server(**{COMPILE_AHEAD: "0"}) as server:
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
        with tempfile.TemporaryDirectory() as cache:
            started, variables = time.perf_counter(), os.environ | {"NUMBA_CACHE_DIR": cache}
            subprocess.run([sys.executable, "-m", "countermove.warming"], env=variables, check=True)
            set_up = time.perf_counter() - started
            with _server(NUMBA_CACHE_DIR=cache) as server:
                after_set_up = _first_answers(browser, server.url)
            with _server(NUMBA_CACHE_DIR=cache, **{COMPILE_AHEAD: "0"}) as server:
                _first_answers(browser, server.url)
                warm = _first_answers(browser, server.url)
        with tempfile.TemporaryDirectory() as cache, _server(NUMBA_CACHE_DIR=cache) as server:
            without = _first_answers(browser, server.url)
    yield (
        "Each start has no compiled kernels. A visitor reads the home page for "
        f"{FIRST_READING_MS / 1000:.0f} s, then opens each page from it, without a pause. The warm time is "
        "that of a second visitor to a server that is not compiling, who is given the first one's answers. "
        "`./run` first spends "
        f"{duration(set_up)} compiling; a wheel cannot. Each is tried once."
    )
    rows = [
        [entry.title, duration(usual), *(f"{duration(each)} ({each / usual:.1f} times)" for each in firsts)]
        for entry, usual, *firsts in zip(ENTRIES.values(), warm, after_set_up, without, strict=True)
    ]
    yield table(("Page", "Warm", "First, after `./run`", "First, from a wheel"), rows)


PARTS: dict[str, Part] = {
    "clicks": ("After a click", clicks),
    "addresses": ("By a page's address", addresses),
    "first": ("On the first start", first),
}

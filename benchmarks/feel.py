"""How long a visitor waits for a picture, in a real browser, beside the first release."""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import ExitStack
from functools import partial
from pathlib import Path
from statistics import median
from typing import Any

from benchmarks._release import first_release
from benchmarks.harness import Part, table, times_as_fast
from countermove.figures.catalogue import ENTRIES
from countermove.paths import ROOT
from countermove.text import duration
from tests.browser.driver import Server, Visitor, open_browser

TITLE = "Feel"
REPEATS = 3
READING_MS = 3000
# The data of the page's first picture, once it is drawn, in this code or the first release.
_DRAWN = """(() => {
    const plot = document.querySelector('.js-plotly-plot:not(.st-key-warm-up *, .st-key-plotly *)');
    return plot?.querySelector('.point') ? JSON.stringify([plot.data, plot.layout.sliders]) : null;
})()"""
_METHOD = (
    "Headless Chromium with no GPU, on the same cores as the server, until the picture of each page's "
    "example is drawn. The first release is in brackets; the last row is the ratios' geometric mean."
)

# By page, the seconds of each kind of wait.
Waits = Mapping[str, Sequence[float]]


def _server(checkout: Path, **variables: str) -> Any:
    launcher, variables = checkout / "countermove_launcher.py", variables | {"PYTHONPATH": str(checkout)}
    options = {"cwd": checkout, "env": os.environ | variables, "stderr": subprocess.DEVNULL}
    return Server((sys.executable, launcher), **options)


def _until_drawn(visitor: Any, action: Callable[[], object]) -> float:
    before = visitor.page.evaluate(_DRAWN)
    started = time.perf_counter()
    action()
    visitor.page.wait_for_function(f"before => ({_DRAWN} ?? before) !== before", arg=before, polling=20)
    return time.perf_counter() - started


def _by_address(visitor: Any, name: str) -> float:
    visitor.start_afresh()
    return _until_drawn(visitor, partial(visitor.page.goto, f"{visitor.url}/{name}"))


def _first_answer(browser: Any, checkout: Path, name: str) -> float:
    with tempfile.TemporaryDirectory() as empty_cache:
        started = time.perf_counter()
        with _server(checkout, NUMBA_CACHE_DIR=empty_cache) as server:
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


def _on_warm_servers(measure: Callable[[Any, str], Waits], repeats: int) -> list[Sequence[Waits]]:
    """Each visitor's waits, for this code and the first release, which take turns."""
    with ExitStack() as stack:
        browser, checkouts = stack.enter_context(open_browser()), (ROOT, stack.enter_context(first_release()))
        urls = [stack.enter_context(_server(each)).url for each in checkouts]
        for url in urls:
            visitor = Visitor(browser, url)
            for name in ENTRIES:
                visitor.open(name)
            visitor.context.close()
        rounds = [[measure(browser, url) for url in urls] for _ in range(repeats)]
    return list(zip(*rounds, strict=True))


def _medians(runs: Sequence[Waits]) -> Waits:
    return {name: list(map(median, zip(*(run[name] for run in runs), strict=True))) for name in ENTRIES}


def _compared(kinds: Sequence[str], now: Waits, then: Waits) -> str:
    rows = [
        [entry.title, *(f"{duration(a)} ({duration(b)})" for a, b in zip(now[name], then[name], strict=True))]
        for name, entry in ENTRIES.items()
    ]
    columns = zip(zip(*now.values(), strict=True), zip(*then.values(), strict=True), strict=True)
    ratios = [f"{times_as_fast(ours, theirs):.2f}" for ours, theirs in columns]
    return table(("Page", *kinds), [*rows, ["Times as fast", *ratios]])


def clicks(_: Path) -> Iterator[str]:
    waits = [
        {name: [*usual, runs[0][name][1]] for name, usual in _medians(runs).items()}
        for runs in _on_warm_servers(_tour, REPEATS)
    ]
    yield (
        f"{_METHOD} Medians of {REPEATS} new visitors on a warm server. They read the home page for "
        f"{READING_MS / 1000:.0f} s, open each page from it, and move the first slider (for bilevel "
        "programs, edit the model). The server shares answers on samples, so the first to ask is also shown."
    )
    yield _compared(("From home", "After a change", "The first to make that change"), *waits)


def addresses(_: Path) -> Iterator[str]:
    waits = map(_medians, _on_warm_servers(_arrivals, REPEATS - 1))
    yield (
        f"Medians of {REPEATS - 1} new visitors on a warm server. With nothing cached, the browser must "
        "first load Streamlit's and plotly's scripts."
    )
    yield _compared(("Nothing cached", "Scripts cached"), *waits)


def first(_: Path) -> Iterator[str]:
    with open_browser() as browser, first_release() as release:
        waits = [{name: [_first_answer(browser, each, name)] for name in ENTRIES} for each in (ROOT, release)]
    yield "From launching the command with no compiled kernels, once each."
    yield _compared(("First answer",), *waits)


PARTS: dict[str, Part] = {
    "clicks": ("After a click", clicks),
    "addresses": ("By a page's address", addresses),
    "first": ("On the first start", first),
}

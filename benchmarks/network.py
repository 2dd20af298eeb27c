"""How fast networks load, how that grows, and how soon the page shows a large one."""

import gzip
import tempfile
import time
from collections.abc import Callable, Iterator
from importlib import import_module
from pathlib import Path

import networkx as nx
import numpy as np

from benchmarks.harness import table, timed, with_peak_memory
from countermove.errors import InputError
from countermove.network import writers
from countermove.reading import Upload, limits, read_network, read_path
from countermove.text import listing

TITLE = "Loading networks"
RUNS = 5


def run(data: Path) -> Iterator[str]:
    enron = data / "large" / "Email-Enron.txt.gz"
    with tempfile.TemporaryDirectory() as folder:
        yield from _against_networkx(enron, Path(folder))
        yield from _growth(enron, Path(folder))
    yield from _refusals()
    yield from _page(enron)


def _against_networkx(enron: Path, folder: Path) -> Iterator[str]:
    plain, graphml = folder / "enron.txt", folder / "enron.graphml"
    plain.write_bytes(gzip.decompress(enron.read_bytes()))
    graphml.write_bytes(writers.graphml(read_path(enron)))
    rows = []
    for name, path, runs, baseline in (
        ("gzip, as published", enron, RUNS, _read_edgelist),
        ("plain text", plain, RUNS, _read_edgelist),
        ("GraphML", graphml, 1, nx.read_graphml),
    ):
        times = [(_seconds(read_path, path), _seconds(baseline, path)) for _ in range(runs)]
        ours, theirs = np.min(times, axis=0)
        rows.append((name, f"{ours:.2f}", f"{theirs:.2f}", f"{theirs / ours:.1f}"))
    yield (
        "Enron (36,692 nodes, 367,662 links), from the file to a checked network, against "
        f"`networkx.read_edgelist` and `read_graphml`. Processor seconds, the best of {RUNS} "
        "alternating runs (GraphML: one)."
    )
    yield table(("File", "Countermove", "NetworkX", "Times as fast"), rows)


def _read_edgelist(path: Path) -> object:
    return nx.read_edgelist(path, create_using=nx.DiGraph)


def _seconds(read: Callable[[Path], object], path: Path) -> float:
    started = time.process_time()
    kept = read(path)
    seconds = time.process_time() - started
    # Freeing the result is no part of loading it.
    del kept
    return seconds


def _growth(enron: Path, folder: Path) -> Iterator[str]:
    network = read_path(enron)
    idle = with_peak_memory(_best_load, None)[1]
    measured = []
    for copies in (1, 10):
        path = folder / f"enron-{copies}.txt"
        with path.open("w") as file:
            for copy in range(copies):
                # Ids of equal length keep the file exactly ten times the size.
                ends = (
                    np.column_stack([network.sources, network.targets]) + 100_000 + copy * network.node_count
                )
                file.writelines(f"{source}\t{target}\n" for source, target in ends.tolist())
        seconds, peak = with_peak_memory(_best_load, path)
        measured.append((seconds, peak - idle))
    (one_seconds, one_memory), (ten_seconds, ten_memory) = measured
    yield (
        f"Ten disjoint copies of Enron load in {ten_seconds:.2f} s and {ten_memory:.0f} MB: "
        f"{ten_seconds / one_seconds:.1f} times as long as one, in {ten_memory / one_memory:.1f} times the "
        "memory. Each is the best of 3 loads in a fresh process, with its peak above that of a process that "
        "loads nothing."
    )


def _best_load(path: Path | None) -> float:
    return min(_seconds(read_path, path) for _ in range(3)) if path else 0.0


def _refusals() -> Iterator[str]:
    block = gzip.compress(b"1 2\n" * 2**22)
    files = {
        f"one byte over {limits.MOST_FILE_BYTES / 2**20:.0f} MB": bytes(limits.MOST_FILE_BYTES + 1),
        "a gzip file that unpacks to 16 GB": block * 1000,
        "6 million links": b"1 2\n" * 6_000_000,
        "JSON nested a million deep": b"[" * 10**6,
    }
    slowest = max(timed(_refuse, Upload("file", content))[1] for content in files.values())
    yield (
        f"Files past the [limits](file-formats.md#limits) are refused within {slowest:.2f} s: "
        f"{listing(list(files))}."
    )


def _refuse(file: Upload) -> None:
    try:
        read_network(file)
    except InputError as error:
        assert "limit" in str(error), error
    else:
        raise AssertionError("the file was not refused")


def _page(enron: Path) -> Iterator[str]:
    driver = import_module("tests.browser.driver")
    with driver.Server() as server, driver.open_browser() as browser:
        visitor = driver.Visitor(browser, server.url).open("network")
        page = visitor.page
        page.get_by_test_id("stButtonGroup").get_by_text("File").click()
        visitor.settle()

        def preview() -> None:
            page.get_by_test_id("stFileUploader").locator("input").first.set_input_files(enron)
            visitor.text("holds 36,692 nodes").wait_for()

        def draw() -> None:
            visitor.button("Use this network").click()
            page.locator("circle.node").nth(40).wait_for()

        def explore() -> None:
            page.get_by_role("tab", name="Explore").click()
            page.frame_locator("[data-testid=stIFrame]").locator("canvas").wait_for()

        previewed, drawn, explored = (timed(step)[1] for step in (preview, draw, explore))
    yield (
        f"On the Network page, in headless Chromium, Enron takes {previewed:.1f} s from upload to preview, "
        f"{drawn:.1f} s more to the canvas, which shows only its best-connected nodes, and {explored:.1f} s "
        "to open Explore."
    )

"""Solve a saved scenario again, and say whether its results come out the same."""

import argparse
import json
from pathlib import Path
from typing import Any

from countermove.cli.solving import fields_of, print_summary, solving
from countermove.errors import InputError
from countermove.figures.catalogue import ENTRIES, view_of
from countermove.figures.report import report_html
from countermove.figures.saved import open_and_draw
from countermove.figures.summary import curve_of
from countermove.reading import Upload
from countermove.scenario import Scenario
from countermove.scenario.schema import MOST_BYTES
from countermove.solving import Result, Solved
from countermove.text import number
from countermove.tolerance import same


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="SCENARIO")
    parser.add_argument(
        "--page", choices=list(ENTRIES), help="only this problem; default: all that were solved"
    )
    parser.add_argument("--report", type=Path, metavar="FILE.html", help="also write a report of the first")
    parser.add_argument("--slides", type=Path, metavar="FILE.pptx", help="also write slides of the first")


def run(arguments: argparse.Namespace) -> None:
    file = Upload.of(arguments.file, MOST_BYTES)
    scenario = open_and_draw(file.name, file.content)
    names = [arguments.page] if arguments.page else _pages_of(scenario)
    if not names or not scenario.settings.keys() >= set(names):
        missing = f"nothing of the page {arguments.page}" if arguments.page else "no problem"
        raise InputError(f"{file.name} holds {missing}. Open the problem's page before saving.")
    paths = [path.resolve() for path in (arguments.file, arguments.report, arguments.slides) if path]
    if len(set(paths)) < len(paths):
        victim = "the scenario" if paths[0] in paths[1:] else "the slides"
        raise InputError(f"A file to be written would overwrite {victim}. Give it another name.")
    with solving(arguments.json) as solve:
        again = {name: solve(view_of(name).problem, *_inputs(scenario, name)) for name in names}
        if arguments.report or arguments.slides:
            _write_files(arguments, names[0], again[names[0]], scenario.pinned.get(names[0]))
        pages = {name: _comparison(again[name].result, scenario.solved.get(name)) for name in names}
        if arguments.json:
            print(
                json.dumps(
                    fields_of(view_of(names[0]).problem, again[names[0]]) | {"page": names[0], "pages": pages}
                )
            )
            return
        for name, page in pages.items():
            print(f"[{name}]")
            print_summary(view_of(name).problem, again[name])
            if page["reproduced"] is not None:
                saved = number(page["saved_value"])
                print(
                    "The same as saved."
                    if page["reproduced"]
                    else f"Not the same: the saved value is {saved}."
                )


def _pages_of(scenario: Scenario) -> list[str]:
    """The page that was open, then the others that have a result."""
    names = (scenario.page, *scenario.solved) if scenario.page in scenario.settings else scenario.solved
    return [name for name in dict.fromkeys(names) if name is not None]


def _inputs(scenario: Scenario, name: str) -> tuple[Any, Any]:
    if saved := scenario.solved.get(name):
        return saved.network, saved.settings
    return scenario.network_for(name), scenario.settings[name]


def _comparison(result: Result[Any], saved: Solved[Any, Any] | None) -> dict[str, Any]:
    before = None if saved is None else saved.result.value
    if result.value is None or before is None:
        is_same = None if saved is None else (result.status, result.value) == (saved.result.status, before)
    else:
        is_same = same(result.value, before, scale=1)
    return {"status": result.status, "value": result.value, "saved_value": before, "reproduced": is_same}


def _write_files(
    arguments: argparse.Namespace, name: str, solved: Solved[Any, Any], pinned: Solved[Any, Any] | None
) -> None:
    contents = view_of(name), solved, pinned, curve_of(name, solved)
    if arguments.report:
        _write(arguments.report, report_html(*contents).encode("utf-8"))
    if arguments.slides:
        from countermove.figures.slides import deck_of

        _write(arguments.slides, deck_of(*contents))


def _write(path: Path, content: bytes) -> None:
    try:
        path.write_bytes(content)
    except OSError as error:
        raise InputError(f"{path} cannot be written: {error.strerror}. Choose another place.") from None

"""Solve a saved scenario again, and say whether its results come out the same."""

import argparse
import json
from pathlib import Path

from countermove.api.rerun import rerun
from countermove.cli.solving import print_summary, solving
from countermove.cli.wording import flag_spelling
from countermove.figures.catalogue import ENTRIES, view_of
from countermove.solving.problem import json_of
from countermove.text import number


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="SCENARIO")
    parser.add_argument(
        "--page", choices=list(ENTRIES), help="only this problem; default: all that were solved"
    )
    parser.add_argument("--report", type=Path, metavar="FILE.html", help="also write a report of the first")
    parser.add_argument("--slides", type=Path, metavar="FILE.pptx", help="also write slides of the first")
    parser.add_argument("--template", type=Path, metavar="FILE.pptx", help="the design of those slides")
    parser.add_argument(
        "--playable", type=Path, metavar="FILE.html", help="also write a page with sliders for the first"
    )


def run(arguments: argparse.Namespace) -> None:
    with solving(arguments.json) as solve:
        again = rerun(
            arguments.file,
            arguments.page,
            arguments.report,
            arguments.slides,
            arguments.template,
            arguments.playable,
            solve,
        )
        if arguments.json:
            first = again.first_page
            print(
                json.dumps(json_of(view_of(first).problem, again.solved[first], flag_spelling) | again.fields)
            )
            return
        for name, page in again.fields["pages"].items():
            print(f"[{name}]")
            print_summary(name, again.solved[name])
            if page["reproduced"]:
                print("The same as saved.")
            elif page["reproduced"] is not None:
                print(f"Not the same: the saved value is {number(page['saved_value'])}.")
        if again.playable_holds:
            print(f"Whoever gets {arguments.playable} can read:", *again.playable_holds, sep="\n  ")

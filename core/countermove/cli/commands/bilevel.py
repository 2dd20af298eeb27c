"""What does a leader do when a follower optimises next?"""

import argparse
from dataclasses import replace
from pathlib import Path

from countermove.api.inputs import model_from
from countermove.cli.follow_ups import add_follow_ups
from countermove.cli.settings import add_settings, settings_of
from countermove.cli.solving import solve_and_print
from countermove.network import Network
from countermove.problems.bilevel import PROBLEM


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE", help="typed text, JSON, or MPS with AUX beside it")
    parser.add_argument(
        "--relax-integers",
        action="store_true",
        help="treat integer variables as continuous; the value is then no bound",
    )
    add_settings(parser, PROBLEM)
    add_follow_ups(parser)


def run(arguments: argparse.Namespace) -> None:
    text = model_from(arguments.file, arguments.relax_integers)
    settings = replace(settings_of(arguments, PROBLEM, Network()), text=text)
    solve_and_print(PROBLEM, Network(), settings, arguments.json, vars(arguments))

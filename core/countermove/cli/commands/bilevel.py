"""What does a leader do when a follower optimises next?"""

import argparse
from dataclasses import replace
from pathlib import Path

from countermove.cli.settings import add_settings, settings_of
from countermove.cli.solving import solve_and_print
from countermove.errors import InputError
from countermove.network import Network
from countermove.problems.bilevel import PROBLEM, program_of
from countermove.problems.bilevel.formats import TypingError, read_path


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE", help="typed text, JSON, or MPS with AUX beside it")
    parser.add_argument(
        "--relax-integers",
        action="store_true",
        help="treat integer variables as continuous; the value is then no bound",
    )
    add_settings(parser, PROBLEM)


def run(arguments: argparse.Namespace) -> None:
    text = read_path(arguments.file, arguments.relax_integers)
    try:
        program_of(text)
    except TypingError as error:
        raise InputError(f"{arguments.file.name}: {error}") from None
    settings = replace(settings_of(arguments, PROBLEM, Network()), text=text)
    solve_and_print(PROBLEM, Network(), settings, arguments.json)

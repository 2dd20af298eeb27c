"""Where do facilities that may fail belong, and what would make my pair the best?"""

import argparse

from countermove.cli.follow_ups import add_follow_ups
from countermove.cli.reading import add_network_options, network_of
from countermove.cli.settings import add_settings, settings_of
from countermove.cli.solving import solve_and_print
from countermove.problems.backup import PROBLEM


def configure(parser: argparse.ArgumentParser) -> None:
    add_network_options(parser)
    add_settings(parser, PROBLEM)
    add_follow_ups(parser)


def run(arguments: argparse.Namespace) -> None:
    network = network_of(arguments, PROBLEM.name)
    solve_and_print(
        PROBLEM, network, settings_of(arguments, PROBLEM, network), arguments.json, vars(arguments)
    )

"""Where do facilities that may fail belong, and what would make my pair the best?"""

import argparse

from countermove.cli.reading import add_network_options, network_of
from countermove.cli.settings import add_settings, settings_of
from countermove.cli.solving import solve_and_print
from countermove.errors import InputError
from countermove.problems.backup import PROBLEM


def configure(parser: argparse.ArgumentParser) -> None:
    add_network_options(parser)
    add_settings(parser, PROBLEM)


def run(arguments: argparse.Namespace) -> None:
    network = network_of(arguments)
    settings = settings_of(arguments, PROBLEM, network)
    if settings.open_count != 2 and (settings.change != "none" or settings.pair or settings.sites):
        raise InputError("--pair, --site and --change are for two facilities. Drop them, or drop --open.")
    if settings.change in ("weights", "lengths") and not settings.pair:
        raise InputError(f"--change {settings.change} needs your two nodes. Add --pair A,B.")
    if settings.change == "coordinates" and not settings.sites:
        raise InputError("--change coordinates needs your two sites. Add --site X,Y --site X,Y.")
    solve_and_print(PROBLEM, network, settings, arguments.json)

"""Which facilities do I protect against the worst attack, or against chance?"""

import argparse
from dataclasses import replace

from countermove.cli.reading import add_network_options, network_of
from countermove.cli.settings import add_settings, settings_of
from countermove.cli.solving import solve_and_print
from countermove.errors import InputError
from countermove.network.siting import siting_of
from countermove.problems.fortification import PROBLEM
from countermove.problems.fortification.settings import ATTACK


def configure(parser: argparse.ArgumentParser) -> None:
    add_network_options(parser)
    add_settings(parser, PROBLEM)


def run(arguments: argparse.Namespace) -> None:
    network = network_of(arguments)
    settings, siting = settings_of(arguments, PROBLEM, network), siting_of(network)
    if settings.facilities is None and not hasattr(arguments, "setting.open_count"):
        if not (arguments.sites or siting.lists_sites):
            raise InputError("One of the arguments --facilities, --open and --sites is required. Add one.")
        settings = replace(settings, facilities=network.ids_of(siting.sites))
    if (
        settings.weighs(ATTACK)
        and settings.attack_budget is None
        and not hasattr(arguments, "setting.attack")
    ):
        raise InputError(
            "One of the arguments --attack, --attack-budget and --threat chance is required. Add one."
        )
    solve_and_print(PROBLEM, network, settings, arguments.json)

"""Which few people spread a message furthest?"""

import argparse
from typing import Any

from countermove.cli.reading import add_network_options, network_of
from countermove.cli.settings import add_settings, settings_of
from countermove.cli.solving import solve_and_print
from countermove.problems.influence import PROBLEM

_STRENGTHS = ("column", "weight", "in-degree")
_ABOUT = (
    "A number for every link, or column, weight or in-degree. Default: the probability column if there is "
    f"one, else {PROBLEM.declared['probability'].default} for ic and in-degree for lt."
)


def _probability(text: str) -> dict[str, Any]:
    if text in _STRENGTHS:
        return {"strength": text}
    try:
        return {"strength": "constant", "probability": float(text)}
    except ValueError:
        raise argparse.ArgumentTypeError(
            f'"{text}" is not a number or one of {", ".join(_STRENGTHS)}'
        ) from None


def configure(parser: argparse.ArgumentParser) -> None:
    add_network_options(parser)
    add_settings(parser, PROBLEM, {"probability": {"type": _probability, "help": _ABOUT}})


def run(arguments: argparse.Namespace) -> None:
    network = network_of(arguments)
    solve_and_print(PROBLEM, network, settings_of(arguments, PROBLEM, network), arguments.json)

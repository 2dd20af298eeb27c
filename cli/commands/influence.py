"""Which few people spread a message furthest?"""

import argparse
from typing import Any

from cli.options import add_network_options, add_solver_options, network_of, solver_settings
from cli.solving import solve_and_print
from core.influence import PROBLEM, Settings
from core.influence.settings import MODELS

_STRENGTHS = ("column", "weight", "in-degree")
_PAPER_PROBABILITY = 0.1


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
    parser.add_argument(
        "--model", choices=list(MODELS), required=True, help="independent cascade or linear threshold"
    )
    parser.add_argument("--seeds", type=int, required=True, metavar="K", help="how many seeds to choose")
    parser.add_argument(
        "--probability",
        type=_probability,
        default={"probability": _PAPER_PROBABILITY},
        metavar="P",
        help="a number for every link, or column, weight or in-degree; default: the probability column "
        f"if there is one, else {_PAPER_PROBABILITY} for ic and in-degree for lt",
    )
    parser.add_argument("--rescale", action="store_true", help="scale down threshold weights that sum past 1")
    for name, symbol, about in (
        ("scenarios", "R", "scenarios to choose the seeds on"),
        ("holdout", "N", "fresh scenarios to score them on"),
        ("replications", "M", "independent samples that bound the gap to the true optimum"),
    ):
        default = getattr(Settings, name)
        parser.add_argument(
            f"--{name}", type=int, default=default, metavar=symbol, help=f"{about}; default: {default}"
        )
    add_solver_options(parser, PROBLEM.methods)


def run(arguments: argparse.Namespace) -> None:
    settings = Settings(
        model=arguments.model,
        seed_count=arguments.seeds,
        rescale=arguments.rescale,
        scenarios=arguments.scenarios,
        holdout=arguments.holdout,
        replications=arguments.replications,
        **arguments.probability,
        **solver_settings(arguments),
    )
    solve_and_print(PROBLEM, network_of(arguments), settings, arguments.json)

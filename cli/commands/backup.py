"""Where do two facilities that may fail belong, and what would make mine the best?"""

import argparse

from cli.options import (
    add_network_options,
    add_solver_options,
    network_of,
    number_list,
    solver_settings,
)
from cli.solving import solve_and_print
from core.backup import PROBLEM, Settings
from core.errors import InputError
from core.network import Network
from core.network.distances import metric_of
from core.text import id_list


def configure(parser: argparse.ArgumentParser) -> None:
    add_network_options(parser)
    parser.add_argument(
        "--failure", type=float, required=True, metavar="RHO", help="each facility's failure probability"
    )
    own = parser.add_mutually_exclusive_group()
    own.add_argument("--pair", type=id_list, default=(), metavar="A,B", help="your facilities' nodes")
    own.add_argument(
        "--site", type=number_list, action="append", metavar="X,Y", help="a facility in the plane; give two"
    )
    parser.add_argument(
        "--change", choices=["weights", "lengths", "coordinates"], help="what may change; weights are demands"
    )
    parser.add_argument(
        "--budget", type=float, metavar="B", help="spend this on less travel; without it, make the pair best"
    )
    share = "as a fraction of the present value, where the table gives none; default:"
    parser.add_argument("--max-decrease", type=float, metavar="F", help=f"{share} 1")
    parser.add_argument("--max-increase", type=float, metavar="F", help=f"{share} no limit")
    parser.add_argument("--norm", type=float, metavar="P", help="of distances in the plane; default: 2")
    add_solver_options(parser, PROBLEM.methods)


def run(arguments: argparse.Namespace) -> None:
    network = network_of(arguments)
    _refuse_idle_flags(arguments, network)
    given = {
        name: getattr(arguments, name)
        for name in ("failure", "pair", "change", "budget", "max_decrease", "max_increase", "norm")
        if getattr(arguments, name) is not None
    }
    settings = Settings(sites=tuple(arguments.site or ()), **given, **solver_settings(arguments))
    solve_and_print(PROBLEM, network, settings, arguments.json)


def _refuse_idle_flags(arguments: argparse.Namespace, network: Network) -> None:
    """A flag that would have no effect means that another question was intended."""
    on_nodes, moving = arguments.change in ("weights", "lengths"), arguments.change == "coordinates"
    if on_nodes and not arguments.pair:
        raise InputError(f"--change {arguments.change} needs your two nodes. Add --pair A,B.")
    if moving and not arguments.site:
        raise InputError("--change coordinates needs your two sites. Add --site X,Y --site X,Y.")
    if arguments.budget is not None and not arguments.change:
        raise InputError("--budget needs something to spend it on. Add --change.")
    if not on_nodes and (arguments.max_decrease, arguments.max_increase) != (None, None):
        raise InputError(
            "--max-decrease and --max-increase limit only --change weights or lengths. Drop them."
        )
    for flag in ("site", "norm"):
        if getattr(arguments, flag) is not None and not moving and metric_of(network) != "plane":
            raise InputError(
                f"--{flag} is for the plane: a table of x and y with no links, or --change coordinates."
            )

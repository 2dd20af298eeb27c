"""Which facilities do I protect against the worst attack?"""

import argparse

from cli.options import add_network_options, add_solver_options, network_of, solver_settings
from cli.solving import solve_and_print
from core.fortification import PROBLEM, Settings
from core.text import id_list


def configure(parser: argparse.ArgumentParser) -> None:
    add_network_options(parser)
    where = parser.add_mutually_exclusive_group(required=True)
    where.add_argument("--facilities", type=id_list, metavar="a,b,c", help="the ids of the facilities")
    where.add_argument("--open", type=int, metavar="P", help="place this many by the p-median problem")
    parser.add_argument("--protect", type=int, required=True, metavar="Q", help="how many we protect")
    parser.add_argument("--attack", type=int, required=True, metavar="R", help="how many are then destroyed")
    parser.add_argument("--list-ties", action="store_true", help="also list the equally good plans")
    add_solver_options(parser, PROBLEM.methods)


def run(arguments: argparse.Namespace) -> None:
    settings = Settings(
        facilities=arguments.facilities,
        open_count=len(arguments.facilities) if arguments.open is None else arguments.open,
        protect=arguments.protect,
        attack=arguments.attack,
        list_ties=arguments.list_ties,
        **solver_settings(arguments),
    )
    solve_and_print(PROBLEM, network_of(arguments), settings, arguments.json)

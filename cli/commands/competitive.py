"""Whom do I seed, if a rival then seeds against me?"""

import argparse

from cli.options import add_network_options, add_solver_options, network_of, number_list, solver_settings
from cli.solving import solve_and_print
from core.competitive import PROBLEM, Settings


def configure(parser: argparse.ArgumentParser) -> None:
    add_network_options(parser)
    parser.add_argument("--leader-budget", type=float, required=True, metavar="B")
    parser.add_argument("--follower-budget", type=float, required=True, metavar="B")
    unless = "where the node table gives none; default: 1"
    parser.add_argument("--seed-cost", type=float, default=1.0, metavar="C", help=unless)
    parser.add_argument("--threshold", type=float, default=1.0, metavar="X", help=unless)
    parser.add_argument(
        "--profits",
        type=number_list,
        default=Settings.profits,
        metavar="P0,P1,...",
        help="profit in each period from 0, which also sets the horizon; default: 1,5,4,3,2,1",
    )
    parser.add_argument(
        "--weights",
        choices=["given", "constant", "random"],
        default="given",
        help="the file's weights (default), all 1, or 1 or 2 drawn with the random seed",
    )
    parser.add_argument("--spend-all", action="store_true", help="the leader buys while it can afford to")
    add_solver_options(parser, PROBLEM.methods)


def run(arguments: argparse.Namespace) -> None:
    settings = Settings(
        leader_budget=arguments.leader_budget,
        follower_budget=arguments.follower_budget,
        seed_cost=arguments.seed_cost,
        threshold=arguments.threshold,
        profits=arguments.profits,
        weights=arguments.weights,
        spend_all=arguments.spend_all,
        **solver_settings(arguments),
    )
    solve_and_print(PROBLEM, network_of(arguments), settings, arguments.json)

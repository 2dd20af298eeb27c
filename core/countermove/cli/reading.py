"""The flags that say which files hold the network, and how to read them."""

import argparse
from pathlib import Path

from countermove.network import Network


def add_network_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE", help="the network")
    group = parser.add_argument_group("reading the files")
    add = group.add_argument
    add("--nodes", type=Path, metavar="FILE", help="a table of node values")
    add("--sites", type=Path, metavar="FILE", help="a table of facilities, apart from the customers")
    add(
        "--column",
        type=_role_and_column,
        action="append",
        default=[],
        metavar="ROLE=NAME",
        help="the column for a role such as demand: a name, a position from 1, or none; repeatable",
    )
    add("--sheet", metavar="NAME", help="the sheet of a workbook to read")
    direction = group.add_mutually_exclusive_group()
    direction.add_argument("--directed", action="store_const", const=True, help="links are one-way")
    direction.add_argument(
        "--undirected", dest="directed", action="store_const", const=False, help="links are two-way"
    )
    add("--reverse", action="store_true", help="turn the links round")
    add(
        "--merge",
        choices=["min", "last", "sum"],
        help="of repeated links; default: the shortest length, and of other values the last",
    )
    add(
        "--distances",
        choices=["direct", "paths"],
        help="use each link as a whole trip, or find shortest routes; default: direct for a full table",
    )
    add("--one-way", action="store_true", help="routes keep to the links' direction, customer to facility")


def _role_and_column(text: str) -> tuple[str, str]:
    role, sign, column = text.partition("=")
    if not (role.strip() and sign and column.strip()):
        raise argparse.ArgumentTypeError(f'"{text}" is not ROLE=NAME, such as demand=Population')
    return role.strip(), column


def network_of(arguments: argparse.Namespace) -> Network:
    from countermove.api.inputs import network_from

    names = ("nodes", "sites", "directed", "sheet", "reverse", "merge", "distances", "one_way")
    how = {name: getattr(arguments, name) for name in names}
    return network_from(arguments.file, column=dict(arguments.column), **how)

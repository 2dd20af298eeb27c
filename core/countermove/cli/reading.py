"""The flags that say which files hold the network, and how to read them."""

import argparse
from pathlib import Path
from typing import Any

from countermove.network import Network
from countermove.network.source import USES


def add_network_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE", help="the network")
    group = parser.add_argument_group("reading the files")
    add = group.add_argument
    files: dict[str, Any] = {"type": Path, "action": "append", "metavar": "FILE"}
    add("--nodes", **files, help="a table of node values; repeatable")
    add("--sites", **files, help="a table of facilities, apart from the customers; repeatable")
    add(
        "--table",
        type=_table_and_use,
        action="append",
        default=[],
        metavar="NAME=KIND",
        help=f"what a sheet or a file holds: {', '.join(USES)}; repeatable. KIND alone is for FILE",
    )
    add(
        "--column",
        type=_role_and_column,
        action="append",
        default=[],
        metavar="ROLE=NAME",
        help="the column for a role such as demand: a name, a position from 1, or none; repeatable",
    )
    add("--sheet", metavar="NAME", help="the sheet of a workbook to read")
    add("--first-row", choices=["header", "data"], help="of FILE; default: guessed")
    add("--decimal-mark", choices=[".", ","], metavar="MARK", help='"." or ","; default: guessed')
    add(
        "--skip-bad-rows",
        action="store_true",
        help="leave out, and count, rows that lack an end, id or place",
    )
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


def _table_and_use(text: str) -> tuple[str, str]:
    name, _, use = text.rpartition("=")
    return name, use


def network_of(arguments: argparse.Namespace, problem: str = "") -> Network:
    from countermove.api.inputs import HowToRead, network_from

    how = {name: getattr(arguments, name) for name in HowToRead.__annotations__ if name != "undirected"}
    how |= {"column": dict(arguments.column), "table": dict(arguments.table)}
    return network_from(arguments.file, problem, **how)

"""Options that several commands take."""

import argparse
import re
from pathlib import Path
from typing import Any, NoReturn

from core.errors import InputError
from core.network import Network


class Parser(argparse.ArgumentParser):
    def __init__(self, **options: Any) -> None:
        # An abbreviation that works today would break when a later release adds a flag.
        super().__init__(allow_abbrev=False, **options)
        # Let values such as -3,4 through; argparse would take them for flags.
        self._negative_number_matcher = re.compile(r"-\.?\d")

    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message}. See: {self.prog} --help")


def add_network_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE", help="the network")
    parser.add_argument("--nodes", type=Path, metavar="FILE", help="a table of node values")
    direction = parser.add_mutually_exclusive_group()
    direction.add_argument("--directed", action="store_const", const=True, help="links are one-way")
    direction.add_argument(
        "--undirected", dest="directed", action="store_const", const=False, help="links are two-way"
    )


def network_of(arguments: argparse.Namespace) -> Network:
    from core.network.readers import read_path

    return read_path(arguments.file, arguments.nodes, arguments.directed)

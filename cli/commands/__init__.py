"""One module per command. Each brings its solver's libraries, so it is loaded only when asked for."""

import argparse
from typing import Literal, Protocol, assert_never, get_args

Name = Literal["inspect", "competitive", "influence", "fortify", "backup", "bilevel", "run"]
NAMES: tuple[Name, ...] = get_args(Name)


class Command(Protocol):
    def configure(self, parser: argparse.ArgumentParser) -> None: ...
    def run(self, arguments: argparse.Namespace) -> None: ...


def command_named(name: Name) -> Command:
    match name:
        case "inspect":
            from cli.commands import inspect

            return inspect
        case "competitive":
            from cli.commands import competitive

            return competitive
        case "influence":
            from cli.commands import influence

            return influence
        case "fortify":
            from cli.commands import fortify

            return fortify
        case "backup":
            from cli.commands import backup

            return backup
        case "bilevel":
            from cli.commands import bilevel

            return bilevel
        case "run":
            from cli.commands import run

            return run
        case _:
            assert_never(name)

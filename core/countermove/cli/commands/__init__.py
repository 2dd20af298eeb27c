"""One module per command. Each brings its solver's libraries, so it is loaded only when asked for."""

import argparse
from typing import Literal, Protocol, assert_never, get_args

Name = Literal["inspect", "competitive", "influence", "fortify", "backup", "bilevel", "run"]
NAMES: tuple[Name, ...] = get_args(Name)


class Command(Protocol):
    def configure(self, parser: argparse.ArgumentParser) -> None: ...
    def run(self, arguments: argparse.Namespace) -> None: ...


def command_named(name: Name) -> Command:
    command: Command
    match name:
        case "inspect":
            from countermove.cli.commands import inspect as command
        case "competitive":
            from countermove.cli.commands import competitive as command
        case "influence":
            from countermove.cli.commands import influence as command
        case "fortify":
            from countermove.cli.commands import fortify as command
        case "backup":
            from countermove.cli.commands import backup as command
        case "bilevel":
            from countermove.cli.commands import bilevel as command
        case "run":
            from countermove.cli.commands import run as command
        case _:
            assert_never(name)
    return command

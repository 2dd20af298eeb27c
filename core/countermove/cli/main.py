"""Finds the command and turns bad input into one message and exit status 2."""

import argparse
import io
import os
import sys
from collections.abc import Sequence

from countermove.cli import dashboard
from countermove.cli.commands import NAMES, command_named
from countermove.cli.options import Parser
from countermove.cli.wording import flag_spelling
from countermove.errors import InputError, SolverFailed


def main(words: Sequence[str]) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # Windows would write files and pipes in a code page that lacks most alphabets.
            chosen = stream.isatty() or "PYTHONIOENCODING" in os.environ
            stream.reconfigure(encoding=None if chosen else "utf-8", errors="replace")
    try:
        arguments = _parser(words).parse_args(words)
        arguments.run(arguments)
        sys.stdout.flush()
    except InputError as error:
        print(f"countermove: {error.note.worded(flag_spelling)}", file=sys.stderr)
        return 2
    except SolverFailed as error:
        print(f"countermove: {error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:
        # The reader has left, as `head` does. Python's own last flush must not fail again.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    return 0


def _parser(words: Sequence[str]) -> argparse.ArgumentParser:
    parser = Parser(prog="countermove", description="With no command, opens the dashboard.")
    dashboard.configure(parser)
    parser.set_defaults(run=dashboard.run)
    subparsers = parser.add_subparsers(title="commands", metavar="COMMAND")
    wanted = [name for name in NAMES if name in words[:1]]
    # Only help, or a mistake, needs every command's libraries.
    if not wanted and words and (words[0] in ("-h", "--help") or not words[0].startswith("-")):
        wanted = list(NAMES)
    for name in wanted:
        module = command_named(name)
        command = subparsers.add_parser(name, help=module.__doc__, description=module.__doc__)
        module.configure(command)
        command.add_argument("--json", action="store_true", help="print one JSON object and nothing else")
        command.set_defaults(run=module.run)
    return parser

"""Say what a network file holds."""

import argparse
import json

from countermove.api.inspection import facts_of
from countermove.cli.reading import add_network_options, network_of
from countermove.cli.wording import flag_spelling
from countermove.text import count


def configure(parser: argparse.ArgumentParser) -> None:
    add_network_options(parser)


def run(arguments: argparse.Namespace) -> None:
    facts = facts_of(network_of(arguments), flag_spelling)
    if arguments.json:
        print(json.dumps(facts))
        return
    sizes = (count(facts["nodes"], "node"), count(facts["edges"], "linked pair"), count(facts["arcs"], "arc"))
    print(f"{', '.join(sizes)}, {'directed' if facts['directed'] else 'undirected'}.")
    for note in facts["notes"]:
        print(f"Note: {note}")

"""Say what a network file holds."""

import argparse
import json

from countermove.cli.reading import add_network_options, network_of
from countermove.text import count


def configure(parser: argparse.ArgumentParser) -> None:
    add_network_options(parser)


def run(arguments: argparse.Namespace) -> None:
    network = network_of(arguments)
    nodes, edges, arcs = network.node_count, network.pair_count, len(network.arcs.tails)
    notes = [*network.notes, *map(str, network.doubts)]
    if arguments.json:
        facts = {"nodes": nodes, "edges": edges, "arcs": arcs, "directed": network.directed}
        print(json.dumps(facts | {"notes": notes}))
        return
    direction = "directed" if network.directed else "undirected"
    print(f"{count(nodes, 'node')}, {count(edges, 'linked pair')}, {count(arcs, 'arc')}, {direction}.")
    for note in notes:
        print(f"Note: {note}")

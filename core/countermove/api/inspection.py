"""What `inspect` says of a network."""

from collections.abc import Callable
from typing import Any

from countermove.network import Network
from countermove.notes import Remedy


def facts_of(network: Network, spell: Callable[[Remedy], str]) -> dict[str, Any]:
    notes = (*network.notes, *(doubt.note for doubt in network.doubts))
    return {
        "nodes": network.node_count,
        "edges": network.pair_count,
        "arcs": len(network.arcs.tails),
        "directed": network.directed,
        "notes": [note.worded(spell) for note in notes],
    }

"""The networks that ship with the product."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache

import networkx as nx

from core.network.convert import from_networkx
from core.network.model import Network


@dataclass(frozen=True)
class Sample:
    title: str
    shows: str
    credit: str
    build: Callable[[], Network]


def _karate() -> Network:
    # The literature numbers the members from 1.
    return from_networkx(nx.convert_node_labels_to_integers(nx.karate_club_graph(), first_label=1))


SAMPLES = {
    "karate": Sample(
        "Karate club",
        "34 members of a club that split in two around members 1 and 34.",
        "W. Zachary (1977), as shipped in NetworkX (BSD licence).",
        _karate,
    ),
    "les-miserables": Sample(
        "Les Misérables",
        "77 characters, linked by the chapters that they share.",
        "D. Knuth (1993), as shipped in NetworkX (BSD licence).",
        lambda: from_networkx(nx.les_miserables_graph()),
    ),
    "florentine": Sample(
        "Florentine families",
        "15 families linked by marriage, with the Medici in the middle.",
        "R. Breiger and P. Pattison (1986), as shipped in NetworkX (BSD licence).",
        lambda: from_networkx(nx.florentine_families_graph()),
    ),
}


@cache
def load_sample(key: str) -> Network:
    return replace(SAMPLES[key].build(), name=SAMPLES[key].title)

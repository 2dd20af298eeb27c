"""Loops and repeated links, which files may hold and a network may not."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

import numpy as np

from core.arrays import Bools, Floats, Ints
from core.text import count, shorten

Repeats = Literal["last", "sum", "minimum"]
REPEATS: dict[Repeats, str] = {
    "last": "the last counts",
    "sum": "their values are added up",
    "minimum": "the smallest value counts",
}


class Links(NamedTuple):
    sources: Ints
    targets: Ints
    values: dict[str, Floats]

    def take(self, rows: Ints | Bools) -> "Links":
        return Links(self.sources[rows], self.targets[rows], {k: v[rows] for k, v in self.values.items()})

    def with_returns(self, two_way: Bools) -> "Links":
        """Each `two_way` link followed by its opposite."""
        rows = np.repeat(np.arange(len(two_way)), 1 + (two_way & (self.sources != self.targets)))
        links, back = self.take(rows), np.diff(rows, prepend=-1) == 0
        sources, targets = links.sources, links.targets
        return Links(np.where(back, targets, sources), np.where(back, sources, targets), links.values)

    def keys(self, directed: bool) -> Ints:
        """One number per link, equal for those that repeat each other."""
        ends = (self.sources, self.targets)
        first, second = ends if directed else (np.minimum(*ends), np.maximum(*ends))
        return first.astype(np.int64) << 32 | second


def has_opposite_links(links: Links) -> bool:
    return _distinct(links.keys(directed=True)) > _distinct(links.keys(directed=False))


def merged(links: Links, ids: Sequence[str], directed: bool, repeats: Repeats, notes: list[str]) -> Links:
    """Without loops, and with each link once, where it first stood."""
    loops = links.sources == links.targets
    if loops.any():
        example = shorten(ids[links.sources[loops.argmax()]])
        notes.append(
            f'Dropped {count(int(loops.sum()), "loop")} from a node to itself (first at "{example}").'
        )
        links = links.take(~loops)
    keys = links.keys(directed)
    if _distinct(keys) == len(keys):
        return links

    order = np.argsort(keys, kind="stable")
    starts = np.flatnonzero(np.diff(keys[order], prepend=-1))
    ends = np.append(starts[1:], len(keys))
    example = order[starts[(ends - starts > 1).argmax()]]
    pair = " – ".join(shorten(ids[end[example]], 20) for end in (links.sources, links.targets))
    notes.append(
        f"Merged {count(len(keys) - len(starts), 'repeated link')} (such as {pair}): {REPEATS[repeats]}."
    )
    # With no values to add up, the sum counts how often each link is listed.
    columns = links.values or ({"weight": np.ones(len(keys))} if repeats == "sum" else {})
    values = {}
    for name, column in columns.items():
        ordered = column[order]
        if repeats == "last":
            values[name] = ordered[ends - 1]
        elif repeats == "minimum":
            values[name] = np.fmin.reduceat(ordered, starts)
        else:
            # A blank stands for 1, but a link that is blank throughout and listed once stays blank.
            total = np.add.reduceat(np.nan_to_num(ordered, nan=float(name != "probability")), starts)
            values[name] = np.where(ends - starts > 1, total, ordered[starts])
    firsts = order[starts]
    return Links(links.sources[firsts], links.targets[firsts], values).take(np.argsort(firsts))


def _distinct(keys: Ints) -> int:
    return int(np.count_nonzero(np.diff(np.sort(keys), prepend=-1)))

"""Loops and repeated links, which files may hold and a network may not."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from countermove.arrays import Bools, Floats, Ints
from countermove.network.source import Merge
from countermove.notes import Note
from countermove.text import count, shorten

MERGES: dict[Merge | None, str] = {
    None: "the shortest length counts, and of other values the last",
    "min": "the smallest value counts",
    "last": "the last counts",
    "sum": "their values are added up",
}


class Links(NamedTuple):
    sources: Ints
    targets: Ints
    values: dict[str, Floats]
    # Where each link comes from: its row in a table, or its place in a network.
    rows: Ints

    def take(self, kept: Ints | Bools) -> "Links":
        values = {role: each[kept] for role, each in self.values.items()}
        return Links(self.sources[kept], self.targets[kept], values, self.rows[kept])

    def with_returns(self, two_way: Bools) -> "Links":
        """Each `two_way` link followed by its opposite."""
        rows = np.repeat(np.arange(len(two_way)), 1 + (two_way & (self.sources != self.targets)))
        links, back = self.take(rows), np.diff(rows, prepend=-1) == 0
        sources, targets = links.sources, links.targets
        return links._replace(
            sources=np.where(back, targets, sources), targets=np.where(back, sources, targets)
        )

    def keys(self, directed: bool) -> Ints:
        """One number per link, equal for those that repeat each other."""
        ends = (self.sources, self.targets)
        first, second = ends if directed else (np.minimum(*ends), np.maximum(*ends))
        return first.astype(np.int64) << 32 | second


def has_opposite_links(links: Links) -> bool:
    return distinct(links.keys(directed=True)) > distinct(links.keys(directed=False))


def merged(
    links: Links,
    ids: Sequence[str],
    directed: bool,
    merge: Merge | None,
    notes: list[Note],
    weight_is_length: bool = False,
) -> Links:
    """Without loops, and with each link once, where it first stood."""
    loops = links.sources == links.targets
    if loops.any():
        example = shorten(ids[links.sources[loops.argmax()]])
        notes.append(
            Note.of(
                "loops",
                f'Dropped {count(int(loops.sum()), "loop")} from a node to itself (first at "{example}").',
                count=int(loops.sum()),
            )
        )
        links = links.take(~loops)
    keys = links.keys(directed)
    if distinct(keys) == len(keys):
        return links

    order = np.argsort(keys, kind="stable")
    starts = np.flatnonzero(np.diff(keys[order], prepend=-1))
    lasts = np.append(starts[1:], len(keys)) - 1
    # With no values to add up, the sum counts how often each link is listed.
    columns = links.values or ({"weight": np.ones(len(keys))} if merge == "sum" else {})
    values = {
        role: _merged_values(
            role, each[order], starts, lasts, merge or ("min" if role == "length" else "last")
        )
        for role, each in columns.items()
    }
    if merge is None and weight_is_length and "weight" in values:
        shortest = np.fmin.reduceat(columns["weight"][order], starts)
        if not np.array_equal(shortest, values["weight"], equal_nan=True):
            values["length"] = shortest

    example = order[starts[(lasts > starts).argmax()]]
    pair = " – ".join(shorten(ids[end[example]], 20) for end in (links.sources, links.targets))
    rule = MERGES[merge or (None if "length" in values else "last")]
    note = f"Merged {count(len(keys) - len(starts), 'repeated link')} (such as {pair}): {rule}."
    repeats = np.flatnonzero(np.diff(keys[order]) == 0)
    matters = any((np.abs(np.diff(each[order]))[repeats] > 0).any() for each in links.values.values())
    notes.append(Note("merged", (note,), {"count": len(keys) - len(starts)}, matters and merge is None))
    firsts = order[starts]
    kept = Links(links.sources[firsts], links.targets[firsts], values, links.rows[order[lasts]])
    return kept.take(np.argsort(firsts))


def _merged_values(role: str, ordered: Floats, starts: Ints, lasts: Ints, merge: Merge) -> Floats:
    if merge == "last":
        return ordered[lasts]
    if merge == "min":
        return np.fmin.reduceat(ordered, starts)
    # A blank weight stands for 1, but a link that is listed once stays as it is.
    blank = {"probability": 0.0, "length": np.nan}.get(role, 1.0)
    return np.where(
        lasts > starts, np.add.reduceat(np.nan_to_num(ordered, nan=blank), starts), ordered[starts]
    )


def distinct(keys: Ints) -> int:
    return int(np.count_nonzero(np.diff(np.sort(keys), prepend=-1)))

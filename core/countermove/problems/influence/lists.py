"""What each of some nodes reaches, written out. Only sifting needs these lists."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from countermove.arrays import Floats, Ints
from countermove.solving.kernel import kernel


class Lists(NamedTuple):
    """Node i reaches `elements[starts[i] : starts[i + 1]]`. `weights` is by element."""

    starts: Ints
    elements: Ints
    weights: Floats

    @staticmethod
    def joined(pieces: Sequence["Lists"]) -> "Lists":
        """The same nodes' lists over all the pieces' elements."""
        if len(pieces) == 1:
            return pieces[0]
        starts = np.sum([piece.starts for piece in pieces], axis=0)
        elements, ends, offset = np.empty(starts[-1], np.int32), starts[:-1].copy(), 0
        for piece in pieces:
            _append(piece.starts, piece.elements, offset, ends, elements)
            offset += len(piece.weights)
        return Lists(starts, elements, np.concatenate([piece.weights for piece in pieces]))

    def shared(self) -> "Lists":
        """Without the elements that fewer than two of the nodes reach."""
        starts, places = np.zeros_like(self.starts), np.zeros(len(self.weights), np.int32)
        elements = _keep_shared(self.starts, self.elements, places, starts)
        return Lists(starts, elements, self.weights[places >= 0])


@kernel
def _append(starts: Ints, elements: Ints, offset: int, ends: Ints, joined: Ints) -> None:
    for node in range(len(ends)):
        for at in range(starts[node], starts[node + 1]):
            joined[ends[node] + at - starts[node]] = elements[at] + offset
        ends[node] += starts[node + 1] - starts[node]


@kernel
def _keep_shared(starts: Ints, elements: Ints, places: Ints, new_starts: Ints) -> Ints:
    """The lists without the elements listed once. `places` starts at 0, and gets each new number or -1."""
    for element in elements:
        places[np.uint32(element)] += 1
    made = room = 0
    for element in range(len(places)):
        times = places[element]
        places[element] = made if times > 1 else -1
        made, room = made + (times > 1), room + times * (times > 1)
    kept, total = np.empty(room + 1, np.int32), np.uint64(0)
    for node in range(len(starts) - 1):
        for element in elements[starts[node] : starts[node + 1]]:
            kept[total] = places[np.uint32(element)]
            total += np.uint64(kept[total] >= 0)
        new_starts[node + 1] = total
    return kept[:room]

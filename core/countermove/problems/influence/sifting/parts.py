"""Splitting nodes into parts that hardly overlap, and storing what a part's members share as bits.

The parts bound holds for any split and however few bits are kept. A good split only makes it tighter.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from countermove.arrays import Bools, Floats, Ints
from countermove.problems.influence.lists import Lists
from countermove.problems.influence.parallel import batches
from countermove.problems.influence.sample import Sample
from countermove.solving.kernel import kernel

# Nodes get full rows of bits until those take so many bytes. The next get short rows, of this share.
_MOST_BYTES, _SHORT_ROW = 200_000_000, 1 / 8
# A node's overlap is measured only with the first so many nodes.
_MOST_COMPARED = 2_000
# The lists of shared elements are kept up to this total length. Longer ones are made again, in batches.
_MOST_KEPT, _PACKED_AT_ONCE = 12_000_000, 1_000_000
# A shared weight is rounded down to so many binary digits, of which the lowest is worth at least this.
_DIGITS, _SMALLEST_UNIT = 24, 1 / 16


class Part(NamedTuple):
    """Some of its members together reach at most the sum of their `unshared`, plus the union of their bits.

    A bit of word w weighs `unit` · 2^`shifts[w]`. The words in which members overlap most come first.
    """

    members: Ints
    # By member, its reach in two shares: what has no bit, and so counts as its alone; and its bits' weight.
    unshared: Floats
    in_bits: Floats
    # The first members have a row of all the words. Any others have a row of the first words only.
    full_rows: Ints
    short_rows: Ints
    shifts: Ints
    unit: float

    def first(self, size: int) -> "Part":
        """The part cut down to its first `size` members."""
        return self._replace(
            members=self.members[:size], unshared=self.unshared[:size], in_bits=self.in_bits[:size]
        )


class _Piece(NamedTuple):
    """A part's words from a few scenarios, and how much its members overlap in each word."""

    full_rows: Ints
    short_rows: Ints
    shifts: Ints
    overlaps: Floats


def split(
    sample: Sample, nodes: Ints, reaches: Floats, merges: Bools, negligible: Floats
) -> tuple[list[Part], Lists | None]:
    """The parts of two or more, and by node the elements that it shares, or None if those are too many.

    Members are positions in `nodes`. A node joins the part of the earlier node that it overlaps most, unless
    that overlap is `negligible` for it. A node that `merges` instead makes one part of all that it overlaps
    by more. The last nodes stay single if their bits would not fit.
    """
    overlaps = np.zeros((len(nodes), min(len(nodes), _MOST_COMPARED)), np.float32)
    kept: list[Lists] = []
    scale, entries, bits_per_row, heaviest = 1 / reaches.max(initial=1), 0, 1, 0.0
    for lists in sample.each(lambda place, block: block.reach_lists(sample.unreached[place], nodes).shared()):
        _add_overlaps(*lists, scale, overlaps)
        entries, heaviest = entries + len(lists.elements), lists.weights.max(initial=heaviest)
        units = np.minimum(lists.weights / _SMALLEST_UNIT, 2**_DIGITS - 1).astype(int)
        bits_per_row += int(np.bitwise_count(units).sum())
        kept = [*kept, lists] if entries <= _MOST_KEPT else []
    most_full_rows = 8 * _MOST_BYTES // bits_per_row
    # Short rows may take half as many bytes again.
    size = min(len(nodes), most_full_rows + int(most_full_rows / _SHORT_ROW / 2))
    labels = _part_labels(overlaps, merges[:size], scale * negligible)
    order = np.argsort(labels, kind="stable")
    groups = [each for each in np.split(order, np.flatnonzero(np.diff(labels[order])) + 1) if len(each) > 1]
    unit = max(_SMALLEST_UNIT, float(np.ldexp(1.0, np.frexp(heaviest)[1] - _DIGITS)))

    def pack(lists: Lists) -> list[_Piece]:
        """Each part's piece of these lists."""
        units = (np.minimum(lists.weights, heaviest) / unit).astype(np.int32)
        scratch = np.zeros((2, len(units)), np.int32)
        return [
            _piece_of(
                *_bits_of(lists.starts, lists.elements, units, members, *scratch),
                (members < most_full_rows).sum(),
            )
            for members in groups
        ]

    def list_and_pack(places: Sequence[int]) -> list[_Piece]:
        lists = [sample.blocks[place].reach_lists(sample.unreached[place], nodes[:size]) for place in places]
        return pack(Lists.joined(lists))

    shared, blocks = Lists.joined(kept) if kept else None, len(sample.blocks)
    block_batches = batches(blocks, blocks * _PACKED_AT_ONCE // max(entries, 1))
    by_batch = [pack(shared)] if shared else list(sample.in_parallel(list_and_pack, block_batches))
    by_part = zip(groups, zip(*by_batch, strict=True), strict=True)
    return [_part_of(members, pieces, reaches, unit, sample.check) for members, pieces in by_part], shared


def _piece_of(bits: Ints, shifts: Ints, overlaps: Floats, full: int) -> _Piece:
    """Sort the words by falling overlap, and cut short all rows but the first `full`."""
    order = np.argsort(-overlaps, kind="stable")
    short = order[: int(np.ceil(_SHORT_ROW * len(order))) if full < len(bits) else 0]
    return _Piece(bits[:full].take(order, 1), bits[full:].take(short, 1), shifts[order], overlaps[order])


def _part_of(
    members: Ints, pieces: Sequence[_Piece], reaches: Floats, unit: float, check: Callable[[], None]
) -> Part:
    """Put the pieces side by side. The words that short rows have come first, so that all rows line up."""
    in_short = np.concatenate([np.arange(len(each.shifts)) < each.short_rows.shape[1] for each in pieces])
    overlaps = np.concatenate([each.overlaps for each in pieces])
    order = np.lexsort((-overlaps, ~in_short))
    shifts, row_weights = np.concatenate([each.shifts for each in pieces])[order], []

    def joined(tables: list[Ints], words: Ints) -> Ints:
        """The tables as one, with its `words` in that order. Also extends `row_weights`."""
        table = np.empty((len(tables[0]), len(words)), np.uint64)
        for first in range(0, len(table), 64):
            check()
            rows = np.hstack([each[first : first + 64] for each in tables]).take(words, 1)
            table[first : first + 64] = rows
            row_weights.append((np.bitwise_count(rows) * np.ldexp(unit, shifts[: len(words)])).sum(axis=1))
        return table

    full_rows = joined([each.full_rows for each in pieces], order)
    short_rows = joined([each.short_rows for each in pieces], np.argsort(-overlaps[in_short], kind="stable"))
    in_bits = np.concatenate(row_weights)
    return Part(members, reaches[members] - in_bits, in_bits, full_rows, short_rows, shifts, unit)


@kernel
def _add_overlaps(starts: Ints, elements: Ints, weights: Floats, scale: float, overlaps: Floats) -> None:
    """Add to `overlaps[i, j]` the scaled weight of the elements of node i that node j is first to reach."""
    first = np.full(len(weights), -1, np.int32)
    for node in range(len(starts) - 1):
        for at in range(starts[node], starts[node + 1]):
            element = np.uint32(elements[np.uint64(at)])
            if first[element] >= 0:
                overlaps[node, np.uint32(first[element])] += scale * weights[element]
            elif node < overlaps.shape[1]:
                first[element] = node


@kernel
def _part_labels(overlaps: Floats, merges: Bools, negligible: Floats) -> Ints:
    """For each node, the first node of its part, by the rule of `split`."""
    labels = np.arange(len(merges))
    for node in range(len(merges)):
        to_beat = negligible[node]
        for other in range(min(node, overlaps.shape[1])):
            if overlaps[node, other] > to_beat and not merges[node]:
                to_beat, labels[node] = overlaps[node, other], labels[other]
            elif overlaps[node, other] > to_beat and labels[other] != labels[node]:
                kept, dropped = min(labels[other], labels[node]), max(labels[other], labels[node])
                for each in range(node + 1):
                    labels[each] = kept if labels[each] == dropped else labels[each]
    return labels


@kernel
def _bits_of(
    starts: Ints, elements: Ints, units: Ints, members: Ints, times: Ints, first_place: Ints
) -> tuple[Ints, Ints, Floats]:
    """Each member's row of bits, and by word its shift and how much the members overlap in it.

    An element that two or more members reach gets a bit for each 1 in the binary form of its weight in
    `units`. `times` and `first_place` are scratch space by element; `times` starts and ends at 0.
    """
    # Count the members that reach each element, and collect those reached twice.
    unsorted, found = np.empty(len(units) + 1, np.int32), 0
    for member in members:
        for element in elements[starts[member] : starts[member + 1]]:
            times[np.uint32(element)] += 1
            unsorted[found] = element
            found += times[np.uint32(element)] == 2
    # Counting sort, with the most shared first.
    ranks, shared = np.zeros(len(members) + 1, np.int64), np.empty(found, np.int32)
    for element in unsorted[:found]:
        ranks[len(members) - times[element] + 1] += 1
    for rank in range(len(members)):
        ranks[rank + 1] += ranks[rank]
    for element in unsorted[:found]:
        shared[ranks[len(members) - times[element]]] = element
        ranks[len(members) - times[element]] += 1
    # Each binary digit gets words of its own. `next_bit` first counts the bits that it needs.
    next_bit, total, words = np.zeros(_DIGITS, np.int64), 0, 0
    for element in shared:
        first_place[element] = total
        for digit in range(_DIGITS):
            next_bit[digit] += units[element] >> digit & 1
            total += units[element] >> digit & 1
    for digit in range(_DIGITS):
        next_bit[digit], words = 64 * words, words + (next_bit[digit] + 63) // 64
    # An element's bits are listed in `places`, from its `first_place` on.
    places, total = np.empty(total, np.uint32), 0
    shifts, overlaps = np.zeros(words, np.uint8), np.zeros(words)
    for element in shared:
        for digit in range(_DIGITS):
            if units[element] >> digit & 1:
                places[total], shifts[next_bit[digit] >> 6], total = next_bit[digit], digit, total + 1
                overlaps[next_bit[digit] >> 6] += np.float64(times[element]) ** 2 * (1 << digit)
                next_bit[digit] += 1
    bits = np.zeros((len(members), words), np.uint64)
    for row in range(len(members)):
        for element in elements[starts[members[row]] : starts[members[row] + 1]]:
            ones_left = units[np.uint32(element)] * (times[np.uint32(element)] > 1)
            at = np.uint64(first_place[np.uint32(element)])
            while ones_left:
                bits[row, places[at] >> np.uint32(6)] |= np.uint64(1) << (places[at] & np.uint32(63))
                ones_left, at = ones_left & (ones_left - 1), at + np.uint64(1)
    for member in members:
        for element in elements[starts[member] : starts[member + 1]]:
            times[np.uint32(element)] = 0
    return bits, shifts, overlaps

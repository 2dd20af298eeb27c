"""Nodes split into parts that hardly overlap, each with what its members share held as bits.

Seeds never reach more together than their parts do one by one, so any split gives an upper bound.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from countermove.arrays import Bools, Floats, Ints
from countermove.problems.influence.lists import Lists
from countermove.problems.influence.parallel import batches
from countermove.problems.influence.sample import Sample
from countermove.solving.kernel import kernel

# Beyond so many bytes of bits, further nodes keep only this share of their words.
_MOST_BYTES, _HEAD = 200_000_000, 1 / 8
_MOST_LEADERS = 2_000
# Lists of shared elements are kept up to this length in all, and beyond it packed so many at a time.
_MOST_KEPT, _PACKED_AT_ONCE = 12_000_000, 1_000_000
# A shared weight is held to so many binary digits, and this finely. What is left counts for each member.
_DIGITS, _FINEST = 24, 1 / 16


class Part(NamedTuple):
    """A member reaches its `own` weight, and what is `held` in its bits.

    A bit of word w weighs `unit` · 2^`shifts[w]`, and the words in which members overlap most come first.
    The first members have a row of `bits`. The others have a row of `heads`, which holds fewer words.
    """

    members: Ints
    own: Floats
    held: Floats
    bits: Ints
    heads: Ints
    shifts: Ints
    unit: float

    def first(self, size: int) -> "Part":
        return Part(self.members[:size], self.own[:size], self.held[:size], *self[3:])


class _Piece(NamedTuple):
    """A part's words from a few scenarios, and how much its members overlap in each."""

    bits: Ints
    heads: Ints
    shifts: Ints
    overlaps: Floats


def split(
    sample: Sample, nodes: Ints, reaches: Floats, binds: Bools, grains: Floats
) -> tuple[list[Part], Lists | None]:
    """The parts of two or more, and all that `nodes` share unless that is too much to keep.

    Each node joins the earlier one that it overlaps most, if by more than its grain. One that `binds` unites
    all that it overlaps by so much. The last nodes stay single if their bits would not fit.
    """
    overlaps = np.zeros((len(nodes), min(len(nodes), _MOST_LEADERS)), np.float32)
    kept: list[Lists] = []
    scale, entries, digits, heaviest = 1 / reaches.max(initial=1), 0, 1, 0.0
    for lists in sample.each(lambda place, block: block.reach_lists(sample.left[place], nodes).shared()):
        _tally(*lists, scale, overlaps)
        entries, heaviest = entries + len(lists.elements), lists.weights.max(initial=heaviest)
        digits += int(np.bitwise_count(np.minimum(lists.weights / _FINEST, 2**_DIGITS - 1).astype(int)).sum())
        kept = [*kept, lists] if entries <= _MOST_KEPT else []
    whole = 8 * _MOST_BYTES // digits
    size = min(len(nodes), whole + int(whole / _HEAD / 2))
    leaders = _leaders(overlaps, binds[:size], scale * grains)
    order = np.argsort(leaders, kind="stable")
    groups = [each for each in np.split(order, np.flatnonzero(np.diff(leaders[order])) + 1) if len(each) > 1]
    unit = max(_FINEST, float(np.ldexp(1.0, np.frexp(heaviest)[1] - _DIGITS)))

    def pack(lists: Lists) -> list[_Piece]:
        counts = (np.minimum(lists.weights, heaviest) / unit).astype(np.int32)
        scratch = np.zeros((2, len(counts)), np.int32)
        return [
            _piece_of(
                *_packed(lists.starts, lists.elements, counts, members, *scratch), (members < whole).sum()
            )
            for members in groups
        ]

    def pack_anew(places: Sequence[int]) -> list[_Piece]:
        own = [sample.blocks[place].reach_lists(sample.left[place], nodes[:size]) for place in places]
        return pack(Lists.joined(own))

    shared, blocks = Lists.joined(kept) if kept else None, len(sample.blocks)
    stretches = batches(blocks, blocks * _PACKED_AT_ONCE // max(entries, 1))
    packed = [pack(shared)] if shared else list(sample.checked(pack_anew, stretches))
    pieces = zip(groups, zip(*packed, strict=True), strict=True)
    return [_part_of(members, own, reaches, unit, sample.check) for members, own in pieces], shared


def _piece_of(bits: Ints, shifts: Ints, overlaps: Floats, whole: int) -> _Piece:
    order = np.argsort(-overlaps, kind="stable")
    head = order[: int(np.ceil(_HEAD * len(order))) if whole < len(bits) else 0]
    return _Piece(bits[:whole].take(order, 1), bits[whole:].take(head, 1), shifts[order], overlaps[order])


def _part_of(
    members: Ints, pieces: Sequence[_Piece], reaches: Floats, unit: float, check: Callable[[], None]
) -> Part:
    is_head = np.concatenate([np.arange(len(each.shifts)) < each.heads.shape[1] for each in pieces])
    overlaps = np.concatenate([each.overlaps for each in pieces])
    order = np.lexsort((-overlaps, ~is_head))
    shifts, held = np.concatenate([each.shifts for each in pieces])[order], []

    def joined(rows: list[Ints], words: Ints) -> Ints:
        table = np.empty((len(rows[0]), len(words)), np.uint64)
        for first in range(0, len(table), 64):
            check()
            own = table[first : first + 64] = np.hstack([each[first : first + 64] for each in rows]).take(
                words, 1
            )
            held.append((np.bitwise_count(own) * np.ldexp(unit, shifts[: len(words)])).sum(axis=1))
        return table

    bits = joined([each.bits for each in pieces], order)
    heads = joined([each.heads for each in pieces], np.argsort(-overlaps[is_head], kind="stable"))
    total = np.concatenate(held)
    return Part(members, reaches[members] - total, total, bits, heads, shifts, unit)


@kernel
def _tally(starts: Ints, elements: Ints, weights: Floats, scale: float, overlaps: Floats) -> None:
    """Add to each node's row the weight that it shares with each leader that reaches it first."""
    first = np.full(len(weights), -1, np.int32)
    for own in range(len(starts) - 1):
        for at in range(starts[own], starts[own + 1]):
            element = np.uint32(elements[np.uint64(at)])
            if first[element] >= 0:
                overlaps[own, np.uint32(first[element])] += scale * weights[element]
            elif own < overlaps.shape[1]:
                first[element] = own


@kernel
def _leaders(overlaps: Floats, binds: Bools, grains: Floats) -> Ints:
    """For each node, the first of its part."""
    leaders = np.arange(len(binds))
    for own in range(len(binds)):
        most = grains[own]
        for other in range(min(own, overlaps.shape[1])):
            if overlaps[own, other] > most and not binds[own]:
                most, leaders[own] = overlaps[own, other], leaders[other]
            elif overlaps[own, other] > most and leaders[other] != leaders[own]:
                kept, lost = min(leaders[other], leaders[own]), max(leaders[other], leaders[own])
                for each in range(own + 1):
                    leaders[each] = kept if leaders[each] == lost else leaders[each]
    return leaders


@kernel
def _packed(
    starts: Ints, elements: Ints, counts: Ints, members: Ints, times: Ints, firsts: Ints
) -> tuple[Ints, Ints, Floats]:
    """The members' bits, and by word its shift and its overlap.

    An element that members share gets a bit for each binary digit of its count. `times` starts and ends at 0.
    """
    seen, found = np.empty(len(counts) + 1, np.int32), 0
    for member in members:
        for element in elements[starts[member] : starts[member + 1]]:
            times[np.uint32(element)] += 1
            seen[found] = element
            found += times[np.uint32(element)] == 2
    # Sorted by counting, with the most shared first.
    ranks, shared = np.zeros(len(members) + 1, np.int64), np.empty(found, np.int32)
    for element in seen[:found]:
        ranks[len(members) - times[element] + 1] += 1
    for rank in range(len(members)):
        ranks[rank + 1] += ranks[rank]
    for element in seen[:found]:
        shared[ranks[len(members) - times[element]]] = element
        ranks[len(members) - times[element]] += 1
    taken, total, words = np.zeros(_DIGITS, np.int64), 0, 0
    for element in shared:
        firsts[element] = total
        for digit in range(_DIGITS):
            taken[digit] += counts[element] >> digit & 1
            total += counts[element] >> digit & 1
    for digit in range(_DIGITS):
        taken[digit], words = 64 * words, words + (taken[digit] + 63) // 64
    places, shifts, overlaps, total = (
        np.empty(total, np.uint32),
        np.zeros(words, np.uint8),
        np.zeros(words),
        0,
    )
    for element in shared:
        for digit in range(_DIGITS):
            if counts[element] >> digit & 1:
                places[total], shifts[taken[digit] >> 6], total = taken[digit], digit, total + 1
                overlaps[taken[digit] >> 6] += np.float64(times[element]) ** 2 * (1 << digit)
                taken[digit] += 1
    bits = np.zeros((len(members), words), np.uint64)
    for row in range(len(members)):
        for element in elements[starts[members[row]] : starts[members[row] + 1]]:
            count = counts[np.uint32(element)] * (times[np.uint32(element)] > 1)
            at = np.uint64(firsts[np.uint32(element)])
            while count:
                bits[row, places[at] >> np.uint32(6)] |= np.uint64(1) << (places[at] & np.uint32(63))
                count, at = count & (count - 1), at + np.uint64(1)
    for member in members:
        for element in elements[starts[member] : starts[member + 1]]:
            times[np.uint32(element)] = 0
    return bits, shifts, overlaps

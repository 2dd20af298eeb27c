"""The compiled loops that play boxes on a circuit, one in each bit of a plane.

A state, or what a wire carries, is two planes: where it is the owner's, and where it is not opposed. A sum
is one plane for each binary digit, of which the lowest four stay in registers and the others in a table.
"""

from typing import NamedTuple

import numpy as np

from countermove.arrays import Floats, Ints
from countermove.problems.competitive.circuit.planes import (
    BITS,
    Plane,
    Planes,
    anywhere,
    empty_planes,
    nowhere,
    read,
    write,
)
from countermove.problems.competitive.circuit.ranges import Ranges
from countermove.problems.competitive.circuit.wiring import BLOCK, Circuit
from countermove.solving.kernel import kernel

_Pair = tuple[Plane, Plane]
# `opens` and `marks` of the scratch, where the table of ranges starts in `marks`, and the wires' ranks.
_InRanges = tuple[Planes, Planes, int, Ints]
_LOW_DIGITS, _MOST_DIGITS = 4, 32
# A box's ranges are told apart by labels of so many binary digits, which serve up to 15 slots.
_LABEL_DIGITS = 4
# In the simulator's units of work, for a whole plane.
_WORK_PER_WIRE, _WORK_PER_NODE = 16, 160


class Scratch(NamedTuple):
    """Tables of planes. Between calls, `digits` and the fillers' states are clear."""

    # Two rows for each source of a wire, before and after a period.
    before: Planes
    after: Planes
    # By node: where it is a seed, and where it has just been won.
    seeded: Planes
    won: Planes
    # Tables by rank, one after another, with a last row for the nodes that have none: the digits of its
    # range's label, and then for each m from 1 where that range holds m seeds or more.
    marks: Planes
    # By wire: where it is the first in its layer from some range.
    opens: Planes
    # What one node's wires carry, once stand-ins have taken some over.
    taken: Planes
    digits: Planes


def scratch_for(circuit: Circuit, most_seeds: int) -> Scratch:
    size, wires, most_wires = len(circuit.places), len(circuit.sources), int(np.diff(circuit.starts).max())
    states, marks = 2 * (size + 1), (_LABEL_DIGITS + most_seeds) * (size + 1)
    return Scratch(
        *map(empty_planes, (states, states, size, size, marks, wires, 2 * most_wires, _MOST_DIGITS))
    )


@kernel
def _bit_of(box: int) -> tuple[int, np.uint64]:
    return box // 64, np.uint64(1) << np.uint64(box % 64)


@kernel
def _place_boxes(
    places: Ints,
    ranges: Ranges,
    boxes: Ints,
    most_seeds: int,
    price: float,
    scratch: Scratch,
    profits: Floats,
) -> None:
    """Seed the boxes' single nodes, and mark their other ranges, each seed of which counts for `price`."""
    states, seeded, marks, stride = scratch.before, scratch.seeded, scratch.marks, len(places) + 1
    marked = (_LABEL_DIGITS + most_seeds) * stride if most_seeds else 0
    for row in range(marked):
        write(marks, row, nowhere())
    for node in range(len(places)):
        write(seeded, node, nowhere())
        write(states, 2 * node, nowhere())
    for box in range(len(boxes)):
        (word, bit), seeds = _bit_of(box), 0
        for slot in range(boxes.shape[1]):
            each = boxes[box, slot]
            low, high = ranges.low[each], ranges.high[each]
            seeds = seeds + 1 if slot and each == boxes[box, slot - 1] else 1
            # A rival's single node is seeded, so it pays nothing that must be taken away.
            if price > 0 or high - low > 1:
                profits[box] += price * ranges.dearest[each]
            if high - low == 1:
                states[2 * places[ranges.strongest[each]], word] |= bit
                seeded[places[ranges.strongest[each]], word] |= bit
            elif high > low:
                tables = (slot + 1 if seeds == 1 else 0) | 1 << (_LABEL_DIGITS + seeds - 1)
                for table in range(_LABEL_DIGITS + seeds):
                    marks[table * stride + low, word] ^= bit * np.uint64(tables >> table & 1)
                    marks[table * stride + high, word] ^= bit * np.uint64(tables >> table & 1)
    # Each range has flipped its marks at both ends, so a running sum marks all that lies between.
    running = nowhere()
    for row in range(marked):
        running = running ^ read(marks, row)
        write(marks, row, running)


@kernel
def _find_openings(circuit: Circuit, marks: Planes, opens: Planes) -> None:
    ranks, starts_layer, stride = circuit.tail_ranks, circuit.starts_layer, len(circuit.places) + 1
    first = second = third = fourth = nowhere()
    for wire in range(len(ranks)):
        rank, earlier = ranks[wire], (first, second, third, fourth)
        first, second = read(marks, rank), read(marks, stride + rank)
        third, fourth = read(marks, 2 * stride + rank), read(marks, 3 * stride + rank)
        differs = (first ^ earlier[0]) | (second ^ earlier[1]) | (third ^ earlier[2]) | (fourth ^ earlier[3])
        write(opens, wire, ~nowhere() if starts_layer[wire] else differs)


@kernel
def _take_over(carried: _Pair, unused: _Pair, opens: Plane, in_range: Plane) -> tuple[_Pair, _Pair]:
    """One stand-in for each range raises each plane of the first wire from that range on which it is clear.

    Returns what this wire then carries, and where the stand-ins are still `unused`.
    """
    ready = in_range & (opens | unused[0]), in_range & (opens | unused[1])
    return (carried[0] | ready[0], carried[1] | ready[1]), (carried[0] & ready[0], carried[1] & ready[1])


@kernel
def _add(digit: Plane, first: Plane, second: Plane) -> _Pair:
    """The digit after adding two more, and the carry."""
    either = first ^ second
    return digit ^ either, (first & second) | (digit & either)


@kernel
def _add_wire(ones: Plane, carried: _Pair) -> _Pair:
    """As `_add`, but quicker, since a wire's first plane lies within its second."""
    return ones ^ carried[0] ^ carried[1], carried[0] | (ones & carried[1])


@kernel
def _carry_on(carry: Plane, table: Planes, digits: int) -> None:
    """Add to the digits that are in the `table`."""
    for place in range(_LOW_DIGITS, digits):
        digit = read(table, place)
        write(table, place, digit ^ carry)
        carry = carry & digit


@kernel
def _compare(at_least: _Pair, digit: Plane, limits: tuple[int, int], place: int) -> _Pair:
    """Where a sum reaches each of two limits, as far as its digits up to this one go."""
    return (
        at_least[0] & digit if limits[0] >> place & 1 else at_least[0] | digit,
        at_least[1] & digit if limits[1] >> place & 1 else at_least[1] | digit,
    )


@kernel
def _add_wires(
    states: Planes, rows: Ints, first: int, last: int, ranges: _InRanges | None, table: Planes, digits: int
) -> tuple[Plane, Plane, Plane, Plane]:
    """The lowest digits of what these wires carry, after one stand-in of each of the `ranges` takes over."""
    ones = twos = fours = eights = sixteens = nowhere()
    unused = nowhere(), nowhere()
    for block in range(first, last, BLOCK):
        carries = nowhere(), nowhere(), nowhere(), nowhere()
        for step in range(BLOCK):
            wire = np.uint64(block + step)
            carried = read(states, 2 * rows[wire]), read(states, 2 * rows[wire] + 1)
            if ranges is not None:
                opens, marks, offset, ranks = ranges
                carried, unused = _take_over(
                    carried, unused, read(opens, wire), read(marks, offset + ranks[wire])
                )
            ones, carry = _add_wire(ones, carried)
            carries = carries[1], carries[2], carries[3], carry
        twos, earlier = _add(twos, carries[0], carries[1])
        twos, later = _add(twos, carries[2], carries[3])
        fours, carry = _add(fours, earlier, later)
        # Two blocks add 16 at most, so they carry once at most.
        eights, sixteens = eights ^ carry, sixteens | (eights & carry)
        if (last - block) & BLOCK:
            _carry_on(sixteens, table, digits)
            sixteens = nowhere()
    return ones, twos, fours, eights


@kernel
def _play_period(
    circuit: Circuit, side: int, most_seeds: int, before: Planes, after: Planes, scratch: Scratch
) -> int:
    """Work out the states `after` one period, and which nodes are won in it. Returns the work."""
    _, _, seeded, won, marks, opens, taken, table = scratch
    starts, sources = circuit.starts, circuit.sources
    ranks, in_head = circuit.tail_ranks, circuit.places_in_head
    owned_from, unopposed_from, all_digits = circuit.owned_from, circuit.unopposed_from, circuit.digits
    work, stride = 0, len(all_digits) + 1
    ranges = opens, marks, _LABEL_DIGITS * stride, ranks
    for node in range(len(all_digits)):
        was = read(before, 2 * node), read(before, 2 * node + 1)
        is_free, now = ~read(seeded, node) & (~was[0] if side > 0 else was[1]), was
        if anywhere(is_free):
            first, last = int(np.int64(starts[node])), int(np.int64(starts[node + 1]))
            digits = all_digits[node]
            # Each further stand-in of a range takes over from what the others have left.
            for seeds in range(most_seeds, 1, -1):
                unused = nowhere(), nowhere()
                for wire in range(np.uint64(first), np.uint64(last)):
                    row = 2 * in_head[wire]
                    if seeds == most_seeds:
                        carried = read(before, 2 * sources[wire]), read(before, 2 * sources[wire] + 1)
                    else:
                        carried = read(taken, row), read(taken, row + 1)
                    in_range = read(marks, (_LABEL_DIGITS + seeds - 1) * stride + ranks[wire])
                    carried, unused = _take_over(carried, unused, read(opens, wire), in_range)
                    write(taken, row, carried[0])
                    write(taken, row + 1, carried[1])
            if most_seeds > 1:
                low = _add_wires(taken, in_head, first, last, ranges, table, digits)
            elif most_seeds:
                low = _add_wires(before, sources, first, last, ranges, table, digits)
            else:
                low = _add_wires(before, sources, first, last, None, table, digits)
            limits = owned_from[node], unopposed_from[node]
            now = _compare(_compare((~nowhere(), ~nowhere()), low[0], limits, 0), low[1], limits, 1)
            now = _compare(_compare(now, low[2], limits, 2), low[3], limits, 3)
            for place in range(_LOW_DIGITS, digits):
                now = _compare(now, read(table, place), limits, place)
                write(table, place, nowhere())
            now = was[0] ^ (is_free & (was[0] ^ now[0])), was[1] ^ (is_free & (was[1] ^ now[1]))
            work += _WORK_PER_NODE + _WORK_PER_WIRE * (1 + most_seeds) * (last - first)
        write(after, 2 * node, now[0])
        write(after, 2 * node + 1, now[1])
        write(won, node, is_free & (now[0] if side > 0 else ~now[1]))
    return work


@kernel
def _collect(values: Ints, won: Planes, table: Planes, price: float, profits: Floats) -> None:
    """Add to each box's profit the values of the nodes that it has won, one binary digit at a time."""
    present, digits, counts = 0, _LOW_DIGITS, np.zeros(64, np.uint64)
    for value in values:
        present |= value
    while len(values) >> digits:
        digits += 1
    for bit in range(_MOST_DIGITS):
        if not present >> bit & 1:
            continue
        ones = twos = fours = eights = sixteens = nowhere()
        for node in range(len(values)):
            carry = read(won, node) if values[node] >> bit & 1 else nowhere()
            ones, carry = ones ^ carry, ones & carry
            twos, carry = twos ^ carry, twos & carry
            fours, carry = fours ^ carry, fours & carry
            eights, sixteens = eights ^ carry, sixteens | (eights & carry)
            if (len(values) - node) % 16 == 1:
                _carry_on(sixteens, table, digits)
                sixteens = nowhere()
        for place, digit in enumerate((ones, twos, fours, eights)):
            write(table, place, digit)
        for word in range(-(-len(profits) // 64)):
            counts[:] = 0
            for place in range(digits):
                bits = table[place, word]
                for box in range(64):
                    counts[box] |= (bits >> np.uint64(box) & np.uint64(1)) << np.uint64(place)
            for box in range(min(64, len(profits) - 64 * word)):
                profits[64 * word + box] += price * (1 << bit) * np.int64(counts[box])
        for place in range(digits):
            write(table, place, nowhere())


@kernel
def score_on_circuit(
    circuit: Circuit,
    prices: Floats,
    ranges: Ranges,
    scratch: Scratch,
    side: int,
    boxes: Ints,
    most_seeds: Ints,
    opponents: Ints,
    opponent_of_box: Ints,
    opponent_costs: Floats,
    opponent_budget: float,
) -> tuple[Floats, int]:
    """For each box of `side`, a profit of the leader's that no set in the box betters for its owner.

    No range of several nodes holds more than the box's `most_seeds`. The opponent buys down its list, as in
    `score_boxes`. Also returns the work.
    """
    places, seeded, size, unit = circuit.places, scratch.seeded, len(circuit.places), circuit.value_unit
    # Seeds in a range are played as ordinary nodes. A leader's pay as seeds too, and a rival's not at all.
    seed_price = prices[0] if side > 0 else -prices[min(1, len(prices) - 1)]
    profits, work = np.zeros(len(boxes)), 0
    for first in range(0, len(boxes), BITS):
        part, before, after = slice(first, first + BITS), scratch.before, scratch.after
        seeds = int(np.int64(most_seeds[part].max()))
        _place_boxes(places, ranges, boxes[part], seeds, seed_price, scratch, profits[part])
        if seeds:
            _find_openings(circuit, scratch.marks, scratch.opens)
        for box in range(first, min(len(boxes), first + BITS)):
            (word, bit), left = _bit_of(box - first), opponent_budget
            for place in range(opponents.shape[1]):
                node = opponents[opponent_of_box[box], place]
                if node >= 0 and opponent_costs[node] <= left and not seeded[places[node], word] & bit:
                    seeded[places[node], word] |= bit
                    left -= opponent_costs[node]
                    profits[box] += (side < 0) * circuit.values[places[node]] * unit * prices[0]
        for node in range(size):
            write(before, 2 * node + 1, read(before, 2 * node) | ~read(seeded, node))
        for price in prices[1:]:
            work += _play_period(circuit, side, seeds, before, after, scratch)
            _collect(circuit.values, scratch.won, scratch.digits, unit * price, profits[part])
            before, after = after, before
        work += _WORK_PER_NODE * size + _WORK_PER_WIRE * len(circuit.sources)
    return profits, work

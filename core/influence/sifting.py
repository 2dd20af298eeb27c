"""Sifting, for when the hard part is to set off the main cascade, the hub's, in every scenario.

Fractions of many seeds do that far better than any whole seeds, so multipliers leave a wide gap. Here seeds
share each hub up to its weight, and what they reach elsewhere is priced by the multipliers. That never
understates a set of seeds, and is quick enough to try them by the hundred million.
"""

from collections.abc import Callable, Iterator

import numpy as np

from core.arrays import Floats, Ints
from core.influence.blocks import Block
from core.influence.sample import Sample, Weigh
from core.solving.kernel import kernel

_WORK_AT_ONCE = 10_000_000
_FEWEST_WORDS = 4
# Three sums bound a set: of prices, of prices off the hubs, and of those with what each adds in the hubs.
_PRICE, _ELSEWHERE, _GAIN = 0, 1, 2


def hub_weight(sample: Sample) -> float:
    return sum(sample.each(lambda place, block: float((sample.left[place] * block.below_hub).sum())))


class Sieve:
    """Finds those of `nodes` that are in some set of `wanted` which may reach a given total.

    `priced` gives the multipliers, and any seeds reach at most `constant` plus their `prices`.
    """

    def __init__(
        self,
        sample: Sample,
        nodes: Ints,
        wanted: int,
        priced: Weigh,
        constant: float,
        prices: Floats,
        best_total: float,
    ) -> None:
        def split(place: int, block: Block) -> tuple[Floats, Floats, Floats, Floats]:
            left, off_hub = sample.left[place], 1 - block.below_hub
            inside, ways = left * block.below_hub, (priced(place) * off_hub, left * off_hub)
            elsewhere = np.array([block.reach_sums(each, nodes).sum(axis=0) for each in ways])
            granted = np.array([left.sum() - each.sum() for each in ways], float)
            hubs = np.add.reduceat(inside, block.firsts[:-1]).astype(float)
            return block.reach_sums(inside, nodes), hubs, elsewhere, granted

        inside, hubs, *parts = zip(*sample.each(split), strict=True)
        elsewhere, granted = (np.sum(each, axis=0) for each in parts)
        granted += sample.reached
        # Where seeds hardly overlap off the hubs, plain sums rate most sets better than the multipliers do.
        by_multipliers, by_sums = granted + np.sort(elsewhere)[:, -wanted:].sum(axis=1)
        way = int(by_sums - by_multipliers < (by_multipliers - best_total) / 4)
        amounts, self._hubs = np.concatenate(inside), np.concatenate(hubs)
        # With the likeliest to reach the hubs first, those left to complete a set soon fall short.
        order = np.argsort(-amounts.sum(axis=0), kind="stable")
        self.nodes, self._amounts = nodes[order], np.ascontiguousarray(amounts.T[order])
        self._scores = np.array([prices[self.nodes], elsewhere[way, order]])
        self._constants = np.array([constant, granted[way]])
        self._wanted = wanted
        self.ratings = np.full(len(nodes), -np.inf)

    def sift(self, least: Callable[[], float]) -> Iterator[tuple[float, Ints, int]]:
        """Raise `ratings` to that of each node's best set, if it is `least` or more, a little at a time.

        Yields the best rating in that stretch or 0, its seeds, and how many nodes have been tried as first.
        """
        wanted, size = self._wanted, len(self.nodes)
        hits, everywhere, losses = _as_bits(self._amounts, self._hubs, wanted)
        missed, lists = np.tile(everywhere, (wanted + 1, 1)), np.tile(np.arange(size), (wanted, 1))
        levels, best = np.zeros((wanted, 3), np.int64), np.zeros(wanted, np.int64)
        levels[0] = size, -1, 0
        paid, sums = np.tile(self._constants, (wanted + 1, 1)), np.zeros((wanted, size, 3, 3))
        model = (self._scores, self._amounts, self._hubs, hits, losses)
        tops, depth = np.zeros((3, wanted)), 0
        while depth >= 0:
            depth, rating = _try_sets(
                *model, missed, lists, levels, paid, sums, tops, depth, least(), self.ratings, best
            )
            yield rating, self.nodes[best], int(levels[0, 1])


def _as_bits(amounts: Floats, hubs: Floats, wanted: int) -> tuple[Ints, Ints, Floats]:
    """In words of bits: the hubs that each node may fill, all hubs, and the least lost by a word's hub."""
    fills = amounts > hubs / (3 * wanted)
    least_lost = hubs - np.partition(amounts * ~fills, -wanted, axis=0)[-wanted:].sum(axis=0)
    words = max(_FEWEST_WORDS, -(-len(hubs) // 64))
    hits, everywhere, losses = np.zeros((len(amounts), words), np.uint64), [], np.zeros(words)
    for word, rows in enumerate(np.array_split(np.argsort(least_lost, kind="stable"), words)):
        bits = np.uint64(1) << np.arange(len(rows), dtype=np.uint64)
        hits[:, word] = (fills[:, rows] * bits).sum(axis=1)
        losses[word] = max(0.0, least_lost[rows[0]]) if len(rows) else 0.0
        everywhere.append(bits.sum())
    return hits, np.array(everywhere, np.uint64), losses


@kernel
def _lost(missed: Ints, depth: int, hits: Ints, node: int, losses: Floats) -> float:
    """The least that is lost in the hubs which `node` misses too; with -1, in all those missed."""
    total = 0.0
    for word in range(len(losses)):
        x = missed[depth, word] & ~hits[np.uint32(node), word] if node >= 0 else missed[depth, word]
        # The compiler turns these lines into its instruction for counting bits.
        x -= (x >> np.uint64(1)) & np.uint64(0x5555555555555555)
        x = (x & np.uint64(0x3333333333333333)) + ((x >> np.uint64(2)) & np.uint64(0x3333333333333333))
        x = (x + (x >> np.uint64(4))) & np.uint64(0x0F0F0F0F0F0F0F0F)
        total += losses[word] * np.int64((x * np.uint64(0x0101010101010101)) >> np.uint64(56))
    return total


@kernel
def _try_sets(
    scores: Floats,
    amounts: Floats,
    hubs: Floats,
    hits: Ints,
    losses: Floats,
    missed: Ints,
    lists: Ints,
    levels: Ints,
    paid: Floats,
    sums: Floats,
    tops: Floats,
    depth: int,
    least: float,
    ratings: Floats,
    best: Ints,
) -> tuple[int, float]:
    """Go on with a depth-first search. Returns its depth, or -1 at the end, and the rating of `best`.

    A row of `levels` holds the length of that depth's list, the next place in it (-1 before its sums are
    made), and the node taken. For each place and bound, `sums` holds the node's own score, then the most
    that later nodes add in all the seats left, and in all but one.
    """
    wanted, work, rating = len(levels), 0, 0.0
    while depth >= 0 and work < _WORK_AT_ONCE:
        size, at, seats = levels[depth, 0], levels[depth, 1], wanted - depth - 1
        if at < 0:
            levels[depth, 1], work, lost = 0, work + 8 * size, _lost(missed, depth, hits, -1, losses)
            for bound in range(3):
                for seat in range(seats):
                    tops[bound, seat] = -np.inf
            for at in range(size - 1, -1, -1):
                node = lists[depth, at]
                sums[depth, at, _PRICE, 0] = scores[_PRICE, node]
                sums[depth, at, _ELSEWHERE, 0] = scores[_ELSEWHERE, node]
                sums[depth, at, _GAIN, 0] = (
                    scores[_ELSEWHERE, node] + lost - _lost(missed, depth, hits, node, losses)
                )
                for bound in range(3):
                    score, total, before = sums[depth, at, bound, 0], 0.0, 0.0
                    for seat in range(seats):
                        top = tops[bound, seat]
                        before, total = total, total + top
                        tops[bound, seat], score = max(top, score), min(top, score)
                    sums[depth, at, bound, 1], sums[depth, at, bound, 2] = total, before
            continue
        if at == size:
            depth -= 1
            continue
        node, levels[depth, 1], work = lists[depth, at], at + 1, work + 4
        levels[depth, 2] = node
        price, elsewhere = paid[depth, 0] + scores[_PRICE, node], paid[depth, 1] + scores[_ELSEWHERE, node]
        lost = _lost(missed, depth, hits, node, losses)
        lacks = (least - price, least - elsewhere, least - elsewhere + lost)
        if sums[depth, at, 0, 1] < lacks[0] or sums[depth, at, 1, 1] < lacks[1]:
            continue
        if sums[depth, at, 2, 1] < lacks[2]:
            continue
        for word in range(len(losses)):
            missed[depth + 1, word] = missed[depth, word] & ~hits[node, word]
        found, work = 0, work + size - at
        by_price, off_hubs = lacks[0] - sums[depth, at, 0, 2], lacks[1] - sums[depth, at, 1, 2]
        by_gain = lacks[2] - sums[depth, at, 2, 2]
        for later in range(at + 1, size):
            lists[depth + 1, found] = lists[depth, later]
            found += (
                (sums[depth, later, _PRICE, 0] >= by_price)
                & (sums[depth, later, _ELSEWHERE, 0] >= off_hubs)
                & (sums[depth, later, _GAIN, 0] >= by_gain)
            )
        if seats > 1:
            depth += 1
            paid[depth, 0], paid[depth, 1], levels[depth, 0], levels[depth, 1] = price, elsewhere, found, -1
            continue
        work += 3 * found
        for place in range(found):
            last = levels[depth + 1, 2] = lists[depth + 1, place]
            total = elsewhere + scores[_ELSEWHERE, last]
            if total - _lost(missed, depth + 1, hits, last, losses) < least:
                continue
            total, work = _rated(amounts, hubs, levels, total, least), work + len(hubs)
            if total >= least:
                for level in range(wanted):
                    ratings[levels[level, 2]] = max(ratings[levels[level, 2]], total)
                    best[level] = levels[level, 2] if total > rating else best[level]
                rating = max(rating, total)
    return depth, rating


@kernel
def _rated(amounts: Floats, hubs: Floats, levels: Ints, total: float, least: float) -> float:
    """`total` less what the nodes taken leave of each hub."""
    for row in range(len(hubs)):
        left = hubs[row]
        for level in range(len(levels)):
            left -= amounts[levels[level, 2], row]
        total -= max(left, 0.0)
        if total < least:
            break
    return total

"""Each scenario's main cascade, its hub's, as one row that seeds share up to its weight."""

from typing import NamedTuple

import numpy as np

from countermove.arrays import Floats, Ints
from countermove.problems.influence.blocks import Block
from countermove.problems.influence.sample import Sample, Weigh

# A word's hubs all count as its lightest, so unequal hubs need several words.
_FEWEST_WORDS = 8


class Hubs(NamedTuple):
    weights: Floats
    # By node and hub, the weight that it reaches there.
    amounts: Floats
    # In words of bits: the hubs that each node may fill, and all hubs.
    hits: Ints
    everywhere: Ints
    # By word, the least that is lost in a hub which no seed hits.
    losses: Floats


def hub_weight(sample: Sample, weigh: Weigh | None = None) -> float:
    weights = weigh or sample.left.__getitem__
    return sum(sample.each(lambda place, block: float((weights(place) * block.below_hub).sum())))


def no_hubs(size: int) -> Hubs:
    nothing, no_words = np.zeros(0), np.zeros(0, np.uint64)
    return Hubs(nothing, np.zeros((size, 0)), np.zeros((size, 0), np.uint64), no_words, nothing)


def hubs_of(sample: Sample, nodes: Ints, most: int) -> Hubs:
    """As they are for up to `most` of `nodes`."""
    firsts = np.cumsum([0, *(len(block.firsts) - 1 for block in sample.blocks)])
    amounts, fills = np.empty((len(nodes), firsts[-1])), np.empty((firsts[-1], len(nodes)), bool)

    def measure(place: int, block: Block) -> Floats:
        inside, rows = sample.left[place] * block.below_hub, slice(firsts[place], firsts[place + 1])
        whole, own = np.add.reduceat(inside, block.firsts[:-1]).astype(float), block.reach_sums(inside, nodes)
        amounts[:, rows], fills[rows] = own.T, own > whole[:, None] / (3 * most)
        return np.array([whole, whole - np.sort(own * ~fills[rows])[:, -most:].sum(axis=1)])

    weights, least_lost = np.hstack(list(sample.each(measure)))
    words = max(_FEWEST_WORDS, -(-len(weights) // 64))
    hits, everywhere = np.zeros((len(nodes), words), np.uint64), np.zeros(words, np.uint64)
    losses = np.zeros(words)
    for word, rows in enumerate(np.array_split(np.argsort(least_lost, kind="stable"), words)):
        bits = np.uint64(1) << np.arange(len(rows), dtype=np.uint64)
        hits[:, word], everywhere[word] = np.einsum("r,rn->n", bits, fills[rows]), bits.sum()
        losses[word] = max(0.0, least_lost[rows[0]]) if len(rows) else 0.0
    return Hubs(weights, amounts, hits, everywhere, losses)

"""What each node reaches inside the hubs, for the shortfall, hit and penalty bounds.

In sifting, a scenario's hub is its largest strong component together with all that this reaches.
"""

from typing import NamedTuple

import numpy as np

from countermove.arrays import Floats, Ints
from countermove.problems.influence.blocks import Block
from countermove.problems.influence.sample import BlockWeights, Sample

# All hubs in a word get the smallest of their losses, so even a few hubs are spread over several words.
_FEWEST_WORDS = 8


class Hubs(NamedTuple):
    """One hub for each scenario. A node hits a hub if it reaches over 1 / (3 · most seeds) of its weight."""

    weights: Floats
    # By node and hub, the weight that the node reaches there.
    inside: Floats
    # Sets of hubs, as one bit each in 64-bit words: by node those that it hits, and the set of all.
    hits: Ints
    all_bits: Ints
    # By word, the least weight that the seeds miss in one of its hubs if none of them hits it.
    losses: Floats


def hub_weight(sample: Sample, weights: BlockWeights | None = None) -> float:
    """The sum over all hubs of the weight not yet reached, or of other `weights`."""
    weights = weights or sample.unreached.__getitem__
    return sum(sample.each(lambda place, block: float((weights(place) * block.below_hub).sum())))


def no_hubs(node_count: int) -> Hubs:
    nothing, no_words = np.zeros(0), np.zeros(0, np.uint64)
    return Hubs(nothing, np.zeros((node_count, 0)), np.zeros((node_count, 0), np.uint64), no_words, nothing)


def hubs_of(sample: Sample, nodes: Ints, most_seeds: int) -> Hubs:
    """The losses hold for any set of up to `most_seeds` of `nodes`."""
    firsts = np.cumsum([0, *(len(block.firsts) - 1 for block in sample.blocks)])
    inside, is_hit = np.empty((len(nodes), firsts[-1])), np.empty((firsts[-1], len(nodes)), bool)

    def measure(place: int, block: Block) -> Floats:
        """Fill in the block's share of `inside` and `is_hit`. Returns its hubs' weights and losses."""
        in_hub, hubs = sample.unreached[place] * block.below_hub, slice(firsts[place], firsts[place + 1])
        weights = np.add.reduceat(in_hub, block.firsts[:-1]).astype(float)
        reached = block.reach_sums(in_hub, nodes)
        inside[:, hubs], is_hit[hubs] = reached.T, reached > weights[:, None] / (3 * most_seeds)
        most_without_a_hit = np.sort(reached * ~is_hit[hubs])[:, -most_seeds:].sum(axis=1)
        return np.array([weights, weights - most_without_a_hit])

    weights, loss_by_hub = np.hstack(list(sample.each(measure)))
    words = max(_FEWEST_WORDS, -(-len(weights) // 64))
    hits, all_bits = np.zeros((len(nodes), words), np.uint64), np.zeros(words, np.uint64)
    losses = np.zeros(words)
    for word, hubs in enumerate(np.array_split(np.argsort(loss_by_hub, kind="stable"), words)):
        bits = np.uint64(1) << np.arange(len(hubs), dtype=np.uint64)
        hits[:, word], all_bits[word] = np.einsum("r,rn->n", bits, is_hit[hubs]), bits.sum()
        losses[word] = max(0.0, loss_by_hub[hubs[0]]) if len(hubs) else 0.0
    return Hubs(weights, inside, hits, all_bits, losses)

"""Our exact method: price every node against a few candidates, rule out the rest, then branch.

For any multipliers 0 ≤ λ ≤ 1, no k seeds reach more than Σ (1 - λ) plus the k largest prices, where a
node's price is the λ that it reaches. Good multipliers are found on the candidates' small cover, and one
pass over the sample then turns them into a bound on all nodes.
"""

import numpy as np

from core.arrays import Floats, Ints
from core.influence.branching import Branch, Prover
from core.influence.cover import Cover
from core.influence.greedy import solve_greedy
from core.influence.hub_table import hub_table
from core.influence.sample import Sample, TooLarge
from core.influence.search import Search, largest
from core.solving import Status

_FIRST_CANDIDATES = 40
TOO_LARGE = "A proof would not fit in memory. Fewer seeds or scenarios may allow one."


def solve_exact(search: Search) -> Status:
    sample = Sample(search.instance, search.monitor)
    try:
        _prove(search, sample)
    except TooLarge:
        if solve_greedy(search, sample) != "optimal":
            search.monitor.notes.append(TOO_LARGE)
    return search.status


def _prove(search: Search, sample: Sample) -> None:
    prover, wanted = Prover(search), search.instance.seed_count
    alone = prices = sample.prices()
    in_play, candidates = np.arange(len(prices)), np.zeros(0, int)
    constant, intake = 0.0, _FIRST_CANDIDATES + 2 * wanted
    while True:
        bound, kept = prover.screen(constant, prices[in_play], wanted)
        # Once no outsider is among the best prices, more candidates cannot lower the bound.
        settled = np.isin(in_play[largest(prices[in_play], wanted)], candidates).all()
        in_play = in_play[kept]
        prover.record(bound if len(in_play) >= wanted else 0.0)
        search.monitor.say(f"{len(in_play):,} of {len(prices):,} nodes could still be seeds")
        if settled and len(in_play) > 2 * intake and _hubs_dominate(search, sample):
            table = hub_table(sample, np.union1d(in_play, search.seeds), alone, wanted)
            in_play = np.intersect1d(in_play, table.nodes[prover.sift(table, 10 * intake)])
            del table
        if len(in_play) < wanted:
            break
        outside = np.setdiff1d(in_play, candidates)
        newcomers = outside[largest(prices[outside], intake)]
        candidates = np.union1d(np.intersect1d(candidates, in_play), np.append(newcomers, search.seeds))
        # With the widest reach first, groups share the longest paths.
        cover, groups = sample.cover(candidates[largest(alone[candidates], len(candidates))])
        _improve(search, cover)
        root = prover.root_of(cover)
        if len(newcomers) == len(outside):
            prover.finish(root)
            break
        constant, prices = _price_all(sample, root, groups)
        del groups
        intake += intake // 2
    prover.record(0.0)


def _hubs_dominate(search: Search, sample: Sample) -> bool:
    below_hubs = sum(int(block.hub_weights().sum()) for block in sample.blocks)
    return below_hubs > search.total / 2


def _price_all(sample: Sample, root: Branch, groups: list[Ints]) -> tuple[float, Floats]:
    """Share each group's multiplier among its members. Returns Σ (1 - λ) and every node's price."""
    weight = root.cover.weight
    shares = root.multipliers / np.maximum(weight, 1)
    prices = sample.prices(lambda place, block: block.sizes * shares.take(groups[place]))
    return float((weight - root.multipliers).sum()), prices


def _improve(search: Search, cover: Cover) -> None:
    """Choose greedily, then swap one seed at a time for as long as that helps."""
    wanted = search.instance.seed_count
    columns: list[int] = []
    total, unchanged = 0.0, 0
    while unchanged < wanted:
        search.monitor.check()
        rest = columns[1:] if len(columns) == wanted else columns
        reached, gains = cover.gains(rest)
        columns = [*rest, int(gains.argmax())]
        if len(columns) == wanted:
            unchanged = 0 if reached + gains.max() > total else unchanged + 1
            total = reached + gains.max()
            search.offer(cover.nodes[columns], total)
    search.record()

"""Rules of thumb that rank nodes by the network's shape alone, and buy down the ranking."""

import numpy as np

from countermove.problems.influence.draws import HEAD
from countermove.problems.influence.search import Search
from countermove.solving import Status

_DAMPING = 0.85


def solve_degree(search: Search) -> Status:
    search.open()
    return "heuristic"


def solve_pagerank(search: Search) -> Status:
    """PageRank against the arcs: a node is credited by those it sways, in proportion to the probability."""
    instance, size = search.instance, search.instance.size
    heads = instance.arcs[:, HEAD].astype(np.intp)
    incoming = np.bincount(heads, instance.probabilities, size)
    shares = _DAMPING * instance.probabilities / np.where(incoming > 0, incoming, 1)[heads]
    rank, change = np.full(size, 1 / size), 1.0
    while change > 1e-9:
        search.monitor.check()
        passed = np.bincount(instance.tails, shares * rank.take(heads), size)
        passed = passed + (1 - passed.sum()) / size
        rank, change = passed, np.abs(passed - rank).sum()
    choices = instance.campaign.choices
    search.try_seeds(choices[instance.campaign.allowance.fill(rank[choices], choices)], final=True)
    search.record("chosen", tried=search.total)
    return "heuristic"

"""Lazy greedy: add the seed that gains most for its cost, until nothing more can be bought."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from countermove.arrays import Floats, Ints
from countermove.problems.influence.allowance import Allowance, SeedMoney, largest
from countermove.problems.influence.cover import Cover
from countermove.problems.influence.sample import Sample, TooLarge
from countermove.problems.influence.search import Search
from countermove.solving import Status

_SHORTLIST = 96


class Addition(NamedTuple):
    seed: int
    total: float
    # The most that anything which the whole budget buys can reach.
    bound: float


def greedy_seeds(sample: Sample, choices: Ints, allowance: Allowance) -> Iterator[Addition]:
    """Gains only fall, so just a shortlist is kept up to date until an outsider's old gain could win."""
    costs, is_open = allowance.costs_of(choices), allowance.affords(choices)
    whole_budget, total, length = allowance, sample.reached, _SHORTLIST

    def merits_of(gains: Floats) -> Floats:
        return np.where(is_open, gains / costs, -1)

    def leaders(gains: Floats) -> Ints:
        return largest(merits_of(gains), min(length, int(is_open.sum())))

    while is_open.any():
        gains = sample.prices(lambda prices: choices[leaders(prices[choices])])[choices]
        cover, groups = widest_cover(sample, choices[shortlist := leaders(gains)])
        length = len(cover.nodes)
        shortlist = shortlist[:length]
        columns: list[int] = []
        while is_open.any():
            gains[shortlist] = cover.gains(columns)[1].clip(0)
            merits = merits_of(gains)
            column = int(merits[shortlist].argmax())
            if columns and merits[shortlist[column]] < merits.max():
                break
            best = shortlist[column]
            if isinstance(allowance, SeedMoney) and not gains[best]:
                return
            bound = total + whole_budget.fractional_choice(gains, choices).worth
            columns.append(column)
            total, allowance = total + gains[best], allowance.after(choices[[best]])
            is_open &= allowance.affords(choices)
            is_open[best] = False
            yield Addition(int(choices[best]), total, bound)
        if is_open.any():
            missed = cover.hits(columns) == 0
            sample = sample.keeping([missed.take(own) for own in groups])


def widest_cover(sample: Sample, nodes: Ints) -> tuple[Cover, list[Ints]]:
    """The cover on as many of the first `nodes` as fit."""
    while True:
        try:
            return sample.cover(nodes)
        except TooLarge:
            if len(nodes) == 1:
                raise
            nodes = nodes[: max(1, len(nodes) // 3)]


def best_single(sample: Sample, choices: Ints) -> tuple[int, float]:
    """The one of `choices` that adds most, and the total with it."""
    prices = sample.prices(lambda prices: choices[largest(prices[choices], 1)])[choices]
    return int(choices[prices.argmax()]), sample.reached + float(prices.max())


def solve_greedy(search: Search, *, as_yardstick: bool = True) -> Status:
    """A yardstick reports its own seeds, even if the opening ones were better."""
    sample, choices, allowance = search.sample(), search.campaign.choices, search.campaign.allowance
    seeds, reached = [], sample.reached
    for seed, reached, bound in greedy_seeds(sample, choices, allowance):
        search.monitor.check()
        seeds.append(seed)
        search.monitor.say(f"Chose seed {len(seeds):,}")
        search.record("added", bound, seeds=seeds, tried=reached)
    if isinstance(allowance, SeedMoney):
        # Cheap seeds can use up the money for one dear seed that is worth far more.
        single, alone = best_single(sample, choices)
        if alone > reached:
            rest, left = choices[choices != single], allowance.after(np.array([single]))
            more = list(greedy_seeds(sample.after(np.array([single])), rest[left.affords(rest)], left))
            seeds, reached = [single, *(each.seed for each in more)], more[-1].total if more else alone
    search.offer(seeds, reached, final=as_yardstick)
    search.record("chosen", np.inf if seeds else reached, tried=search.total)
    return search.status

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
    """A seed added, the total reached with it, and an upper bound on the optimum."""

    seed: int
    total: float
    # By submodularity: the total before it, plus the best gains that the whole budget buys.
    bound: float


def greedy_seeds(sample: Sample, choices: Ints, allowance: Allowance) -> Iterator[Addition]:
    """The greedy seeds, one by one.

    Gains only fall, so only a shortlist's are kept up to date, until another node's old gain could win.
    """
    costs, is_open = allowance.costs_of(choices), allowance.affords(choices)
    whole_budget, total, length = allowance, sample.reached, _SHORTLIST

    def ratios_of(gains: Floats) -> Floats:
        return np.where(is_open, gains / costs, -1)

    def shortlist_of(gains: Floats) -> Ints:
        return largest(ratios_of(gains), min(length, int(is_open.sum())))

    while is_open.any():
        gains = sample.prices(lambda prices: choices[shortlist_of(prices[choices])])[choices]
        cover, groups = _largest_cover(sample, choices[shortlist := shortlist_of(gains)])
        length = len(cover.nodes)
        shortlist = shortlist[:length]
        columns: list[int] = []
        while is_open.any():
            gains[shortlist] = cover.gains(columns)[1].clip(0)
            ratios = ratios_of(gains)
            column = int(ratios[shortlist].argmax())
            if columns and ratios[shortlist[column]] < ratios.max():
                break
            best = shortlist[column]
            if isinstance(allowance, SeedMoney) and not gains[best]:
                return
            bound = total + whole_budget.fractional_choice(gains, choices).total_price
            columns.append(column)
            total, allowance = total + gains[best], allowance.after(choices[[best]])
            is_open &= allowance.affords(choices)
            is_open[best] = False
            yield Addition(int(choices[best]), total, bound)
        if is_open.any():
            missed = cover.hits(columns) == 0
            sample = sample.reached_except([missed.take(own) for own in groups])


def _largest_cover(sample: Sample, nodes: Ints) -> tuple[Cover, list[Ints]]:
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
    """With `as_yardstick`, for comparing methods, its seeds are the answer even if better ones are known."""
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

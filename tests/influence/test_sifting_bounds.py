"""Each bound under "Sifting" in docs/models/influence.md, against brute force."""

from functools import cache
from itertools import combinations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from countermove.problems.influence.sample import Sample
from countermove.problems.influence.sifting import bundles, combining, parts
from countermove.problems.influence.sifting.sieve import Sieve
from tests.influence.cases import random_campaign, reach_masks

seeds = st.integers(0, 10**6)


def subsets(items, most):
    return [each for size in range(1, most + 1) for each in combinations(items, size)]


class Case:
    """A sieve with random multipliers on a small campaign. Nodes are positions in `sieve.nodes`."""

    def __init__(self, seed, with_hubs):
        self.random = random = np.random.default_rng(seed)
        while True:
            instance = random_campaign(int(random.integers(10**6)), 8, 12)
            campaign = instance.campaign
            if campaign.allowance.most(campaign.choices) > 1 and not (
                with_hubs and campaign.deadline is not None
            ):
                break
        sample, masks = Sample(instance).after(campaign.fixed), reach_masks(instance)
        weights = np.tile(campaign.weights, instance.scenarios)
        self._weights, self._fixed = weights, campaign.fixed
        self._reached = np.array([[mask >> bit & 1 for bit in range(len(weights))] for mask in masks], bool)
        self.rounding = 1e-9 * weights.sum()
        multipliers = [each * random.choice([0, 0.1, 0.5, 1], len(each)) for each in sample.unreached]
        self.sieve = Sieve(
            sample,
            campaign.choices,
            campaign.allowance,
            multipliers.__getitem__ if with_hubs else None,
            random.choice([0, 0.02, 0.2]) * weights.sum() / campaign.allowance.left,
            random.choice([0, 0.05, 1]) * weights.sum(),
        )
        self.data, self.costs = self.sieve._data, self.sieve._costs
        self.total = cache(self._total)

    def _total(self, nodes):
        return self._weights @ self._reached[np.append(self._fixed, self.sieve.nodes[list(nodes)])].any(
            axis=0
        )

    def affordable(self, nodes):
        every = subsets(nodes, self.data.most_seeds)
        return [each for each in every if self.costs[list(each)].sum() <= self.data.budget]


def reach_by_bits(part, nodes):
    union, rows = np.zeros(len(part.shifts), np.uint64), [*part.full_rows, *part.short_rows]
    places = np.searchsorted(part.members, nodes)
    for place in places:
        union[: len(rows[place])] |= rows[place]
    return part.unshared[places].sum() + np.bitwise_count(union) @ np.ldexp(part.unit, part.shifts)


@given(seeds, st.sampled_from([20, 60, 10**6]))
def test_the_parts_bound_holds_however_few_bits_are_kept(seed, most_bytes):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(parts, "_MOST_BYTES", most_bytes)
        case = Case(seed, with_hubs=False)
    for nodes in case.affordable(range(len(case.costs))):
        bound = case.data.base + sum(case.data.outside[node] for node in nodes if case.sieve._is_single[node])
        bound += sum(reach_by_bits(part, np.intersect1d(nodes, part.members)) for part in case.sieve._parts)
        assert case.total(nodes) <= bound + case.rounding


@given(seeds, st.booleans(), st.sampled_from([0, 256]))
def test_the_knapsack_bound_and_the_reduced_cost_rule_lose_no_bundle(seed, with_hubs, staged_from):
    case = Case(seed, with_hubs)
    data, adjustments = case.data, case.sieve._adjustments
    for part in case.sieve._parts:
        prices = {
            nodes: reach_by_bits(part, nodes) + adjustments[list(nodes)].sum()
            for nodes in case.affordable(part.members.tolist())
        }
        threshold = case.random.choice(list(prices.values()))
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(bundles, "_FEWEST_WORDS_FOR_STAGES", staged_from)
            found = bundles.bundles_of(
                part, adjustments, case.costs, data.budget, data.most_seeds, (threshold - case.rounding).item
            )
        listed = {
            tuple(sorted(row[row >= 0].tolist())): price
            for _, rows, row_prices in found
            for row, price in zip(rows, row_prices, strict=True)
        }
        assert {nodes for nodes, price in prices.items() if price >= threshold} <= set(listed)
        assert listed == pytest.approx({nodes: prices[nodes] for nodes in listed}, abs=case.rounding)


@given(seeds)
def test_seeds_miss_at_least_the_loss_of_the_hubs_that_they_do_not_hit(seed):
    case = Case(seed, with_hubs=True)
    hubs = case.data.hubs
    for nodes in map(list, subsets(range(len(case.costs)), case.data.most_seeds)):
        unhit = hubs.all_bits & ~np.bitwise_or.reduce(hubs.hits[nodes])
        shortfall = (hubs.weights - hubs.inside[nodes].sum(axis=0)).clip(0).sum()
        assert np.bitwise_count(unhit) @ hubs.losses <= shortfall + case.rounding
        assert case.total(tuple(nodes)) <= (
            case.data.base + case.data.outside[nodes].sum() - shortfall + case.rounding
        )


def completions(table, listed, money):
    """Every way to take bundles in the order listed, from different parts, within the money."""
    for at, bundle in enumerate(listed):
        if table.costs[bundle] <= money:
            yield (bundle,)
            later = [other for other in listed[at + 1 :] if table.parts[other] != table.parts[bundle]]
            for rest in completions(table, later, money - table.costs[bundle]):
                yield (bundle, *rest)


@given(seeds, st.sampled_from([True, True, False]))
def test_the_bounds_on_combinations_and_the_pair_rule_hold_down_a_random_path(seed, with_hubs):
    """The price, profit, shortfall, hit and penalty bounds, each with the overlap correction."""
    case = Case(seed, with_hubs)
    data, random = case.data, case.random
    next(each for each in case.sieve.sets(lambda: 0.0) if case.sieve._last_combined)
    table = case.sieve._last_combined.only(random.permutation(len(case.sieve._last_combined.costs)))
    hits, stack = combining._hits_of(table, data.hubs), combining._new_stack(len(table.costs), data)
    bests = np.zeros(table.parts.max() + 1, combining._BEST)
    times, taken = np.zeros(len(data.shared.weights), np.uint8), []
    for depth in range(data.most_seeds):
        level = stack.levels[depth]
        if not (listed := stack.lists[depth, : level["size"]].tolist()):
            break
        shadow_price = random.choice([0, 1, 3]) * data.shadow_price
        combining._bound_list(table, hits, data.hubs.losses, shadow_price, stack, depth, bests)
        totals = {}
        for more in completions(table, listed, level["money_left"]):
            nodes = table.members[[*taken, *more]]
            totals[more] = case.total(tuple(sorted(nodes[nodes >= 0].tolist())))
            bounds = stack.bounds[depth, listed.index(more[0])]
            for name in ("price_bound", "hit_bound", "penalty_bound", "tightest"):
                assert totals[more] <= bounds[name] - level["overlap"] + case.rounding, name

        first, *rest = chosen = list(totals)[random.integers(len(totals))]
        threshold = totals[chosen] - case.rounding
        combining._take(table, hits, stack, depth, listed.index(first), len(listed), threshold)
        assert set(rest) <= set(stack.lists[depth + 1, : stack.levels[depth + 1]["size"]].tolist())
        combining._correct_overlap(table, data, stack, depth + 1, times)
        taken.append(first)

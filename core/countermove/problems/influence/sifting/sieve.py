"""Listing every set of the nodes in play that may reach a threshold: first bundles, then combinations."""

from collections.abc import Callable, Generator, Iterator
from functools import partial

import numpy as np

from countermove.arrays import Floats, Ints
from countermove.problems.influence.allowance import Allowance, largest
from countermove.problems.influence.lists import Lists
from countermove.problems.influence.sample import BlockWeights, Sample
from countermove.problems.influence.sifting.bundles import LEAST_RISE, bundles_of
from countermove.problems.influence.sifting.combining import BoundData, Bundles, combinations_of
from countermove.problems.influence.sifting.hubs import hub_weight, hubs_of, no_hubs
from countermove.problems.influence.sifting.parts import Part, split

# Only the nodes that reach most for their cost go into parts: so many without hubs, and with them.
_MOST_IN_PARTS, _MOST_IN_PARTS_WITH_HUBS = 8_000, 2_000
# Without hubs, their reach for the cost must also pass this share of the shadow price.
_LEAST_RATIO = 0.5
# A part's own search cannot see which hubs are hit. So with hubs, a node joins a part only if it overlaps it
# by this share of its reach.
_LEAST_OVERLAP_WITH_HUBS = 0.1
# A part may have over a few bundles only if they tighten the price bound by this share of the slack.
_MOST_BUNDLES, _FEW_BUNDLES, _LEAST_TIGHTENING = 1_000_000, 2_000, 0.5
_SHORTLISTED_BUNDLES_PER_NODE = 4

# What a search yields at each pause: the work done, and the sets of nodes found, since the last.
WorkAndSets = tuple[int, list[Ints]]
# One part's bundles: rows of nodes padded with -1, and their prices.
_RowsAndPrices = tuple[Ints, Floats]


class TooManyBundles(Exception):
    """More of the main part's bundles pass the slack rule than fit in memory."""


class Sieve:
    """The parts, hubs and prices of some nodes, worked out once for all thresholds.

    Without `hub_multipliers`, hubs count like any other weight. Those, the first guess at the `shadow_price`
    and the `negligible_overlap` between parts affect only the speed: no set is missed whatever they are.
    """

    def __init__(
        self,
        sample: Sample,
        nodes: Ints,
        allowance: Allowance,
        hub_multipliers: BlockWeights | None,
        shadow_price: float,
        negligible_overlap: float,
    ) -> None:
        self._has_hubs = has_hubs = hub_multipliers is not None
        # `rest` counts the hubs as reached already.
        rest = (
            sample.reached_except([block.below_hub == 0 for block in sample.blocks]) if has_hubs else sample
        )
        least_ratio = None if has_hubs else _LEAST_RATIO * shadow_price
        nodes, outside, in_parts = _ranked(rest, nodes, allowance, least_ratio)
        costs, most_seeds = allowance.costs_of(nodes), allowance.most(nodes)
        # A node's gross price is its price before its cost is charged.
        hubs, constant, gross = no_hubs(len(nodes)), rest.reached, outside
        if hub_multipliers:
            hubs = hubs_of(sample, nodes, most_seeds)
            gross = outside + sample.exact_prices(
                nodes, lambda place: hub_multipliers(place) * sample.blocks[place].below_hub
            )
            constant -= hub_weight(sample, hub_multipliers)

        prices = gross - shadow_price * costs
        if has_hubs:
            negligible = np.maximum(negligible_overlap, _LEAST_OVERLAP_WITH_HUBS * outside)
        else:
            negligible = negligible_overlap * (prices > 0)
        parts, shared = split(rest, nodes[:in_parts], outside[:in_parts], prices[:in_parts] > 0, negligible)
        # The main part, whose members' positive prices add up to most, comes first.
        self._parts = sorted(parts, key=lambda part: -prices[part.members].clip(0).sum())
        self.words = sum(part.full_rows.size for part in parts)
        self._is_single = is_single = np.ones(len(nodes), bool)
        for part in parts:
            is_single[part.members] = False

        if parts:
            # Its own search keeps the main part within the budget: money is worth what it buys elsewhere.
            shadow_price = min(shadow_price, np.delete(gross / costs, self._parts[0].members).max(initial=0))
        if is_single.any():
            among_singles = allowance.fractional_choice(gross[is_single], nodes[is_single])
            shadow_price = max(shadow_price, among_singles.shadow_price)
        shadow_price, budget = float(shadow_price), float(allowance.left)
        self._data = BoundData(
            budget,
            most_seeds,
            shadow_price,
            base=rest.reached,
            price_constant=constant + shadow_price * budget,
            outside=outside,
            shared=shared or Lists(np.zeros(1, np.int64), np.zeros(0, np.int32), np.zeros(0)),
            hubs=hubs,
        )
        self.nodes, self._costs = nodes, costs
        # By node, its price less its reach outside the hubs.
        self._adjustments = gross - outside - shadow_price * costs
        self._best_prices: list[float] = []
        self._last_combined: Bundles | None = None

    def sets(self, threshold: Callable[[], float]) -> Iterator[WorkAndSets]:
        """Every set that reaches `threshold`, which may rise on the way, and some that fall short."""
        prices, found = self._data.outside + self._adjustments, []
        # Combining holds a list of bundles for each seed.
        most_bundles = _MOST_BUNDLES * 10 // max(10, self._data.most_seeds)
        # Without hubs the main part is most of the work, so one search gives its bundles and its best price.
        main = self._parts[0] if self._parts and not self._has_hubs else None
        others = self._parts[1:] if main else self._parts
        yield from self._find_best_prices(others)
        price_bound = (
            self._data.price_constant + prices[self._is_single].clip(0).sum() + sum(self._best_prices)
        )
        if main:
            of_main = yield from self._collect(main, lambda: threshold() - price_bound, most_bundles, True)
            if of_main is None:
                raise TooManyBundles
            found, price_bound = [of_main], price_bound + of_main[1].max(initial=0)
        # The slack rule.
        if (slack := price_bound - threshold()) < 0:
            return
        is_single = self._is_single.copy()
        for part, best in zip(others, self._best_prices, strict=True):
            # Where bundles are many and tighten the bound little, the members do better as singles.
            tightens = prices[part.members].clip(0).sum() - best > _LEAST_TIGHTENING * slack
            room = most_bundles - sum(len(rows) for rows, _ in found) if tightens else _FEW_BUNDLES
            if of_part := (yield from self._collect(part, partial(float, best - slack), room, False)):
                found.append(of_part)
            else:
                is_single[part.members] = True
        singles = np.flatnonzero(is_single & (prices >= -slack))
        self._last_combined = self._table_of([*found, (singles[:, None], prices[singles])])
        yield from self._combine(self._last_combined, threshold)

    def promising_sets(self, size: int, threshold: Callable[[], float]) -> Iterator[WorkAndSets]:
        """Some sets that may reach `threshold`, from a shortlist of about `size` nodes. It proves nothing."""
        if self._has_hubs and (bundles := self._last_combined):
            best_prices = np.zeros(bundles.parts.max(initial=0) + 1)
            np.maximum.at(best_prices, bundles.parts, bundles.prices)
            best = largest(bundles.prices - best_prices[bundles.parts], _SHORTLISTED_BUNDLES_PER_NODE * size)
            yield from self._combine(bundles.only(best), threshold)
        elif self._parts and not self._has_hubs:
            for work, rows, reaches in self._bundles(self._parts[0].first(size), 0 * self._adjustments, None):
                yield work, self._as_nodes(rows[self._data.base + reaches >= threshold()][-1:])

    def _find_best_prices(self, parts: list[Part]) -> Iterator[WorkAndSets]:
        """Note at least the best price of a bundle in each part, or 0. An earlier round's work is kept."""
        for part in parts[len(self._best_prices) :]:
            best = 0.0
            for work, _, prices in self._bundles(part, self._adjustments, None):
                best = prices.max(initial=best)
                yield work, []
            self._best_prices.append(best * (1 + LEAST_RISE) + LEAST_RISE)

    def _bundles(
        self, part: Part, adjustments: Floats, threshold: Callable[[], float] | None
    ) -> Iterator[tuple[int, Ints, Floats]]:
        return bundles_of(part, adjustments, self._costs, self._data.budget, self._data.most_seeds, threshold)

    def _collect(
        self, part: Part, threshold: Callable[[], float], room: int, yields_best: bool
    ) -> Generator[WorkAndSets, None, _RowsAndPrices | None]:
        """Returns the part's bundles whose price reaches `threshold`, or None if they are more than `room`.

        If it `yields_best` bundles as sets on the way, they may beat the best seeds and raise the threshold.
        """
        all_rows, all_prices = [], []
        for work, rows, prices in self._bundles(part, self._adjustments, threshold):
            all_rows.append(rows)
            all_prices.append(prices)
            best = rows[largest(prices, 1)] if yields_best else rows[:0]
            yield work + 500 * len(prices), self._as_nodes(best)
            if (room := room - len(prices)) < 0:
                return None
        return np.concatenate(all_rows), np.concatenate(all_prices)

    def _table_of(self, found: list[_RowsAndPrices]) -> Bundles:
        """All parts' bundles in one table. The last of `found` holds the singles, each a part of its own."""
        sizes = [len(rows) for rows, _ in found]
        widths = [int((rows >= 0).any(axis=0).sum()) for rows, _ in found]
        members = np.full((sum(sizes), max(1, *widths)), -1, np.int32)
        for (rows, _), end, width in zip(found, np.cumsum(sizes), widths, strict=True):
            members[end - len(rows) : end, :width] = rows[:, :width]
        parts = np.repeat(np.arange(len(found)), sizes)
        parts[len(parts) - sizes[-1] :] += np.arange(sizes[-1])
        # The padding, -1, picks the 0 that is appended.
        by_node = (self._costs, self._adjustments, self._data.hubs.inside.sum(axis=1))
        costs, adjustments, inside = (np.append(each, 0).take(members.T).sum(axis=0) for each in by_node)
        prices = np.concatenate([each for _, each in found])
        return Bundles(members, parts, costs, prices - adjustments, inside, prices)

    def _combine(self, bundles: Bundles, threshold: Callable[[], float]) -> Iterator[WorkAndSets]:
        for work, sets in combinations_of(bundles, self._data, threshold):
            yield work, self._as_nodes(sets)

    def _as_nodes(self, sets: Ints) -> list[Ints]:
        """From padded positions in `self.nodes` to the network's nodes."""
        return [self.nodes[each[each >= 0]] for each in sets]


def _ranked(
    sample: Sample, nodes: Ints, allowance: Allowance, least_ratio: float | None
) -> tuple[Ints, Floats, int]:
    """The nodes by falling reach for their cost, what each reaches at most, and how many go into parts."""
    costs = allowance.costs_of(nodes)

    def for_parts(reaches: Floats) -> Ints:
        ratios = reaches[nodes] / costs
        if least_ratio is None:
            return nodes[largest(ratios, _MOST_IN_PARTS_WITH_HUBS)]
        return nodes[largest(ratios, min(int((ratios > least_ratio).sum()), _MOST_IN_PARTS))]

    reaches = sample.prices(for_parts)
    ranked = nodes[largest(reaches[nodes] / costs, len(nodes))]
    return ranked, reaches[ranked], len(for_parts(reaches))

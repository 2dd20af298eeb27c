"""The nodes in play, laid out so that every set of them that may reach a given total can be listed."""

from collections.abc import Callable, Generator, Iterator
from functools import partial

import numpy as np

from countermove.arrays import Floats, Ints
from countermove.problems.influence.allowance import Allowance, largest
from countermove.problems.influence.lists import Lists
from countermove.problems.influence.sample import Sample, Weigh
from countermove.problems.influence.sifting.bundles import RISE, bundles_of
from countermove.problems.influence.sifting.combining import Offers, Terms, combinations_of
from countermove.problems.influence.sifting.hubs import hub_weight, hubs_of, no_hubs
from countermove.problems.influence.sifting.parts import Part, split

# Only so many of the best buys are put into parts; with no hubs, those above this share of the going rate.
_MOST_IN_PARTS, _MOST_BESIDE_HUBS, _POOR = 8_000, 2_000, 0.5
# Bundles hide from the search which hubs are hit, so beside hubs a part needs this share of overlap.
_LEAST_SHARE = 0.1
# A part may have more than a few bundles if they tighten the bound by this share of the slack.
_MOST_BUNDLES, _FEW_BUNDLES, _NEEDED = 1_000_000, 2_000, 0.5
_OFFERS_A_NODE = 4

# The work done, and sets of nodes to try.
Stretch = tuple[int, list[Ints]]
# Rows of nodes, and their prices.
Bundles = tuple[Ints, Floats]


class TooMany(Exception):
    """The main part has more bundles that are worth enough than can be held."""


class Sieve:
    """With `in_hubs`, the hubs are kept apart and those are their multipliers.

    Money is worth about `rate`, and an overlap of `grain` hardly matters. These three only affect its speed.
    """

    def __init__(
        self,
        sample: Sample,
        nodes: Ints,
        allowance: Allowance,
        in_hubs: Weigh | None,
        rate: float,
        grain: float,
    ) -> None:
        rest = sample.keeping([block.below_hub == 0 for block in sample.blocks]) if in_hubs else sample
        nodes, reaches, size = _by_merit(rest, nodes, allowance, None if in_hubs else _POOR * rate)
        costs, most = allowance.costs_of(nodes), allowance.most(nodes)
        hubs, constant, prices = no_hubs(len(nodes)), rest.reached, reaches
        if in_hubs:
            hubs = hubs_of(sample, nodes, most)
            prices = reaches + sample.searched(nodes, lambda at: in_hubs(at) * sample.blocks[at].below_hub)
            constant -= hub_weight(sample, in_hubs)

        surplus = prices - rate * costs
        grains = np.maximum(grain, _LEAST_SHARE * reaches) if in_hubs else grain * (surplus > 0)
        parts, shared = split(rest, nodes[:size], reaches[:size], surplus[:size] > 0, grains)
        # The main part comes first.
        self._parts = sorted(parts, key=lambda part: -surplus[part.members].clip(0).sum())
        self.words = sum(part.bits.size for part in parts)
        self._is_single = np.ones(len(nodes), bool)
        for part in parts:
            self._is_single[part.members] = False
        if parts:
            # Its own search keeps the main part within the budget: money is worth what it buys elsewhere.
            rate = min(rate, np.delete(prices / costs, self._parts[0].members).max(initial=0))
        if self._is_single.any():
            rate = max(
                rate, allowance.fractional_choice(prices[self._is_single], nodes[self._is_single]).rate
            )
        rate, budget = float(rate), float(allowance.left)
        shared = shared or Lists(np.zeros(1, np.int64), np.zeros(0, np.int32), np.zeros(0))
        self._terms = Terms(budget, most, rate, rest.reached, constant + rate * budget, reaches, shared, hubs)
        self.nodes, self._costs, self._has_hubs = nodes, costs, bool(in_hubs)
        # What turns a node's reach into its price.
        self._extras = prices - reaches - rate * costs
        # The best price in each part but the main one, and what was last combined.
        self._bests: list[float] = []
        self._offered: Offers | None = None

    def sets(self, least: Callable[[], float]) -> Iterator[Stretch]:
        """Every set that reaches `least`, which may rise on the way, and some that fall short."""
        prices, found = self._terms.reaches + self._extras, []
        # Combining holds a list for each seed.
        most = _MOST_BUNDLES * 10 // max(10, self._terms.most)
        # With no hubs the main part is most of the work, and is searched only once a round.
        others = self._parts[not self._has_hubs :]
        for part in others[len(self._bests) :]:
            best = 0.0
            for work, _, worths in self._bundles(part, self._extras, None):
                best = worths.max(initial=best)
                yield work, []
            self._bests.append(best * (1 + RISE) + RISE)
        bound = self._terms.constant + prices[self._is_single].clip(0).sum() + sum(self._bests)
        if len(others) < len(self._parts):
            main = yield from self._collect(self._parts[0], lambda: least() - bound, most, True)
            if main is None:
                raise TooMany
            found, bound = [main], bound + main[1].max(initial=0)
        if (slack := bound - least()) < 0:
            return
        is_single = self._is_single.copy()
        for part, best in zip(others, self._bests, strict=True):
            # Where bundles are many and tighten the bound little, the members do better on their own.
            is_needed = prices[part.members].clip(0).sum() - best > _NEEDED * slack
            room = most - sum(len(rows) for rows, _ in found) if is_needed else _FEW_BUNDLES
            if bundles := (yield from self._collect(part, partial(float, best - slack), room, False)):
                found.append(bundles)
            else:
                is_single[part.members] = True
        singles = np.flatnonzero(is_single & (prices >= -slack))
        self._offered = self._offers([*found, (singles[:, None], prices[singles])])
        yield from self._combined(self._offered, least)

    def scout(self, size: int, least: Callable[[], float]) -> Iterator[Stretch]:
        """Some sets that may reach `least`, from a shortlist of about `size` nodes."""
        if self._has_hubs and (offers := self._offered):
            tops = np.zeros(offers.parts.max(initial=0) + 1)
            np.maximum.at(tops, offers.parts, offers.prices)
            best = largest(offers.prices - tops[offers.parts], _OFFERS_A_NODE * size)
            yield from self._combined(offers.only(best), least)
        elif self._parts and not self._has_hubs:
            for work, bundles, worths in self._bundles(self._parts[0].first(size), 0 * self._extras, None):
                yield work, self._named(bundles[self._terms.granted + worths >= least()][-1:])

    def _bundles(
        self, part: Part, extras: Floats, least: Callable[[], float] | None
    ) -> Iterator[tuple[int, Ints, Floats]]:
        return bundles_of(part, extras, self._costs, self._terms.budget, self._terms.most, least)

    def _collect(
        self, part: Part, least: Callable[[], float], room: int, tries: bool
    ) -> Generator[Stretch, None, Bundles | None]:
        """None if they do not fit. If it `tries` the best, that may be a better set, and fewer are needed."""
        rows, prices = [], []
        for work, bundles, worths in self._bundles(part, self._extras, least):
            rows.append(bundles)
            prices.append(worths)
            best = bundles[largest(worths, 1)] if tries else bundles[:0]
            yield work + 500 * len(worths), self._named(best)
            if (room := room - len(worths)) < 0:
                return None
        return np.concatenate(rows), np.concatenate(prices)

    def _offers(self, found: list[Bundles]) -> Offers:
        """The last of `found` are the singles, each a part of its own."""
        sizes = [len(rows) for rows, _ in found]
        widths = [int((rows >= 0).any(axis=0).sum()) for rows, _ in found]
        members = np.full((sum(sizes), max(1, *widths)), -1, np.int32)
        for (rows, _), end, width in zip(found, np.cumsum(sizes), widths, strict=True):
            members[end - len(rows) : end, :width] = rows[:, :width]
        parts = np.repeat(np.arange(len(found)), sizes)
        parts[len(parts) - sizes[-1] :] += np.arange(sizes[-1])
        by_node = np.pad([self._costs, self._extras, self._terms.hubs.amounts.sum(axis=1)], ((0, 0), (0, 1)))
        costs, extras, amounts = (each.take(members.T).sum(axis=0) for each in by_node)
        prices = np.concatenate([each for _, each in found])
        return Offers(members, parts, costs, prices - extras, prices, amounts)

    def _combined(self, offers: Offers, least: Callable[[], float]) -> Iterator[Stretch]:
        return ((work, self._named(sets)) for work, sets in combinations_of(offers, self._terms, least))

    def _named(self, sets: Ints) -> list[Ints]:
        return [self.nodes[each[each >= 0]] for each in sets]


def _by_merit(
    sample: Sample, nodes: Ints, allowance: Allowance, poor: float | None
) -> tuple[Ints, Floats, int]:
    """The nodes by reach for their cost, what each reaches at most, and how many go into parts."""
    costs = allowance.costs_of(nodes)

    def best_buys(prices: Floats) -> Ints:
        merits = prices[nodes] / costs
        size = _MOST_BESIDE_HUBS if poor is None else min(int((merits > poor).sum()), _MOST_IN_PARTS)
        return nodes[largest(merits, size)]

    prices = sample.prices(best_buys)
    ranked = nodes[largest(prices[nodes] / costs, len(nodes))]
    return ranked, prices[ranked], len(best_buys(prices))

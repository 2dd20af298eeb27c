"""The attacks seen so far, and the search for a protection that blocks all the costly ones."""

import numpy as np

from countermove.arrays import Floats, Ints
from countermove.problems.fortification.bits import add_to_each, no_sets
from countermove.problems.fortification.budget import SLACK, Sites
from countermove.problems.fortification.system import System
from countermove.solving.kernel import kernel

PAUSED, FOUND, EXHAUSTED = 0, 1, 2
# A search's cursor holds its depth, and whether the node there is yet to be examined.
_DEPTH, _IS_FRESH = range(2)
# A row of untried branches starts with their count.
_COUNT = 0
_WORK_PER_SLICE = 2_000_000
_WORK_PER_PROBE = 20_000


class Pool:
    """Each attack is kept with its first 0, 1, 2, ... targets, since those may be costly enough alone."""

    def __init__(self, system: System) -> None:
        self._system = system
        self._parts = no_sets(0, system.size)
        self._costs = np.zeros((0, system.attack + 1))
        # A site that must be protected is a threat by itself, at any level.
        self._required = no_sets(len(system.protection_budget.required), system.size)
        add_to_each(self._required, np.array(system.protection_budget.required, int))

    def add(self, ranked: Sites, costs: Floats) -> None:
        """Takes what `Attacker.ranked` gives."""
        parts = no_sets(self._costs.shape[1], self._system.size)
        add_to_each(parts[1 : len(costs)], np.array(ranked, int))
        if len(costs) < len(parts):
            costs = np.append(costs, [costs[-1]] * (len(parts) - len(costs)))
        self._parts = np.vstack([self._parts, np.bitwise_or.accumulate(parts)])
        self._costs = np.vstack([self._costs, costs])

    def threats(self, level: float) -> Ints:
        """The sets that a plan must protect a member of, if it is to cost less than `level`."""
        attacks, parts = self._costs.shape
        cheap = (self._costs < level).sum(axis=1)
        costly = self._parts[(np.arange(attacks) * parts + cheap)[cheap < parts]]
        return np.vstack([self._required, costly]) if len(self._required) else costly

    def lower_bound(self, low: float, high: float) -> float:
        """The highest cost between the two at which a short search shows that no plan blocks the pool."""
        if self._system.protection_budget.is_count and len(self._costs) <= self._system.protect:
            # There is a protection for each attack.
            return low
        levels = np.unique(self._costs[(self._costs > low) & (self._costs <= high)])
        while len(levels):
            middle = len(levels) // 2
            if (
                HittingSetSearch(self._system).advance(self.threats(levels[middle]), _WORK_PER_PROBE)
                == EXHAUSTED
            ):
                low, levels = float(levels[middle]), levels[middle + 1 :]
            else:
                levels = levels[:middle]
        return low


class HittingSetSearch:
    """A depth-first search for hitting sets: protections that hold a member of every threat.

    Threats may be added or shrunk between calls: what was ruled out stays ruled out.
    """

    def __init__(self, system: System) -> None:
        self._prices = system.protection_budget.prices
        self._budget = system.protection_budget.room * (1 + SLACK)
        self._path = np.zeros(system.protect + 1, np.int64)
        self._allowed = ~no_sets(system.protect + 1, system.size)
        self._untried = np.zeros((system.protect + 1, max(system.attack, 1) + 1), np.int64)
        self._cursor = np.array([0, 1])

    @property
    def protected(self) -> Sites:
        return tuple(self._path[: self._cursor[_DEPTH]].tolist())

    @property
    def addable(self) -> list[int]:
        """The facilities that can join `protected` without making a plan of another branch."""
        allowed = self._allowed[self._cursor[_DEPTH]]
        sites = np.flatnonzero(np.isfinite(self._prices)).tolist()
        return [site for site in sites if allowed[site >> 6] >> (site & 63) & 1]

    def advance(self, threats: Ints, work: int = _WORK_PER_SLICE) -> int:
        """After FOUND, `protected` is a hitting set. To go on, add a threat that it misses, or `skip` it."""
        state = self._path, self._allowed, self._untried, self._cursor
        return _advance(threats, self._prices, self._budget, *state, work)

    def skip(self) -> None:
        self._cursor[:] = self._cursor[_DEPTH] - 1, 0


@kernel
def _count_bits(word: int) -> int:
    total = 0
    while word:
        word &= word - 1
        total += 1
    return total


@kernel
def _lowest_bit(word: int) -> int:
    return _count_bits(~word & (word - 1))


@kernel
def _advance(
    threats: Ints,
    prices: Floats,
    budget: float,
    path: Ints,
    allowed: Ints,
    untried: Ints,
    cursor: Ints,
    work: int,
) -> int:
    """Row d of `allowed` and `untried` is for the node with the first d protections of `path`."""
    total, words = threats.shape
    protections, widest = len(path) - 1, untried.shape[1]
    depth, fresh = cursor[_DEPTH], cursor[_IS_FRESH]
    unmet = np.empty((protections + 1, total), np.int64)
    counts = np.zeros(protections + 1, np.int64)
    first, members = np.empty(widest, np.int64), np.empty(widest, np.int64)
    following = np.empty(total, np.int64)
    used = np.empty(words, np.int64)
    scores = np.empty(widest, np.float64)
    widths = np.empty(total, np.int64)
    unpaid, cheapest, dearest = prices.copy(), np.inf, 0.0
    for site in range(len(prices)):
        cheapest, dearest = min(cheapest, prices[site]), max(dearest, prices[site])
    are_equal = cheapest == dearest
    for threat in range(total):
        unmet[0, threat] = threat
    counts[0], listed = total, 0

    while depth >= 0:
        while listed < depth:
            site, kept = path[listed], 0
            for place in range(counts[listed]):
                threat = unmet[listed, place]
                unmet[listed + 1, kept] = threat
                kept += 1 - (threats[threat, site >> 6] >> (site & 63) & 1)
            listed += 1
            counts[listed] = kept
        if not fresh:
            if untried[depth, _COUNT] == 0:
                depth -= 1
                continue
            site = path[depth] = untried[depth, untried[depth, _COUNT]]
            untried[depth, _COUNT] -= 1
            allowed[depth, site >> 6] &= ~(1 << (site & 63))
            for word in range(words):
                allowed[depth + 1, word] = allowed[depth, word]
            listed, depth, fresh = depth, depth + 1, 1
            continue
        if counts[depth] == 0 or work <= 0:
            cursor[_DEPTH], cursor[_IS_FRESH] = depth, 1
            return PAUSED if counts[depth] else FOUND
        fresh, untried[depth, _COUNT] = 0, 0
        work -= counts[depth] * words + counts[max(depth - 1, 0)]

        room = budget
        for level in range(depth):
            room -= prices[path[level]]
        if depth == protections:
            continue
        for site in range(len(prices) if dearest > room else 0):
            if prices[site] > room:
                allowed[depth, site >> 6] &= ~(1 << (site & 63))

        # Sort the threats by how many of their members may still be protected.
        for width in range(widest):
            first[width] = -1
        for place in range(counts[depth]):
            threat, width = unmet[depth, place], 0
            for word in range(words):
                width += _count_bits(threats[threat, word] & allowed[depth, word])
            following[threat], first[width], widths[threat] = first[width], threat, width
        if first[0] >= 0:
            continue

        # Each threat in turn charges its members what the cheapest has left unpaid. No plan costs less
        # than these charges. With equal prices, that counts threats with no member in common.
        narrowest = -1
        for word in range(words):
            used[word] = 0
        for site in range(0 if are_equal else len(prices)):
            unpaid[site] = prices[site]
        for width in range(1, widest):
            threat = first[width]
            while threat >= 0 and room >= 0:
                shared = 0
                for word in range(words):
                    shared |= threats[threat, word] & used[word]
                narrowest = threat if narrowest < 0 else narrowest
                if not shared and are_equal:
                    room -= dearest
                    for word in range(words):
                        used[word] |= threats[threat, word] & allowed[depth, word]
                elif not shared:
                    charge, listed_members = np.inf, 0
                    for word in range(words):
                        bits = threats[threat, word] & allowed[depth, word]
                        while bits:
                            site = members[listed_members] = 64 * word + _lowest_bit(bits)
                            charge, listed_members = min(charge, unpaid[site]), listed_members + 1
                            bits &= bits - 1
                    room -= charge
                    for place in range(width):
                        site = members[place]
                        unpaid[site] -= charge
                        if unpaid[site] <= 0:
                            used[site >> 6] |= 1 << (site & 63)
                threat = following[threat]
        if room < 0:
            continue

        # Branch on the narrowest threat, first on the member that meets most others for its price.
        branches = 0
        for word in range(words):
            bits = threats[narrowest, word] & allowed[depth, word]
            while bits:
                bit = _lowest_bit(bits)
                bits &= bits - 1
                score = 0.0
                for place in range(counts[depth]):
                    threat = unmet[depth, place]
                    score += (threats[threat, word] >> bit & 1) * (widest - widths[threat])
                score /= prices[64 * word + bit]
                branches += 1
                place = branches
                while place > 1 and scores[place - 1] > score:
                    scores[place], untried[depth, place] = scores[place - 1], untried[depth, place - 1]
                    place -= 1
                scores[place], untried[depth, place] = score, 64 * word + bit
        untried[depth, _COUNT] = branches
    cursor[_DEPTH] = -1
    return EXHAUSTED

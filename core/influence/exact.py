"""Our exact method: price every node against a few candidates, rule out the rest, then branch.

For any multipliers 0 ≤ λ ≤ 1, no seeds reach more than Σ (1 - λ) plus the best prices that the purse buys,
where a node's price is the λ that it reaches. Good multipliers are found on the candidates' small cover, and
one pass over the sample then turns them into a bound on all nodes.
"""

import numpy as np

from core.arrays import Floats, Ints
from core.influence.branching import Branch, Prover
from core.influence.greedy import solve_greedy
from core.influence.purse import Money, Seats, largest
from core.influence.sample import Sample, TooLarge, Weigh
from core.influence.search import MOST_SHOWN, Search
from core.influence.sifting import Sieve, hub_weight
from core.influence.swaps import improve
from core.solving import Status

_FIRST_CANDIDATES = 40
# So many branches look for better seeds, once the bound is within this factor of the best.
_TRIAL_BRANCHES, _NEAR = 30, 1.03
# Sifting is for so many seeds, and nodes times scenarios, at most.
_MOST_SIFTED_SEEDS, _LARGEST_SIEVE = 12, 20_000_000
# It gives up after so many stretches of work, or sooner if it is still on its first seed.
_MOST_STRETCHES, _MOST_ON_THE_FIRST = 3_000, 200
TOO_LARGE = "A proof would not fit in memory. Fewer seeds or scenarios may allow one."


def settle(search: Search) -> Status:
    """The answer where there is nothing to choose."""
    search.open()
    search.record("finished", search.total)
    return "optimal"


def solve_exact(search: Search) -> Status:
    if not len(search.campaign.choices):
        return settle(search)
    try:
        _Proof(search).run()
    except TooLarge:
        if solve_greedy(search, as_yardstick=False) != "optimal":
            search.monitor.notes.append(TOO_LARGE)
    return search.status


class _Proof:
    def __init__(self, search: Search) -> None:
        self._search, self._sample, self._purse = search, search.sample(), search.campaign.purse
        self._prover = Prover(search)
        # The nodes that could still be in better seeds, and those of them that the cover holds.
        self._in_play, self._candidates = search.campaign.choices, np.zeros(0, int)
        self._intake = _FIRST_CANDIDATES + 2 * min(self._purse.most(self._in_play), len(search.chosen) + 5)

    def run(self) -> None:
        search, sample, prover = self._search, self._sample, self._prover
        alone = prices = sample.prices(self._most_promising)
        constant, priced, may_sift = sample.reached, None, True
        while True:
            self._screen(constant, prices)
            if may_sift and priced and self._is_stuck(prices) and self._suits_sifting():
                wanted = self._purse.fewest
                self._sift(Sieve(sample, self._in_play, wanted, priced, constant, prices, search.total))
                may_sift = False
            priced = None
            if len(self._in_play) < self._purse.fewest:
                break
            outside = np.setdiff1d(self._in_play, self._candidates)
            newcomers = self._by_promise(prices, outside, self._intake)
            kept = np.intersect1d(self._candidates, self._in_play)
            candidates = self._candidates = np.union1d(kept, np.append(newcomers, search.chosen))
            # With the widest reach first, groups share the longest paths.
            cover, groups = sample.cover(candidates[largest(alone[candidates], len(candidates))])
            improve(search, cover, sample.reached)
            root = prover.root_of(cover, sample.reached)
            if len(newcomers) == len(outside):
                prover.finish(root)
                break
            if isinstance(self._purse, Money) and search.bound < _NEAR * search.total:
                # Swaps seldom spend the money to the end, and every bit left keeps cheap nodes in play.
                prover.probe(root, _TRIAL_BRANCHES)
            self._intake += self._intake // 2
            constant, priced = root.constant, _multipliers_of(sample, root, groups)
            prices = sample.prices(self._most_promising, priced)
            del groups
        prover.record("finished", 0.0)

    def _is_stuck(self, prices: Floats) -> bool:
        """Once no outsider is among the best prices, more candidates cannot lower the bound."""
        best = self._in_play[largest(prices[self._in_play], self._purse.fewest)]
        return len(self._in_play) > self._intake and bool(np.isin(best, self._candidates).all())

    def _suits_sifting(self) -> bool:
        search, purse = self._search, self._purse
        return (
            isinstance(purse, Seats)
            and 2 <= purse.left <= min(_MOST_SIFTED_SEEDS, len(self._in_play))
            and len(self._in_play) * search.instance.scenarios <= _LARGEST_SIEVE
            and hub_weight(self._sample) > (search.total - self._sample.reached) / 2
        )

    def _sift(self, sieve: Sieve) -> None:
        search, prover, highest = self._search, self._prover, 0.0
        for stretch, (rating, seeds, done) in enumerate(sieve.sift(lambda: prover.least)):
            search.monitor.check()
            search.monitor.say(f"Sifting: {done:,} of {len(sieve.nodes):,} first seeds tried")
            highest = max(highest, rating)
            if rating > (highest + search.total) / 2:
                search.offer(seeds, self._sample.after(seeds).reached)
            if stretch == _MOST_STRETCHES or (stretch == _MOST_ON_THE_FIRST and done == 1):
                return
        prover.dismiss_the_rest()
        in_play = self._in_play = np.sort(sieve.nodes[sieve.ratings >= prover.least])
        prover.record("sifted", np.inf, candidates=in_play, numbers={"in_play": len(in_play)})

    def _screen(self, constant: float, prices: Floats) -> None:
        in_play, search = self._in_play, self._search
        best = in_play[self._purse.fill(prices[in_play] / self._purse.costs_of(in_play), in_play)]
        bound, kept = self._prover.screen(constant, prices[in_play], in_play, self._purse)
        in_play = self._in_play = in_play[kept]
        self._prover.record(
            "priced",
            bound if len(in_play) >= self._purse.fewest else 0.0,
            seeds=best,
            candidates=in_play[largest(prices[in_play], MOST_SHOWN)],
            numbers={"in_play": len(in_play)},
        )
        search.monitor.say(f"{len(in_play):,} of {len(prices):,} nodes could still be seeds")

    def _by_promise(self, prices: Floats, nodes: Ints, how_many: int) -> Ints:
        """Those of `nodes` whose price most exceeds what their cost would buy elsewhere."""
        rate = self._purse.basket(prices[self._in_play], self._in_play).rate
        return nodes[largest(prices[nodes] - rate * self._purse.costs_of(nodes), how_many)]

    def _most_promising(self, prices: Floats) -> Ints:
        return self._by_promise(prices, self._in_play, len(self._candidates) + self._intake)


def _multipliers_of(sample: Sample, root: Branch, groups: list[Ints]) -> Weigh:
    """Each group's multiplier, shared among its members."""
    shares = root.multipliers / np.maximum(root.cover.weight, 1)
    return lambda place: sample.left[place] * shares.take(groups[place])

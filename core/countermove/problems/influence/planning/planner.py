"""Price all nodes against a few candidates, rule out the rest, and branch on those that are left."""

from collections.abc import Callable
from itertools import count
from typing import NamedTuple

import numpy as np

from countermove.arrays import Floats, Ints
from countermove.problems.influence.allowance import largest
from countermove.problems.influence.campaign import Campaign
from countermove.problems.influence.planning.aims import Aim, Ceiling, MostReach
from countermove.problems.influence.planning.branching import SHARE_FOR_MOVES, Branch, explore
from countermove.problems.influence.planning.incumbent import NOBODY, SLIGHT, Incumbent
from countermove.problems.influence.planning.moves import Merit, merit_of
from countermove.problems.influence.planning.relaxation import FIRST_PACE, Relaxed
from countermove.problems.influence.planning.rows import Rows, Tally

# Of a tally's amounts. Up to this, local search and branching are cheap.
SMALL_TALLY = 50_000
_FIRST_CANDIDATES, _ROOT_ROUNDS = 40, 12
_MOST_PASSES, _MOST_POLISHES = 8, 20
# More candidates are not worth a pass once they would raise the best total price by less than this share.
_SETTLED = 0.002
# Polishing ends with a pass that gains less than this share of what is at stake.
_SLIGHT_GAIN = 0.0005
_LEAST_PROBE, _WORK_FOR_SHAKING = 30_000_000, 120_000_000


class Hints(NamedTuple):
    """What one planner lends to the next, whose aim is of the same kind. All but `emphasis` are by node."""

    fractions: Floats
    emphasis: Floats
    prices: Floats
    # Prices with nobody seeded.
    reaches: Floats


class Planner(Incumbent):
    def __init__(self, rows: Rows, campaign: Campaign, aim: Aim, tolerance: float = 0.0) -> None:
        super().__init__(rows, campaign.costs, aim, tolerance)
        # `in_play` holds the nodes that could still be in a better plan.
        self._choices = self.in_play = campaign.choices
        self._candidates, self.tally_size = NOBODY, 0
        # From the latest pass, whose ceiling has this constant.
        nothing = np.zeros(len(self.costs))
        self.hints, self._constant = Hints(nothing, aim.first_emphasis, nothing, nothing), np.inf
        # Of the plan that the search started from: its merit here, and what only one of its seeds reaches.
        self._first_merit: Merit | None = None
        self._reached_by_one = 0.0
        if not len(self._choices):
            self.narrow(-np.inf)

    @property
    def improvement(self) -> float:
        """How far the plan has moved from the start: by what that lacked, and in score."""
        if self._first_merit is None:
            return 0.0
        return abs(self.merit.score - self._first_merit.score) / self._at_stake - self._first_merit.nearness

    def best_priced(self, how_many: int) -> Ints:
        return self._best_buys(self.hints.prices, how_many, self.in_play)

    def search(self, start: Ints, hints: Hints | None = None) -> None:
        """Find a good plan and a bound, with a limited amount of work. Small problems end in a proof.

        With `hints`, the plan is taken to be good already, and is improved only where that is cheap.
        """
        if self.is_finished:
            return
        self.hints = hints or self._first_hints(_FIRST_CANDIDATES + 2 * len(start))
        held = np.union1d(start, np.flatnonzero(self.hints.fractions))
        others = self._best_buys(
            self.hints.prices, _FIRST_CANDIDATES + len(held) * (1 if hints else 2), self._choices
        )
        widest = self._choices[largest(self.hints.reaches[self._choices], _FIRST_CANDIDATES // 4)]
        self._candidates, newcomer_count = np.union1d(np.append(held, widest), others), _FIRST_CANDIDATES
        for passes in count(1):
            root = self._price(start if passes == 1 else self.plan, SMALL_TALLY if hints else np.inf)
            if self.is_finished:
                return
            if self._is_settled(root) or (passes >= _MOST_PASSES and self.score > -np.inf):
                break
            newcomer_count += max(newcomer_count // 2, len(self.plan))
            self._add_candidates(newcomer_count)
        if root.tally.amounts.size > SMALL_TALLY:
            return
        self._probe(root, max(_LEAST_PROBE, self.work // 2))
        if not self.is_finished and 0 < len(self._outside) <= _FIRST_CANDIDATES + len(self._candidates) // 4:
            self._add_candidates(len(self._outside))
            self._probe(self._price(self.plan), _LEAST_PROBE)

    def polish(self, start: Ints, hints: Hints) -> None:
        """Improve a plan by local search alone, among few candidates. That suits a very large sample."""
        self.hints = hints
        for passes in range(_MOST_POLISHES if len(self._choices) else 0):
            outside = np.setdiff1d(self._choices, start, assume_unique=True)
            newcomer_count = (_FIRST_CANDIDATES + len(start)) * (2 + min(passes, 4)) // 2
            self._candidates = np.union1d(start, self._best_buys(self.hints.prices, newcomer_count, outside))
            before, (tally, groups) = self.merit, self._tally_from(start)
            has_gained = self.merit.score - before.score > _SLIGHT_GAIN * self._at_stake
            if not passes:
                self._shake(tally)
            elif self.merit.nearness == before.nearness and not has_gained:
                return
            start = self.plan
            self._set_prices(
                Relaxed.around(tally, np.isin(tally.cover.nodes, start) * 1.0, hints.emphasis), groups
            )

    def prove(self, patience: float = np.inf, hand_over: Callable[[Tally], bool] = bool) -> Tally | None:
        """Go on from `search` to a proof.

        After `patience` branches it returns the tally of all the nodes in play, if `hand_over` accepts that.
        """
        while len(self.in_play) and not self.is_finished:
            self._add_candidates(2 * len(self._candidates))
            root = self._price(self.plan)
            if len(self._outside):
                self._probe(root, max(_LEAST_PROBE, self.work // 4))
                continue
            for branches, bound in enumerate(explore(self, root)):
                self.narrow(bound, "explored")
                if branches == patience and not self.is_finished and hand_over(root.tally):
                    return root.tally
        self.narrow(-np.inf)
        return None

    @property
    def _at_stake(self) -> float:
        """Of the score. Reach that many seeds share is no reason to be content with a plan."""
        return (self._reached_by_one if isinstance(self.aim, MostReach) else abs(self.merit.score)) or 1.0

    @property
    def _outside(self) -> Ints:
        return np.setdiff1d(self.in_play, self._candidates, assume_unique=True)

    def _first_hints(self, how_many: int) -> Hints:
        prices = self.rows.prices(
            self.hints.emphasis, lambda prices: self._best_buys(prices, how_many, self.in_play)
        )
        return self.hints._replace(prices=prices, reaches=prices)

    def _best_buys(self, prices: Floats, how_many: int, among: Ints) -> Ints:
        return among[largest(prices[among] / self.costs[among], how_many)]

    def _add_candidates(self, how_many: int) -> None:
        kept = np.intersect1d(self._candidates, self.in_play, assume_unique=True)
        newcomers = self._best_buys(self.hints.prices, how_many, self._outside)
        self._candidates = np.union1d(np.append(kept, self.plan), newcomers)

    def _tally_from(self, start: Ints, most_for_moves: float = np.inf) -> tuple[Tally, list[Ints]]:
        """`Rows.tally` for the candidates. It offers `start`, improved unless the tally is large."""
        # With the widest reach first, groups share the longest paths.
        nodes = self._candidates[largest(self.hints.reaches[self._candidates], len(self._candidates))]
        tally, groups = self.rows.tally(nodes)
        self.tally_size, columns = len(tally.amounts), np.flatnonzero(np.isin(nodes, start))
        if self._first_merit is None:
            self._first_merit = merit_of(self.aim, tally.reach(columns), self.cost_of(start))
            self._reached_by_one = float(tally.amounts[tally.cover.hits(columns) == 1, 0].sum())
        if tally.amounts.size <= most_for_moves:
            self.improve(tally, NOBODY, columns)
        else:
            self.offer(start, tally.reach(columns))
        return tally, groups

    def _set_prices(self, relaxed: Relaxed, groups: list[Ints]) -> None:
        prices = self.rows.prices(
            relaxed.emphasis,
            lambda prices: self._best_buys(prices, 2 * len(self._candidates), self.in_play),
            lambda place: relaxed.shares.take(groups[place]),
        )
        self.hints = self.hints._replace(emphasis=relaxed.emphasis, prices=prices)
        self.work += 20 * sum(map(len, groups))

    def _price(self, start: Ints, most_for_moves: float = np.inf) -> Branch:
        """Find a plan and multipliers on the candidates, and turn those into a bound on all nodes.

        Returns the branch of the candidates that are still in play.
        """
        tally, groups = self._tally_from(start, most_for_moves)
        nodes = tally.cover.nodes
        fractions = (
            self.hints.fractions[nodes] if self.hints.fractions.any() else np.isin(nodes, self.plan) * 1.0
        )
        relaxation = self.relax(
            tally, NOBODY, Relaxed.around(tally, fractions, self.hints.emphasis), _ROOT_ROUNDS, FIRST_PACE
        )
        if tally.amounts.size <= most_for_moves or self.score == -np.inf:
            self.improve(tally, NOBODY, self.rounded(tally, NOBODY, relaxation.fractions))
        self._set_prices(relaxation.best, groups)
        by_node = np.zeros(len(self.costs))
        by_node[nodes] = relaxation.fractions
        self.hints, self._constant = self.hints._replace(fractions=by_node), relaxation.ceiling.constant
        self._screen()
        root, kept = Branch(tally, relaxation.best, NOBODY, relaxation.bound), np.isin(nodes, self.in_play)
        return root if kept.all() else root.narrowed(np.flatnonzero(kept))

    def _ceiling(self, nodes: Ints) -> Ceiling:
        """By the latest pass, for plans made of these nodes."""
        return Ceiling(self.hints.emphasis, self._constant, self.hints.prices[nodes], self.costs[nodes], 0.0)

    def _screen(self) -> None:
        """Take out of play the nodes that the latest pass rules out."""
        ceiling = self._ceiling(self.in_play)
        self.in_play = self.in_play[ceiling.sorted_out(*self.aim.demands(self.cutoff))[0]]
        self.narrow(self.aim.bound(ceiling) if len(self.in_play) else -np.inf)

    def _is_settled(self, root: Branch) -> bool:
        """Whether the nodes in play would buy little more than the candidates."""
        if not len(self._outside):
            return True
        everyone, candidates = self._ceiling(self.in_play), self._ceiling(self._candidates)
        best, among_candidates = (
            each.bought(self.aim.budget_to_try(everyone)).total_price for each in (everyone, candidates)
        )
        least, budget = self.aim.demands(self.cutoff)
        gap = everyone.bought(budget).total_price - everyone.needed(least) if self.score > -np.inf else 0.0
        return root.bound > -np.inf and best <= among_candidates * (1 + _SETTLED) + SLIGHT * gap

    def _shake(self, tally: Tally) -> None:
        """Swaps cannot trade one dear seed for several cheap ones. So start anew, and leave out each seed."""
        nodes, until = tally.cover.nodes, self.work + _WORK_FOR_SHAKING
        if len(self.plan) > _FIRST_CANDIDATES or not np.ptp(self.costs[nodes]):
            return
        if len(self.plan) <= _FIRST_CANDIDATES // 2:
            self.improve(tally, NOBODY, NOBODY)
        for seed in self.plan[largest(self.costs[self.plan], len(self.plan))]:
            if self.work > until:
                return
            others = tally.narrowed(np.flatnonzero(nodes != seed), NOBODY)[0]
            self.improve(others, NOBODY, np.flatnonzero(np.isin(others.cover.nodes, self.plan)))

    def _probe(self, root: Branch, most_work: int) -> None:
        """Branch for a while. That bounds the best plan only if no node in play is left outside."""
        until, is_proof = self.work + most_work, not len(self._outside)
        self.work_on_moves = int(SHARE_FOR_MOVES * self.work)
        for bound in explore(self, root):
            if is_proof:
                self.narrow(bound, "explored")
            if self.work > until:
                break
        self._screen()

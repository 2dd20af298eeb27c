"""Shares out the work of bounding a large game: between its two bounds, and two searches for each."""

import math
import sys
from bisect import bisect_left
from collections import defaultdict
from typing import Protocol

from countermove.problems.competitive.box_bounds import PlanBoxes, ReplyBoxes
from countermove.problems.competitive.circuit import MOST_ARCS
from countermove.problems.competitive.effort import reply_is_quick
from countermove.problems.competitive.game import Seeds
from countermove.problems.competitive.share_bounds import PlanBound, ReplyBound
from countermove.problems.competitive.simulator import FOLLOWER, LEADER
from countermove.problems.competitive.standings import Standings

_SHARES, _BOXES = range(2)
# After a trial, in the simulator's units of work, the search that promises more gets this many times the
# work of the other. What it promises is its likely bound after a longer time.
_TRIAL, _FAVOUR, _LONGER = 7e9, 20, 1.5e11
# Boxes of more seeds are too many to split.
_MOST_SEEDS = 12
# Boxes take much memory, so they are kept for only so many leader sets.
_MOST_LEADERS = 2
# A bound below this share of the best profit says next to nothing, and counts as that much.
_LEAST_SHARE = 0.01


class _Search(Protocol):
    @property
    def gap(self) -> float: ...

    def step(self) -> None: ...


class _Record:
    """One search's work so far, and the `_looseness` of its tightest bound, after each step."""

    def __init__(self) -> None:
        self.spent, self._looseness = [0.0], [math.inf]

    def add(self, work: float, looseness: float) -> None:
        self.spent.append(self.spent[-1] + work)
        self._looseness.append(min(looseness, self._looseness[-1]))

    def forecast(self, work: float) -> float:
        """The looseness after so much work in all, if each doubling gains as much as the last two did."""
        earlier, now = max(1, bisect_left(self.spent, self.spent[-1] / 4)), self._looseness[-1]
        if earlier >= len(self.spent) - 1:
            return now
        pace = (self._looseness[earlier] - now) / math.log(self.spent[-1] / self.spent[earlier])
        return now - pace * math.log(work / self.spent[-1])


class Bounding:
    """Works on whichever bound has more left to gain for the work that it has had."""

    def __init__(self, standings: Standings) -> None:
        self._standings, self._simulator = standings, standings.rival.simulator
        # By the leader set whose replies they bound, or None for all plans.
        self._searches: dict[Seeds | None, dict[int, _Search]] = defaultdict(dict)
        self._records = {side: (_Record(), _Record()) for side in (LEADER, FOLLOWER)}

    @property
    def spent(self) -> float:
        return self._spent_on(LEADER) + self._spent_on(FOLLOWER)

    def _spent_on(self, side: int) -> float:
        return sum(record.spent[-1] for record in self._records[side])

    def step(self) -> bool:
        """False if there is nothing to do."""
        standings, simulator, plan = self._standings, self._simulator, self._standings.favourite
        gaps = {FOLLOWER: {} if plan.proved else self._open_gaps(plan.leader), LEADER: self._open_gaps(None)}
        claims = {
            side: (
                self._looseness(side, plan.profit, min(each.values())) - self._looseness(side, plan.profit, 0)
            )
            ** 2
            / (1 + self._spent_on(side))
            for side, each in gaps.items()
            if each
        }
        if not claims:
            return False
        side, before = max(claims, key=claims.__getitem__), simulator.spent
        simulator.monitor.say(
            "Bounding all other seeds" if side == LEADER else "Bounding what the rival can do"
        )
        kind, gap = min(gaps[side], key=lambda each: self._lead(side, each)), 0.0
        if side == FOLLOWER and reply_is_quick(simulator.game):
            standings.accept(standings.rival.best_reply(plan))
        else:
            search = self._search(None if side == LEADER else plan.leader, kind)
            search.step()
            gap = search.gap
        simulator.spend(0)
        profit = (standings.best if side == LEADER else standings[plan.leader]).profit
        self._records[side][kind].add(simulator.spent - before, self._looseness(side, profit, gap))
        return True

    def _looseness(self, side: int, profit: float, gap: float) -> float:
        """The logarithm of a bound that lies `gap` from `profit`, with the sign that makes less better."""
        least = max(_LEAST_SHARE * self._standings.best.profit, sys.float_info.min)
        return side * math.log(max(profit + side * gap, least))

    def _lead(self, side: int, kind: int) -> float:
        """How far a search is ahead of its share of the work."""
        records, work = self._records[side], max(_LONGER, 2 * self._spent_on(side))
        is_favoured = records[kind].forecast(work) <= records[1 - kind].forecast(work)
        return (records[kind].spent[-1] - _TRIAL) * (1 if is_favoured else _FAVOUR)

    def _open_gaps(self, leader: Seeds | None) -> dict[int, float]:
        """Of the searches that can still move this bound. One that has not begun has the widest."""
        game, started = self._simulator.game, self._searches[leader]
        allowance = game.leader if leader is None else game.follower
        seeds = len(allowance.must) + allowance.seed_counts(allowance.choices)[1]
        profit = self._standings.best.profit
        widest = game.ceiling - profit if leader is None else profit
        kinds = (_SHARES, _BOXES) if seeds <= _MOST_SEEDS and len(game.weights) <= MOST_ARCS else (_SHARES,)
        gaps = {kind: started[kind].gap if kind in started else widest for kind in kinds}
        return {kind: gap for kind, gap in gaps.items() if gap > 0}

    def _search(self, leader: Seeds | None, kind: int) -> _Search:
        standings, started = self._standings, self._searches.pop(leader)
        self._searches[leader] = started
        for stale in [each for each in self._searches if each is not None][:-_MOST_LEADERS]:
            self._searches[stale].pop(_BOXES, None)
        if kind not in started:
            started[kind] = (
                (PlanBound, PlanBoxes)[kind](standings)
                if leader is None
                else (ReplyBound, ReplyBoxes)[kind](standings, leader)
            )
        return started[kind]

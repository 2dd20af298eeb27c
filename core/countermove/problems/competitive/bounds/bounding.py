"""Shares out the work of bounding a large game: between its two bounds, and two searches for each."""

import math
import sys
from bisect import bisect_left
from collections import defaultdict
from typing import Protocol

from countermove.problems.competitive.bounds.box_bounds import PlanBoxes, ReplyBoxes
from countermove.problems.competitive.bounds.share_bounds import PlanBound, ReplyBound
from countermove.problems.competitive.effort import reply_is_quick
from countermove.problems.competitive.game import Game, PlayerBudget, Seeds
from countermove.problems.competitive.simulator import FOLLOWER, LEADER, above
from countermove.problems.competitive.standings import Standings

_SHARES, _BOXES = range(2)
# Boxes start slowly, so they get a trial, in the simulator's units of work.
_TRIAL = 7e9
# After it they get so many times the work of shares: if they are ahead, if they promise to be after a
# `_LONGER` run, and otherwise, since they may yet take off.
_IF_AHEAD, _IF_PROMISING, _OTHERWISE, _LONGER = 20, 4, 0.4, 1.5e11
# Boxes of more seeds are too many to split, and with more arcs too large to hold.
_MOST_SEEDS, _MOST_ARCS = 12, 10**6
# Boxes take much memory, so they are kept for only so many leader sets.
_MOST_LEADERS = 2
# A bound below this share of the best profit says next to nothing, and counts as that much.
_LEAST_SHARE = 0.002
# A bound that has all but met the profit may end a proof, so it counts as this far off.
_LEAST_LEFT = 0.05


class _Search(Protocol):
    @property
    def gap(self) -> float: ...

    def step(self) -> None: ...


class _Record:
    """One search's work so far, and the looseness of its tightest bound, after each step."""

    def __init__(self) -> None:
        self.spent, self.looseness = [0.0], [math.inf]

    def add(self, work: float, looseness: float) -> None:
        self.spent.append(self.spent[-1] + work)
        self.looseness.append(min(looseness, self.looseness[-1]))

    def forecast(self, work: float) -> float:
        """The looseness after so much work in all, if each doubling gains as much as the last two did."""
        earlier, now = max(1, bisect_left(self.spent, self.spent[-1] / 4)), self.looseness[-1]
        if earlier >= len(self.spent) - 1:
            return now
        pace = (self.looseness[earlier] - now) / math.log(self.spent[-1] / self.spent[earlier])
        return now - pace * math.log(work / self.spent[-1])


def _kinds_for(game: Game, allowance: PlayerBudget) -> tuple[int, ...]:
    """The searches that can bound this player."""
    seeds = len(allowance.must) + allowance.seed_counts(allowance.choices)[1]
    return (_SHARES, _BOXES) if seeds <= _MOST_SEEDS and len(game.weights) <= _MOST_ARCS else (_SHARES,)


class Bounding:
    """Works on whichever bound has more left to gain for the work that it has had."""

    def __init__(self, standings: Standings, sides: tuple[int, ...] = (FOLLOWER, LEADER)) -> None:
        """`sides` are the players whose best score is to be bounded."""
        self._standings, self._simulator, self._sides = standings, standings.rival.simulator, sides
        # By the leader set whose replies they bound, or None for all plans.
        self._searches: dict[Seeds | None, dict[int, _Search]] = defaultdict(dict)
        self._records = {side: (_Record(), _Record()) for side in (LEADER, FOLLOWER)}
        game = self._simulator.game
        self._kinds = {LEADER: _kinds_for(game, game.leader), FOLLOWER: _kinds_for(game, game.follower)}

    @property
    def spent(self) -> float:
        return self._spent_on(LEADER) + self._spent_on(FOLLOWER)

    def _spent_on(self, side: int) -> float:
        return sum(record.spent[-1] for record in self._records[side])

    @property
    def has_boxes(self) -> bool:
        """Whether stand-ins can still move a bound. They often end a proof sooner than `exact` itself."""
        leaders = self._leaders
        return any(
            _BOXES in self._open_kinds(leaders[side]) for side in self._sides if self._left_to_gain(side)
        )

    @property
    def _leaders(self) -> dict[int, Seeds | None]:
        return {FOLLOWER: self._standings.favourite.leader, LEADER: None}

    def step(self) -> bool:
        """False if there is nothing to do."""
        standings, simulator, plan = self._standings, self._simulator, self._standings.favourite
        leaders = self._leaders
        sides = [side for side in self._sides if self._left_to_gain(side) and self._open_kinds(leaders[side])]
        if not sides:
            return False
        side = max(sides, key=lambda each: self._left_to_gain(each) ** 2 / (1 + self._spent_on(each)))
        simulator.monitor.say(
            "Bounding all other seeds" if side == LEADER else "Bounding what the rival can do"
        )
        leader, before, gap = leaders[side], simulator.spent, 0.0
        # Shares say something after one step, so new seeds meet them first.
        kinds = self._open_kinds(leader) if self._searches[leader] else [_SHARES]
        kind = kinds[0] if len(kinds) == 1 else self._kind_due(side)
        if side == FOLLOWER and reply_is_quick(simulator.game):
            standings.accept(standings.rival.best_reply(plan))
        else:
            search = self._search(leader, kind)
            search.step()
            gap = search.gap
        simulator.spend(0)
        profit = (standings.best if leader is None else standings[leader]).profit
        self._records[side][kind].add(simulator.spent - before, self._looseness(side, profit + side * gap))
        return True

    def _left_to_gain(self, side: int) -> float:
        """The `_looseness` of the tightest bound so far, beyond that of the profit itself."""
        standings = self._standings
        if side == LEADER:
            profit, bound = standings.best.profit, self._simulator.monitor.upper_bound or 0.0
            if bound <= above(profit):
                return 0.0
        else:
            plan = standings.favourite
            profit, bound = plan.profit, standings.assured_of(plan.leader)
            if plan.proved:
                return 0.0
        return max(_LEAST_LEFT, self._looseness(side, bound) - self._looseness(side, profit))

    def _looseness(self, side: int, bound: float) -> float:
        """A bound's logarithm, with the sign that makes less better."""
        return side * math.log(max(bound, _LEAST_SHARE * self._standings.best.profit, sys.float_info.min))

    def _kind_due(self, side: int) -> int:
        (shares, boxes), work = self._records[side], max(_LONGER, 2 * self._spent_on(side))
        if boxes.looseness[-1] <= shares.looseness[-1]:
            times: float = _IF_AHEAD
        else:
            times = _IF_PROMISING if boxes.forecast(work) <= shares.forecast(work) else _OTHERWISE
        return _BOXES if boxes.spent[-1] < _TRIAL + times * shares.spent[-1] else _SHARES

    def _open_kinds(self, leader: Seeds | None) -> list[int]:
        """The searches that can still move this bound."""
        kinds, started = self._kinds[LEADER if leader is None else FOLLOWER], self._searches[leader]
        return [kind for kind in kinds if kind not in started or started[kind].gap > 0]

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

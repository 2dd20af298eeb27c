"""Shares out the work of bounding a large game: between its two bounds, and two searches for each."""

from collections import defaultdict
from typing import Protocol

import numpy as np

from countermove.problems.competitive.box_bounds import PlanBoxes, ReplyBoxes
from countermove.problems.competitive.effort import reply_is_quick
from countermove.problems.competitive.game import Seeds
from countermove.problems.competitive.share_bounds import PlanBound, ReplyBound
from countermove.problems.competitive.simulator import FOLLOWER, LEADER
from countermove.problems.competitive.standings import Standings

_SHARES, _BOXES = range(2)
# After a trial, in the simulator's units of work, the search with the tighter bound gets this many times the
# work of the other.
_TRIAL, _FAVOUR = 7e9, 10
# Boxes of more seeds are too many to split, and with more arcs too large to hold.
_MOST_SEEDS, _MOST_ARCS = 12, 10**6
# Boxes take much memory, so they are kept for only so many leader sets.
_MOST_LEADERS = 3


class _Search(Protocol):
    @property
    def gap(self) -> float: ...

    def step(self) -> None: ...


class Bounding:
    """Works on whichever bound has more left to gain for the work that it has had."""

    def __init__(self, standings: Standings) -> None:
        self._standings, self._simulator = standings, standings.rival.simulator
        # By the leader set whose replies they bound, or None for all plans.
        self._searches: dict[Seeds | None, dict[int, _Search]] = defaultdict(dict)
        # By side and search: its work, and its tightest bound on that side's score, for any leader set.
        self._spent = {side: [0.0, 0.0] for side in (LEADER, FOLLOWER)}
        self._bounds = {side: [np.inf, np.inf] for side in (LEADER, FOLLOWER)}

    @property
    def spent(self) -> float:
        return sum(map(sum, self._spent.values()))

    def step(self) -> bool:
        """False if there is nothing to do."""
        standings, simulator, best = self._standings, self._simulator, self._standings.best
        plan_gaps = self._open_gaps(None)
        reply_gaps = {} if best.proved else self._open_gaps(best.leader)
        if not (plan_gaps or reply_gaps):
            return False
        plan_gap, reply_gap = (min(each.values(), default=0.0) for each in (plan_gaps, reply_gaps))
        on_replies, on_plans = sum(self._spent[FOLLOWER]), sum(self._spent[LEADER])
        is_reply = reply_gap and (plan_gap / reply_gap) ** 2 * on_replies <= on_plans
        simulator.monitor.say("Bounding what the rival can do" if is_reply else "Bounding all other seeds")
        side, leader, kinds = (FOLLOWER, best.leader, reply_gaps) if is_reply else (LEADER, None, plan_gaps)
        spent, bounds, before = self._spent[side], self._bounds[side], simulator.spent
        kind = min(
            kinds, key=lambda each: (spent[each] - _TRIAL) * (1 if bounds[each] == min(bounds) else _FAVOUR)
        )
        if is_reply and reply_is_quick(simulator.game):
            standings.accept(standings.rival.best_reply(best))
        else:
            search = self._search(leader, kind)
            search.step()
            incumbent = side * (standings.best if leader is None else standings[leader]).profit
            bounds[kind] = min(bounds[kind], incumbent + search.gap)
        simulator.spend(0)
        spent[kind] += simulator.spent - before
        return True

    def _open_gaps(self, leader: Seeds | None) -> dict[int, float]:
        """Of the searches that can still move this bound. One that has not begun has the widest."""
        game, started = self._simulator.game, self._searches[leader]
        allowance = game.leader if leader is None else game.follower
        seeds = len(allowance.must) + allowance.seed_counts(allowance.choices)[1]
        profit = self._standings.best.profit
        widest = game.ceiling - profit if leader is None else profit
        kinds = (_SHARES, _BOXES) if seeds <= _MOST_SEEDS and len(game.weights) <= _MOST_ARCS else (_SHARES,)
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

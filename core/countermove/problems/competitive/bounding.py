"""Bounds for games too large to prove: on the rival's reply to the best plan, and on all other plans.

Each is a branch and bound over one player's seeds that only ever works on the branch with the highest
bound, since that alone is reported. A branch requires some nodes, bars others and leaves the rest to
`relaxation`.
"""

import heapq
from abc import ABC, abstractmethod
from dataclasses import dataclass, replace
from itertools import count

import numpy as np

from countermove.arrays import Ints
from countermove.problems.competitive.effort import reply_is_quick
from countermove.problems.competitive.game import PlayerBudget, Seeds
from countermove.problems.competitive.local_search import seeds_of, spend_everything
from countermove.problems.competitive.relaxation import Relaxation
from countermove.problems.competitive.simulator import FOLLOWER, LEADER, above, as_boxes, as_rows
from countermove.problems.competitive.standings import Standings
from countermove.problems.competitive.steps import Exchange

_MOST_BRANCHES = 50_000
# With one seed left to choose, each candidate is simulated: at once if they are few, else after an estimate.
_CHEAP_TO_TRY, _MOST_TO_TRY = 1000, 10_000
# The short local searches look at this many nodes.
_SHORT_SEARCH = 40


@dataclass(frozen=True)
class _Branch:
    must: Seeds
    never: Seeds
    bound: float
    ranked_nodes: Seeds = ()
    is_estimated: bool = False


class _Tree(ABC):
    def __init__(self, standings: Standings, side: int, allowance: PlayerBudget, bound: float) -> None:
        self._standings, self._rival, self._simulator = standings, standings.rival, standings.rival.simulator
        self._side, self._allowance = side, allowance
        self._relaxation = Relaxation(self._simulator, side)
        self._heap: list[tuple[float, int, _Branch]] = []
        self._serial = count()
        self._push(_Branch(allowance.must, (), bound))

    @property
    @abstractmethod
    def _incumbent(self) -> float:
        """The best score that the player is known to reach, as far as the replies found go."""

    @abstractmethod
    def _estimate(self, branch: _Branch, allowance: PlayerBudget) -> tuple[float, Ints]:
        """A bound on the branch, and its favourite nodes."""

    @abstractmethod
    def _score_sets(self, sets: Ints) -> float:
        """Play these sets, and return a bound on them all."""

    @abstractmethod
    def _report(self, top: _Branch) -> None: ...

    @property
    def gap(self) -> float:
        """How far more work could move the bound."""
        bound = self._heap[0][2].bound
        can_fall = bound > above(self._incumbent) and len(self._heap) < _MOST_BRANCHES
        return bound - self._incumbent if can_fall else 0.0

    def step(self) -> None:
        branch = heapq.heappop(self._heap)[2]
        allowance = replace(self._allowance, must=branch.must, never=(*self._allowance.never, *branch.never))
        choices = allowance.choices
        ranked_nodes = tuple(node for node in branch.ranked_nodes if allowance.prices[node] < np.inf)
        left = allowance.seed_counts(choices)[1]
        if left <= (len(choices) <= (_MOST_TO_TRY if branch.is_estimated else _CHEAP_TO_TRY)):
            sets = np.column_stack([np.tile(branch.must, (len(choices) + 1, 1)), np.append(-1, choices)])
            self._push(replace(branch, bound=min(branch.bound, self._score_sets(sets.astype(np.int32)))))
        elif not (branch.is_estimated and ranked_nodes):
            bound, ranked = self._estimate(replace(branch, ranked_nodes=ranked_nodes), allowance)
            kept = tuple(ranked[:_SHORT_SEARCH].tolist())
            self._push(_Branch(branch.must, branch.never, min(branch.bound, bound), kept, True))
        else:
            node, rest = ranked_nodes[0], ranked_nodes[1:]
            self._push(_Branch(branch.must, (*branch.never, node), branch.bound, rest))
            # Requiring its favourite node hardly lowers a leader's bound, so a slow estimate is not redone.
            is_slow = self._side == LEADER and not self._relaxation.has_few_shares
            keeps_estimate = is_slow and (left > 2 or not branch.never)
            self._push(
                _Branch(tuple(sorted((*branch.must, node))), branch.never, branch.bound, rest, keeps_estimate)
            )
        self._report(self._heap[0][2])

    def _push(self, branch: _Branch) -> None:
        heapq.heappush(self._heap, (-branch.bound, -next(self._serial), branch))


class ReplyBound(_Tree):
    """Proves a lower bound on one leader set's profit, whatever the rival replies."""

    def __init__(self, standings: Standings, leader: Seeds) -> None:
        self.leader = leader
        allowance = replace(standings.rival.allowance, never=leader)
        super().__init__(standings, FOLLOWER, allowance, 0.0)

    @property
    def _incumbent(self) -> float:
        return -self._standings[self.leader].profit

    def _estimate(self, branch: _Branch, allowance: PlayerBudget) -> tuple[float, Ints]:
        bound, ranked = self._relaxation.estimate(allowance, self.leader, self._incumbent)
        known = self._standings[self.leader].follower
        candidates = np.array(list(dict.fromkeys((*known, *ranked[:_SHORT_SEARCH].tolist()))), np.int32)
        self._accept(self._rival.climbed(self.leader, allowance.fill(ranked[:_SHORT_SEARCH]), candidates))
        return bound, ranked

    def _score_sets(self, sets: Ints) -> float:
        scores = self._simulator.score(
            FOLLOWER, self._simulator.nodes, as_boxes(sets), as_rows([self.leader])
        )
        self._accept(Exchange(self.leader, seeds_of(sets[scores.argmax()]), -float(scores.max())))
        return float(scores.max())

    def _accept(self, exchange: Exchange) -> None:
        if -exchange.profit > above(self._incumbent):
            self._rival.remember(exchange.follower)
            self._standings.accept(exchange)

    def _report(self, top: _Branch) -> None:
        if top.bound <= above(self._incumbent):
            self._standings.accept(replace(self._standings[self.leader], proved=True))
        else:
            self._standings.assure(self.leader, 0.0 - top.bound)


class PlanBound(_Tree):
    """Proves an upper bound on the profit of every leader set, and finds good sets on the way."""

    def __init__(self, standings: Standings) -> None:
        self._game = game = standings.rival.simulator.game
        super().__init__(standings, LEADER, game.leader, game.ceiling)
        self._hubs = game.by_connections[: _SHORT_SEARCH // 2].tolist()

    @property
    def _incumbent(self) -> float:
        return self._standings.best.profit

    def _estimate(self, branch: _Branch, allowance: PlayerBudget) -> tuple[float, Ints]:
        """Any reply gives a bound. One that does well against the branch's likeliest plan gives a low one."""
        nodes = (*branch.never[:_SHORT_SEARCH], *self._hubs, *self._rival.usual_nodes[:_SHORT_SEARCH])
        likeliest = allowance.fill(branch.ranked_nodes or self._hubs)
        reply = self._rival.climbed(likeliest, (), np.array(list(dict.fromkeys(nodes)), np.int32))
        return self._relaxation.estimate(allowance, reply.follower, self._incumbent)

    def _score_sets(self, sets: Ints) -> float:
        if self._game.spend_all:
            sets = sets[spend_everything(sets, self._game.leader)]
        floor = above(self._incumbent)
        bounds = self._rival.bound_sets(sets, floor)
        if (bounds > floor).any():
            self._standings.accept(self._rival.good_reply(seeds_of(sets[bounds.argmax()]), enough=floor))
        return float(bounds.max(initial=-np.inf))

    def _report(self, top: _Branch) -> None:
        bound = max(top.bound, self._standings.proved.profit)
        if bound < (self._simulator.monitor.upper_bound or 0):
            self._standings.reporter.bounded("capped", bound, top.must, ())


class Bounding:
    """Works on whichever bound has more left to gain for the work that it has had."""

    def __init__(self, standings: Standings) -> None:
        self._standings, self._simulator = standings, standings.rival.simulator
        self._plans: PlanBound | None = None
        self._replies: dict[Seeds, ReplyBound] = {}
        self._spent = {LEADER: 0.0, FOLLOWER: 0.0}

    @property
    def spent(self) -> float:
        return sum(self._spent.values())

    def step(self) -> bool:
        """False if there is nothing to do."""
        standings, simulator, best = self._standings, self._simulator, self._standings.best
        self._plans = self._plans or PlanBound(standings)
        if best.leader not in self._replies:
            self._replies[best.leader] = ReplyBound(standings, best.leader)
        replies, before = self._replies[best.leader], simulator.spent
        reply_gap, plan_gap = 0.0 if best.proved else replies.gap, self._plans.gap
        if not (reply_gap or plan_gap):
            return False
        is_reply = reply_gap and (plan_gap / reply_gap) ** 2 * self._spent[FOLLOWER] <= self._spent[LEADER]
        simulator.monitor.say("Bounding what the rival can do" if is_reply else "Bounding all other seeds")
        if not is_reply:
            self._plans.step()
        elif reply_is_quick(simulator.game):
            standings.accept(standings.rival.best_reply(best))
        else:
            replies.step()
        simulator.spend(0)
        self._spent[FOLLOWER if is_reply else LEADER] += simulator.spent - before
        return True

"""Bounds for games too large to prove, by the shares of `relaxation`.

Each is a branch and bound over one player's seeds that only ever works on the branch with the highest
bound, since that alone is reported. A branch requires some nodes, bars others and leaves the rest to shares.
"""

import heapq
from abc import ABC, abstractmethod
from dataclasses import dataclass, replace
from itertools import count

import numpy as np

from countermove.arrays import Ints
from countermove.problems.competitive.bounds.relaxation import Relaxation
from countermove.problems.competitive.bounds.targets import AllPlans, AllReplies
from countermove.problems.competitive.game import PlayerBudget, Seeds
from countermove.problems.competitive.simulator import LEADER, above
from countermove.problems.competitive.standings import Standings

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
    def __init__(self, standings: Standings, target: AllReplies | AllPlans) -> None:
        self._standings, self._rival, self._target = standings, standings.rival, target
        self._allowance = target.allowance
        self._relaxation = Relaxation(standings.rival.simulator, target.side)
        self._heap: list[tuple[float, int, _Branch]] = []
        self._serial = count()
        self._push(_Branch(target.allowance.must, (), target.ceiling))

    @abstractmethod
    def _estimate(self, branch: _Branch, allowance: PlayerBudget) -> tuple[float, Ints]:
        """A bound on the branch, and its favourite nodes."""

    @property
    def gap(self) -> float:
        """How far more work could move the bound."""
        bound = self._heap[0][2].bound
        can_fall = bound > above(self._target.incumbent) and len(self._heap) < _MOST_BRANCHES
        return bound - self._target.incumbent if can_fall else 0.0

    def step(self) -> None:
        branch = heapq.heappop(self._heap)[2]
        allowance = replace(self._allowance, must=branch.must, never=(*self._allowance.never, *branch.never))
        choices = allowance.choices
        ranked_nodes = tuple(node for node in branch.ranked_nodes if allowance.prices[node] < np.inf)
        left = allowance.seed_counts(choices)[1]
        if left <= (len(choices) <= (_MOST_TO_TRY if branch.is_estimated else _CHEAP_TO_TRY)):
            sets = np.column_stack([np.tile(branch.must, (len(choices) + 1, 1)), np.append(-1, choices)])
            highest = float(self._target.play(sets.astype(np.int32)).max())
            self._push(replace(branch, bound=min(branch.bound, highest)))
        elif not (branch.is_estimated and ranked_nodes):
            bound, ranked = self._estimate(replace(branch, ranked_nodes=ranked_nodes), allowance)
            kept = tuple(ranked[:_SHORT_SEARCH].tolist())
            self._push(_Branch(branch.must, branch.never, min(branch.bound, bound), kept, True))
        else:
            node, rest = ranked_nodes[0], ranked_nodes[1:]
            self._push(_Branch(branch.must, (*branch.never, node), branch.bound, rest))
            # Requiring its favourite node hardly lowers a leader's bound, so a slow estimate is not redone.
            is_slow = self._target.side == LEADER and not self._relaxation.has_few_shares
            keeps_estimate = is_slow and (left > 2 or not branch.never)
            self._push(
                _Branch(tuple(sorted((*branch.must, node))), branch.never, branch.bound, rest, keeps_estimate)
            )
        top = self._heap[0][2]
        self._target.report(top.bound, top.must)

    def _push(self, branch: _Branch) -> None:
        heapq.heappush(self._heap, (-branch.bound, -next(self._serial), branch))


class ReplyBound(_Tree):
    """Proves a lower bound on one leader set's profit, whatever the rival replies."""

    def __init__(self, standings: Standings, leader: Seeds) -> None:
        self._replies = AllReplies(standings, leader)
        super().__init__(standings, self._replies)

    def _estimate(self, branch: _Branch, allowance: PlayerBudget) -> tuple[float, Ints]:
        leader = self._replies.leader
        bound, ranked = self._relaxation.estimate(allowance, leader, self._target.incumbent)
        known = self._standings[leader].follower
        candidates = np.array(list(dict.fromkeys((*known, *ranked[:_SHORT_SEARCH].tolist()))), np.int32)
        self._replies.accept(self._rival.climbed(leader, allowance.fill(ranked[:_SHORT_SEARCH]), candidates))
        return bound, ranked


class PlanBound(_Tree):
    """Proves an upper bound on the profit of every leader set, and finds good sets on the way."""

    def __init__(self, standings: Standings) -> None:
        super().__init__(standings, AllPlans(standings))
        self._hubs = standings.rival.simulator.game.by_connections[: _SHORT_SEARCH // 2].tolist()

    def _estimate(self, branch: _Branch, allowance: PlayerBudget) -> tuple[float, Ints]:
        """Any reply gives a bound. One that does well against the branch's likeliest plan gives a low one."""
        nodes = (*branch.never[:_SHORT_SEARCH], *self._hubs, *self._rival.usual_nodes[:_SHORT_SEARCH])
        likeliest = allowance.fill(branch.ranked_nodes or self._hubs)
        reply = self._rival.climbed(likeliest, (), np.array(list(dict.fromkeys(nodes)), np.int32))
        return self._relaxation.estimate(allowance, reply.follower, self._target.incumbent)

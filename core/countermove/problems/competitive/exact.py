"""`exact`: branch and bound over leader sets, bounded by a pool of the rival's replies.

A box of leader sets is worth no more than its best case against any one reply. Boxes are split
until they fall to the lower bound or hold one set. A set that survives the whole pool meets the
rival's best reply, which either refutes it or raises the lower bound, and joins the pool.

Until such a proof nears its end its bounds say little, so in a large game it takes turns with `bounding`.
"""

import math
from collections.abc import Iterator
from itertools import islice

import numpy as np

from countermove.problems.competitive.bounds.bounding import Bounding
from countermove.problems.competitive.effort import proof_work
from countermove.problems.competitive.evaluation import Plan, simulate
from countermove.problems.competitive.frontier import Batch, Frontier
from countermove.problems.competitive.game import Game
from countermove.problems.competitive.heuristic import PATIENCE, LeaderSearch
from countermove.problems.competitive.local_search import seeds_of, spend_everything
from countermove.problems.competitive.replies import Rival
from countermove.problems.competitive.simulator import LEADER, Simulator, above, as_sets
from countermove.problems.competitive.standings import Standings
from countermove.problems.competitive.steps import Reporter
from countermove.solving import Monitor, Status

_FRONTIER_BYTES = 200 * 2**20
_REPLIES_PER_BOX = 3
_OPENING_PATIENCE, _LARGE_GAME = 3, 1e15
# In the simulator's units of work, about 1e10 to a second. Once the proof has had its head start, `bounding`
# may use the geometric mean of the proof's work and a weight. That is the higher of these while stand-ins
# are at work, and otherwise grows with the game between them.
_HEAD_START, _BOUNDING_WEIGHTS = 1e10, (1e9, 2e13)
# Work on what some seeds are assured of is lost when better ones turn up. So the search for them has a
# longer start, during which `bounding` may use only this share of its work.
_OPENING, _OPENING_START, _SHARE_WHILE_OPENING = "Looking for good seeds", 4e10, 0.5


def solve_exact(game: Game, monitor: Monitor[Plan], random_seed: int) -> Status:
    _Search(game, monitor).run(random_seed)
    return "optimal"


class _Search:
    def __init__(self, game: Game, monitor: Monitor[Plan]) -> None:
        self._game, self._monitor = game, monitor
        self._reporter = Reporter(game, monitor)
        self._reporter.ceiling()
        self._simulator = simulator = Simulator(game, monitor)
        self._rival = Rival(simulator)
        self._standings = Standings(self._rival)
        self._weight = float(np.clip(proof_work(game) / 1000, *_BOUNDING_WEIGHTS))
        self._frontier = Frontier(
            simulator.nodes, simulator.strength(LEADER), game.leader, game.spend_all, _FRONTIER_BYTES
        )

    @property
    def _floor(self) -> float:
        return above(self._standings.proved.profit)

    def run(self, random_seed: int) -> None:
        bounding, told = Bounding(self._standings), ("", 0.0)
        for task in self._prove(random_seed):
            while not self._is_proved and self._is_due(bounding, task) and bounding.step():
                pass
            if self._is_proved:
                break
            if (task, bounding.spent) != told:
                told = task, bounding.spent
                self._monitor.say(task)
        self._reporter.finished(self._reporter.offer(self._standings.proved))

    def _is_due(self, bounding: Bounding, task: str) -> bool:
        """The bounds' share of the work falls, so a long proof is hardly slowed."""
        on_proof = self._simulator.spent - bounding.spent - _HEAD_START
        if on_proof <= 0:
            return False
        start = min(on_proof, _OPENING_START) if task == _OPENING else 0.0
        weight = _BOUNDING_WEIGHTS[1] if bounding.has_boxes else self._weight
        return bounding.spent < _SHARE_WHILE_OPENING * start + math.sqrt(weight * (on_proof - start))

    @property
    def _is_proved(self) -> bool:
        return self._monitor.upper_bound is not None and self._monitor.upper_bound <= self._floor

    def _prove(self, random_seed: int) -> Iterator[str]:
        """The whole proof, which pauses often to say what it is about to do."""
        game, frontier, standings = self._game, self._frontier, self._standings
        self._monitor.say(task := _OPENING)
        opening = LeaderSearch(standings, random_seed)
        yield task
        # A good opening saves proofs of replies, which cost little in a small game.
        is_small = proof_work(game) < _LARGE_GAME
        climbs = opening.climbs(_OPENING_PATIENCE if is_small else PATIENCE)
        climbs = islice(climbs, 3 + game.size // 20 if is_small else None)
        yield from (task for _ in climbs)
        # Whatever the rival does, the seeds themselves pay.
        standings.assure(standings.best.leader, simulate(game, standings.best.leader, ()).profits[0])

        while not standings.proved.proved:
            yield (task := "Proving the rival's best reply")
            known = standings.best
            for exchange in self._rival.search(known):
                if exchange is not known:
                    self._rival.remember(exchange.follower)
                    standings.accept(known := exchange)
                if exchange.proved:
                    break
                before = standings.best.leader
                yield task
                if standings.proved.proved or standings.best.leader != before:
                    break

        yield (task := "Ruling out all other seeds")
        self._bound_and_push(frontier.roots(game.ceiling))
        while (batch := frontier.pop(self._floor)) is not None:
            single = batch.is_single_set
            self._resolve_single_sets(batch.where(single))
            self._bound_and_push(frontier.split(batch.where(~single & (batch.bounds > self._floor))))
            self._show_bound()
            yield task

    def _show_bound(self) -> None:
        top = self._frontier.top
        if top is not None and self._floor < top.bounds[0] < (self._monitor.upper_bound or np.inf):
            seeds, candidates = self._frontier.nodes_of(top.boxes[0])
            reply = self._rival.as_played(top.replies[0], {*seeds, *candidates})
            self._reporter.bounded("narrowed", top.bounds[0], seeds, reply, candidates)

    def _bound_and_push(self, batch: Batch) -> None:
        self._rival.tighten(self._frontier.ranking, batch, self._floor, _REPLIES_PER_BOX)
        self._frontier.push(batch.where(batch.bounds > self._floor))

    def _resolve_single_sets(self, batch: Batch) -> None:
        """Refute each of these single sets or prove its worth, the most promising first."""
        rival, frontier = self._rival, self._frontier
        if self._game.spend_all:
            batch = batch.where(spend_everything(as_sets(frontier.ranking, batch.boxes), self._game.leader))
        while len(batch.bounds):
            rival.tighten(frontier.ranking, batch, self._floor)
            batch = batch.where(batch.bounds > self._floor)
            if not len(batch.bounds):
                return
            top = batch.bounds.argmax()
            exchange = rival.good_reply(
                seeds_of(as_sets(frontier.ranking, batch.boxes)[top]), enough=self._floor
            )
            if exchange.profit > self._floor:
                exchange = rival.best_reply(exchange, enough=self._floor)
            if exchange.proved and exchange.profit > self._floor:
                self._standings.accept(exchange)
            else:
                self._reporter.met(exchange)
            batch = batch.where(np.arange(len(batch.bounds)) != top)

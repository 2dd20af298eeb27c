"""`exact`: branch and bound over leader sets, bounded by a pool of the rival's replies.

A box of leader sets is worth no more than its best case against any one reply. Boxes are split
until they fall to the lower bound or hold one set. A set that survives the whole pool meets the
rival's best reply, which either refutes it or raises the lower bound, and joins the pool.
"""

import numpy as np

from core.competitive.evaluation import Plan, simulate
from core.competitive.frontier import Batch, Frontier
from core.competitive.game import Game
from core.competitive.heuristic import LeaderSearch
from core.competitive.local_search import seeds_of, spend_everything
from core.competitive.replies import Rival
from core.competitive.simulator import LEADER, Simulator, above
from core.competitive.steps import Exchange, Reporter
from core.solving import Monitor, Status

_FRONTIER_BYTES = 200 * 2**20
_REPLIES_PER_BOX = 3
_OPENING_PATIENCE = 3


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
        self._frontier = Frontier(
            simulator.nodes, simulator.strength(LEADER), game.leader, game.spend_all, _FRONTIER_BYTES
        )
        self._best = Exchange((), (), -np.inf)

    @property
    def _floor(self) -> float:
        return above(self._best.profit)

    def run(self, random_seed: int) -> None:
        game, monitor, frontier = self._game, self._monitor, self._frontier
        monitor.say("Looking for good seeds")
        opening = LeaderSearch(self._rival, random_seed)
        # A good opening saves proofs of replies, which cost little in a small network.
        opening.improve(_OPENING_PATIENCE, most_climbs=3 + game.size // 20)
        # Whatever the rival does, the seeds themselves pay.
        self._reporter.assured(opening.best, simulate(game, opening.best.leader, ()).profits[0])
        monitor.say("Proving the rival's best reply")
        self._accept(self._rival.best_reply(opening.best, on_better=self._show_unproved))

        monitor.say("Ruling out all other seeds")
        self._open(frontier.roots(game.ceiling))
        while (batch := frontier.pop(self._floor)) is not None:
            single = batch.is_single_set
            self._settle(batch.where(single))
            self._open(frontier.split(batch.where(~single & (batch.bounds > self._floor))))
            self._show_bound()
        self._reporter.finished(self._best)

    def _show_unproved(self, exchange: Exchange) -> None:
        self._reporter.met(self._reporter.offer(exchange))

    def _show_bound(self) -> None:
        top = self._frontier.top
        if top is not None and self._floor < top.bounds[0] < (self._monitor.upper_bound or np.inf):
            seeds, candidates = self._frontier.nodes_of(top.boxes[0])
            reply = self._rival.as_played(top.replies[0], {*seeds, *candidates})
            self._reporter.bounded("narrowed", top.bounds[0], seeds, reply, candidates)

    def _accept(self, exchange: Exchange) -> None:
        if exchange.proved and exchange.profit > self._floor:
            exchange = self._best = self._reporter.offer(exchange)
        self._reporter.met(exchange)

    def _open(self, batch: Batch) -> None:
        self._rival.tighten(self._frontier.ranking, batch, self._floor, _REPLIES_PER_BOX)
        self._frontier.push(batch.where(batch.bounds > self._floor))

    def _settle(self, batch: Batch) -> None:
        """Refute each of these single sets or prove its worth, the most promising first."""
        rival, frontier = self._rival, self._frontier
        if self._game.spend_all:
            batch = batch.where(spend_everything(frontier.sets_of(batch.boxes), self._game.leader))
        while len(batch.bounds):
            rival.tighten(frontier.ranking, batch, self._floor)
            batch = batch.where(batch.bounds > self._floor)
            if not len(batch.bounds):
                return
            top = batch.bounds.argmax()
            exchange = rival.good_reply(seeds_of(frontier.sets_of(batch.boxes)[top]), enough=self._floor)
            if exchange.profit > self._floor:
                exchange = rival.best_reply(exchange, enough=self._floor)
            self._accept(exchange)
            batch = batch.where(np.arange(len(batch.bounds)) != top)

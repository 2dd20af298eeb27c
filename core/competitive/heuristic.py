"""`heuristic`: local search over leader sets against a growing pool of replies."""

import numpy as np

from core.competitive.evaluation import Plan
from core.competitive.game import Game, Seeds
from core.competitive.local_search import climb
from core.competitive.replies import SHORTLIST, Rival
from core.competitive.simulator import LEADER, Simulator, above
from core.competitive.steps import Exchange, Reporter
from core.solving import Monitor, Status

# Fresh starts in a row that must fail before the search ends.
PATIENCE = 12
# Arc visits allowed for proving the final reply: a few seconds. A count, so that runs repeat exactly.
_PROOF_WORK = 3e10


class LeaderSearch:
    def __init__(self, rival: Rival, random_seed: int) -> None:
        self._rival, self._simulator = rival, rival.simulator
        self._game = rival.simulator.game
        self._reporter = Reporter(self._game, rival.simulator.monitor)
        self._random = np.random.default_rng(random_seed)
        self._strength = self._simulator.strength(LEADER)
        choices = self._game.leader.choices
        self._ranking = choices[np.argsort(-self._strength[choices], kind="stable")]
        self._met: dict[Seeds, Exchange] = {}
        self.best = rival.pooled_reply(self._game.leader.fill(self._ranking))
        self.accept(rival.good_reply(self.best.leader))

    def accept(self, exchange: Exchange) -> None:
        """Note what is now known of a leader set, and report the best set of all."""
        self._met[exchange.leader] = exchange
        while True:
            best = max(self._met.values(), key=lambda each: each.profit)
            # A reply found since may refute an earlier favourite.
            pooled = best if best.proved else self._rival.pooled_reply(best.leader)
            if above(pooled.profit) >= best.profit:
                break
            self._met[best.leader] = pooled
        self.best = best
        offered = self._reporter.offer(best)
        self._reporter.met(offered if best is exchange else exchange)

    def improve(self, patience: int, most_climbs: float = np.inf) -> None:
        game, failures = self._game, 0
        start = self.best.leader if game.spend_all else game.leader.must
        while failures < patience and most_climbs > 0:
            most_climbs -= 1
            floor = above(self.best.profit)
            seeds, promise = climb(
                start, self._ranking[:SHORTLIST], game.leader, self._rival.bound_sets, game.spend_all
            )
            if promise > floor and seeds not in self._met:
                self.accept(self._rival.good_reply(seeds, enough=floor))
                failures, start = (0 if self.best.leader == seeds else failures), seeds
            else:
                failures, start = failures + 1, self._fresh_start()

    def _fresh_start(self) -> Seeds:
        """Some of the best seeds, topped up at random with a leaning to strong nodes."""
        priority = self._random.exponential(size=self._game.size) / self._strength**2
        priority[[node for node in self.best.leader if self._random.random() < 0.3]] = -1
        return self._game.leader.fill(np.argsort(priority))


def solve_heuristic(game: Game, monitor: Monitor[Plan], random_seed: int) -> Status:
    simulator = Simulator(game, monitor)
    rival = Rival(simulator)
    search = LeaderSearch(rival, random_seed)
    while True:
        monitor.say("Trying other seeds")
        search.improve(PATIENCE)
        known = search.best
        if known.proved:
            return "heuristic"
        monitor.say("Looking for a better reply")
        checked = rival.best_reply(known, most_simulations=_PROOF_WORK / simulator.work)
        search.accept(checked)
        if checked.follower == known.follower:
            return "heuristic"

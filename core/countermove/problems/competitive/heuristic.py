"""`heuristic`: local search over leader sets against a growing pool of replies."""

from collections import deque
from collections.abc import Iterator

import numpy as np

from countermove.problems.competitive.bounds.bounding import Bounding
from countermove.problems.competitive.effort import reply_work
from countermove.problems.competitive.evaluation import Plan
from countermove.problems.competitive.game import Game, Seeds
from countermove.problems.competitive.local_search import climb
from countermove.problems.competitive.replies import SHORTLIST, Rival
from countermove.problems.competitive.simulator import FOLLOWER, LEADER, Simulator, above, as_rows
from countermove.problems.competitive.standings import Standings
from countermove.solving import Monitor, Status

# Fresh starts in a row that must fail before the search ends.
PATIENCE = 12
# The work allowed for proving the final reply, and as much again for bounding it: a few seconds each.
_PROOF_WORK = 3e10
# If the possible replies times the nodes and arcs exceed this, a proof is hopeless and gets a tenth of that.
_TOO_MANY_REPLIES = 1e15


class LeaderSearch:
    def __init__(self, standings: Standings, random_seed: int) -> None:
        self._standings, self._rival = standings, standings.rival
        self._game = self._rival.simulator.game
        self._random = np.random.default_rng(random_seed)
        self._strength = self._rival.simulator.strength(LEADER)
        choices = self._game.leader.choices
        self._ranking = choices[np.argsort(-self._strength[choices], kind="stable")]
        starts = [self._game.leader.fill(order) for order in (self._ranking, self._game.by_connections)]
        pool_profits = self._rival.bound_sets(as_rows(starts), -np.inf)
        standings.accept(self._rival.good_reply(starts[pool_profits.argmax()]))

    def climbs(self, patience: int) -> Iterator[None]:
        """Improve the standings, with a pause after each climb, until `patience` fresh starts have failed."""
        game, standings, failures = self._game, self._standings, 0
        start = standings.best.leader if game.spend_all else game.leader.must
        while failures < patience:
            floor = above(standings.best.profit)
            seeds, pool_profit = climb(
                start, self._ranking[:SHORTLIST], game.leader, self._rival.bound_sets, game.spend_all
            )
            if pool_profit > floor and seeds not in standings:
                standings.accept(self._rival.good_reply(seeds, enough=floor))
                failures, start = (0 if standings.best.leader == seeds else failures), seeds
            else:
                failures, start = failures + 1, self._fresh_start()
            yield

    def _fresh_start(self) -> Seeds:
        """Some of the best seeds, topped up at random with a leaning to strong nodes."""
        priority = self._random.exponential(size=self._game.size) / self._strength**2
        priority[[node for node in self._standings.best.leader if self._random.random() < 0.3]] = -1
        return self._game.leader.fill(np.argsort(priority))


def solve_heuristic(game: Game, monitor: Monitor[Plan], random_seed: int) -> Status:
    rival = Rival(Simulator(game, monitor))
    standings = Standings(rival)
    search = LeaderSearch(standings, random_seed)
    most_work = _PROOF_WORK if reply_work(game) < _TOO_MANY_REPLIES else _PROOF_WORK / 10
    while True:
        monitor.say("Trying other seeds")
        deque(search.climbs(PATIENCE), maxlen=0)
        known = standings.best
        if known.proved:
            return "heuristic"
        monitor.say("Looking for a better reply")
        standings.accept(checked := rival.best_reply(known, most_work=most_work))
        if checked.follower == known.follower:
            break
    bounding = Bounding(standings, (FOLLOWER,))
    while bounding.step():
        if bounding.spent > _PROOF_WORK and standings.is_bounded(standings.favourite.leader):
            break
    return "heuristic"

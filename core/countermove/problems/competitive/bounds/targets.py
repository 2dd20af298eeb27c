"""The two things that a large game needs bounded, whichever search does it. Each player maximises a score."""

from dataclasses import replace

import numpy as np

from countermove.arrays import Floats, Ints
from countermove.problems.competitive.game import Seeds
from countermove.problems.competitive.local_search import seeds_of, spend_everything
from countermove.problems.competitive.simulator import FOLLOWER, LEADER, above, as_boxes, as_rows
from countermove.problems.competitive.standings import Standings
from countermove.problems.competitive.steps import Exchange


class AllReplies:
    """What the rival can do to one leader set. A bound on that is a profit of which the set is assured."""

    side, ceiling = FOLLOWER, 0.0
    # An extra seed never harms the rival.
    spend_all = True

    def __init__(self, standings: Standings, leader: Seeds) -> None:
        self._standings, self.leader = standings, leader
        self.allowance = replace(standings.rival.allowance, never=leader)

    @property
    def incumbent(self) -> float:
        """The best score that the player is known to reach, as far as the replies found go."""
        return -self._standings[self.leader].profit

    @property
    def certain(self) -> float:
        """A score that the player reaches, whatever is found later."""
        return self.incumbent

    def play(self, sets: Ints) -> Floats:
        """A bound on each of these sets. The best of them is taken up, if it beats the incumbent."""
        simulator = self._standings.rival.simulator
        scores = simulator.score(FOLLOWER, simulator.nodes, as_boxes(sets), as_rows([self.leader]))
        self.accept(Exchange(self.leader, seeds_of(sets[scores.argmax()]), -float(scores.max())))
        return scores

    def accept(self, exchange: Exchange) -> None:
        if -exchange.profit > above(self.incumbent):
            self._standings.rival.remember(exchange.follower)
            self._standings.accept(exchange)

    def report(self, bound: float, required: Seeds) -> None:
        """No set scores more than `bound`. Those that come nearest include the `required` seeds."""
        if bound <= above(self.incumbent):
            self._standings.accept(replace(self._standings[self.leader], proved=True))
        else:
            self._standings.assure(self.leader, 0.0 - bound)


class AllPlans:
    """What any leader set earns. Its methods mean the same as those of `AllReplies`."""

    side = LEADER

    def __init__(self, standings: Standings) -> None:
        self._standings, game = standings, standings.rival.simulator.game
        self.allowance, self.ceiling, self.spend_all = game.leader, game.ceiling, game.spend_all

    @property
    def incumbent(self) -> float:
        return self._standings.best.profit

    @property
    def certain(self) -> float:
        return self._standings.rival.simulator.monitor.lower_bound or 0.0

    def play(self, sets: Ints) -> Floats:
        rival, floor, bounds = self._standings.rival, above(self.incumbent), np.full(len(sets), -np.inf)
        is_legal = spend_everything(sets, self.allowance) if self.spend_all else np.ones(len(sets), bool)
        bounds[is_legal] = rival.bound_sets(sets[is_legal], floor)
        if bounds.max() > floor:
            self._standings.accept(rival.good_reply(seeds_of(sets[bounds.argmax()]), enough=floor))
        return bounds

    def report(self, bound: float, required: Seeds) -> None:
        standings = self._standings
        bound = max(bound, standings.proved.profit)
        if bound < (standings.rival.simulator.monitor.upper_bound or 0):
            standings.reporter.bounded("capped", bound, required, ())

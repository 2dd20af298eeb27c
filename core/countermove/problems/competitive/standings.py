"""What is known of the leader sets tried so far, and which of them is the answer."""

import numpy as np

from countermove.problems.competitive.game import Seeds
from countermove.problems.competitive.replies import Rival
from countermove.problems.competitive.simulator import above
from countermove.problems.competitive.steps import Exchange, Reporter

# Against replies that are not proved best, a small lead in profit is often lost again. So in the choice of
# an answer, what is guaranteed of a profit counts this much more.
_TRUST = 0.05


class Standings:
    """`best` earns most against the replies found. `proved` earns most of the sets with a proved best reply.

    The answer is the `favourite` until a reply is proved, and then the set with the highest guarantee.
    """

    def __init__(self, rival: Rival) -> None:
        self.rival = rival
        self.reporter = Reporter(rival.simulator.game, rival.simulator.monitor)
        self.best = self.proved = Exchange((), (), -np.inf)
        self._met: dict[Seeds, Exchange] = {}
        self._assured: dict[Seeds, float] = {}

    def __contains__(self, leader: Seeds) -> bool:
        return leader in self._met

    def __getitem__(self, leader: Seeds) -> Exchange:
        return self._met[leader]

    def is_bounded(self, leader: Seeds) -> bool:
        return leader in self._assured

    def assured_of(self, leader: Seeds) -> float:
        return self._assured.get(leader, 0.0)

    @property
    def favourite(self) -> Exchange:
        """The `best`, or an unproved set that earns nearly as much and is assured of far more."""
        others = (each for leader in self._assured if not (each := self._met[leader]).proved)
        return max(
            (self.best, *(() if self.best.proved else others)),
            key=lambda each: each.profit + _TRUST * self.assured_of(each.leader),
        )

    def accept(self, exchange: Exchange) -> None:
        known = self._met.get(exchange.leader)
        if known and (known.proved or not (exchange.proved or exchange.profit < known.profit)):
            return
        if exchange.proved and exchange.profit > above(self.proved.profit):
            exchange = self.proved = self.reporter.offer(exchange)
        self._met[exchange.leader] = exchange
        while True:
            self.best = max(self._met.values(), key=lambda each: (each.profit, each.proved))
            if not any(map(self._is_refuted, dict.fromkeys((self.best, self.favourite)))):
                break
        self._offer()
        self.reporter.met(exchange)

    def _is_refuted(self, exchange: Exchange) -> bool:
        """Whether a reply found since does better against these seeds, and takes its place."""
        pooled = exchange if exchange.proved else self.rival.pooled_reply(exchange.leader)
        if is_better := above(pooled.profit) < exchange.profit:
            self._met[exchange.leader] = pooled
        return is_better

    def assure(self, leader: Seeds, least: float) -> None:
        """No reply leaves these seeds less than `least`."""
        if least > self._assured.get(leader, -np.inf):
            self._assured[leader] = float(least)
            self._offer()
            lower = self.rival.simulator.monitor.lower_bound
            if lower is None or least > lower:
                self.reporter.assured(self._met[leader], least)

    def _offer(self) -> None:
        answer = self.favourite
        if self.proved.proved:
            safer = [leader for leader, least in self._assured.items() if least > above(self.proved.profit)]
            answer = self._met[max(safer, key=self._assured.__getitem__)] if safer else self.proved
        self.reporter.offer(answer, self._assured.get(answer.leader))

"""What the methods tell the monitor: the answer so far, the bounds, and the step behind each."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

from countermove.problems.competitive.evaluation import Plan, evaluate, plan_of
from countermove.problems.competitive.game import Game, Seeds
from countermove.solving import Monitor, Step

# docs/models/competitive.md says what each one holds.
Kind = Literal["ceiling", "tried", "refuted", "assured", "proved", "narrowed", "capped", "master", "finished"]
MOST_CANDIDATES = 40


@dataclass(frozen=True)
class Exchange:
    """A leader's seeds, the best reply known to them, and the leader's profit."""

    leader: Seeds
    follower: Seeds
    profit: float
    proved: bool = False


class Reporter:
    def __init__(self, game: Game, monitor: Monitor[Plan]) -> None:
        self._game, self._monitor = game, monitor
        self._profits: dict[Plan, float] = {}

    def offer(self, exchange: Exchange, assured: float | None = None) -> Exchange:
        """Make `exchange` the answer so far. Returns it with its profit by the plain rules."""
        plan = plan_of(self._game, exchange.leader, exchange.follower, exchange.proved)
        value = self._profits[plan] if plan in self._profits else evaluate(self._game, plan)
        self._profits = {plan: value}
        self._monitor.offer(replace(plan, assured=value if exchange.proved else assured), value)
        return replace(exchange, profit=value)

    def ceiling(self) -> None:
        self._monitor.record(upper=self._game.ceiling, step=Step("ceiling"))

    def met(self, exchange: Exchange, upper: float | None = None) -> None:
        """Some seeds met a reply. Unless that is proved best, their profit guarantees nothing."""
        lower = self._monitor.lower_bound
        if exchange.proved and (lower is None or exchange.profit >= lower):
            self._monitor.record(exchange.profit, upper, self._step_of("proved", exchange))
        else:
            beaten = lower is not None and exchange.profit <= lower
            self._monitor.record(None, upper, self._step_of("refuted" if beaten else "tried", exchange))

    def assured(self, exchange: Exchange, least: float) -> None:
        """No reply leaves these seeds less than `least`."""
        self._monitor.record(lower=least, step=self._step_of("assured", exchange))

    def bounded(
        self, kind: Kind, upper: float, leader: Seeds, follower: Seeds, candidates: Sequence[int] = ()
    ) -> None:
        """No plan earns more than `upper`, and this is the one with most promise."""
        step = self._step(
            kind, None, leader=leader, follower=follower, candidates=candidates[:MOST_CANDIDATES]
        )
        self._monitor.record(upper=upper, step=step)

    def finished(self, best: Exchange) -> None:
        self.bounded("finished", best.profit, best.leader, best.follower)

    def _step_of(self, kind: Kind, exchange: Exchange) -> Step:
        return self._step(kind, exchange.profit, leader=exchange.leader, follower=exchange.follower)

    def _step(self, kind: Kind, tried: float | None, **nodes: Sequence[int]) -> Step:
        return Step(
            kind, {role: self._game.network.ids_of(each) for role, each in nodes.items()}, tried=tried
        )

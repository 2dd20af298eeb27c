"""Two facilities and their customers, before and after a plan: what the words and pictures describe."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from core.arrays import Bools, Floats
from core.backup import Instance, Plan, Settings, build_instance
from core.backup.evaluation import expected_travel, trips, values_of
from core.network import Network
from core.solving import Solved
from core.text import number, percent, shorten


@dataclass(frozen=True, eq=False)
class Service:
    """How an instance's customers are served by its pair or sites."""

    instance: Instance

    @cached_property
    def distances(self) -> Floats:
        return self.instance.own_distances()

    @property
    def at_first(self) -> Bools:
        return np.less_equal(*self.distances)

    @property
    def travel(self) -> float:
        """Expected travel."""
        failure = self.instance.failure
        return expected_travel(float(trips(self.distances, failure) @ self.instance.demands), failure)

    @property
    def usual_travel(self) -> float:
        return float(self.distances.min(axis=0) @ self.instance.demands)

    def travel_without(self, failed: int) -> float:
        return float(self.distances[1 - failed] @ self.instance.demands)

    @property
    def names(self) -> list[str]:
        instance = self.instance
        if instance.sites is not None:
            return [f"({number(x)}, {number(y)})" for x, y in instance.sites]
        return [shorten(instance.network.labels[node], 24) for node in instance.own_pair]

    @property
    def is_one_place(self) -> bool:
        instance = self.instance
        return len(set(instance.own_pair if instance.sites is None else map(tuple, instance.sites))) == 1

    @property
    def in_words(self) -> str:
        return f"{self.names[0]} twice" if self.is_one_place else " and ".join(self.names)


def served_by(instance: Instance, pair: Sequence[int]) -> Service:
    return Service(replace(instance, pair=(pair[0], pair[1]), sites=None))


def served_by_ids(instance: Instance, pair: Sequence[str]) -> Service:
    return served_by(instance, instance.network.indices_of(pair).tolist())


def before_and_after(solved: Solved[Settings, Plan]) -> tuple[Service, Service]:
    """The same twice over where the result changes nothing."""
    instance, plan = build_instance(solved.network, solved.settings), solved.result.decision
    before = served_by_ids(instance, plan.pair) if plan and instance.goal == "pair" else Service(instance)
    if plan is None or not (plan.demands or plan.lengths or plan.positions):
        return before, before
    return before, Service(instance.changed(values_of(instance, plan)))


def pair_in_words(network: Network, pair: Sequence[str]) -> str:
    first, second = (shorten(label, 24) for label in network.labels_of(pair))
    return f"{first} twice" if pair[0] == pair[1] else f"{first} and {second}"


def amount(value: float) -> str:
    """Large totals lose their decimals, and very large ones are counted in millions or billions."""
    for size, word in ((1e9, "billion"), (1e6, "million")):
        if value >= 10 * size:
            return f"{number(value / size, 1)} {word}"
    return number(value, 0 if value >= 1000 else 1 if value >= 100 else 2)


def relative(value: float, base: float, decimals: int = 0) -> str:
    """`+12 %`, or the plain difference where the base is nothing."""
    sign = "+" if value >= base * (1 - 1e-9) else "−"
    return sign + (percent(abs(value / base - 1), decimals) if base > 0 else amount(value))


def chance(failure: float) -> str:
    return f"{number(100 * failure)}\N{NO-BREAK SPACE}%"

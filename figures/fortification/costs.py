"""Costs as a manager reads them: a total, an average trip, or a rise over normal service."""

from dataclasses import dataclass

from core.fortification import Defence, Plan, Settings, System, evaluate, system_of
from core.fortification.system import TOLERANCE
from core.solving import Solved
from core.text import number, percent
from figures.siting import distance_unit

NORMAL_SERVICE = Defence((), ())
_LARGE = (("mn", 1e6), ("bn", 1e9), ("tn", 1e12))


class Ruler:
    def __init__(self, system: System) -> None:
        self.normal = evaluate(system, NORMAL_SERVICE)
        self.unit = f" {distance_unit(system.network)}".rstrip()
        self._demand = float(system.demands.sum())

    def total(self, cost: float) -> str:
        for name, size in _LARGE:
            if size <= cost < 1000 * size:
                return f"{number(cost / size)} {name}{self.unit}"
        return f"{cost:.3g}{self.unit}" if cost >= 1e15 else self.distance(cost)

    def distance(self, length: float) -> str:
        return number(length, 0 if length >= 100 else 2) + self.unit

    def average(self, cost: float) -> float:
        return cost / self._demand

    def trip(self, cost: float) -> str:
        return self.distance(self.average(cost))

    def rise(self, cost: float) -> str:
        """A share of the normal cost, or an amount if that is zero."""
        if not self.normal:
            return self.total(cost)
        share = cost / self.normal - 1
        return percent(share, 1 if share < 0.1 else 0)

    def avoided(self, cost: float, unprotected: float) -> float | None:
        """The share of an unhindered attack's damage that is avoided; None if it does none."""
        return (
            (unprotected - cost) / (unprotected - self.normal) if exceeds(unprotected, self.normal) else None
        )


def rounded(cost: float) -> float:
    """For tables that are read rather than computed with."""
    return round(cost) if cost >= 1e4 else float(f"{cost:.6g}")


def exceeds(cost: float, other: float) -> bool:
    return cost > other * (1 + TOLERANCE)


@dataclass(frozen=True)
class Answer:
    """A solved problem with its instance and its costs."""

    system: System
    plan: Plan
    ruler: Ruler
    cost: float
    unprotected: float
    greedy: float | None


def answer_of(solved: Solved[Settings, Plan]) -> Answer:
    plan = solved.result.decision
    assert plan is not None
    system = system_of(solved.network, solved.settings, plan)
    greedy = None if plan.greedy is None else evaluate(system, plan.greedy)
    return Answer(
        system, plan, Ruler(system), evaluate(system, plan), evaluate(system, plan.unprotected), greedy
    )

"""Costs as a manager reads them: a total, an average trip, or a rise over normal service."""

from dataclasses import dataclass

from countermove.figures.travel import wording_of
from countermove.problems.fortification import Defence, Plan, Settings, System, evaluate, system_of
from countermove.problems.fortification.budget import TOLERANCE
from countermove.problems.fortification.evaluation import cost_without, may_black_out
from countermove.solving import Solved
from countermove.text import percent

NORMAL_SERVICE = Defence((), ())


class CostScale:
    def __init__(self, system: System) -> None:
        self.normal = cost_without(system, ())
        self.wording = wording_of(system.network, system.settings)
        self.total, self.brief, self.trip = self.wording.total, self.wording.brief, self.wording.trip

    def shown(self, cost: float) -> float:
        """In the user's units, for tables that are read rather than computed with."""
        return rounded(cost * self.wording.factor)

    def rise(self, cost: float) -> str:
        """A share of the normal cost, or an amount if that is zero."""
        if not self.normal:
            return self.total(cost)
        share = cost / self.normal - 1
        return percent(share, 2 if 0 < share < 0.01 else 1 if share < 0.1 else 0)

    def avoided(self, cost: float, unprotected: float) -> float | None:
        """The share of the unprotected damage that is avoided; None if there is none."""
        return (
            (unprotected - cost) / (unprotected - self.normal) if exceeds(unprotected, self.normal) else None
        )


def rounded(cost: float) -> float:
    return round(cost) if cost >= 1e4 else float(f"{cost:.6g}")


def exceeds(cost: float, other: float) -> bool:
    return cost > other * (1 + TOLERANCE)


@dataclass(frozen=True)
class Answer:
    """A solved problem with its instance and its costs."""

    system: System
    plan: Plan
    scale: CostScale
    cost: float
    unprotected: float
    greedy: float | None

    @property
    def by_chance(self) -> bool:
        return self.system.failures is not None

    @property
    def case(self) -> str:
        return "expected" if self.by_chance else "worst-case"

    @property
    def at_least(self) -> str:
        """Goes before the unprotected cost, if that leaves out a worse attack or a total blackout."""
        is_low = may_black_out(self.system, ()) or not self.plan.unprotected.attack_proved
        return "at least " if is_low else ""


def answer_of(solved: Solved[Settings, Plan]) -> Answer:
    plan = solved.result.decision
    assert plan is not None
    system = system_of(solved.network, solved.settings, plan)
    greedy = None if plan.greedy is None else evaluate(system, plan.greedy)
    return Answer(
        system, plan, CostScale(system), evaluate(system, plan), evaluate(system, plan.unprotected), greedy
    )

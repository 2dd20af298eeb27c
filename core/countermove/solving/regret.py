"""A plan beside the best one for some question: what keeping it would lose."""

import math
import re
from dataclasses import dataclass, replace
from typing import Any

from countermove.errors import InputError
from countermove.network import Network
from countermove.solving.monitor import Interrupted, Stop
from countermove.solving.plans import Plans, is_reply_proved
from countermove.solving.problem import Solved
from countermove.solving.result import Result
from countermove.tolerance import same


@dataclass(frozen=True)
class Regret:
    """Values are as `Plans.worth` has them. A bound that is not known is None."""

    higher_wins: bool
    # The best that was found, and what no plan can beat.
    best: float | None = None
    bound: float | None = None
    is_best_proved: bool = False
    # What the plan gets, and whether that is against a reply that is proved best.
    plan: float | None = None
    is_plan_proved: bool = False
    # Why there is no best, and why the plan is not allowed.
    refusal: str = ""
    broken: str = ""

    @property
    def loss(self) -> float | None:
        """Against the best found. Where that is worse than the plan, the plan is itself the best found."""
        return self._behind(self.best)

    @property
    def is_proved(self) -> bool:
        return self.is_best_proved and self.is_plan_proved

    @property
    def least_loss(self) -> float:
        return (self.loss or 0.0) if self.is_plan_proved else 0.0

    @property
    def most_loss(self) -> float | None:
        return self._behind(self.bound) if self.is_plan_proved else None

    def share(self, loss: float | None) -> float | None:
        """Of the best value. Any loss against a best of 0 is infinite."""
        if loss is None or self.best is None:
            return None
        return loss / abs(self.best) if self.best else math.inf if loss else 0.0

    def _behind(self, target: float | None) -> float | None:
        if target is None or self.plan is None:
            return None
        return max(0.0, gain_of(target, self.plan, self.higher_wins))


def gain_of(worth: float, other: float, higher_wins: bool) -> float:
    """By how much `worth` is the better. Rounding counts as nothing."""
    return 0.0 if same(worth, other, 1e-9) else worth - other if higher_wins else other - worth


def reason_in(error: InputError) -> str:
    """A plan that is being compared is not to be solved again."""
    return re.sub(r" Solve (it |the model |this one )?again\.$", "", str(error))


def attempt(
    plans: Plans[Any, Any], first: Solved[Any, Any], network: Network, settings: Any, stop: Stop | None
) -> Result[Any] | str:
    """The best plan for a neighbouring question, or why that is refused."""
    try:
        return plans.solve(network, settings, first, stop)
    except InputError as error:
        return str(error)


def regret_of(
    plans: Plans[Any, Any],
    first: Solved[Any, Any],
    network: Network,
    settings: Any,
    found: Result[Any] | str,
    stop: Stop | None,
) -> Regret:
    """Of keeping the plan of `first`, given what `attempt` found."""
    regret = Regret(plans.higher_wins(settings))
    if isinstance(found, str):
        return replace(regret, refusal=found)
    best = Solved(network, settings, found)
    if found.value is not None:
        regret = _with_best(regret, found, plans.worth(best))
        if is_reply_proved(found) and plans.identity(best) == plans.identity(first):
            return replace(regret, plan=regret.best, is_plan_proved=True)
    try:
        scored = plans.score(network, settings, first.result.decision, found, stop)
    except InputError as error:
        return replace(regret, broken=reason_in(error))
    except Interrupted:
        return regret
    # A best found against an unproved reply may flatter itself, and so bounds no loss from below.
    is_proved = is_reply_proved(scored.result) and is_reply_proved(found)
    return replace(regret, plan=plans.worth(scored), is_plan_proved=is_proved)


def _with_best(regret: Regret, result: Result[Any], worth: float) -> Regret:
    """A worth on fresh scenarios takes the gap that is left on the sample."""
    assert result.value is not None
    bound = result.upper_bound if regret.higher_wins else result.lower_bound
    if result.status == "optimal":
        return replace(regret, best=worth, bound=worth, is_best_proved=True)
    return replace(regret, best=worth, bound=None if bound is None else bound + (worth - result.value))

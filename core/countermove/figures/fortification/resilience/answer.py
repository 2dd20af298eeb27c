"""A solved question with its model and its costs, as a manager reads them."""

from dataclasses import dataclass
from functools import cached_property

from countermove.figures.fortification.words import share_in_words
from countermove.figures.travel import TravelWording, wording_of
from countermove.network.events import DAYS_IN_A_YEAR
from countermove.problems.fortification import Plan, Settings
from countermove.problems.fortification.resilience.evaluation import evaluate, model_for, purchases_of
from countermove.problems.fortification.resilience.model import Model
from countermove.problems.fortification.resilience.what_if import normal_state
from countermove.problems.fortification.settings import ATTACK, BEYOND
from countermove.solving import Solved
from countermove.text import rounded_amount

_SPANS_IN_A_YEAR = {"day": DAYS_IN_A_YEAR, "week": DAYS_IN_A_YEAR / 7, "month": 12, "year": 1}


@dataclass(frozen=True)
class Answer:
    """Costs are as the solver counts them: demand times distance, or the demand beyond the standard."""

    model: Model
    plan: Plan
    cost: float
    is_optimal: bool

    @property
    def settings(self) -> Settings:
        return self.model.settings

    @property
    def is_attack(self) -> bool:
        return self.settings.threat == ATTACK

    @property
    def counts_travel(self) -> bool:
        return self.settings.objective != BEYOND

    @cached_property
    def wording(self) -> TravelWording:
        return wording_of(self.model.network, self.settings)

    @cached_property
    def normal(self) -> float:
        """With nothing bought and nothing down."""
        return normal_state(self.model).cost

    @cached_property
    def unprotected(self) -> float:
        """Under the threat, with nothing bought. Infinite if demand with no penalty could go unserved."""
        return evaluate(self.model, self.plan.unprotected)

    @cached_property
    def tempting(self) -> float | None:
        greedy = self.plan.greedy
        return evaluate(self.model, greedy) if greedy and greedy.attack_proved else None

    @property
    def has_bought(self) -> bool:
        return any(purchases_of(self.model, self.plan.defence))

    @property
    def span(self) -> str:
        """Such as " a week". A share of the demand needs none."""
        return self.wording.span if self.counts_travel else ""

    def money(self, amount: float) -> str:
        """What a purchase costs or saves, rounded."""
        return self.wording.money(amount, rounded_amount)

    @property
    def spent(self) -> float:
        return self.model.market.spent(purchases_of(self.model, self.plan.defence))

    @property
    def yearly_saving(self) -> float | None:
        """In money, where there is a price and a period. Against an attacker, while the worst case lasts."""
        spans = _SPANS_IN_A_YEAR.get(self.settings.per)
        is_known = self.plan.attack_proved and self.plan.unprotected.attack_proved
        if not (spans and is_known and self.counts_travel and self.wording.is_money):
            return None
        saving = (self.unprotected - self.cost) * self.wording.factor * spans
        return saving if 0 < saving < float("inf") else None

    @property
    def payback_years(self) -> float | None:
        """It takes the costs of the purchases to be in the currency of the price."""
        saving = self.yearly_saving
        return self.spent / saving if saving and self.spent and not self.model.market.is_count else None

    @property
    def noun(self) -> str:
        return (
            self.wording.noun
            if self.counts_travel
            else f"demand {beyond_in_words(self.wording, self.settings)}"
        )

    def brief(self, cost: float) -> str:
        return self.wording.brief(cost) if self.counts_travel else demand_in_words(self.wording, cost)

    def shown(self, cost: float) -> float | None:
        """For a table, under a `title`."""
        return None if cost == float("inf") else cost * (self.wording.factor if self.counts_travel else 1)

    def title(self, name: str) -> str:
        return self.wording.title(name) if self.counts_travel else name


def answer_of(solved: Solved[Settings, Plan]) -> Answer:
    plan, value = solved.result.decision, solved.result.value
    assert plan is not None and value is not None
    return Answer(
        model_for(solved.network, solved.settings, plan), plan, value, solved.result.status == "optimal"
    )


def beyond_in_words(wording: TravelWording, settings: Settings) -> str:
    return f"beyond {wording.distance(settings.within or 0)}"


def demand_in_words(wording: TravelWording, demand: float) -> str:
    """Such as "56 (17 %)"."""
    return f"{rounded_amount(demand)} ({share_in_words(demand / wording.demand)})" if demand else "0"

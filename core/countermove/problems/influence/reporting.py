"""How a run on a goal, a rumour or the true expectation reports its plan, its bounds and its steps.

Values and bounds passed here are in the answer's own unit: mean reach, or cost under a target.
"""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, Literal

import numpy as np

from countermove.arrays import Ints
from countermove.problems.influence.allowance import SeedCount, largest
from countermove.problems.influence.answering import MOST_SHOWN, Answering, Nodes
from countermove.problems.influence.campaign import followers_of
from countermove.problems.influence.draws import Stream
from countermove.problems.influence.evaluation import Runs, Seeding, meets_goal, run_plan
from countermove.problems.influence.instance import Instance
from countermove.problems.influence.sample import Sample
from countermove.problems.influence.search import TOLERANCE
from countermove.solving import Interrupted, Monitor, Status, Step
from countermove.solving.clock import CLOCK

Kind = Literal[
    "opening",
    "planned",
    "nearest",
    "bounded",
    "explored",
    "proved",
    "out-of-reach",
    "grown",
    "margin",
    "certified",
]

_TRIAL_SCENARIOS = 50
# Of the time limit: the most that is kept for scoring and ranking, and the most for ranking's own sample.
_MOST_RESERVED, _FOR_RANKING = 0.5, 0.1
_MOST_NODES_EXACT = 1000


class Reporter(Answering):
    """A plan is the nodes to seed or to block, without those that the campaign fixes."""

    def __init__(self, instance: Instance, monitor: Monitor[Seeding]) -> None:
        super().__init__(instance, monitor)
        settings = instance.settings
        self.is_minimising = settings.has_target or settings.has_rumour
        self.tolerance = 0.0 if instance.size <= _MOST_NODES_EXACT else 0.99 * TOLERANCE
        # Where all scenarios are the same, one will do.
        self.sampled = replace(instance, scenarios=1) if instance.is_certain else instance
        # For after the search: the best plan found without the floor, and a sample with its size.
        self.plan_without_floor: Ints | None = None
        self.for_ranking: tuple[Sample, int] | None = None
        self._reserved = 0.0

    def check(self) -> None:
        """Ends the search on Stop, or when only the time for scoring and ranking is left."""
        if self.monitor.should_stop() or self.monitor.seconds_left < self._reserved:
            raise Interrupted

    def reserve_time(self, plan: Ints, fresh_scenarios: int) -> None:
        """Keep back enough of the time limit to score a plan like this one, and to rank it if asked."""
        settings = self.instance.settings
        if settings.time_limit is None:
            return
        started, tried = CLOCK.now(), min(_TRIAL_SCENARIOS, fresh_scenarios)
        self.checked(plan, tried)
        one_score = (CLOCK.now() - started) * fresh_scenarios / tried
        scores = 1.2 + (settings.has_rumour or settings.floor is not None) + 3 * settings.advice
        ranking = _FOR_RANKING * settings.time_limit * settings.advice
        self._reserved = min(_MOST_RESERVED * settings.time_limit, scores * one_score + ranking)

    def checked(self, plan: Ints, scenarios: int) -> Runs:
        """Cascades in neither the sample nor the fresh scenarios, which may therefore guide the search."""
        return run_plan(self.instance, self.completed(plan), Stream.CHECKING, scenarios, self.grace())

    def completed(self, plan: Nodes) -> Ints:
        """With the fixed nodes, and the best connected to make up a number of seeds."""
        campaign, nodes = self.campaign, np.array(plan, np.int32)
        if isinstance(campaign.allowance, SeedCount) and not self.instance.settings.has_rumour:
            others = (
                np.setdiff1d(campaign.choices, nodes) if len(nodes) < campaign.allowance.left else nodes[:0]
            )
            followers = followers_of(self.instance.network)[others]
            nodes = np.append(nodes, others[largest(followers, campaign.allowance.left - len(nodes))])
        return np.union1d(nodes, campaign.fixed).astype(np.int32)

    def seeding_for(self, plan: Nodes, **facts: Any) -> Seeding:
        ids_of = self.instance.network.ids_of
        if self.instance.settings.has_rumour:
            return Seeding(ids_of(self.campaign.sources), blocked=ids_of(self.completed(plan)), **facts)
        return Seeding(ids_of(self.completed(plan)), **facts)

    def cost_of(self, plan: Nodes) -> float:
        return float(self.campaign.costs[self.completed(plan)].sum())

    def mean(self, total: float) -> float:
        """Of weights summed over the sample."""
        return float(total) * self.campaign.unit / self.sampled.scenarios

    def offer(self, plan: Nodes, value: float | None) -> None:
        """Make this the answer. It has no value if it misses the goal."""
        self.monitor.extras["holdout"] = None
        self.monitor.offer(self.seeding_for(plan, scenarios=self.instance.scenarios), value)

    def offer_as_simulated(self, plan: Nodes) -> bool:
        """Offer the plan at its simulated value. Returns whether it meets the goal on the sample."""
        instance = self.sampled
        runs = run_plan(instance, self.completed(plan), instance.stream, instance.scenarios, self.grace())
        if len(runs.by_period) < instance.scenarios:
            raise Interrupted
        is_met = meets_goal(instance, runs.times_reached, instance.scenarios)
        value = self.cost_of(plan) if instance.settings.has_target else float(runs.reaches.mean())
        self.offer(plan, value if is_met else None)
        return is_met

    def record(
        self,
        kind: Kind,
        bound: float | None = None,
        *,
        candidates: Nodes = (),
        numbers: Mapping[str, float] | None = None,
    ) -> None:
        """Count an iteration. `bound` is what no plan can beat; the answer's value is the other bound."""
        value = self.monitor.value
        if bound is not None and value is not None:
            bound = min(bound, value) if self.is_minimising else max(bound, value)
        self._record(kind, value, bound, candidates, numbers or {})

    def _record(
        self,
        kind: Kind,
        sure: float | None,
        bound: float | None,
        candidates: Nodes,
        numbers: Mapping[str, float],
    ) -> None:
        answer, value = self.answer, self.monitor.value
        nodes = {
            "seeds": answer.seeds[:MOST_SHOWN],
            "blocked": answer.blocked[:MOST_SHOWN],
            "candidates": self.instance.network.ids_of(candidates[:MOST_SHOWN]),
        }
        size = len(answer.blocked if self.instance.settings.has_rumour else answer.seeds)
        facts = {name: (float(each),) for name, each in {**numbers, "chosen": size}.items()}
        step = Step(kind, nodes, facts, None if kind in ("bounded", "explored") else value)
        self.monitor.record(*((bound, sure) if self.is_minimising else (sure, bound)), step)

    @property
    def status(self) -> Status:
        """The status to report if the method has run to its end."""
        return "optimal" if self.monitor.bounds_meet(TOLERANCE) else "heuristic"

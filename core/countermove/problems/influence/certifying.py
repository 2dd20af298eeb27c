"""Reporting on the true expectation: values from fresh scenarios, and bounds that hold with confidence.

The fresh scenarios play no part in choosing a plan. "The certificate" in docs/models/influence.md shows
that all the bounds of a run then hold together with 95 % confidence.
"""

import math
from collections.abc import Callable, Mapping
from dataclasses import replace

import numpy as np

from countermove.arrays import Floats, Ints
from countermove.problems.influence.confidence import CONFIDENCE, lowest_mean
from countermove.problems.influence.evaluation import MOST_FRESH, Runs, Seeding, amounts_in, goal_of
from countermove.problems.influence.instance import Instance
from countermove.problems.influence.reporting import Kind, Reporter
from countermove.solving import Interrupted, Monitor, Status

# The chances of a wrong bound, which add up to 5 %: on the best plan, over all samples; on the answer; and
# on the plans before it, of which the n-th gets 1 / (n (n + 1)) of the share.
RISK_ON_THE_BEST, _RISK_ON_THE_ANSWER, _RISK_ON_THE_WAY = 0.025, 0.02, 0.005
GROWTH = 4
_FIRST_CHECKS = 200
# The standard error that is aimed at, as a share of the mean: for reach, and for the rows of a goal.
_PRECISION, _PRECISION_OF_A_GOAL = 0.002, 0.001
# In arcs tried: for the fresh score of each plan on the way, and at least for that of the answer.
_WORK_ON_THE_WAY, _LEAST_WORK = 4e6, 2e7
_WORK_PER_NODE, _WORK_PER_SCENARIO = 5, 300


def ladder_of(first: float, last: float) -> list[float]:
    """Sizes that grow by the same factor up to `last`, from no less than `first` unless that is more."""
    steps = max(0, int(np.log(last / first) / np.log(GROWTH)))
    return [last / GROWTH**step for step in range(steps, -1, -1)]


class Certifier(Reporter):
    def __init__(self, instance: Instance, monitor: Monitor[Seeding]) -> None:
        super().__init__(instance, monitor)
        monitor.extras |= {"confidence": CONFIDENCE, "certified_share": None}
        self.plan: Ints = np.zeros(0, np.intp)
        # Whether the plan meets the goal on the sample, and that sample's size as fields of `Seeding`.
        self.is_allowed, self.sample_size = False, dict[str, int]()
        self.fresh_count = instance.settings.holdout
        self._bound: float | None = None
        self._plans_shown = 0

    def run(self, method: "Callable[[Certifier], Status]") -> Status:
        """However the method ends, its latest plan is scored in full and certified."""
        try:
            status = method(self)
        except Interrupted:
            status = "stopped"
        self._certify()
        return status

    def bound(self, bound: float) -> None:
        """Take note that, with confidence, no plan truly beats this."""
        tighter = max if self.is_minimising else min
        self._bound = bound if self._bound is None else tighter(bound, self._bound)

    def present(self, kind: Kind, work: float = 0.0, numbers: Mapping[str, float] | None = None) -> None:
        """Show the plan, with a quick fresh score. `work` is what the search has earned for the final one."""
        runs = self.checked(self.plan, min(_FIRST_CHECKS, self.instance.settings.holdout))
        per_scenario = self._work_per_scenario(runs)
        affordable = min(MOST_FRESH, max(work, _LEAST_WORK) / per_scenario)
        self.fresh_count = max(self.instance.settings.holdout, int(min(affordable, self._enough(runs))))
        self.reserve_time(self.plan, self.fresh_count)
        self._plans_shown += 1
        risk = _RISK_ON_THE_WAY / (self._plans_shown * (self._plans_shown + 1))
        scenarios = min(self.fresh_count, max(_FIRST_CHECKS, int(_WORK_ON_THE_WAY / per_scenario)))
        self._show(kind, scenarios, risk, numbers or {})

    def _certify(self) -> None:
        monitor = self.monitor
        monitor.say("Scoring the plan on fresh scenarios")
        self._show(
            "certified" if self.is_allowed else "nearest",
            self.fresh_count,
            _RISK_ON_THE_ANSWER,
            {},
            is_final=True,
        )
        low, high = monitor.lower_bound, monitor.upper_bound
        if low is not None and high is not None:
            share = math.floor(1000 * low / high) / 1000 if high else 1.0
            monitor.extras["certified_share"] = share
            self.annotate(certified_share=share)

    def rule_out(self) -> None:
        """Take note that, with confidence, no plan meets the goal."""
        self.is_allowed, self._bound = False, None

    def _show(
        self, kind: Kind, scenarios: int, risk: float, numbers: Mapping[str, float], *, is_final: bool = False
    ) -> None:
        monitor, seeding = self.monitor, self.seeding_for(self.plan, **self.sample_size)
        outlook = self.outlook_for(seeding, scenarios)
        value = self.cost_of(self.plan) if self.instance.settings.has_target else outlook.reach.mean
        if is_final:
            # A bound from an earlier plan would not speak of this one.
            monitor.lower_bound = monitor.upper_bound = None
        monitor.offer(replace(seeding, outlook=outlook), value if self.is_allowed else None)
        bound = self._bound
        if is_final and self.is_allowed and bound is not None:
            # An estimate can pass the bound by chance. Moving a bound outwards keeps it true.
            bound = min(bound, value) if self.is_minimising else max(bound, value)
        self._record(kind, self._sure_value(risk) if self.is_allowed else None, bound, (), numbers)

    def _sure_value(self, risk: float) -> float | None:
        """What the plan achieves with confidence, or None if it may miss the goal."""
        instance, campaign, settings = self.instance, self.campaign, self.instance.settings
        assert self.fresh is not None
        amounts = amounts_in(instance, self.fresh)
        if settings.has_rumour:
            most = np.delete(campaign.weights, self.completed(self.plan)).sum()
            return float(most - lowest_mean(most - amounts[:, 0], risk)) * campaign.unit
        risk /= 2 if settings.floor is not None and not settings.has_target else 1
        # What the seeds themselves are worth is certain.
        own, goal = self._own_amounts(), goal_of(instance)
        lows = own + np.array([lowest_mean(row, risk) for row in (amounts - own).T])
        if (lows < goal).any():
            return None
        return (
            self.cost_of(self.plan)
            if settings.has_target
            else float(min(lows[0], amounts[:, 0].mean())) * campaign.unit
        )

    def _own_amounts(self) -> Floats:
        seeds, groups = self.completed(self.plan), self.instance.groups
        if groups is None or self.instance.settings.floor is None:
            return self.campaign.weights[seeds].sum(keepdims=True)
        members = np.bincount(groups.of_node[seeds], minlength=len(groups.names))
        return np.append(self.campaign.weights[seeds].sum(), members[groups.named])

    def _work_per_scenario(self, runs: Runs) -> float:
        work = runs.times_reached * (np.diff(self.instance.starts) + _WORK_PER_NODE)
        return _WORK_PER_SCENARIO + float(work.sum()) / len(runs.by_period)

    def _enough(self, runs: Runs) -> float:
        """The number of scenarios beyond which the bounds would hardly tighten."""
        settings, amounts = self.instance.settings, amounts_in(self.instance, runs)
        means = amounts.mean(axis=0).clip(1e-9)
        precision = _PRECISION_OF_A_GOAL if settings.has_goal else _PRECISION
        # A bound from above must also allow for rare cascades that reach everyone.
        rare = self.campaign.weights.sum() / means[0] / precision if settings.has_rumour else 0.0
        return float(max(rare, ((amounts.std(axis=0) / means / precision) ** 2).max()))

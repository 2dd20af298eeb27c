"""The best change found so far, and what is proved about it."""

import math
from dataclasses import replace

from countermove.arrays import Floats
from countermove.problems.backup.evaluation import ForwardCheck, Plan, own_value, plan_of
from countermove.problems.backup.instance import Instance
from countermove.problems.backup.steps import Kind, Nodes, Recorder
from countermove.solving import Monitor


class Incumbent:
    def __init__(self, instance: Instance, monitor: Monitor[Plan]) -> None:
        self.instance, self.monitor = instance, monitor
        self.value = math.inf
        self.values: Floats | None = None
        self.check_before: ForwardCheck | None = None
        self.recorder = Recorder(instance, monitor)

    def offer(self, values: Floats) -> float:
        """Keep legal `values` if they are the best so far. Returns what they score.

        For the cheapest change, legal means that a search of all pairs found none better than the user's.
        """
        instance = self.instance
        value, check = own_value(instance.changed(values)), None
        if instance.goal == "cost":
            check = ForwardCheck(instance.network.ids_of(instance.own_pair), value, passed=True)
            value = instance.adjustable.cost(values)
        if value < self.value:
            self.value, self.values = value, values
            plan = replace(plan_of(instance, values), check_before=self.check_before, check_after=check)
            self.monitor.offer(plan, value)
        return value

    def improve(self, kind: Kind, values: Floats) -> None:
        """Offer `values`, and trace an iteration if they are the best so far."""
        before = self.value
        if self.offer(values) < before:
            self.record(kind, tried=self.value)

    def record(
        self,
        kind: Kind,
        lower: float | None = None,
        values: Floats | None = None,
        nodes: Nodes | None = None,
        tried: float | None = None,
        **readings: float,
    ) -> None:
        """Trace an iteration that considered `values`, by default the best so far."""
        shown, recorder = self.values if values is None else values, self.recorder
        recorder.record(
            kind, lower, self.value, lambda: recorder.step(kind, nodes, shown, tried, **readings), readings
        )

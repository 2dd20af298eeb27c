"""The best change found so far, and what is proved about it."""

import math
from dataclasses import replace

from core.arrays import Floats
from core.backup.evaluation import ForwardCheck, Plan, own_value, plan_of
from core.backup.instance import Instance
from core.solving import Monitor


class Incumbent:
    def __init__(self, instance: Instance, monitor: Monitor[Plan]) -> None:
        self.instance, self.monitor = instance, monitor
        self.value = math.inf
        self.values: Floats | None = None
        self.check_before: ForwardCheck | None = None

    def offer(self, values: Floats) -> None:
        """Keep legal `values` if they are the best so far.

        For the cheapest change, legal means that a search of all pairs found none better than the user's.
        """
        instance = self.instance
        value, check = own_value(instance.changed(values)), None
        if instance.goal == "cost":
            check = ForwardCheck(instance.network.ids_of(instance.own_pair), value, passed=True)
            value = instance.lever.cost(values)
        if value >= self.value:
            return
        self.value, self.values = value, values
        plan = replace(plan_of(instance, values), check_before=self.check_before, check_after=check)
        self.monitor.offer(plan, value)

    def record(self, lower: float | None = None, **readings: float) -> None:
        """Trace an iteration. Rounding may not lift a bound above the value in hand."""
        self.monitor.record(
            None if lower is None else min(lower, self.value), self.value, step=None, **readings
        )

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

    def offer(self, values: Floats, check: ForwardCheck | None = None) -> bool:
        """Keep legal `values` if they are the best so far, and say whether they were."""
        instance = self.instance
        by_cost = instance.goal == "cost"
        value = instance.lever.cost(values) if by_cost else own_value(instance.changed(values))
        if value >= self.value:
            return False
        self.value, self.values = value, values
        plan = replace(plan_of(instance, values), check_before=self.check_before, check_after=check)
        self.monitor.offer(plan, value)
        return True

    def record(self, lower: float | None = None, **readings: float) -> None:
        """Trace an iteration. Rounding may not lift a bound above the value in hand."""
        self.monitor.record(None if lower is None else min(lower, self.value), self.value, **readings)

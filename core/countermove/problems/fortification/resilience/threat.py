"""What every threat tells the search about a plan."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from countermove.arrays import Floats
from countermove.problems.fortification.budget import TOLERANCE
from countermove.problems.fortification.resilience.assets import Down
from countermove.problems.fortification.resilience.model import Model
from countermove.problems.fortification.resilience.purchases import Layout, Purchases
from countermove.problems.fortification.resilience.serving import Check

# Numbers kept about the states that have been costed.
_MOST_REMEMBERED = 20_000_000
_OVERHEAD_OF_A_STATE = 60

_AssessStates = Callable[[Layout, list[Down]], tuple[Floats, Floats]]


class Assessment(NamedTuple):
    """A plan costs from `least` to `most`, which is infinite without a proof.

    With any options added, it costs at least `least` less their `savings`.
    """

    least: float
    most: float
    savings: Floats
    attacked: Down = ()


class Threat(ABC):
    """One is made for each run, and remembers what it has costed. `check` ends a run by raising."""

    # Whether a plan that is known to be beaten is still worth an estimate, for a sharper bound.
    estimates_every_plan = True

    def __init__(self, model: Model, check: Check) -> None:
        self.model, self.check = model, check
        self._known: dict[tuple[_AssessStates, Layout], dict[Down, tuple[float, Floats]]] = {}
        self._remembered = 0

    @abstractmethod
    def estimate(self, plan: Purchases, cutoff: float = np.inf) -> Assessment:
        """Quickly. It need not try for a `least` beyond the cutoff."""

    def prove(self, plan: Purchases) -> Assessment:
        return self.estimate(plan)

    def is_quick_to_prove(self, plan: Purchases) -> bool:
        return True

    def cutoff(self, best: float) -> float:
        """A plan that costs this much is no better than one that costs `best`."""
        return best * (1 - TOLERANCE)

    @cached_property
    def floor(self) -> float:
        """The cost with everything bought and nothing down."""
        everything = Layout(frozenset(), frozenset(range(len(self.model.assets.sites))))
        return float(self.model.serving.costs(everything, [()])[0])

    def over(
        self, plan: Purchases, hits: Sequence[Down], weights: Floats, risks: Floats | None = None
    ) -> Assessment:
        """The mean over occasions, on each of which some assets are hit. What is protected survives.

        `risks` are the chances that the closed sites are hit as well, on any occasion.
        """
        market, size = self.model.market, self.model.serving.size
        layout, cost = market.layout(plan), 0.0
        total, if_hit = np.zeros((2, 2, size))
        step = max(1, _MOST_REMEMBERED // (20 * size))
        for start in range(0, len(hits), step):
            part, shares = hits[start : start + step], weights[start : start + step]
            costs, savings = self._remembering(layout, self._losses(plan, layout, part), self._assess_states)
            rows = np.repeat(np.arange(len(part)), list(map(len, part)))
            is_hit = np.zeros((len(part), size))
            is_hit[rows, [asset for each in part for asset in each]] = 1
            if risks is not None:
                is_hit[:, list(layout.closed)] = risks[list(layout.closed)]
            cost += float(shares @ costs)
            total += np.einsum("s,sra->ra", shares, savings)
            if_hit += np.einsum("sa,sra->ra", shares[:, None] * is_hit, savings)
        return Assessment(cost, cost, market.savings_by_option(plan, (total - if_hit).clip(0), if_hit))

    def _losses(self, plan: Purchases, layout: Layout, hits: Sequence[Down]) -> list[Down]:
        immune = plan.protected | layout.closed
        return [
            each if immune.isdisjoint(each) else tuple(asset for asset in each if asset not in immune)
            for each in hits
        ]

    def _assess_states(self, layout: Layout, losses: list[Down]) -> tuple[Floats, Floats]:
        """As `Serving.savings`, but it refuses a state that has no cost."""
        costs, savings = self.model.serving.savings(layout, losses)
        if np.isinf(costs).any():
            raise self.model.unserved_after(losses[int(costs.argmax())])
        # Nothing brings the cost below the floor.
        return costs, np.minimum(savings, (costs - self.floor).clip(0)[:, None, None])

    def _remembering(
        self, layout: Layout, losses: list[Down], assess: _AssessStates
    ) -> tuple[Floats, Floats]:
        """What `assess` gives, asking it only once about each state."""
        serving = self.model.serving
        if self._remembered > _MOST_REMEMBERED:
            self._known, self._remembered = {}, 0
        known = self._known.setdefault((assess, layout), {})
        # Neighbours in this order begin alike, and share work.
        missing = sorted(set(losses).difference(known))
        for start in range(0, len(missing), serving.batch):
            self.check()
            part = missing[start : start + serving.batch]
            costs, savings = assess(layout, part)
            known.update(zip(part, zip(costs.tolist(), savings, strict=True), strict=True))
        self._remembered += len(missing) * (2 * serving.size + _OVERHEAD_OF_A_STATE)
        found = [known[each] for each in losses]
        return np.array([each[0] for each in found]), np.array([each[1] for each in found])

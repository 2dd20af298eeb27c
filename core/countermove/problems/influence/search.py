"""What every method shares: the sample, the best seeds so far, the bounds and the steps behind them."""

import contextlib
from collections.abc import Callable, Mapping
from typing import Literal

import numpy as np

from countermove.arrays import Floats, Ints
from countermove.problems.influence.answering import MOST_SHOWN, Answering, Nodes
from countermove.problems.influence.campaign import best_connected
from countermove.problems.influence.evaluation import Seeding, run_cascades
from countermove.problems.influence.instance import Instance
from countermove.problems.influence.sample import Sample
from countermove.solving import Interrupted, Monitor, Status, Step
from countermove.tolerance import same

TOLERANCE = 1e-4
Kind = Literal[
    "opening",
    "priced",
    "improved",
    "sifted",
    "branch",
    "finished",
    "multipliers",
    "master",
    "relaxed",
    "found",
    "added",
    "chosen",
]


class Search(Answering):
    """Totals and bounds passed here are the campaign's weights, summed over the scenarios."""

    def __init__(self, instance: Instance, monitor: Monitor[Seeding]) -> None:
        super().__init__(instance, monitor)
        self.seeds: Ints = np.zeros(0, np.int32)
        self.total = 0.0
        self.bound = np.inf
        self.drawn: Sample | None = None
        self._ceiling = float(self.campaign.weights.sum()) * instance.scenarios
        self._simulated_totals: dict[frozenset[int], float] = {}

    def sample(self) -> Sample:
        """The scenarios, with the campaign's fixed seeds taken."""
        if self.drawn is None:
            self.monitor.say("Drawing scenarios")
            self.drawn = Sample(self.instance, self.monitor.check)
        return self.drawn.after(self.campaign.fixed)

    @property
    def chosen(self) -> Ints:
        """The best seeds so far, without the fixed ones."""
        return np.setdiff1d(self.seeds, self.campaign.fixed)

    def mean(self, total: float) -> float:
        return float(total) * self.campaign.unit / self.instance.scenarios

    def beats(self, total: float) -> bool:
        return total > self.total * (1 + 1e-12)

    def floored(self, bound: float | Floats) -> Floats:
        """Round a bound down if totals are whole numbers, allowing for floating-point error."""
        return (
            np.floor(np.asarray(bound) * (1 + 1e-12) + 1e-4) if self.campaign.is_whole else np.asarray(bound)
        )

    def offer(self, seeds: Nodes, total: float, *, final: bool = False) -> None:
        """Keep the seeds, with the fixed ones, if they are better or are the method's `final` answer."""
        total = round(total) if self.campaign.is_whole else float(total)
        if final or self.beats(total) or self.monitor.decision is None:
            self.seeds, self.total = self._with_fixed(seeds), total
            seeding = Seeding(self.instance.network.ids_of(self.seeds), scenarios=self.instance.scenarios)
            self.monitor.extras["holdout"] = None
            self.monitor.offer(seeding, self.mean(total))

    def _with_fixed(self, seeds: Nodes) -> Ints:
        return np.union1d(np.array(seeds, np.int32), self.campaign.fixed).astype(np.int32)

    def open(self) -> None:
        """Unless there is an answer already, offer the best-connected nodes."""
        if self.monitor.decision is None:
            self.try_seeds(best_connected(self.instance.network, self.campaign))
            self.record("opening", tried=self.total)

    def try_seeds(self, seeds: Nodes, *, final: bool = False) -> None:
        """Offer seeds at their simulated value on the sample."""
        self.offer(seeds, self._simulated(self._with_fixed(seeds), self.grace()), final=final)

    def confirm(self) -> None:
        """Check the method's total for the seeds against a plain simulation."""
        with contextlib.suppress(Interrupted):
            total = self._simulated(self.seeds, self.monitor.should_stop)
            if not same(total, self.total, 1e-9):
                raise RuntimeError(f"The seeds reach {total} in all, not {self.total}")

    def _simulated(self, seeds: Ints, give_up: Callable[[], bool]) -> float:
        key, instance = frozenset(seeds.tolist()), self.instance
        if key not in self._simulated_totals:
            runs = run_cascades(instance, seeds, instance.stream, instance.scenarios, give_up)
            if len(runs.by_period) < instance.scenarios:
                raise Interrupted
            self._simulated_totals[key] = float(runs.by_period.sum()) / self.campaign.unit
        return self._simulated_totals[key]

    def record(
        self,
        kind: Kind,
        bound: float = np.inf,
        *,
        seeds: Nodes | None = None,
        candidates: Nodes = (),
        tried: float | None = None,
        numbers: Mapping[str, float] | None = None,
        readings: Mapping[str, float] | None = None,
    ) -> None:
        """Count an iteration, with a proved upper bound if there is one.

        `seeds` are those under consideration, by default the best so far, and `tried` is their total.
        """
        if bound < np.inf:
            bound = min(bound, self._ceiling)
        self.bound = max(self.total, min(self.bound, float(self.floored(bound))))
        shown = self.seeds if seeds is None else np.append(self.campaign.fixed, seeds).astype(int)
        ids_of = self.instance.network.ids_of
        step = Step(
            kind,
            {"seeds": ids_of(shown[-MOST_SHOWN:]), "candidates": ids_of(candidates[:MOST_SHOWN])},
            {name: (float(each),) for name, each in {**(numbers or {}), "seeds": len(shown)}.items()},
            None if tried is None else self.mean(tried),
        )
        self.monitor.record(self.mean(self.total), self.mean(self.bound), step, **(readings or {}))

    @property
    def status(self) -> Status:
        """The status to report if the method has run to its end."""
        return "optimal" if self.bound <= self.total * (1 + TOLERANCE) else "heuristic"

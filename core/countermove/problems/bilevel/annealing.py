"""The paper's simulated annealing, over strings with one bit per complementary pair.

Bit 1 holds the pair's inequality tight, bit 0 holds its price at zero. A string for which both the primal
and the dual program are feasible is a vertex of the inducible region.
"""

import math
import random
from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache, partial
from typing import Any

import numpy as np

from countermove.notes import remedy
from countermove.problems.bilevel.conditions import Vertex, bits_of
from countermove.problems.bilevel.search import Search
from countermove.problems.bilevel.steps import step_of
from countermove.solving import EXPERT, Status, Step, setting

_MOST_REMEMBERED = 2000
# After this many times its patience with no better vertex, the walk returns to the best one.
_DETOURS = 6
_CHANCE = "in A·exp(−B·(T₀ − T))."
_ANNEALING: dict[str, Any] = {
    "fold": EXPERT,
    "when": lambda _, settings: settings.method == "annealing",
    "needs": (remedy(method="annealing"),),
}


@dataclass(frozen=True)
class Schedule:
    """The paper's tuned values, but for the last two: it gives no final temperature, and never turns back."""

    start_temperature: float = setting(1000.0, "Start temperature", "", "T₀", above=0, step=100, **_ANNEALING)
    cooling: float = setting(
        0.97, "Cooling factor", "multiplies the temperature.", "f", above=0, below=1, step=0.01, **_ANNEALING
    )
    steps_per_temperature: int = setting(4, "Steps at each temperature", "", "n₀", least=1, **_ANNEALING)
    acceptance: float = setting(
        0.8,
        "Chance of an infeasible step at the start",
        _CHANCE,
        "A",
        least=0,
        most=1,
        step=0.1,
        **_ANNEALING,
    )
    decay: float = setting(
        0.002, "How fast that chance falls", _CHANCE, "B", least=0, step=0.001, **_ANNEALING
    )
    final_temperature: float = setting(
        1e-6, "Final temperature", "the run ends here.", "ε", above=0, step=1e-6, **_ANNEALING
    )
    patience: int = setting(
        8,
        "Infeasible steps before turning back",
        "With 0 it never does, as in the paper.",
        least=0,
        **_ANNEALING,
    )

    @property
    def steps(self) -> int:
        drop = math.log(self.final_temperature) - math.log(self.start_temperature)
        return self.steps_per_temperature * math.ceil(drop / math.log(self.cooling))

    def temperatures(self) -> Iterator[float]:
        for step in range(self.steps):
            yield self.start_temperature * self.cooling ** (step // self.steps_per_temperature)

    def chance(self, temperature: float) -> float:
        return self.acceptance * math.exp(-self.decay * (self.start_temperature - temperature))


class Strings:
    """Tests strings, and remembers the failures: each rules out many others without a linear program."""

    def __init__(self, search: Search) -> None:
        self._search = search
        self._everything = (1 << search.conditions.pairs) - 1
        self._impossible_ones: deque[int] = deque(maxlen=_MOST_REMEMBERED)
        self._impossible_zeros: deque[int] = deque(maxlen=_MOST_REMEMBERED)
        self.ruled_out = 0

    def test(self, string: int) -> tuple[int, Vertex | None]:
        """The string with every bit set whose inequality came out tight, and its vertex if it is feasible."""
        conditions = self._search.conditions
        if self._recalls(self._impossible_ones, string) or self._recalls(self._impossible_zeros, ~string):
            return string, None
        vertex = conditions.best_vertex(string)
        if vertex is None:
            self._impossible_ones.appendleft(string)
            return string, None
        string = bits_of(vertex.slack == 0)
        zeros = self._everything & ~string
        prices = conditions.cheapest_prices(np.zeros(conditions.pairs), zeros)
        if prices is None:
            self._impossible_zeros.appendleft(zeros)
            return string, None
        return string, vertex if self._search.offer(vertex, prices) else None

    def _recalls(self, failures: deque[int], bits: int) -> bool:
        found = any(failure & bits == failure for failure in failures)
        self.ruled_out += found
        return found


def solve_annealing(search: Search, schedule: Schedule, seed: int) -> Status:
    draw, strings, pairs = random.Random(seed), Strings(search), search.conditions.pairs
    search.conditions.proving = False
    test = lru_cache(_MOST_REMEMBERED)(strings.test)
    start = search.best_for_follower()
    current, vertex = test(bits_of(start.slack == 0) if start else 0)
    latest = best = current
    if vertex is not None:
        search.record(
            search.root.gain, partial(_step, search, vertex), temperature=schedule.start_temperature
        )
    astray = stale = 0
    for temperature in schedule.temperatures():
        search.monitor.check()
        record, before = search.best_gain, latest
        flips = sum(1 << pair for pair in draw.sample(range(pairs), min(pairs, draw.choice((1, 2)))))
        neighbour, vertex = test(current ^ flips)
        if vertex is not None:
            current = latest = neighbour
        elif draw.random() < schedule.chance(temperature):
            current = neighbour
        moved = vertex if latest != before or search.best_gain > record else None
        best, stale = (current, 0) if search.best_gain > record else (best, stale + 1)
        astray = 0 if current == latest else astray + 1
        if schedule.patience and search.monitor.decision is not None:
            if stale >= _DETOURS * schedule.patience:
                current, latest, stale = best, best, 0
            elif astray >= schedule.patience:
                current = latest
        describe = partial(_step, search, moved) if moved else None
        search.record(search.root.gain, describe, temperature=temperature, ruled_out=strings.ruled_out)
    return "heuristic"


def _step(search: Search, vertex: Vertex) -> Step:
    limits = search.conditions.limits_of(vertex)
    return step_of("vertex", search.value_of(vertex.gain), limits, point=vertex.point.tolist())

"""The paper's simulated annealing, over strings with one bit per complementary pair.

Bit 1 holds the pair's inequality tight, bit 0 holds its price at zero. A string for which both the primal
and the dual program are feasible is a vertex of the inducible region.
"""

import math
import random
from collections import deque
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from core.bilevel.conditions import Vertex, bits_of
from core.bilevel.search import Search
from core.errors import InputError, require_number
from core.solving import Status

_MOST_REMEMBERED = 2000
# After this many times its patience with no better vertex, the walk returns to the best one.
_DETOURS = 6


@dataclass(frozen=True)
class Schedule:
    """The paper's tuned values, but for the last two: it gives no final temperature, and never turns back."""

    start_temperature: float = 1000.0
    cooling: float = 0.97
    steps_per_temperature: int = 4
    # An infeasible neighbour is accepted with probability acceptance · exp(-decay · (start - temperature)).
    acceptance: float = 0.8
    decay: float = 0.002
    final_temperature: float = 1e-6
    # The walk returns to its last vertex after this many steps among infeasible strings; 0 for never.
    patience: int = 8

    def check(self) -> None:
        require_number("The final temperature", self.final_temperature, strictly=True)
        require_number("The start temperature", self.start_temperature, self.final_temperature, strictly=True)
        require_number("The number of steps per temperature", self.steps_per_temperature, 1)
        require_number("The decay", self.decay)
        require_number("The patience", self.patience)
        if not 0 < self.cooling < 1:
            raise InputError(f"The cooling factor is {self.cooling:g}. Use one above 0 and below 1.")
        if not 0 <= self.acceptance <= 1:
            raise InputError(f"The acceptance is {self.acceptance:g}. Use a probability from 0 to 1.")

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


def solve_annealing(
    search: Search,
    schedule: Schedule,
    seed: int,
    on_vertex: Callable[[int, float, Vertex], None] = lambda *_: None,
) -> Status:
    """`on_vertex` sees the step, the temperature and the vertex of each move to a feasible string."""
    draw, strings, pairs = random.Random(seed), Strings(search), search.conditions.pairs
    test = lru_cache(_MOST_REMEMBERED)(strings.test)
    start = search.followers_favourite()
    current, vertex = test(bits_of(start.slack == 0) if start else 0)
    latest = best = current
    if vertex is not None:
        on_vertex(0, schedule.start_temperature, vertex)
    astray = stale = 0
    for step, temperature in enumerate(schedule.temperatures(), 1):
        search.monitor.check()
        record = search.best_gain
        flips = sum(1 << pair for pair in draw.sample(range(pairs), min(pairs, draw.choice((1, 2)))))
        neighbour, vertex = test(current ^ flips)
        if vertex is not None:
            current = latest = neighbour
            on_vertex(step, temperature, vertex)
        elif draw.random() < schedule.chance(temperature):
            current = neighbour
        best, stale = (current, 0) if search.best_gain > record else (best, stale + 1)
        astray = 0 if current == latest else astray + 1
        if schedule.patience and search.monitor.decision is not None:
            if stale >= _DETOURS * schedule.patience:
                current, latest, stale = best, best, 0
            elif astray >= schedule.patience:
                current = latest
        search.record(search.root.gain, temperature=temperature, ruled_out=strings.ruled_out)
    return "heuristic"

"""The cheapest change that makes a pair best, by linear programs that gain rival pairs as rows."""

import heapq
from collections.abc import Iterator
from typing import Any

import numpy as np

from countermove.arrays import Floats
from countermove.problems.backup.change_program import ChangeProgram, without_rounding_noise
from countermove.problems.backup.evaluation import trips
from countermove.problems.backup.incumbent import Incumbent
from countermove.problems.backup.instance import Instance, Pair
from countermove.problems.backup.pairs import PairSearch, tie_margin
from countermove.problems.backup.routes import Routes, divisions
from countermove.solving import Monitor, Status

_ROWS_A_ROUND = 60


class RivalPairs:
    """Pairs that have beaten the user's, each as a linear function that is never below its F."""

    def __init__(self, instance: Instance, monitor: Monitor[Any]) -> None:
        self.instance, self.monitor = instance, monitor
        self.pairs: list[Pair] = []
        self.rows: list[Floats] = []
        self._known: set[bytes] = set()
        self._search = PairSearch(instance, monitor) if instance.change == "weights" else None

    def add_those_below(self, values: Floats, limit: float) -> None:
        """Add pairs whose F at `values` is clearly under `limit`."""
        changed = self.instance.changed(values)
        search = self._search or PairSearch(changed, self.monitor)
        limit -= tie_margin(self.instance, changed) / 100
        routes = None if self._search else Routes(changed)
        for pair in search.below(changed.demands, changed.failure, limit, _ROWS_A_ROUND):
            self.monitor.check()
            row = routes.loads(pair) if routes else trips(changed.distances(pair), changed.failure)
            if row.tobytes() not in self._known:
                self._known.add(row.tobytes())
                self.pairs.append(pair)
                self.rows.append(row)

    def first_since(self, known: int) -> dict[str, Pair]:
        """For a step: the strongest of the rivals that were added after the first `known`."""
        return {"rival": self.pairs[known]} if known < len(self.pairs) else {}

    def leads(self, own: Floats, start: int = 0) -> Floats:
        """Each rival's lead over the user's pair, as rows of coefficients."""
        rows = np.array(self.rows[start:])
        return without_rounding_noise(own - rows, max(own.max(), rows.max()))

    def rounds(self, own: Floats) -> Iterator[tuple[Floats, bool]]:
        """Row generation: yields the cheapest values at which `own` · values beats the rivals known so far.

        With them comes whether they beat every pair. It ends if no values beat the rivals known.
        """
        program, added = ChangeProgram(self.instance.adjustable, self.monitor), 0
        while True:
            if added < len(self.rows):
                program.add(self.leads(own, added))
                added = len(self.rows)
            values = program.solve()
            if values is None:
                return
            self.add_those_below(values, float(own @ values))
            yield values, added == len(self.rows)


def own_rows(instance: Instance) -> list[Floats]:
    """Linear functions of the demands, or of a tree's lengths, whose least is the pair's F."""
    if instance.change == "weights":
        return [trips(instance.own_distances(), instance.failure)]
    routes = Routes(instance)
    return [routes.loads(instance.own_pair, at_first) for at_first in divisions(instance)]


def solve_cheapest(best: Incumbent, rivals: RivalPairs) -> Status:
    """One program for each of the pair's own rows. The one with the lowest cost so far goes on."""
    instance = best.instance
    waiting = [(0.0, place, rivals.rounds(own)) for place, own in enumerate(own_rows(instance))]
    while waiting and waiting[0][0] < best.value:
        _, place, rounds = heapq.heappop(waiting)
        known = len(rivals.pairs)
        values, beats_all = next(rounds, (None, False))
        if values is None:
            best.record("divided", waiting[0][0] if waiting else best.value, rivals=len(rivals.rows))
            continue
        cost = best.offer(values) if beats_all else instance.adjustable.cost(values)
        if not beats_all:
            heapq.heappush(waiting, (cost, place, rounds))
        lower, rival = waiting[0][0] if waiting else best.value, rivals.first_since(known)
        best.record("relaxed" if rival else "improved", lower, values, rival, cost, rivals=len(rivals.rows))
    best.record("finished", best.value, rivals=len(rivals.rows))
    return "infeasible" if best.values is None else "optimal"

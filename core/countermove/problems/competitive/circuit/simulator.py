"""Plays one side's boxes on a circuit, where each seed from a range is played by a stand-in."""

from collections.abc import Callable
from typing import Any

import numpy as np

from countermove.arrays import Floats, Ints
from countermove.problems.competitive.circuit.kernels import score_on_circuit, scratch_for
from countermove.problems.competitive.circuit.planes import BITS
from countermove.problems.competitive.circuit.ranges import Ranges, most_seeds_in_a_range
from countermove.problems.competitive.circuit.wiring import circuit_of
from countermove.problems.competitive.game import Game

# Visits to a wire between two looks at the clock: a few hundredths of a second.
_SLICE_VISITS = 1e7


class CircuitSimulator:
    """`spend` is told of the work, and may interrupt it. No range is asked to hold more than `most_seeds`."""

    def __init__(
        self, game: Game, side: int, ranges: Ranges, most_seeds: int, spend: Callable[[float], None]
    ) -> None:
        self._side, self._spend, self._singles = side, spend, len(ranges.ranking)
        circuit, opponent = circuit_of(game, side, ranges.ranking), game.follower if side > 0 else game.leader
        self._rules = circuit, np.array(game.profits), ranges, scratch_for(circuit, most_seeds), side
        self._opponent = opponent.costs.astype(float), float(opponent.limit)
        visits = (len(circuit.sources) + game.size) * len(game.profits)
        self._slice = BITS * int(np.clip(_SLICE_VISITS / visits, 1, 256))

    def score(self, boxes: Ints, opponents: Ints, chosen: Ints | int = 0) -> Floats:
        """What each box is worth at best to its owner, against the row `chosen` of `opponents`."""
        boxes, rows, scores = (
            boxes.astype(np.uint32),
            np.full(len(boxes), chosen, np.int32),
            np.empty(len(boxes)),
        )
        # Each further seed in a range costs a pass over the wires, so boxes that need as many play together.
        seeds = most_seeds_in_a_range(boxes, self._singles)
        order = np.argsort(seeds, kind="stable")
        for first in range(0, len(boxes), self._slice):
            part = order[first : first + self._slice]
            players: Any = boxes.take(part, axis=0), seeds[part], opponents, rows[part], *self._opponent
            scores[part], work = score_on_circuit(*self._rules, *players)
            self._spend(work)
        return self._side * scores

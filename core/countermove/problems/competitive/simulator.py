"""Scores thousands of seed sets per call, for the searches."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np

from countermove.arrays import Floats, Ints
from countermove.errors import InputError
from countermove.problems.competitive.circuit.ranges import single_nodes
from countermove.problems.competitive.circuit.simulator import CircuitSimulator
from countermove.problems.competitive.circuit.wiring import has_whole_values, suits_circuit
from countermove.problems.competitive.evaluation import simulate
from countermove.problems.competitive.game import Game, arcs_by
from countermove.problems.competitive.kernels import CELLS_PER_NODE, LANES, Numbers, score_boxes
from countermove.problems.seeds import TOLERANCE
from countermove.solving import Monitor
from countermove.tolerance import ROUNDING

LEADER, FOLLOWER = 1, -1
# Arc visits between two looks at the clock: a few hundredths of a second.
_SLICE_WORK = 5e8
_CALL_WORK = 2e6
_MOST_SCRATCH_BYTES = 2**31
# Single sets go to a circuit from so many arcs, if the best-connected seeds reach this share of them.
_FEWEST_ARCS, _LEAST_REACHED = 5000, 0.1
_SHORT = np.iinfo(np.int16).max


class Simulator:
    def __init__(self, game: Game, monitor: Monitor[Any]) -> None:
        self.game, self.monitor = game, monitor
        self.nodes = np.arange(game.size, dtype=np.int32)
        # Work is counted in visits to an arc. Unlike seconds, that lets runs repeat exactly.
        self.spent = 0.0
        tails, heads, _ = game.network.arcs
        starts, by_tail = arcs_by(tails, game.size)
        weights, rise_at, fall_at, values = _narrowest_numbers(game)
        if game.size * CELLS_PER_NODE * weights.itemsize > _MOST_SCRATCH_BYTES:
            raise InputError(f"{game.size:,} nodes are too many for this game. Use a part of the network.")
        cells = np.zeros((game.size, CELLS_PER_NODE), weights.dtype)
        # Where each tail's arcs start, and their heads.
        self.arcs = starts, heads[by_tail]
        # Their weights, and the net influence at which a node rises and falls, all in the same units.
        self.weights, self.thresholds = weights[by_tail], (rise_at, fall_at)
        self._arrays = (*self.arcs, self.weights, *self.thresholds, values, np.array(game.profits), cells)
        self.work = (len(tails) + game.size) * max(1, game.horizon)
        self.slice = LANES * int(np.clip(_SLICE_WORK / weights.itemsize / self.work / LANES, 1, 512))

    @cached_property
    def _circuits(self) -> dict[int, CircuitSimulator]:
        """By side, or none. They play single sets several times as fast, unless the spread stays small."""
        game, degrees = self.game, np.diff(self.arcs[0])
        if len(game.weights) < _FEWEST_ARCS or not (suits_circuit(game) and has_whole_values(game)):
            return {}
        is_reached = simulate(game, game.leader.fill(game.by_connections), ()).states[-1] != 0
        if degrees[is_reached].sum() < _LEAST_REACHED * len(game.weights):
            return {}
        nodes = single_nodes(game)
        return {side: CircuitSimulator(game, side, nodes, 0, self.spend) for side in (LEADER, FOLLOWER)}

    def spend(self, work: float) -> None:
        self.monitor.check()
        self.spent += work + _CALL_WORK

    def strength(self, side: int) -> Floats:
        """A rough, positive measure of each node as a seed: how far it moves others, in two steps."""
        game = self.game
        tails, heads, _ = game.network.arcs
        thresholds = game.positive_thresholds if side == LEADER else game.negative_thresholds
        sway = np.minimum(game.weights / thresholds[heads], 1)
        direct = np.bincount(tails, sway, game.size)
        return 0.1 + direct + 0.25 * np.bincount(tails, sway**2 * direct[heads], game.size)

    def score(self, side: int, ranking: Ints, boxes: Ints, opponents: Ints, chosen: Ints | int = 0) -> Floats:
        """What each box is worth at best to `side`, against the row `chosen` of `opponents`.

        The follower's score is minus the leader's profit, so both sides maximise.
        """
        if self._circuits and (boxes[..., 1] - boxes[..., 0] <= 1).all():
            return self._circuits[side].score(as_sets(ranking, boxes) + 1, opponents, chosen)
        allowance = self.game.follower if side == LEADER else self.game.leader
        rows = np.full(len(boxes), chosen, np.int32)
        scores = np.empty(len(boxes))
        for first in range(0, len(boxes), self.slice):
            part = slice(first, first + self.slice)
            self.spend(max(LANES, len(rows[part])) * self.work)
            arguments: Any = (
                ranking,
                boxes[part],
                side,
                opponents,
                rows[part],
                allowance.costs,
                allowance.limit,
            )
            scores[part] = score_boxes(*self._arrays, *arguments)
        return side * scores


def above(score: float) -> float:
    """What a score must pass to be better. No payment is negative, so rounding is a share of the sum."""
    return score * (1 + ROUNDING if score > 0 else 1 - ROUNDING)


def as_boxes(sets: Ints) -> Ints:
    """Rows of nodes, padded with -1, as boxes over the nodes in their own order."""
    boxes = np.empty((*sets.shape, 2), np.int32)
    boxes[..., 0], boxes[..., 1] = np.maximum(sets, 0), sets + 1
    return boxes


def as_sets(ranking: Ints, boxes: Ints) -> Ints:
    """Boxes that hold one set each, as rows of nodes padded with -1."""
    return np.append(ranking, -1)[np.where(boxes[..., 1] > 0, boxes[..., 0], -1)]


def as_rows(sets: Sequence[Sequence[int]]) -> Ints:
    rows = np.full((len(sets), max(1, *map(len, sets))), -1, np.int32)
    for row, nodes in zip(rows, sets, strict=True):
        row[: len(nodes)] = nodes
    return rows


def whole_scale(game: Game) -> int | None:
    """What makes the weights whole numbers whose sums fit in 16 bits, if a power of ten does."""
    heaviest = np.bincount(game.network.arcs.heads, game.weights, 1).max()
    for scale in (1, 10, 100, 1000):
        weights = game.weights * scale
        if heaviest * scale < _SHORT - 1 and np.allclose(np.round(weights), weights, rtol=1e-14, atol=0):
            return scale
    return None


def _narrowest_numbers(game: Game) -> tuple[Numbers, Numbers, Numbers, Numbers]:
    """Weights, both thresholds and values: as 16-bit integers, four times as fast, where that is exact."""
    rise, fall = (each * (1 - TOLERANCE) for each in (game.positive_thresholds, game.negative_thresholds))
    whole_values = (game.values == np.round(game.values)).all() and game.values.sum() < _SHORT
    if not (whole_values and (scale := whole_scale(game))):
        return game.weights, rise, -fall, game.values
    up, down = np.minimum(np.ceil(np.minimum([rise, fall], _SHORT) * scale), _SHORT).astype(np.int16)
    return np.round(game.weights * scale).astype(np.int16), up, -down, game.values.astype(np.int16)

"""A game as a circuit that only counts, so that one instruction serves hundreds of simulations.

Each node measures its arcs in a unit of its own, and an arc of k units becomes k *wires*, one in each of
the node's first k *layers*. A wire carries 2 from a node on the owner's side, 1 from a neutral one, and 0
from an opposed one. Values with no common step are rounded in the owner's favour.
"""

from typing import NamedTuple

import numpy as np

from countermove.arrays import Bools, Floats, Ints
from countermove.problems.competitive.game import Game
from countermove.problems.seeds import TOLERANCE

# Wires are added up so many at a time.
BLOCK = 4
# With more wires for each arc a circuit is no quicker, and with more in all it takes hundreds of megabytes.
_MOST_WIRES_AN_ARC, _MOST_WIRES = 5, 2_000_000
# A node's unit is sought among so many parts of its lightest arc.
_MOST_PARTS = 6
_VALUE_STEPS = 2**20
# Relative errors that sums of weights may have, and that whole multiples may have.
_SUM_ERROR, _MULTIPLE_ERROR = 1e-13, 1e-14


class Circuit(NamedTuple):
    """The game's node v is `places[v]` here: nodes with as many wires run fastest one after another.

    Wires go by head, then layer, then the tail's rank, and fillers make each head's into whole blocks.
    """

    places: Ints
    # By node: where its wires start, and their sums from which it is the owner's, and is not opposed.
    starts: Ints
    owned_from: Ints
    unopposed_from: Ints
    # How many binary digits those sums need.
    digits: Ints
    values: Ints
    # By wire. Its source is its tail. A filler's is one node more, which always carries 0.
    sources: Ints
    tail_ranks: Ints
    starts_layer: Bools
    places_in_head: Ints
    value_unit: float


def suits_circuit(game: Game) -> bool:
    """Whether each node's arcs are whole numbers of some unit, and small ones on the whole."""
    with np.errstate(over="ignore", divide="ignore"):
        wires = (game.weights / _units(game)[game.network.arcs.heads]).sum()
    return bool(wires <= min(_MOST_WIRES, _MOST_WIRES_AN_ARC * len(game.weights)))


def has_whole_values(game: Game) -> bool:
    return _whole_unit(game.values) is not None


def circuit_of(game: Game, side: int, ranking: Ints) -> Circuit:
    """For boxes of `side` (1 leader, -1 follower) over `ranking`, in a game that suits a circuit."""
    size, (tails, heads, _) = game.size, game.network.arcs
    units = _units(game)
    counts = np.round(game.weights / units[heads]).astype(int)
    inflow = np.bincount(heads, counts, size).astype(int)
    order = np.argsort(inflow, kind="stable")
    places, ranks = np.argsort(order), np.full(size, size)
    ranks[ranking] = range(len(ranking))

    arcs, fillers = np.arange(len(counts)).repeat(counts), np.arange(size).repeat(-inflow % BLOCK)
    layers = np.arange(len(arcs)) - (counts.cumsum() - counts)[arcs]
    # A column for each wire: its head, its layer, its tail's rank and its source.
    real = places[heads[arcs]], layers, ranks[tails[arcs]], places[tails[arcs]]
    filling = np.broadcast_arrays(places[fillers], -1, size, size)
    wires = np.hstack([real, filling]).astype(np.int32)
    wire_heads, layers, tail_ranks, sources = wires[:, np.lexsort(wires[2::-1])]
    starts = np.searchsorted(wire_heads, np.arange(size + 1))

    # The wires carry the inflow plus the net influence.
    own, other = (game.positive_thresholds, game.negative_thresholds)[::side]
    with np.errstate(over="ignore"):
        rise, fall = (np.minimum(each * (1 - TOLERANCE) / units, inflow + 1) for each in (own, other))
    owned_from = inflow + np.maximum(1, np.ceil(rise - _SUM_ERROR * inflow))
    unopposed_from = np.maximum(0, inflow + 1 - np.maximum(1, np.ceil(fall + _SUM_ERROR * inflow)))
    values, value_unit = _values(game.values, side)
    return Circuit(
        places=places.astype(np.int32),
        starts=starts.astype(np.uint32),
        owned_from=owned_from[order].astype(np.int32),
        unopposed_from=unopposed_from[order].astype(np.int32),
        digits=np.frexp(2 * inflow[order] + 1)[1].astype(np.int32),
        values=values[order].astype(np.int32),
        sources=sources.astype(np.uint32),
        tail_ranks=tail_ranks.astype(np.uint32),
        starts_layer=(np.diff(wire_heads, prepend=-1) != 0) | (np.diff(layers, prepend=-1) != 0),
        places_in_head=(np.arange(len(sources)) - starts[wire_heads]).astype(np.uint32),
        value_unit=value_unit,
    )


def _is_whole(multiples: Floats) -> Bools:
    return (multiples > 0.5) & np.isclose(multiples, np.round(multiples), rtol=_MULTIPLE_ERROR, atol=0)


def _units(game: Game) -> Floats:
    """For each node, the largest unit in which its arcs are whole numbers, or 0 if none is found."""
    heads, size = game.network.arcs.heads, game.size
    units, lightest = np.zeros(size), np.where(np.bincount(heads, minlength=size), np.inf, 1)
    np.minimum.at(lightest, heads, game.weights)
    for parts in range(_MOST_PARTS, 0, -1):
        is_uneven = ~_is_whole(game.weights / lightest[heads] * parts)
        units = np.where(np.bincount(heads, is_uneven, size), units, lightest / parts)
    return units


def _whole_unit(values: Floats) -> float | None:
    """The smallest value, if the others are moderate multiples of it."""
    unit = max(values[values > 0].min(initial=values.max() or 1), values.max() / _VALUE_STEPS)
    return float(unit) if _is_whole(values[values > 0] / unit).all() else None


def _values(values: Floats, side: int) -> tuple[Ints, float]:
    """As whole numbers, and their unit."""
    if unit := _whole_unit(values):
        return np.round(values / unit).astype(int), unit
    unit = float(values.max() / _VALUE_STEPS)
    return (np.floor(values / unit) + (side > 0) * (values > 0)).astype(int), unit

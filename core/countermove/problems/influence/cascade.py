"""One cascade in full, in plain NumPy, so that pictures need no compiled code."""

from dataclasses import dataclass

import numpy as np

from countermove.arrays import Floats, Ints
from countermove.problems.influence.draws import CERTAIN, HEAD, LOW, Stream, draws_of, live_in
from countermove.problems.influence.instance import Instance

NEVER = -1


@dataclass(frozen=True)
class Cascade:
    """For each node, the period in which it became active and who activated it, or NEVER."""

    periods: Ints
    activated_by: Ints

    @property
    def reach(self) -> int:
        return int((self.periods != NEVER).sum())


def cascade_of(instance: Instance, seeds: Ints, scenario: int, stream: int = Stream.SHOWN) -> Cascade:
    key = instance.keys(stream, range(scenario, scenario + 1))[0]
    periods, activated_by = np.full(instance.size, NEVER), np.full(instance.size, NEVER)
    newest, period = seeds, 0
    while len(newest):
        periods[newest] = period
        if period == instance.last_period:
            break
        rows = instance.arcs_from(newest)
        rows = rows[live_in(instance.arcs.take(rows, axis=0), key)]
        rows = rows[periods[instance.arcs[rows, HEAD]] == NEVER]
        newest, first = np.unique(instance.arcs[rows, HEAD], return_index=True)
        activated_by[newest] = instance.tails[rows[first]]
        period += 1
    return Cascade(periods, activated_by)


def thresholds_of(instance: Instance, cascade: Cascade, scenario: int) -> Floats:
    """Thresholds, each uniform on [0, 1], under which the linear threshold model gives this shown cascade.

    A node's draw falls in the interval of one arc. Putting the intervals in the order in which their tails
    were reached moves the draw to where the weight on the node first passes it.
    """
    key = instance.keys(Stream.SHOWN, range(scenario, scenario + 1))[0]
    thresholds = draws_of(np.arange(instance.size), key) / CERTAIN
    heads = instance.arcs[:, HEAD]
    when = np.where(cascade.periods == NEVER, instance.size, cascade.periods)[instance.tails]
    turns = when * len(heads) + np.arange(len(heads))
    for arc in np.flatnonzero(live_in(instance.arcs, key)):
        sooner = instance.probabilities[(heads == heads[arc]) & (turns < turns[arc])].sum()
        thresholds[heads[arc]] += sooner - instance.arcs[arc, LOW] / CERTAIN
    return thresholds


def times_reached(instance: Instance, seeds: Ints, scenarios: range) -> Ints:
    """In how many of the sample's `scenarios` each node is reached. They all spread side by side."""
    keys, size = instance.keys(instance.stream, scenarios), instance.size
    is_reached = np.zeros(len(keys) * size, bool)
    newest = np.add.outer(np.arange(len(keys)) * size, seeds).ravel()
    is_reached[newest] = True
    for _ in range(instance.last_period):
        runs, nodes = np.divmod(newest, size)
        arcs, runs = instance.arcs[instance.arcs_from(nodes)], runs.repeat(np.diff(instance.starts)[nodes])
        met = (runs * size + arcs[:, HEAD])[live_in(arcs, keys[runs])]
        if not len(newest := np.unique(met[~is_reached[met]])):
            break
        is_reached[newest] = True
    return is_reached.reshape(-1, size).sum(axis=0)

"""What the methods tell the monitor at each iteration: the bounds, and now and then the step behind them."""

from collections.abc import Callable, Mapping
from typing import Any, Literal

import numpy as np

from countermove.arrays import Floats, Ints
from countermove.problems.backup.instance import Instance
from countermove.solving import Monitor, Step

# figures/backup/steps.py puts each into words.
Kind = Literal[
    "placed", "paired", "dismissed", "priced", "narrowed", "branched", "finished",
    "start", "floor", "improved", "relaxed", "routed", "divided", "bought", "blended", "searched",
    "medians", "checked", "swarmed", "settled", "iterated",
]  # fmt: skip
Nodes = Mapping[str, Ints | tuple[int, ...]]
# A step names at most so many nodes in one role, and so many changes.
MOST_NAMED = 150
_ALWAYS, _GROWTH = 12, 1.1


class Recorder:
    """Steps take time to describe, so a long series of one kind is described ever more rarely."""

    def __init__(self, instance: Instance, monitor: Monitor[Any]) -> None:
        self._instance, self._monitor = instance, monitor
        self._seen: dict[Kind, tuple[int, float]] = {}

    def record(
        self,
        kind: Kind,
        lower: float | None,
        upper: float,
        step: Callable[[], Step],
        readings: Mapping[str, float] | None = None,
    ) -> None:
        """Rounding may not lift a bound above the value in hand."""
        seen, due = self._seen.get(kind, (0, 0.0))
        is_due = seen < _ALWAYS or seen >= due
        self._seen[kind] = (seen + 1, _GROWTH * seen if is_due else due)
        lower = None if lower is None else min(lower, upper)
        self._monitor.record(lower, upper, step() if is_due else None, **(readings or {}))

    def step(
        self,
        kind: Kind,
        nodes: Nodes | None = None,
        values: Floats | None = None,
        tried: float | None = None,
        **numbers: float,
    ) -> Step:
        """`values` are those of what may change. The largest changes are kept, by their row in the table."""
        ids_of, nodes = self._instance.network.ids_of, nodes or {}
        said: dict[str, tuple[float | None, ...]] = {name: (float(each),) for name, each in numbers.items()}
        if values is not None:
            sizes = np.abs(values - self._instance.adjustable.present).reshape(len(values), -1).sum(axis=1)
            rows = np.flatnonzero(sizes)
            said["changed"] = (float(len(rows)),)
            if len(rows) > MOST_NAMED:
                rows = rows[np.argpartition(-sizes[rows], MOST_NAMED)[:MOST_NAMED]]
            said["rows"] = tuple(rows.astype(float).tolist())
            said["values"] = tuple(values[rows].ravel().tolist())
        return Step(kind, {role: ids_of(_sample(each)) for role, each in nodes.items()}, said, tried)


def _sample(nodes: Ints | tuple[int, ...]) -> Ints | tuple[int, ...]:
    return nodes[:: -(-len(nodes) // MOST_NAMED) or 1]


def values_at(instance: Instance, step: Step) -> Floats:
    """What may change, as far as a step recorded it."""
    values = instance.adjustable.present.copy()
    rows, new = (np.array(step.numbers.get(name, ()), float) for name in ("rows", "values"))
    # A saved file may hold anything.
    if new.size == len(rows) * values[0].size and ((rows >= 0) & (rows < len(values))).all():
        values[rows.astype(int)] = np.nan_to_num(new).reshape(values[rows.astype(int)].shape)
    return values

"""Good blocks by what each saves alone (after GreedyReplace; Xie, Zhang, Wang, Lin and Zhang 2023).

Blocking is not submodular: two blocks can save much together and nothing apart. So there is no guarantee.
"""

from collections.abc import Iterator

import numpy as np

from countermove.arrays import Bools
from countermove.problems.influence.blocking.outbreaks import Outbreaks

# The weight that is still reached, and the columns blocked.
Blocks = tuple[float, list[int]]


def good_blocks(outbreaks: Outbreaks, money: float) -> Iterator[Blocks]:
    """Plans from several starts: greedy, and greedy among those whom the sources reach directly."""
    starts = [extended(outbreaks, money, [], among) for among in (None, outbreaks.first_contacts)]
    if np.ptp(outbreaks.costs if len(outbreaks.costs) else 0):
        starts.append(extended(outbreaks, money, [], per_cost=False))
    yield min(starts)
    for columns in dict.fromkeys(tuple(sorted(columns)) for _, columns in sorted(starts)):
        yield from swapped(outbreaks, money, list(columns))


def extended(
    outbreaks: Outbreaks,
    money: float,
    columns: list[int],
    among: Bools | None = None,
    *,
    per_cost: bool = True,
) -> Blocks:
    """Add the column that saves most, for its cost or not, until none that is affordable saves anything."""
    costs = outbreaks.costs
    while True:
        reached, savings = outbreaks.savings(columns)
        is_open = (costs[columns].sum() + costs <= money) & (savings > 0)
        is_open &= True if among is None else among
        if not is_open.any():
            return reached, columns
        columns = [*columns, int(np.where(is_open, savings / costs if per_cost else savings, -1).argmax())]


def swapped(outbreaks: Outbreaks, money: float, columns: list[int]) -> Iterator[Blocks]:
    """Ever better plans: free one block at a time and choose again, for as long as that helps."""
    reached, columns = extended(outbreaks, money, columns)
    yield reached, columns
    unchanged = 0
    while unchanged < len(columns):
        others = np.arange(len(outbreaks.costs)) != columns[0]
        other, changed = extended(outbreaks, money, columns[1:], others)
        if other < reached * (1 - 1e-12):
            reached, columns, unchanged = other, changed, 0
            yield reached, columns
        else:
            columns, unchanged = [*columns[1:], columns[0]], unchanged + 1

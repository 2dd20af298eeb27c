"""Good seeds among a cover's candidates: greedy, then swaps."""

import numpy as np

from countermove.problems.influence.allowance import Allowance, SeedMoney
from countermove.problems.influence.cover import Cover
from countermove.problems.influence.search import Search


def improve(search: Search, cover: Cover, reached: float) -> None:
    """Choose greedily, then drop one seed at a time and choose again, for as long as that helps.

    `reached` is the weight that the fixed seeds reach, which the cover leaves out.
    """
    allowance, before = search.campaign.allowance, search.total
    # With money, going by gain for the cost and by gain alone can each do better.
    ways = (True, False) if isinstance(allowance, SeedMoney) else (False,)
    total, columns = max(_add_greedily(cover, allowance, [], None, each) for each in ways)
    search.offer(cover.nodes[columns], reached + total)
    unchanged = 0
    while unchanged < len(columns):
        search.monitor.check()
        other, swapped = max(_add_greedily(cover, allowance, columns[1:], columns[0], each) for each in ways)
        if other > total * (1 + 1e-12):
            total, columns, unchanged = other, swapped, 0
            search.offer(cover.nodes[columns], reached + total)
        else:
            columns, unchanged = [*columns[1:], columns[0]], unchanged + 1
    if search.total > before:
        search.record("improved", candidates=cover.nodes, tried=search.total)


def _add_greedily(
    cover: Cover, allowance: Allowance, columns: list[int], barred: int | None, per_cost: bool
) -> tuple[float, list[int]]:
    """Add to `columns` by gain, or by gain `per_cost`. Returns the weight reached, and all the columns."""
    costs, total = allowance.costs_of(cover.nodes) if per_cost else 1.0, 0.0
    while True:
        is_open = allowance.after(cover.nodes[columns]).affords(cover.nodes)
        is_open[columns if barred is None else [*columns, barred]] = False
        if not is_open.any():
            return total, columns
        total, gains = cover.gains(columns)
        best = int(np.where(is_open, gains / costs, -1).argmax())
        if isinstance(allowance, SeedMoney) and not gains[best]:
            return total, columns
        total, columns = total + gains[best], [*columns, best]

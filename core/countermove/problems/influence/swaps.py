"""Good seeds among a cover's candidates: greedy, then swaps."""

import numpy as np

from countermove.problems.influence.allowance import Allowance, SeedMoney
from countermove.problems.influence.cover import Cover
from countermove.problems.influence.search import Search


def improve(search: Search, cover: Cover, reached: float) -> None:
    """Drop one seed at a time and spend again, for as long as that helps. The fixed seeds have `reached`."""
    allowance, before = search.campaign.allowance, search.total
    # With money, neither the best buys nor the strongest nodes always do better.
    ways = (True, False) if isinstance(allowance, SeedMoney) else (False,)
    total, columns = max(_spend(cover, allowance, [], None, thrifty) for thrifty in ways)
    search.offer(cover.nodes[columns], reached + total)
    unchanged = 0
    while unchanged < len(columns):
        search.monitor.check()
        other, swapped = max(_spend(cover, allowance, columns[1:], columns[0], thrifty) for thrifty in ways)
        if other > total * (1 + 1e-12):
            total, columns, unchanged = other, swapped, 0
            search.offer(cover.nodes[columns], reached + total)
        else:
            columns, unchanged = [*columns[1:], columns[0]], unchanged + 1
    if search.total > before:
        search.record("improved", candidates=cover.nodes, tried=search.total)


def _spend(
    cover: Cover, allowance: Allowance, columns: list[int], barred: int | None, thrifty: bool
) -> tuple[float, list[int]]:
    """Add greedily to `columns`, by gain for the cost if `thrifty`. Returns the weight reached too."""
    costs, total = allowance.costs_of(cover.nodes) if thrifty else 1.0, 0.0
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

"""The game solved for every pair of budgets."""

from dataclasses import dataclass, replace
from itertools import product

from countermove.network import Network
from countermove.problems.competitive.game import build_game
from countermove.problems.competitive.problem import search
from countermove.problems.competitive.settings import Settings
from countermove.solving import Monitor, OnProgress, Progress, Stop


@dataclass(frozen=True)
class Cell:
    leader_budget: float
    follower_budget: float
    profit: float
    proved: bool


def budget_grid(
    network: Network,
    settings: Settings,
    budgets: tuple[float, ...],
    *,
    on_progress: OnProgress | None = None,
    stop: Stop | None = None,
) -> tuple[Cell, ...]:
    """Small budgets come first, being quickest. The time limit holds for each cell.

    A budget of ours that does not pay for the nodes that must be seeds has no cells.
    """
    allowance = build_game(network, replace(settings, leader_budget=max(budgets, default=0.0))).leader
    enough = [
        budget for budget in budgets if replace(allowance, budget=budget).left_after(allowance.must) >= 0
    ]
    pairs = sorted(product(enough, budgets), key=lambda pair: (max(pair), pair))
    method = "heuristic" if settings.method == "heuristic" else "exact"
    cells: tuple[Cell, ...] = ()
    for leader, follower in pairs:
        game = build_game(network, replace(settings, leader_budget=leader, follower_budget=follower))
        result = search(game, Monitor(method, settings.time_limit, stop=stop), settings.random_seed)
        if result.value is None or (stop is not None and stop.is_set()):
            break
        cells += (Cell(leader, follower, result.value, result.status == "optimal"),)
        if on_progress is not None:
            on_progress(Progress(cells, f"{len(cells)} of {len(pairs)} games", len(cells) / len(pairs)))
    return cells

"""By page, cases for the kernels that no example or lesson calls. A test names any that is left out."""

from dataclasses import replace
from typing import Any

import numpy as np

from countermove.network import Network, generators
from countermove.network.events import Event
from countermove.problems import backup, bilevel, competitive, fortification, influence
from countermove.problems.backup.examples import SWARM
from countermove.problems.backup.pair_kernels import straight_lines
from countermove.problems.median.prices import bound_over
from countermove.reading.samples import load_sample

_TWO_KNAPSACKS = """
leader binary x1, x2, x3; min 4 y1 + 3 y2 + 2 y3; x1 + x2 + x3 <= 1
follower binary y1, y2, y3; max 4 y1 + 3 y2 + 2 y3; 3 y1 + 2 y2 + y3 <= 4; y1 + 2 y2 + 3 y3 <= 4
y1 <= 1 - x1; y2 <= 1 - x2; y3 <= 1 - x3
"""


def _competitive() -> None:
    solve, settings = competitive.PROBLEM.solve, competitive.Settings
    # Weights with many decimals are simulated in floating point.
    solve(load_sample("karate"), settings(weights="constant", constant_weight=2 / 3))
    # The bounds for large games begin after a second or so. Uneven weights suit no circuit.
    network = generators.scale_free(400, 4)
    large = settings(leader_budget=6, follower_budget=6, threshold=2, time_limit=6)
    solve(network, large)
    for decimals in (2, 6):
        weights = np.random.default_rng(0).uniform(0.5, 2, network.link_count).round(decimals)
        solve(replace(network, link_values={"weight": weights}), large)


def _influence() -> None:
    solve, town = influence.PROBLEM.solve, load_sample("town")
    sampled = influence.Settings(probability=0.3, scenarios=50, time_limit=10)
    costly: dict[str, Any] = {"budget": 15.0, "cost_rule": "followers"}
    # Sifting begins once branching is slow.
    solve(generators.scale_free(1500), replace(sampled, scenarios=200, **costly))
    changes: tuple[dict[str, Any], ...] = (
        costly | {"budget": 4.0},
        {"deadline": 2},
        {"target_share": 0.3},
        {"group": "district", "floor": 0.2},
        {"rumour": town.ids[:2], "block": 2},
    )
    for change in changes:
        solve(town, replace(sampled, **change))
        solve(town, replace(sampled, true_reach=True, scenarios=None, **change))


def _fortification() -> None:
    cities = load_sample("us-cities")
    storm = (Event("Storm", 0.1, sites=cities.ids[:2]),)
    settings = fortification.Settings(facilities=cities.ids[:4], protect=1, threat="events", events=storm)
    fortification.PROBLEM.solve(cities, settings)
    # A placement calls this only among thousands of sites.
    bound_over(np.zeros(2), np.ones(2), [(slice(2), np.ones((2, 2)))], 1, 0.0, np.zeros(2, int))


def _backup() -> None:
    solve, few = backup.PROBLEM.solve, generators.clustered_points(60)
    solve(few, backup.Settings(open_count=4))
    solve(few, SWARM.settings)
    # Only many thousands of customers call this.
    straight_lines(np.zeros((2, 2)), np.zeros((2, 2)))


def _bilevel() -> None:
    bilevel.PROBLEM.solve(Network(), bilevel.Settings(text=_TWO_KNAPSACKS))


CASES = {
    "competitive": _competitive,
    "influence": _influence,
    "fortification": _fortification,
    "backup": _backup,
    "bilevel": _bilevel,
}

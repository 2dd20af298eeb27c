"""The paper's 18 cases, then games far past its reach."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from statistics import geometric_mean

import networkx as nx

from benchmarks.harness import table, with_peak_memory
from core.competitive import Plan, Settings, build_game, solve
from core.network import Network
from core.network.convert import from_networkx
from core.network.readers import read_path
from core.solving import Result
from core.text import duration, number

TITLE = "Competitive influence"
NETWORKS = ("karate", "football", "mexican", "sawmill", "bcspwr01", "bcspwr02")
BUDGETS = ((4, 8), (8, 12), (12, 12))
GAME = Settings(threshold=2, time_limit=60)
CAP_SECONDS = 60


def run(data: Path) -> Iterator[str]:
    yield from _papers_cases(data)
    yield from _large_games(data)


def _papers_cases(data: Path) -> Iterator[str]:
    rows, speedups, found = [], [], 0
    for name in NETWORKS:
        network = read_path(data / "competitive" / f"{name}.csv")
        for leader, follower in BUDGETS:
            game = build_game(
                network, replace(GAME, leader_budget=leader, follower_budget=follower, seed_cost=4)
            )
            exact, heuristic = solve(game), solve(game, "heuristic")
            paper = solve(game, "improved-decomposition", CAP_SECONDS)
            found += heuristic.value == exact.value
            if follower == 12:
                speedups.append(paper.seconds / exact.seconds)
            rows.append(
                [
                    *(f"{name} {leader}/{follower}", number(exact.value), _ending(exact)),
                    *(_ending(paper), f"{paper.seconds / exact.seconds:,.0f}", number(heuristic.value)),
                ]
            )
    yield (
        "The paper's networks and budgets, with seed cost 4, threshold 2, profits 1, 5, 4, 3, 2, 1 and "
        f"weights of 1 or 2. `improved-decomposition` is capped at {CAP_SECONDS} s, which understates ratios."
    )
    yield table(
        ("Case", "Optimum", "`exact`", "`improved-decomposition`", "Ratio", "`heuristic` value"), rows
    )
    yield (
        f"`exact` is {geometric_mean(speedups):,.0f} times faster (geometric mean, 8/12 and 12/12 rows). "
        f"`heuristic` finds {found} of the {len(rows)} optima."
    )


def _large_games(data: Path) -> Iterator[str]:
    facebook = read_path(data / "large" / "facebook_combined.txt.gz", directed=False)
    scale_free = from_networkx(nx.barabasi_albert_graph(500, 2, seed=1))
    small_world = from_networkx(nx.connected_watts_strogatz_graph(120, 4, 0.2, seed=1))

    def drawn(leader: int, follower: int, method: str = "exact", limit: int = 30) -> Settings:
        return Settings(
            method, limit, threshold=2, leader_budget=leader, follower_budget=follower, weights="random"
        )

    games = (
        ("bcspwr03, 118 nodes", read_path(data / "competitive" / "bcspwr03.csv"), GAME),
        ("Scale-free, 500 nodes", scale_free, drawn(3, 3, limit=300)),
        ("Small-world, 120 nodes", small_world, drawn(12, 1)),
        ("Facebook, 4,039 nodes", facebook, drawn(3, 3, "heuristic")),
        ("Facebook, 4,039 nodes", facebook, drawn(5, 5)),
    )
    rows = []
    for title, network, settings in games:
        result, megabytes = with_peak_memory(_solve, network, settings)
        seeds = f"{settings.leader_budget:g} against {settings.follower_budget:g}"
        rows.append(
            [title, seeds, f"`{result.method}`", number(result.value), _ending(result), f"{megabytes:,.0f}"]
        )
    yield "Larger games, each in a fresh process. The last three have a limit of 30 s."
    yield table(("Network", "Seeds", "Method", "Value", "Ending", "Peak MB"), rows)


def _solve(network: Network, settings: Settings) -> Result[Plan]:
    return solve(build_game(network, settings), settings.method, settings.time_limit)


def _ending(result: Result[Plan]) -> str:
    if result.status == "stopped":
        return (
            f"{duration(result.seconds)}, bounds {number(result.lower_bound)} to {number(result.upper_bound)}"
        )
    return f"{duration(result.seconds)}, {result.status}"

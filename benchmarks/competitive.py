"""The paper's 18 cases, then games far past its reach."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import product
from pathlib import Path
from typing import Any

import networkx as nx

from benchmarks.harness import Part, proofs, table, times_as_fast, use_processor_time, with_peak_memory
from countermove.network import Network
from countermove.network.convert import from_networkx
from countermove.problems.competitive import Game, Plan, Settings, build_game
from countermove.problems.competitive.problem import search
from countermove.reading import read_path
from countermove.solving import Monitor, Result
from countermove.text import duration, listing, number, percent

TITLE = "Competitive influence"
NETWORKS = ("karate", "football", "mexican", "sawmill", "bcspwr01", "bcspwr02")
BUDGETS = ((4, 8), (8, 12), (12, 12))
GAME = Settings(threshold=2)
CAP_SECONDS = 6
LIMIT_SECONDS = 30
# The title, the file, whether it is directed, and whether the bounds were tuned on it.
LARGE_NETWORKS = (
    ("CollegeMsg", "CollegeMsg", True, True),
    ("Facebook", "facebook_combined", False, True),
    ("NetHEPT", "hep", False, True),
    ("Enron", "Email-Enron", True, True),
    ("NetPHY", "phy", False, False),
)


def _papers_games(data: Path) -> Iterator[tuple[str, Game]]:
    for name in NETWORKS:
        network = read_path(data / "competitive" / f"{name}.csv")
        for leader, follower in BUDGETS:
            settings = replace(GAME, leader_budget=leader, follower_budget=follower, seed_cost=4)
            yield f"{name} {leader}/{follower}", build_game(network, settings)


def _papers_cases(data: Path) -> Iterator[str]:
    games = dict(_papers_games(data))
    # Load the compiled code before anything is timed.
    search(next(iter(games.values())), Monitor("exact"))
    exact, papers, found = {}, [], 0
    for title, game in games.items():
        exact[title] = search(game, Monitor("exact"))
        found += search(game, Monitor("heuristic")).value == exact[title].value
        papers.append(search(game, Monitor("improved-decomposition", CAP_SECONDS)))
    ratio = times_as_fast((each.seconds for each in exact.values()), (each.seconds for each in papers))
    budgets = listing([f"{leader}/{follower}" for leader, follower in BUDGETS])
    yield (
        f"The paper's {len(NETWORKS)} networks with budgets of {budgets}, seed cost 4, threshold 2, profits "
        "1, 5, 4, 3, 2, 1 and weights of 1 or 2."
    )
    yield (
        f"{proofs(exact)} It is at least {ratio:,.0f} times as fast as the paper's `improved-decomposition`, "
        f"which proves {sum(each.status == 'optimal' for each in papers)} within its cap of {CAP_SECONDS} s. "
        f"`heuristic` finds {found} of the optima."
    )


def _larger_games(data: Path) -> Iterator[str]:
    scale_free = from_networkx(nx.barabasi_albert_graph(500, 2, seed=1))
    small_world = from_networkx(nx.connected_watts_strogatz_graph(120, 4, 0.2, seed=1))
    power_grid = read_path(data / "competitive" / "bcspwr03.csv")
    facebook = read_path(data / "large" / "facebook_combined.txt.gz", directed=False)
    games = (
        ("bcspwr03, 118 nodes", power_grid, _against(3, 3, "given")),
        ("bcspwr03, 118 nodes", power_grid, _against(5, 5, "given")),
        ("Scale-free, 500 nodes", scale_free, _against(3, 3, "random")),
        ("Small-world, 120 nodes", small_world, _against(12, 1, "random")),
        ("Facebook, 4,039 nodes", facebook, replace(_against(3, 3, "random"), method="heuristic")),
    )
    rows = []
    for title, network, settings in games:
        result, megabytes = with_peak_memory(_solve, network, settings)
        seeds = f"{settings.leader_budget:g} against {settings.follower_budget:g}"
        rows.append(
            [title, seeds, f"`{result.method}`", number(result.value), _ending(result), f"{megabytes:,.0f}"]
        )
    yield (
        f"Each game runs in a fresh process for at most {LIMIT_SECONDS} s of processor time, with threshold "
        "2 and weights of 1 or 2. A gap is a share of the upper bound."
    )
    yield table(("Network", "Seeds", "Method", "Value", "Ending", "Peak MB"), rows)


def _large_networks(data: Path) -> Iterator[str]:
    rows, peak = [], 0.0
    for title, file, is_directed, was_tuned_on in LARGE_NETWORKS:
        network = read_path(data / "large" / f"{file}.txt.gz", directed=is_directed)
        rows.append([f"{title}, {network.node_count:,} nodes", "Yes" if was_tuned_on else "No"])
        for seeds, weights in product((3, 5), ("constant", "random")):
            result, megabytes = with_peak_memory(_solve, network, _against(seeds, seeds, weights))
            rows[-1].append(_ending(result))
            peak = max(peak, megabytes)
    yield (
        "The gaps and bounds of `exact`, run as above, with every weight 1 and with weights of 1 or 2. The "
        f"highest peak is {peak:,.0f} MB."
    )
    columns = [f"{seeds} against {seeds}, {weights}" for seeds in (3, 5) for weights in ("all 1", "1 or 2")]
    yield table(("Network", "Tuned on", *columns), rows)


def _against(leader: int, follower: int, weights: Any) -> Settings:
    return replace(GAME, leader_budget=leader, follower_budget=follower, weights=weights)


def _solve(network: Network, settings: Settings) -> Result[Plan]:
    use_processor_time()
    return search(build_game(network, settings), Monitor(settings.method, LIMIT_SECONDS))


def _ending(result: Result[Plan]) -> str:
    took, lower, upper = duration(result.seconds), number(result.lower_bound), number(result.upper_bound)
    if result.status == "optimal":
        return f"Proved in {took}"
    if result.gap is not None:
        return f"{percent(result.gap, 1)}: {lower} to {upper}"
    return f"At most {upper}" if result.lower_bound is None else f"At least {lower}, in {took}"


PARTS: dict[str, Part] = {
    "paper": ("The paper's cases", _papers_cases),
    "large": ("Larger games", _larger_games),
    "networks": ("Large networks", _large_networks),
}

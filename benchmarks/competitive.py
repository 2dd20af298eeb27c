"""The paper's 18 cases, then games far past its reach."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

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


def _large_games(data: Path) -> Iterator[str]:
    facebook = read_path(data / "large" / "facebook_combined.txt.gz", directed=False)
    physicists = read_path(data / "large" / "hep.txt.gz", directed=False)
    scale_free = from_networkx(nx.barabasi_albert_graph(500, 2, seed=1))
    small_world = from_networkx(nx.connected_watts_strogatz_graph(120, 4, 0.2, seed=1))

    def drawn(leader: int, follower: int, method: str = "exact") -> Settings:
        return replace(GAME, method=method, leader_budget=leader, follower_budget=follower, weights="random")

    plain = replace(GAME, leader_budget=5, follower_budget=5)
    games = (
        ("bcspwr03, 118 nodes", read_path(data / "competitive" / "bcspwr03.csv"), GAME),
        ("Scale-free, 500 nodes", scale_free, drawn(3, 3)),
        ("Small-world, 120 nodes", small_world, drawn(12, 1)),
        ("Facebook, 4,039 nodes", facebook, drawn(3, 3, "heuristic")),
        ("Facebook, 4,039 nodes", facebook, drawn(5, 5)),
        ("Facebook, every weight 1", facebook, plain),
        ("NetHEPT, 15,233 nodes", physicists, drawn(5, 5)),
        ("NetHEPT, every weight 1", physicists, replace(plain, weights="constant")),
    )
    rows = []
    for title, network, settings in games:
        result, megabytes = with_peak_memory(_solve, network, settings)
        seeds = f"{settings.leader_budget:g} against {settings.follower_budget:g}"
        gap = "" if result.gap is None else percent(result.gap, 1)
        rows.append(
            [
                title,
                seeds,
                f"`{result.method}`",
                number(result.value),
                _ending(result),
                gap,
                f"{megabytes:,.0f}",
            ]
        )
    yield (
        f"Each game runs in a fresh process for at most {LIMIT_SECONDS} s of processor time, with threshold "
        "2 and, unless it says otherwise, weights of 1 or 2. The gap is a share of the upper bound. The "
        "bounds were tuned on Facebook, and not on NetHEPT."
    )
    yield table(("Network", "Seeds", "Method", "Value", "Ending", "Gap", "Peak MB"), rows)


def _solve(network: Network, settings: Settings) -> Result[Plan]:
    use_processor_time()
    return search(build_game(network, settings), Monitor(settings.method, LIMIT_SECONDS))


def _ending(result: Result[Plan]) -> str:
    took, lower, upper = duration(result.seconds), number(result.lower_bound), number(result.upper_bound)
    if result.status == "stopped" and result.gap is not None:
        return f"{took}, bounds {lower} to {upper}"
    if result.status != "optimal" and result.lower_bound is not None:
        return f"{took}, at least {lower}"
    if result.status == "stopped" and result.upper_bound is not None:
        return f"{took}, at most {upper}"
    return f"{took}, {result.status}"


PARTS: dict[str, Part] = {
    "paper": ("The paper's cases", _papers_cases),
    "large": ("Larger games", _large_games),
}

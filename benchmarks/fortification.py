"""The exact method against the paper's and other baselines, its reach, and placement."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from benchmarks import _planning, _resilience
from benchmarks.harness import Part, geometric_mean, proofs, table, with_peak_memory
from countermove.network import Network
from countermove.problems.fortification import PROBLEM, Plan, Settings
from countermove.problems.fortification.enumeration import most_attacker_problems
from countermove.reading import read_path
from countermove.solving import Result
from countermove.text import duration, percent

TITLE = "Fortification"
CAP_SECONDS = 20.0
US, POINTS, PMED4 = "facility/us150.csv", "made/points316.csv", "facility/pmed/pmed4.txt"
# The file, p, q and r.
RACES = (
    (US, 25, 3, 4),
    (US, 25, 5, 4),
    (PMED4, 25, 4, 4),
    (US, 30, 4, 6),
    (US, 40, 8, 5),
    (POINTS, 60, 12, 5),
)


def against_the_paper(data: Path) -> Iterator[str]:
    PROBLEM.solve(_uniform(50), Settings())
    rows, ratios = zip(*(race(data / name, *sizes) for name, *sizes in RACES), strict=True)
    yield (
        "p facilities are placed beforehand by the p-median problem; q are protected and r attacked. Times "
        "include the distances, and that of `exact` is the median of five runs. The paper's `enumeration` "
        f"has continuous assignment variables, and is capped at {CAP_SECONDS:g} s. `exact` proves every "
        f"case, and is {geometric_mean(ratios):,.0f} times as fast."
    )
    yield table(
        ("Data", "p", "q", "r", "`exact`", "`enumeration`", "Its MILPs", "Paper's bound on them"), rows
    )


def reach_of_exact(data: Path) -> Iterator[str]:
    yield (
        "The 5,000 customers are uniform in a square, with demands from 1 to 99. Each row runs in a fresh "
        "process, whose peak includes any placement."
    )
    headings = ("Customers", "p", "Sites", "q", "r", "Status", "Protection", "Placement", "Peak MB")
    yield table(headings, reach(read_path(data / POINTS)))


def _uniform(size: int) -> Network:
    random = np.random.default_rng(0)
    columns = {"x": random.random(size) * 1000, "y": random.random(size) * 1000}
    return Network(
        tuple(map(str, range(size))), node_values={**columns, "demand": 1.0 * random.integers(1, 100, size)}
    )


def _place(network: Network, size: int) -> Result[Plan]:
    return PROBLEM.solve(network, Settings(open_count=size, protect=0, attack=0, time_limit=None))


def _defend(
    network: Network, facilities: tuple[str, ...], protect: int, attack: int, method: str = "exact"
) -> Result[Plan]:
    return PROBLEM.solve(
        network, Settings(method, CAP_SECONDS, facilities=facilities, protect=protect, attack=attack)
    )


def _facilities(result: Result[Plan]) -> tuple[str, ...]:
    assert result.decision is not None
    return result.decision.facilities


def race(path: Path, size: int, protect: int, attack: int) -> tuple[list[object], float]:
    question = (_facilities(_place(read_path(path), size)), protect, attack)
    # A network read afresh has no distances cached.
    exact = sorted((_defend(read_path(path), *question) for _ in range(5)), key=lambda each: each.seconds)[2]
    paper = _defend(read_path(path), *question, "enumeration")
    assert exact.status == "optimal" and exact.value is not None and paper.value is not None
    over = "" if paper.status == "optimal" else "> "
    assert over or np.isclose(exact.value, paper.value, rtol=1e-6)
    return [
        *(path.stem, size, protect, attack),
        *(duration(exact.seconds), over + duration(paper.seconds)),
        *(f"{over}{paper.extras['milps']:,}", f"{most_attacker_problems(protect, attack):,}"),
    ], paper.seconds / exact.seconds


def reach(points: Network) -> Iterator[list[object]]:
    for network, size, protect, attacks in ((points, 60, 12, (5, 8)), (_uniform(5000), 100, 10, (5,))):
        for sites in ("random", "p-median"):
            for attack in attacks:
                cells, peak = with_peak_memory(_solve_afresh, network, size, sites, protect, attack)
                yield [f"{network.node_count:,}", size, sites, protect, attack, *cells, f"{peak:.0f}"]


def _solve_afresh(network: Network, size: int, sites: str, protect: int, attack: int) -> list[str]:
    facilities, placing = network.ids_of(np.random.default_rng(1).permutation(network.node_count)[:size]), "–"
    if sites == "p-median":
        placed = _place(network, size)
        facilities, placing = (
            _facilities(placed),
            f"{duration(placed.seconds)}, gap {percent(placed.gap or 0, 2)}",
        )
    result = _defend(network, facilities, protect, attack)
    return [result.status, duration(result.seconds), placing]


def placement(data: Path) -> Iterator[str]:
    folder = data / "facility" / "pmed"
    published = dict(
        line.split() for line in (folder / "pmedopt.txt").read_text().splitlines()[1:] if line.strip()
    )
    results, excesses, sizes = {}, [], []
    for name, optimum in published.items():
        path = folder / f"{name}.txt"
        network = read_path(path)
        results[name] = result = _place(network, int(path.read_text().split()[2]))
        assert result.value is not None and (result.lower_bound or 0) <= float(optimum) + 1e-6
        excesses.append(result.value / float(optimum) - 1)
        sizes.append(network.node_count)
    yield (
        f"The p-median problems of {min(sizes)} to {max(sizes)} nodes. {proofs(results)} Its costs are at "
        f"most {percent(max(excesses), 3)} above the published optima."
    )


PARTS: dict[str, Part] = {
    "paper": ("The exact method against the paper's", against_the_paper),
    "reach": ("Reach of the exact method", reach_of_exact),
    "budgets": ("Budgets", _planning.budgets),
    "capacities": ("Capacities", _planning.capacities),
    "chance": ("Chance", _planning.chance),
    "investing": ("Investing against an attacker", _resilience.investing),
    "events": ("Events", _resilience.events),
    "chance-capacities": ("Chance with capacities", _resilience.chance_with_capacities),
    "roads": ("Roads", _resilience.roads),
    "placement": ("Placement on the OR-Library graphs", placement),
}

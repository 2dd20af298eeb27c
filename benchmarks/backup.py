"""The plane against the paper's swarms, then large point sets and networks."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from benchmarks.harness import table, with_peak_memory
from core.backup import PROBLEM, Plan, Settings
from core.backup.swarm import ITERATIONS, PARTICLES
from core.network import Network, generators
from core.network.readers import read_path
from core.network.samples import load_sample
from core.solving import Result
from core.text import duration, number, percent

TITLE = "Backup facilities"
NORMS = (1, 2, 5, 10)
PAPERS_CASE = Settings(failure=0.5, sites=((8, 9), (21, 19)), change="coordinates", budget=700)


def run(data: Path) -> Iterator[str]:
    yield from _against_the_swarms(data)
    yield from _at_scale(data)


def _against_the_swarms(data: Path) -> Iterator[str]:
    network, rows = read_path(data / "made" / "points80.csv"), []
    # Load the compiled code before anything is timed.
    PROBLEM.run(network, PAPERS_CASE)
    for norm in NORMS:
        exact, *swarms = (
            PROBLEM.run(network, replace(PAPERS_CASE, norm=norm, method=method))
            for method in ("exact", "pso", "ipso")
        )
        assert exact.value is not None
        rows.append(
            [
                *(
                    norm,
                    exact.status,
                    number(exact.value),
                    percent(exact.gap or 0, 4),
                    duration(exact.seconds),
                ),
                *(
                    f"{percent((each.value or 0) / exact.value - 1, 1)}, {duration(each.seconds)}"
                    for each in swarms
                ),
                f"{min(each.seconds for each in swarms) / exact.seconds:,.0f}×",
            ]
        )
    yield (
        "Moving 80 customers with a budget of 700 at probability 0.5. The paper took 354-676 s on points "
        f"that it does not print, and proved no bound. Each swarm has {PARTICLES} particles and runs "
        f"{ITERATIONS:,} iterations in NumPy; its column gives its excess over `exact` and its time."
    )
    yield table(("norm", "status", "F", "gap", "exact", "pso", "ipso", "faster than either swarm"), rows)


def _solved(network: Network, settings: Settings) -> Result[Plan]:
    return PROBLEM.run(network, settings)


def _at_scale(data: Path) -> Iterator[str]:
    crowd, pmed = generators.clustered_points(10_000), read_path(data / "facility" / "pmed" / "pmed40.txt")
    moving = replace(PAPERS_CASE, sites=((40, 30), (110, 60)), budget=87_500)
    own = Settings(failure=0.2, pair=("10", "120"), change="weights")
    lengths, teaching = replace(own, change="lengths"), load_sample("teaching")
    cases = [
        *((f"10,000 customers, moves, norm {norm}", crowd, replace(moving, norm=norm)) for norm in NORMS),
        ("10,000 customers, best pair", crowd, Settings(failure=0.2)),
        ("pmed40 (900 nodes), best pair", pmed, Settings(failure=0.2)),
        ("pmed40, cheapest demands", pmed, own),
        ("Tree of 200 nodes, cheapest lengths", generators.tree(200), lengths),
        ("Teaching network (8 nodes), cheapest lengths", teaching, replace(lengths, pair=teaching.ids[:2])),
        (
            "Grid of 25 nodes, budget on lengths",
            generators.grid(5, 5),
            replace(lengths, pair=("1", "20"), budget=4, max_decrease=0.5),
        ),
    ]
    rows = []
    for name, network, settings in cases:
        result, megabytes = with_peak_memory(_solved, network, settings)
        gap = "–" if result.gap is None else percent(result.gap, 4)
        rows.append(
            [name, result.status, number(result.value), gap, duration(result.seconds), f"{megabytes:.0f} MB"]
        )
    yield f"`exact`, each case in a fresh process with a limit of {number(own.time_limit)} s."
    yield table(("case", "status", "value", "gap", "time", "peak memory"), rows)

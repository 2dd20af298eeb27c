"""The plane against the paper's swarms, large cases, many facilities, and the best pair of a crowd."""

import json
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from benchmarks._assignment import solve_assignment
from benchmarks._release import COMMIT, first_release
from benchmarks.harness import Part, geometric_mean, table, timed, times_as_fast, with_peak_memory
from countermove.network import Network, generators
from countermove.paths import ROOT
from countermove.problems.backup import PROBLEM, Plan, Settings, build_instance
from countermove.problems.backup.swarm import ITERATIONS, PARTICLES
from countermove.reading import read_path
from countermove.reading.samples import load_sample
from countermove.solving import Result
from countermove.text import duration, number, percent
from countermove.tolerance import same

TITLE = "Backup facilities"
NORMS = (1, 2, 5, 10)
PAPERS_CASE = Settings(failure=0.5, sites=((8, 9), (21, 19)), change="coordinates", budget=700)
BASELINE_SECONDS = 35.0


def _against_the_swarms(data: Path) -> Iterator[str]:
    network, rows = read_path(data / "made" / "points80.csv"), []
    ratios = []
    # Load the compiled code before anything is timed.
    PROBLEM.solve(network, PAPERS_CASE)
    for norm in NORMS:
        exact, *swarms = (
            PROBLEM.solve(network, replace(PAPERS_CASE, norm=norm, method=method))
            for method in ("exact", "pso", "ipso")
        )
        assert exact.value is not None
        ratios.append(min(each.seconds for each in swarms) / exact.seconds)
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
                f"{ratios[-1]:,.0f}×",
            ]
        )
    yield (
        "Moving 80 customers with a budget of 700 at probability 0.5. The paper took 354-676 s on points "
        f"that it does not print, and proved no bound. Each swarm has {PARTICLES} particles and runs "
        f"{ITERATIONS:,} iterations in NumPy; its column gives its excess over `exact` and its time. "
        f"In the geometric mean, `exact` is {geometric_mean(ratios):,.0f} times as fast as the faster one."
    )
    yield table(("norm", "status", "F", "gap", "exact", "pso", "ipso", "faster than either swarm"), rows)


def _solved(network: Network, settings: Settings) -> Result[Plan]:
    return PROBLEM.solve(network, settings)


def _at_scale(data: Path) -> Iterator[str]:
    crowd, pmed = generators.clustered_points(10_000), read_path(data / "facility" / "pmed" / "pmed40.txt")
    moving = replace(PAPERS_CASE, sites=((40, 30), (110, 60)), budget=87_500)
    own = Settings(failure=0.2, pair=("10", "120"), change="weights")
    lengths, teaching = replace(own, change="lengths"), load_sample("teaching")
    cases = [
        *((f"10,000 customers, moves, norm {norm}", crowd, replace(moving, norm=norm)) for norm in NORMS),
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
    yield "`exact`, each case in a fresh process."
    yield table(("case", "status", "value", "gap", "time", "peak memory"), rows)


def _many_facilities(data: Path) -> Iterator[str]:
    settings, rows, ours, theirs = Settings(failure=0.2, open_count=10), [], [], []
    cases = {name: read_path(data / "facility" / "pmed" / f"{name}.txt") for name in ("pmed21", "pmed22")}
    for name, network in (cases | {"Clustered points": generators.clustered_points(500)}).items():
        result, megabytes = with_peak_memory(_solved, network, settings)
        outcome, seconds = timed(solve_assignment, build_instance(network, settings), BASELINE_SECONDS)
        assert result.value is not None
        is_solved = outcome.status == "optimal" and outcome.best is not None
        assert not (is_solved and outcome.best) or same(outcome.best.objective, result.value)
        # HiGHS may overrun its limit, which is not held against it.
        seconds = seconds if is_solved else min(seconds, BASELINE_SECONDS)
        ours.append(result.seconds)
        theirs.append(seconds)
        over = "" if is_solved else "over "
        rows.append(
            [
                *(name, result.status, number(result.value), duration(result.seconds), f"{megabytes:.0f} MB"),
                *(over + duration(seconds), f"{over}{seconds / result.seconds:,.0f}×"),
            ]
        )
    yield (
        "`--open 10` on 500 nodes at probability 0.2, against the assignment MILP in HiGHS with continuous "
        f"assignments. The baseline is stopped after {BASELINE_SECONDS:.0f} s and then counts as that long. "
        f"Geometric mean: at least **{times_as_fast(ours, theirs):,.0f} times** as fast."
    )
    yield table(("network", "status", "F", "exact", "peak memory", "MILP", "faster"), rows)


def _best_pair_of_a_crowd(_: Path) -> Iterator[str]:
    crowd = generators.clustered_points(10_000)
    result, megabytes = with_peak_memory(_solved, crowd, Settings(failure=0.2))
    with tempfile.TemporaryDirectory() as folder, first_release() as release:
        path, columns = (
            Path(folder, "crowd.csv"),
            (crowd.node_column(each).tolist() for each in ("x", "y", "demand")),
        )
        lines = (",".join(map(str, row)) for row in zip(crowd.ids, *columns, strict=True))
        path.write_text("\n".join(["id,x,y,demand", *lines]), "utf-8")
        now, then = (_best_pair_by(root, path) for root in (ROOT, release))
    assert result.status == "optimal" and same(now["value"], then["value"])
    yield (
        "The best pair among 10,000 clustered points at probability 0.2, by today's command and by that of "
        f"the first release ({COMMIT}). Each time is the solver's own, without reading the file."
    )
    row = [number(now["value"]), duration(now["seconds"]), f"{megabytes:.0f} MB", duration(then["seconds"])]
    yield table(
        ("F, proved", "today", "peak memory", "first release", "faster"),
        [[*row, f"{then['seconds'] / now['seconds']:,.0f}×"]],
    )


def _best_pair_by(root: Path, points: Path) -> dict[str, float]:
    command = [sys.executable, "countermove_launcher.py", "backup", str(points), "--failure", "0.2", "--json"]
    return dict(json.loads(subprocess.run(command, cwd=root, capture_output=True, check=True).stdout))


PARTS: dict[str, Part] = {
    "paper": ("Against the paper's swarms", _against_the_swarms),
    "scale": ("At scale", _at_scale),
    "open": ("Ten facilities on 500 nodes", _many_facilities),
    "pair": ("The best pair among 10,000 points", _best_pair_of_a_crowd),
}

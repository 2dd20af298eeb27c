"""The plane against the paper's swarms, large cases, many facilities, and the best pair of a crowd."""

import time
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from benchmarks._assignment import solve_assignment
from benchmarks._planning import uniform
from benchmarks.harness import Part, geometric_mean, proofs, span, table, timed, with_peak_memory
from countermove.network import Network, generators
from countermove.problems.backup import PROBLEM, Plan, Settings, build_instance
from countermove.problems.backup.swarm import ITERATIONS, PARTICLES
from countermove.reading import read_path
from countermove.reading.samples import load_sample
from countermove.solving import Result
from countermove.text import duration, listing, percent
from countermove.tolerance import same

TITLE = "Backup facilities"
NORMS = (1, 2, 5, 10)
PAPERS_CASE = Settings(failure=0.5, sites=((8, 9), (21, 19)), change="coordinates", budget=700)
BASELINE_SECONDS = 35.0
CROWD_SECONDS = 30.0


def _against_the_swarms(data: Path) -> Iterator[str]:
    network, results, ratios = read_path(data / "made" / "points80.csv"), {}, []
    excesses: dict[str, list[float]] = {"pso": [], "ipso": []}
    # Load the compiled code before anything is timed.
    PROBLEM.solve(network, PAPERS_CASE)
    for norm in NORMS:
        exact, *swarms = (
            PROBLEM.solve(network, replace(PAPERS_CASE, norm=norm, method=method))
            for method in ("exact", *excesses)
        )
        assert exact.value is not None
        results[f"norm {norm}"] = exact
        ratios.append(min(each.seconds for each in swarms) / exact.seconds)
        for swarm in swarms:
            excesses[swarm.method].append((swarm.value or 0) / exact.value - 1)
    pso, ipso = (span(each, lambda share: percent(share, 1)) for each in excesses.values())
    yield (
        "Moving 80 customers with a budget of 700 at probability 0.5, under the norms "
        f"{listing(list(map(str, NORMS)))}. Each swarm has {PARTICLES} particles and runs {ITERATIONS:,} "
        "iterations in NumPy. The paper took 354-676 s on points that it does not print, and proved no bound."
    )
    yield (
        f"{proofs(results)} It is {geometric_mean(ratios):,.0f} times as fast as the faster swarm. `pso` "
        f"ends {pso} above its cost, and `ipso` {ipso}."
    )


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
        rows.append([name, result.status, gap, duration(result.seconds), f"{megabytes:.0f}"])
    yield "`exact`, each case in a fresh process."
    yield table(("Case", "Status", "Gap", "Time", "Peak MB"), rows)


def _many_facilities(data: Path) -> Iterator[str]:
    settings, results, ratios, peaks, finished = Settings(failure=0.2, open_count=10), {}, [], [], 0
    cases = {name: read_path(data / "facility" / "pmed" / f"{name}.txt") for name in ("pmed21", "pmed22")}
    for name, network in (cases | {"clustered points": generators.clustered_points(500)}).items():
        result, megabytes = with_peak_memory(_solved, network, settings)
        outcome, seconds = timed(solve_assignment, build_instance(network, settings), BASELINE_SECONDS)
        assert result.value is not None
        is_solved = outcome.status == "optimal" and outcome.best is not None
        assert not (is_solved and outcome.best) or same(outcome.best.objective, result.value)
        # HiGHS may overrun its limit, which is not held against it.
        seconds = seconds if is_solved else min(seconds, BASELINE_SECONDS)
        results[name] = result
        ratios.append(seconds / result.seconds)
        peaks.append(megabytes)
        finished += is_solved
    yield (
        "`--open 10` at probability 0.2, on pmed21, pmed22 and clustered points. The baseline is the "
        "assignment MILP in HiGHS, with continuous assignments."
    )
    yield (
        f"{proofs(results)} It peaks at {max(peaks):,.0f} MB, and is at least {geometric_mean(ratios):,.0f} "
        f"times as fast as the baseline, which proves {finished} within its cap of {BASELINE_SECONDS:.0f} s."
    )


def _with_processor_time(network: Network, settings: Settings) -> Result[Plan]:
    """A small run loads the kernels first."""
    PROBLEM.solve(generators.clustered_points(5200), replace(settings, time_limit=5.0))
    started = time.process_time()
    result = PROBLEM.solve(network, settings)
    return replace(result, seconds=time.process_time() - started)


def _five_for_a_crowd(_: Path) -> Iterator[str]:
    settings, rows = Settings(failure=0.2, open_count=5, time_limit=CROWD_SECONDS), []
    cases = {
        "5 towns": generators.clustered_points(20_000),
        "20 towns": generators.clustered_points(20_000, 20, seed=1),
    }
    for name, network in (cases | {"Uniform": uniform(20_000, 0)}).items():
        result, megabytes = with_peak_memory(_with_processor_time, network, settings)
        first = next((point for point in result.trace if point.lower_bound), None)
        early = "–"
        if first and first.lower_bound and first.upper_bound:
            early = f"{percent(1 - first.lower_bound / first.upper_bound, 2)} after {duration(first.time)}"
        rows.append([name, early, percent(result.gap or 0, 3), duration(result.seconds), f"{megabytes:.0f}"])
    yield (
        f"`--open 5` at probability 0.2, with a site at every customer and a limit of {CROWD_SECONDS:g} s. "
        "There is no baseline: the assignment MILP would have 800 million columns. The limit and the time "
        "of the first gap are by the clock."
    )
    yield table(("Customers", "First gap", "Last gap", "Processor time", "Peak MB"), rows)


def _best_pair_of_a_crowd(_: Path) -> Iterator[str]:
    result, megabytes = with_peak_memory(_solved, generators.clustered_points(10_000), Settings(failure=0.2))
    assert result.status == "optimal"
    yield (
        "On clustered points at probability 0.2, `exact` proves the best pair in "
        f"{duration(result.seconds)}, with a peak of {megabytes:,.0f} MB."
    )


PARTS: dict[str, Part] = {
    "paper": ("Against the paper's swarms", _against_the_swarms),
    "scale": ("At scale", _at_scale),
    "open": ("Ten facilities on 500 nodes", _many_facilities),
    "crowd": ("Five facilities for 20,000 customers", _five_for_a_crowd),
    "pair": ("The best pair among 10,000 points", _best_pair_of_a_crowd),
}

"""How soon Stop takes effect in every method, on large problems."""

from collections.abc import Iterator
from contextlib import closing
from dataclasses import replace
from pathlib import Path
from typing import Any

from benchmarks.harness import table, timed
from countermove.figures.catalogue import ENTRIES, view_of
from countermove.network import Network
from countermove.network.generators import clustered_points, grid, scale_free, tree
from countermove.problems.bilevel.formats.printer import to_text
from countermove.problems.bilevel.generator import random_program
from countermove.solving.pool import WorkerPool
from countermove.text import duration

TITLE = "Stop"
RUNNING_SECONDS = 1.0


def large_case(name: str, method: str) -> tuple[Network, dict[str, Any]]:
    if name == "competitive":
        return scale_free(3000 if method == "heuristic" else 300), {"leader_budget": 8, "follower_budget": 8}
    if name == "influence":
        nodes = {"milp": 300, "benders": 2000, "lagrangian": 20_000}.get(method, 50_000)
        return scale_free(nodes, 4), {"seed_count": 30, "probability": 0.12}
    if name == "fortification":
        return clustered_points(1500), {"open_count": 200, "protect": 60, "attack": 50}
    if name == "bilevel":
        return Network(), {"text": to_text(random_program(200, 100, 160))}
    if method in ("pso", "ipso", "iteration"):
        budget = None if method == "iteration" else 700.0
        return clustered_points(20_000), {
            "change": "coordinates",
            "sites": ((0, 0), (9, 9)),
            "budget": budget,
        }
    return tree(2000) if method == "lemma" else grid(7, 7), {"change": "lengths", "pair": ("1", "2")}


def _stop(pool: WorkerPool, name: str, method: str) -> tuple[float, bool] | None:
    """Seconds from Stop to the end, and whether an answer is kept. None if the run ends first."""
    problem, (network, fields) = view_of(name).problem, large_case(name, method)
    settings = replace(problem.implied.settings, method=method, **fields)
    job = pool.submit(problem.solve, network, settings, long=True)
    while job.report.seconds < RUNNING_SECONDS or job.report.compiling:
        if job.wait(0.05):
            if job.report.error:
                raise RuntimeError(f"{name}, {method}: {job.report.error}")
            return None
    job.stop()
    seconds = timed(job.wait)[1]
    return seconds, job.outcome is not None and job.outcome.decision is not None


def run(_: Path) -> Iterator[str]:
    rows = []
    with closing(WorkerPool()) as pool:
        for name in ENTRIES:
            endings = {method: _stop(pool, name, method) for method in view_of(name).problem.methods}
            stopped = {method: ending for method, ending in endings.items() if ending is not None}
            slowest = max(stopped, key=stopped.__getitem__)
            rows.append(
                [
                    ENTRIES[name].title,
                    len(stopped),
                    f"{duration(stopped[slowest][0])}, `{slowest}`",
                    sum(kept for _, kept in stopped.values()),
                    ", ".join(f"`{method}`" for method in endings if method not in stopped) or "–",
                ]
            )
    yield (
        f"Each method runs in a worker on a large generated problem, and is stopped after "
        f"{RUNNING_SECONDS:.0f} s. A run that has not yet scored its first answer has none to keep."
    )
    yield table(
        ("Problem", "Methods stopped", "Slowest to stop", "Kept an answer", "Ended before Stop"), rows
    )

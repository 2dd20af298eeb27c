"""`exact` against SCIP on the paper's sizes, the heuristics' shortfall, and programs with whole numbers."""

import math
from collections.abc import Iterator, Sequence
from pathlib import Path
from statistics import mean

from pyscipopt import Model, quicksum

from benchmarks._bilevel_whole import against_pao, against_plain_search
from benchmarks.harness import Part, geometric_mean, table, timed
from countermove.problems.bilevel import Program
from countermove.problems.bilevel.annealing import Schedule
from countermove.problems.bilevel.generator import random_program
from countermove.problems.bilevel.problem import search
from countermove.solving import Monitor
from countermove.text import duration, percent

TITLE = "Bilevel programs"
PAPERS_SIZES = (
    *((6, 1, 3), (5, 4, 5), (7, 4, 5), (8, 5, 6), (9, 6, 8)),
    *((10, 8, 5), (11, 7, 10), (15, 10, 10), (25, 15, 15), (30, 15, 20)),
)
LARGER_SIZES = ((50, 30, 40), (100, 50, 80))
PROGRAMS = 5
CAP_SECONDS = 40
HEURISTICS = {
    "`annealing`": ("annealing", Schedule()),
    "`annealing`, never turning back": ("annealing", Schedule(patience=0)),
    "`genetic`": ("genetic", Schedule()),
}

Size = tuple[int, int, int]
# Each program with its optimum, if that was proved.
Optima = dict[Size, list[tuple[Program, float]]]


def _continuous(_: Path) -> Iterator[str]:
    optima: Optima = {}
    yield from _against_scip(optima)
    yield from _shortfalls(optima)


def _against_scip(optima: Optima) -> Iterator[str]:
    rows, ratios, slowest = [], {}, 0.0
    # Neither solver is charged for loading its code.
    search(random_program(6, 1, 3, PROGRAMS), Monitor("exact"))
    _solve_by_scip(random_program(6, 1, 3, PROGRAMS))
    for size in PAPERS_SIZES + LARGER_SIZES:
        ours, theirs, optima[size] = [], [], []
        for seed in range(PROGRAMS):
            program = random_program(*size, seed)
            result, seconds = timed(search, program, Monitor("exact", CAP_SECONDS))
            value, scip_seconds = _solve_by_scip(program)
            ours.append((result.status == "optimal", seconds))
            theirs.append((value is not None, scip_seconds))
            if result.status == "optimal" and result.value is not None:
                optima[size].append((program, result.value))
                if value is not None and not math.isclose(value, result.value, rel_tol=1e-4, abs_tol=1e-4):
                    raise RuntimeError(f"{program.title}: exact gives {result.value}, SCIP {value}")
        ratios[size] = geometric_mean(scip / own for (_, scip), (_, own) in zip(theirs, ours, strict=True))
        if size in PAPERS_SIZES:
            slowest = max(slowest, *(seconds for _, seconds in ours))
        rows.append([_name(size), *_summary(ours), *_summary(theirs), f"{ratios[size]:.1f}"])
    yield (
        f"{PROGRAMS} random programs of each size (rows, leader's variables, follower's variables), from the "
        "dashboard's generator with seeds from 0. SCIP solves the follower's optimality conditions with one "
        "SOS1 constraint per pair, and is not charged for building its model. Times are geometric means, "
        f"and both solvers are capped at {CAP_SECONDS} s. Where both finish, their optima agree."
    )
    yield table(
        ("Size", "`exact` proved", "Time", "Slowest", "SCIP proved", "Time", "Slowest", "Ratio"), rows
    )
    yield (
        f"`exact` is {geometric_mean(ratios[size] for size in PAPERS_SIZES):.1f} times as fast as SCIP on "
        f"the paper's sizes, where its slowest run takes {duration(slowest)}, and "
        f"{geometric_mean(ratios.values()):.1f} times as fast on all."
    )


def _shortfalls(optima: Optima) -> Iterator[str]:
    rows = []
    on_papers: dict[str, list[float]] = {name: [] for name in HEURISTICS}
    for size, programs in optima.items():
        row = [_name(size)]
        for name, (method, schedule) in HEURISTICS.items() if programs else ():
            runs = [
                (search(each, Monitor(method, CAP_SECONDS), schedule=schedule), best)
                for each, best in programs
            ]
            shortfalls = [_shortfall(result.value, best) for result, best in runs]
            on_papers[name] += shortfalls if size in PAPERS_SIZES else []
            row += [percent(mean(shortfalls), 2), duration(mean(result.seconds for result, _ in runs))]
        rows.append(row)
    yield (
        "The paper's measure: the mean shortfall (F* − F) / |F*| from the proved optimum F*, with the mean "
        "time. Finding nothing, or missing an optimum of 0, counts as 100 %. The walk that never turns back "
        "is the paper's to the letter."
    )
    yield table(("Size", *(column for name in HEURISTICS for column in (name, "Time"))), rows)
    means = "; ".join(f"{name} {percent(mean(each), 2)}" for name, each in on_papers.items())
    yield f"On average over the paper's sizes: {means}."


def _shortfall(value: float | None, best: float) -> float:
    if value is not None and math.isclose(value, best, abs_tol=1e-9):
        return 0.0
    return 1.0 if value is None or best == 0 else (best - value) / abs(best)


def _name(size: Size) -> str:
    return "-".join(map(str, size))


def _summary(runs: Sequence[tuple[bool, float]]) -> list[str]:
    proved, seconds = zip(*runs, strict=True)
    return [f"{sum(proved)} of {len(runs)}", duration(geometric_mean(seconds)), duration(max(seconds))]


def _solve_by_scip(program: Program) -> tuple[float | None, float]:
    """The optimum, if proved, and the seconds taken. The program must be in the paper's form."""
    model = Model()
    model.hideOutput()
    model.setParam("limits/time", CAP_SECONDS)
    values = [model.addVar() for _ in program.variables]
    prices = [model.addVar() for _ in program.rows]
    for row, price in zip(program.rows, prices, strict=True):
        slack = model.addVar()
        model.addCons(quicksum(value * values[column] for column, value in row.terms) + slack == row.rhs)
        model.addConsSOS1([slack, price])
    follower_gains = program.dense(program.follower.objective.terms)
    for column in range(program.split, len(values)):
        surplus, charges = model.addVar(), zip(program.matrix[:, column], prices, strict=True)
        model.addCons(
            quicksum(value * price for value, price in charges if value) - surplus == follower_gains[column]
        )
        model.addConsSOS1([surplus, values[column]])
    gain = quicksum(value * values[column] for column, value in program.leader.objective.terms)
    model.setObjective(gain, "maximize")
    _, seconds = timed(model.optimize)
    return (model.getObjVal() if model.getStatus() == "optimal" else None), seconds


PARTS: dict[str, Part] = {
    "continuous": ("Continuous variables", _continuous),
    "integer": ("Whole numbers", against_plain_search),
    "pao": ("Whole numbers, against PAO", against_pao),
}

"""`exact` against SCIP on the paper's sizes, the heuristics' shortfall, and programs with whole numbers."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import product
from pathlib import Path
from statistics import mean

from pyscipopt import Model, quicksum

from benchmarks._bilevel_hard import against_published
from benchmarks._bilevel_whole import against_pao, against_plain_search
from benchmarks.harness import Part, geometric_mean, span, table, timed, times_as_fast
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
# Whether it ended in a proof, and its seconds.
Run = tuple[bool, float]
# Each program with its optimum, if that was proved.
Optima = dict[Size, list[tuple[Program, float]]]


def _continuous(_: Path) -> Iterator[str]:
    optima: Optima = {}
    yield from _against_scip(optima)
    yield from _shortfalls(optima)


def _against_scip(optima: Optima) -> Iterator[str]:
    ours: dict[Size, list[Run]] = {}
    theirs: dict[Size, list[Run]] = {}
    # Neither solver is charged for loading its code.
    search(random_program(6, 1, 3, PROGRAMS), Monitor("exact"))
    _solve_by_scip(random_program(6, 1, 3, PROGRAMS))
    for size in PAPERS_SIZES + LARGER_SIZES:
        ours[size], theirs[size], optima[size] = [], [], []
        for seed in range(PROGRAMS):
            program = random_program(*size, seed)
            result, seconds = timed(search, program, Monitor("exact", CAP_SECONDS))
            value, scip_seconds = _solve_by_scip(program)
            ours[size].append((result.status == "optimal", seconds))
            theirs[size].append((value is not None, scip_seconds))
            if result.status == "optimal" and result.value is not None:
                optima[size].append((program, result.value))
                if value is not None and not math.isclose(value, result.value, rel_tol=1e-4, abs_tol=1e-4):
                    raise RuntimeError(f"{program.title}: exact gives {result.value}, SCIP {value}")
    ratios = {size: times_as_fast(_seconds(ours[size]), _seconds(theirs[size])) for size in ours}
    rows = [
        [
            name,
            *_summary([run for size in sizes for run in ours[size]]),
            *_summary([run for size in sizes for run in theirs[size]]),
            f"{geometric_mean(ratios[size] for size in sizes):.1f}",
        ]
        for name, sizes in _groups().items()
    ]
    yield (
        f"{PROGRAMS} random programs of each size (rows, leader's variables, follower's variables), from the "
        "dashboard's generator with seeds from 0. SCIP solves the follower's optimality conditions with one "
        "SOS1 constraint per pair, and is not charged for building its model. Both solvers are capped at "
        f"{CAP_SECONDS} s, and where both finish their optima agree. `exact` is "
        f"{geometric_mean(ratios.values()):.1f} times as fast over all sizes "
        f"({span(ratios.values(), '{:.1f}'.format)} by size)."
    )
    yield table(("Sizes", "`exact` proves", "Slowest", "SCIP proves", "Slowest", "Times as fast"), rows)


def _shortfalls(optima: Optima) -> Iterator[str]:
    shortfalls: dict[tuple[Size, str], list[float]] = defaultdict(list)
    seconds: dict[tuple[Size, str], list[float]] = defaultdict(list)
    for size, (name, (method, schedule)) in product(optima, HEURISTICS.items()):
        for program, best in optima[size]:
            result = search(program, Monitor(method, CAP_SECONDS), schedule=schedule)
            shortfalls[size, name].append(_shortfall(result.value, best))
            seconds[size, name].append(result.seconds)

    def cell(sizes: Sequence[Size], name: str) -> str:
        found = [each for size in sizes for each in shortfalls[size, name]]
        return percent(mean(found), 2) if found else "–"

    yield (
        "The heuristics, by the paper's measure: the mean shortfall (F* − F) / |F*| from the proved optimum "
        "F*. Finding nothing, or missing an optimum of 0, counts as 100 %. The walk that never turns back is "
        f"the paper's to the letter. Mean times by size are {span(list(map(mean, seconds.values())))}."
    )
    rows = [[group, *(cell(sizes, name) for name in HEURISTICS)] for group, sizes in _groups().items()]
    yield table(("Sizes", *HEURISTICS), rows)


def _shortfall(value: float | None, best: float) -> float:
    if value is not None and math.isclose(value, best, abs_tol=1e-9):
        return 0.0
    return 1.0 if value is None or best == 0 else (best - value) / abs(best)


def _name(size: Size) -> str:
    return "-".join(map(str, size))


def _groups() -> dict[str, Sequence[Size]]:
    """The rows of a table: the paper's sizes together, then each larger one."""
    papers = f"The paper's {len(PAPERS_SIZES)}, {_name(PAPERS_SIZES[0])} to {_name(PAPERS_SIZES[-1])}"
    return {papers: PAPERS_SIZES, **{_name(size): [size] for size in LARGER_SIZES}}


def _seconds(runs: Iterable[Run]) -> list[float]:
    return [seconds for _, seconds in runs]


def _summary(runs: Sequence[Run]) -> list[str]:
    return [f"{sum(proved for proved, _ in runs)} of {len(runs)}", duration(max(_seconds(runs)))]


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
    "hard": ("Whole numbers, the hard set", against_published),
    "pao": ("Whole numbers, against PAO", against_pao),
}

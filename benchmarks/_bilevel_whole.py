"""Published programs with whole numbers: `exact` against the plain region search, and against PAO."""

import json
import math
import os
import subprocess
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

import numpy as np
import psutil

from benchmarks._plain_regions import solve_plainly
from benchmarks.harness import NotRun, table, timed, times_as_fast, with_peak_memory
from countermove.problems.bilevel import Program
from countermove.problems.bilevel.formats import parse, read_path
from countermove.problems.bilevel.generator import random_program
from countermove.problems.bilevel.problem import search
from countermove.solving import Monitor
from countermove.text import duration, listing

CAP_SECONDS, PAO_SECONDS = 60, 5
# Several files take the plain search to its cap, so a lower one saves minutes.
PLAIN_SECONDS = int(os.environ.get("PLAIN_SECONDS", CAP_SECONDS))
PAO_SOLVER = "cbc"


def _programs(data: Path) -> dict[str, Program]:
    return {path.stem: parse(read_path(path)) for path in sorted((data / "bilevel/integer").glob("*.mps"))}


def _ours(data: Path) -> dict[str, tuple[float | None, float]]:
    """Each file's optimum, if it is proved, and the seconds taken."""
    programs = _programs(data)
    # Loading the compiled code is not charged.
    search(random_program(6, 1, 3), Monitor("exact"))
    search(next(iter(programs.values())), Monitor("exact", CAP_SECONDS))
    runs = {name: timed(search, program, Monitor("exact", CAP_SECONDS)) for name, program in programs.items()}
    return {
        name: (run.value if run.status == "optimal" else None, took) for name, (run, took) in runs.items()
    }


def _agree(first: float, second: float) -> bool:
    return math.isclose(first, second, rel_tol=1e-5, abs_tol=1e-5)


def against_plain_search(data: Path) -> Iterator[str]:
    ours, megabytes = with_peak_memory(_ours, data)
    theirs, finished = [], 0
    for name, program in _programs(data).items():
        (value, _), (plain, plain_seconds) = ours[name], timed(solve_plainly, program, PLAIN_SECONDS)
        if value is not None and plain is not None and not _agree(value, plain):
            raise RuntimeError(f"{name}: exact gives {value}, the plain search {plain}")
        theirs.append(plain_seconds)
        finished += plain is not None
    values, times = zip(*ours.values(), strict=True)
    yield (
        f"Of {len(ours)} easy published programs, `exact` proves {sum(each is not None for each in values)}, "
        f"the slowest in {duration(max(times))}, with a peak of {megabytes:,.0f} MB. The plain search of Xu "
        f"and Wang, best bound first with a fresh HiGHS MILP for every solve, proves {finished} within "
        f"{PLAIN_SECONDS} s each. Where both finish, their optima agree. `exact` is "
        f"{times_as_fast(times, theirs):,.0f} times as fast."
    )


def against_pao(data: Path) -> Iterator[str]:
    if not (python := os.environ.get("PAO_PYTHON")):
        raise NotRun(
            "put `cbc` on the path, and set `PAO_PYTHON` to the Python of an environment with "
            '`pao pyomo==6.4.4 "numpy<1.24" "scipy<1.11" pyutilib six`.'
        )
    ours = _ours(data)
    verdicts = {name: _verdict_of_pao(python, each, ours[name][0]) for name, each in _programs(data).items()}
    yield (
        f"PAO's solver for whole numbers, PCCG, on `{PAO_SOLVER}` and otherwise at its defaults, with "
        f"{PAO_SECONDS} s for each file once it has loaded. The slowest takes `exact` "
        f"{duration(max(seconds for _, seconds in ours.values()))}."
    )
    rows = [
        [verdict, files, listing([name for name in verdicts if verdicts[name] == verdict], 4)]
        for verdict, files in Counter(verdicts.values()).most_common()
    ]
    yield table(("PAO's answer", "Files", "Which"), rows)


def _verdict_of_pao(python: str, program: Program, optimum: float | None) -> str:
    command = [python, str(Path(__file__).with_name("_pao.py")), PAO_SOLVER]
    pipe = subprocess.PIPE
    with psutil.Popen(command, stdin=pipe, stdout=pipe, stderr=subprocess.DEVNULL, text=True) as process:
        process.stdin.write(_for_pao(program))
        process.stdin.close()
        if process.stdout.readline().strip() != "ready":
            raise RuntimeError(f"PAO does not load in {python}")
        try:
            if process.wait(PAO_SECONDS):
                return "An error"
        except psutil.TimeoutExpired:
            for each in (*process.children(recursive=True), process):
                with suppress(psutil.NoSuchProcess):
                    each.kill()
            return "None in time"
        status, gain = process.stdout.read().split()[-2:]
    aim = program.leader.objective
    if optimum is not None and _agree(aim.sign * float(gain) + aim.constant, optimum):
        return "Right"
    return "Wrong, at its limit of iterations" if status == "maxIterations" else "Wrong"


def _for_pao(program: Program) -> str:
    """Each player maximises, and each row reads normal·v <= its last number."""
    signs = {"<=": (1,), ">=": (-1,), "=": (1, -1)}
    rows = [
        [
            (sign * np.append(program.dense(row.terms), row.rhs)).tolist()
            for row in level.rows
            for sign in signs[row.relation]
        ]
        for level in (program.leader, program.follower)
    ]
    return json.dumps(
        {
            "split": program.split,
            "whole": program.whole.tolist(),
            "bounds": [limits[len(program.rows) :].tolist() for limits in program.limits],
            "aims": [program.gains.tolist(), program.follower_gains.tolist()],
            "rows": rows,
        }
    )

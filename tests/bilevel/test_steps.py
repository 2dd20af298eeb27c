from itertools import pairwise

import pytest

from countermove.network import Network
from countermove.problems.bilevel import PROBLEM, genetic, program_of
from countermove.problems.bilevel.annealing import Schedule
from countermove.problems.bilevel.formats import parse, to_text
from countermove.problems.bilevel.gallery import KEYS, example_text
from countermove.problems.bilevel.generator import random_program
from countermove.problems.bilevel.steps import moment_of
from tests.bilevel.enumeration import in_fractions
from tests.bilevel.programs import interdiction_text, made_whole, small_program
from tests.solving import solve

CONTINUOUS = [small_program(seed, seed % 2 == 1, (1 + seed % 2, 1)) for seed in range(40)]
CONTINUOUS += [random_program(4, 2, 2, seed) for seed in range(6)]
WHOLE = [made_whole(program, seed) for seed, program in enumerate(CONTINUOUS[:40])]
WHOLE += [parse(interdiction_text(seed, knapsacks=1 + seed % 2)) for seed in range(8)]


@pytest.mark.parametrize("method", PROBLEM.methods)
def test_recorded_bounds_only_tighten_and_hold_the_optimum(method, monkeypatch):
    monkeypatch.setattr(genetic, "GENERATIONS", 3)
    kinds = set()
    for program in CONTINUOUS + WHOLE * (method == "exact"):
        status, optimum = in_fractions(program)
        if status != "optimal":
            continue
        result, noise = solve(program, method, schedule=Schedule(final_temperature=500)), 1e-9
        kinds |= {step.kind for step in result.steps}
        for points in (result.trace, [step.at for step in result.steps]):
            lows = [-1e99 if each.lower_bound is None else each.lower_bound for each in points]
            highs = [1e99 if each.upper_bound is None else each.upper_bound for each in points]
            assert max(lows) - noise <= optimum <= min(highs) + noise, to_text(program)
            assert all(a <= b + noise for a, b in [*pairwise(lows), *pairwise(highs[::-1])])
    wanted = {"annealing": {"vertex"}, "genetic": {"generation"}}
    assert kinds >= wanted.get(method, {"prices", "fraction", "closed", "reply", "cut", "item", "proved"})


def test_a_branchs_best_point_lies_in_its_region():
    checked = 0
    for program in CONTINUOUS + WHOLE + [program_of(example_text(key)) for key in KEYS]:
        for step in solve(program).steps:
            moment = moment_of(program, step)
            for row in moment.region if moment.point else ():
                excess = program.dense(row.terms) @ moment.point - row.rhs
                assert {"<=": excess, ">=": -excess, "=": abs(excess)}[row.relation] < 1e-7
                checked += 1
    assert checked > 30


@pytest.mark.parametrize("method", ["annealing", "genetic"])
def test_a_showcase_improves_as_it_runs_and_needs_no_caution(method):
    about = PROBLEM.methods[method]
    result = PROBLEM.solve(Network(), about.showcase.settings)
    assert (result.status, result.method) == ("heuristic", method)
    assert len({step.at.value for step in result.steps} - {None}) >= 3
    assert not about.caution(Network(), about.showcase.settings)

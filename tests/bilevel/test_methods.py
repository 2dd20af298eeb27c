import threading
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pydantic import TypeAdapter

from countermove.errors import InputError
from countermove.network import Network
from countermove.problems.bilevel import PROBLEM, Plan, Settings, evaluate, genetic, program_of
from countermove.problems.bilevel import search_state as state
from countermove.problems.bilevel.annealing import Schedule, Strings
from countermove.problems.bilevel.formats import parse, to_text
from countermove.problems.bilevel.gallery import KEYS, example_text
from countermove.problems.bilevel.generator import random_program
from countermove.problems.bilevel.search import Search
from countermove.problems.bilevel.what_if import best_reply
from countermove.solving import Monitor
from tests.bilevel.programs import enumerated, is_allowed, rescaled, small_program
from tests.solving import solve

SHORT = Schedule(final_temperature=100)
CITY = program_of(Settings().text)
# The published optima; for our own stories, those of enumeration.
GALLERY = (12, 22, 12, 17, 42, -49, -16, 27, 92 / 15, 102, -29.2, 41.2, 15.4000713, -467.7843562, None)


@pytest.fixture(autouse=True)
def few_generations(monkeypatch):
    monkeypatch.setattr(genetic, "GENERATIONS", 2)


def agrees(result, status, value):
    close = None if value is None else pytest.approx(value, rel=1e-6, abs=1e-6)
    return (result.status, result.value) == (status, close)


@pytest.mark.parametrize("degenerate", [False, True])
def test_exact_agrees_with_vertex_enumeration_in_any_units(degenerate):
    statuses = set()
    for seed in range(120):
        program = small_program(seed, degenerate)
        status, value = enumerated(program)
        statuses.add(status)
        for form in (program, rescaled(program, seed), rescaled(program, seed, columns=True)):
            assert agrees(solve(form), status, value), to_text(form)
    assert statuses == {"optimal", "infeasible", "unbounded"}


@given(st.integers(0, 10**6))
def test_every_bound_on_the_way_holds(seed):
    program = random_program(5, 2, 3, seed)
    result, (_, value) = solve(program), enumerated(program)
    assert agrees(result, "optimal", value)
    assert result.lower_bound == result.upper_bound == result.value
    for point in result.trace:
        assert point.upper_bound >= value - 1e-6
        assert point.lower_bound is None or point.lower_bound <= value + 1e-6


def test_a_search_short_of_memory_proves_the_same(monkeypatch):
    programs = [random_program(20, 12, 15, seed) for seed in range(4)]
    values = [solve(program).value for program in programs]
    monkeypatch.setattr(state, "MOST_BYTES", 2000)
    assert all(agrees(solve(each), "optimal", value) for each, value in zip(programs, values, strict=True))


@pytest.mark.parametrize("size", [1e2, 1e6, 1e10])
def test_no_price_is_too_large(size):
    program = parse(f"leader x\nmax x + y\nx <= 2\nfollower y\nmin y\nx - {1 / size:.12f} y <= 1")
    assert agrees(solve(program), "optimal", size + 2)


@pytest.mark.parametrize(
    ("text", "status", "reason"),
    [
        ("leader: max y; x <= 3\nfollower: min y; y >= x", "optimal", ""),
        ("leader: max y\nfollower: min y; y >= x", "unbounded", ""),
        ("leader: min y; x <= 3\nfollower: max y; y >= x", "infeasible", "no best reply"),
        ("leader: max y\nfollower: min y; x + y <= -1", "infeasible", "No point"),
        ("leader: max y; 5 <= x <= 3\nfollower: min y", "infeasible", "No point"),
        ("leader: max x; y >= 1\nfollower: min y", "infeasible", "leader's rows"),
        ("leader: max y\nfollower: max 0; y <= 3", "optimal", ""),
        ("leader: max y\nfollower: max 0; y free", "unbounded", ""),
    ],
)
def test_the_statuses_are_told_apart(text, status, reason):
    result = solve(parse(text))
    assert (result.status, result.value) == (status, 3 if status == "optimal" else None)
    assert reason in " ".join(map(str, result.notes))


@pytest.mark.parametrize(("key", "value"), list(zip(KEYS, GALLERY, strict=True)))
def test_the_gallery(key, value):
    program = program_of(example_text(key))
    assert program.title and program.story and program.source
    assert agrees(solve(program), "infeasible" if value is None else "optimal", value)


@pytest.mark.parametrize("method", ["annealing", "genetic"])
def test_heuristics_offer_only_allowed_points(method):
    offered = 0
    for seed in range(50):
        program, reports = small_program(seed, degenerate=seed % 2 == 1), []
        status, value = enumerated(program)
        result = solve(program, method, on_progress=reports.append, schedule=SHORT)
        assert result.status in ("heuristic", status) and result.status != "optimal"
        for plan in {report.best.decision for report in reports} - {None}:
            offered += 1
            assert is_allowed(program, np.array(plan.point))
        if status == "optimal" and result.decision:
            assert program.leader.objective.sign * (value - result.value) >= -1e-6
    assert offered >= 25


def test_the_annealing_has_the_papers_parameters_and_finds_a_small_optimum():
    schedule = Schedule()
    assert list(schedule.temperatures())[:5] == [1000, 1000, 1000, 1000, 970]
    assert schedule.chance(500) == pytest.approx(0.8 / np.e)
    program = random_program(8, 5, 6, 1)
    assert agrees(solve(program, "annealing"), "heuristic", solve(program).value)


def test_the_annealings_memory_rules_out_only_infeasible_strings():
    program = random_program(4, 2, 3, 5)
    search = Search(program, Monitor())
    remembering, skipped = Strings(search), 0
    for string in np.random.default_rng(0).permutation(2**7).tolist():
        before = remembering.ruled_out
        remembering.test(string)
        if remembering.ruled_out > before:
            skipped += 1
            conditions = search.conditions
            no_prices = conditions.cheapest_prices(np.zeros(7), 127 & ~string) is None
            assert no_prices or conditions.best_vertex(string) is None
    assert skipped > 30


def test_the_walk_starts_where_the_follower_likes_and_keeps_to_the_vertices():
    walk = solve(program_of(Settings().text), "annealing", schedule=SHORT)
    points = [tuple(np.round(step.numbers["point"], 9)) for step in walk.steps if step.kind == "vertex"]
    assert points[0] == (2, 1)
    assert set(points) == {(1, 2), (2, 1), (4, 4)}
    assert walk.value == 12


@pytest.mark.parametrize("method", PROBLEM.methods)
def test_the_same_seed_gives_the_same_run(method):
    program = random_program(6, 3, 4, 2)
    first, second = (solve(program, method, random_seed=3, schedule=SHORT) for _ in range(2))
    assert first.decision == second.decision
    assert [point.value for point in first.trace] == [point.value for point in second.trace]


@pytest.mark.parametrize("method", PROBLEM.methods)
def test_stop_leaves_a_legal_answer(method):
    program, stop = random_program(50, 30, 40, 2), threading.Event()
    result = solve(program, method, stop=stop, on_progress=lambda each: each.best.decision and stop.set())
    assert result.status == "stopped"
    assert evaluate(program, result.decision) == result.value < result.upper_bound
    assert solve(program, method, time_limit=1e-9).status == "stopped"


def test_the_followers_freedom_costs_the_city():
    plan = solve(CITY).decision
    assert (plan.point, plan.centralised.x, plan.centralised.value) == ((4, 4), (3,), 21)
    naive = best_reply(Settings(), plan.centralised.x)
    assert (naive.decision.y, naive.value, naive.decision.prices) == ((2.5,), 7, (0, 0, 0, -0.5))


@pytest.mark.parametrize(
    ("key", "x", "reason"),
    [
        ("city-and-developer", -1, "bounds of offices"),
        ("city-and-developer", 5, "follower's rows"),
        ("dempe-leader-row", 2, "leader's rows"),
    ],
)
def test_a_move_that_is_not_allowed_is_explained(key, x, reason):
    result = best_reply(Settings(text=example_text(key)), (x,))
    assert result.status == "infeasible" and reason in str(result.notes[0])


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"x": (3.0,), "y": (6.0,)}, "not the follower's best"),
        ({"prices": (0.0,) * 4}, "not the follower's best"),
        ({"y": (5.0,)}, "row land"),
        ({"x": (float("nan"),)}, "not a number"),
        ({"y_names": ("flats",)}, "another model"),
    ],
)
def test_rescoring_refuses_a_plan_that_is_not_proved(changes, message):
    with pytest.raises(InputError, match=message):
        PROBLEM.rescore(Network(), Settings(), replace(solve(CITY).decision, **changes))


def test_settings_and_plans_survive_json():
    for kind, value in ((Settings, Settings(annealing=SHORT)), (Plan, solve(CITY).decision)):
        assert TypeAdapter(kind).validate_json(TypeAdapter(kind).dump_json(value)) == value


@pytest.mark.parametrize(
    "changes", [{"cooling": 1}, {"acceptance": 2}, {"final_temperature": 2000}, {"steps_per_temperature": 0}]
)
def test_a_bad_schedule_is_refused(changes):
    with pytest.raises(InputError, match="Use"):
        PROBLEM.check(Network(), Settings(method="annealing", annealing=Schedule(**changes)))


def test_prices_that_are_only_rounding_do_not_rule_out_the_genetic_start():
    for seed in (0, 3):
        assert solve(random_program(15, 10, 10, seed), "genetic").value is not None

"""A search that cannot finish, or cannot confirm a branch, keeps its answer and true bounds."""

import threading
from random import Random

import pytest

from countermove.errors import InputError
from countermove.problems.bilevel import evaluate, search_state
from countermove.problems.bilevel.formats import parse, read_path, to_text
from countermove.problems.bilevel.generator import random_program
from countermove.problems.bilevel.linear import kernels, milp
from countermove.problems.bilevel.linear.rational import PrecisionError, Rational
from tests.bilevel.enumeration import agrees, in_fractions
from tests.bilevel.programs import interdiction_text, made_whole, small_program
from tests.solving import solve

WHOLE = [made_whole(small_program(seed, seed % 2 == 1, (2, 2)), seed) for seed in range(70)]
PROGRAMS = {
    "regions": [program for program in WHOLE if program.has_whole_follower],
    "pairs": [random_program(4, 2, 2, seed) for seed in range(12)],
    "cuts": [parse(interdiction_text(seed, items=3, knapsacks=2, kind="")) for seed in range(12)],
}


def holds(result, optimum):
    low, high = result.lower_bound, result.upper_bound
    return (low is None or low <= optimum + 1e-9) and (high is None or optimum - 1e-9 <= high)


@pytest.mark.parametrize("search", PROGRAMS)
def test_a_branch_that_cannot_be_confirmed_keeps_its_bound(search, monkeypatch):
    draw, original, endings = Random(0), Rational.solve, []

    def unreliable(*arguments):
        if draw.random() < 0.2:
            raise PrecisionError
        return original(*arguments)

    monkeypatch.setattr(Rational, "solve", unreliable)
    for program in PROGRAMS[search]:
        status, optimum = in_fractions(program)
        for _ in range(8):
            try:
                result = solve(program)
            except InputError as error:
                assert "far apart" not in str(error)
                continue
            endings.append(result.status)
            if result.status == "stopped":
                assert search_state.UNSETTLED in result.notes
                assert result.value == evaluate_surely(program, result.decision, monkeypatch, original)
                assert status == "unbounded" or holds(result, optimum), to_text(program)
            else:
                assert agrees(result, status, optimum), to_text(program)
    assert {"stopped", "optimal"} <= set(endings)


def evaluate_surely(program, plan, monkeypatch, original):
    with monkeypatch.context() as patch:
        patch.setattr(Rational, "solve", original)
        return evaluate(program, plan)


@pytest.fixture
def short_rounds(monkeypatch):
    """One box a round, so that small searches go the way of long ones."""
    monkeypatch.setattr(milp, "WORK_BETWEEN_CHECKS", 0)


def test_long_searches_report_true_bounds_and_the_same_centralised_answer(request):
    programs = PROGRAMS["regions"]
    usual = list(map(solve, programs))
    request.getfixturevalue("short_rounds")
    for program, before in zip(programs, usual, strict=True):
        result, (status, optimum) = solve(program), in_fractions(program)
        assert agrees(result, status, optimum), to_text(program)
        if status == "optimal":
            assert all(holds(point, optimum) for point in result.trace)
            ideals = [each.decision.centralised for each in (result, before)]
            assert len({ideal and (ideal.value, ideal.proved) for ideal in ideals}) == 1


def test_an_answer_comes_before_the_centralised_one_is_proved(shared_data):
    program, stop = parse(read_path(shared_data / "bilevel/hard/stein45-0.500000.mps")), threading.Event()

    def stop_when_bounds_meet(progress):
        if progress.best.lower_bound == progress.best.upper_bound is not None:
            stop.set()

    result = solve(program, stop=stop, on_progress=stop_when_bounds_meet)
    assert (result.value, result.decision.centralised.proved) == (32, False)
    assert result.decision.centralised.value <= 32


def test_a_box_that_floats_fail_on_once_is_tried_again_in_floats(monkeypatch):
    program = parse(interdiction_text(3, items=8, quota=True))
    value, original, calls = solve(program).value, kernels.branch_and_bound, []

    def failing_every_other_time(*arguments):
        calls.append(arguments[5])
        return (calls[-1], kernels.UNPROVED) if len(calls) % 2 else original(*arguments)

    monkeypatch.setattr(kernels, "branch_and_bound", failing_every_other_time)
    monkeypatch.setattr(milp.Milp, "_solve_exactly", None)
    assert solve(program).value == value

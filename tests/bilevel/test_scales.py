"""No false proof, however far apart the numbers are."""

from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest

from countermove.errors import InputError
from countermove.problems.bilevel.formats import parse, to_text
from countermove.problems.bilevel.generator import random_program
from countermove.problems.bilevel.linear import equations, rational
from countermove.problems.bilevel.linear.numbers import exact, is_rounded
from tests.bilevel.enumeration import agrees, in_fractions
from tests.bilevel.programs import in_other_units, made_whole, mixed_scale_program, small_program
from tests.solving import solve


def test_mixed_scales_agree_with_enumeration_in_fractions():
    statuses = set()
    for seed, widest in [(seed, 3) for seed in range(300)] + [(seed, 4) for seed in range(24)]:
        program = mixed_scale_program(seed, widest)
        status, value = in_fractions(program)
        statuses.add(status)
        assert agrees(solve(program), status, value), to_text(program)
    assert statuses == {"optimal", "infeasible", "unbounded"}


def test_mixed_scales_with_whole_variables():
    for seed in range(150):
        program = made_whole(mixed_scale_program(seed), seed)
        assert agrees(solve(program), *in_fractions(program)), to_text(program)


@pytest.mark.parametrize("power", [-18, -7, 12])
def test_other_units_change_only_the_units_of_the_answer(power):
    for seed in range(40):
        program = small_program(seed, degenerate=seed % 2 == 1)
        for model in (program, made_whole(program, seed)):
            before, other = solve(model), in_other_units(model, seed, power)
            value = before.value and float(exact(before.value) * Fraction(10) ** power)
            assert agrees(solve(other), before.status, value), to_text(other)


def test_decimals_are_taken_as_written_and_only_rounding_is_forgiven():
    assert (exact(0.1), exact(1 / 3), exact(0.333333)) == (
        Fraction(1, 10),
        Fraction(1, 3),
        Fraction(333333, 10**6),
    )
    assert is_rounded(0.1 + 0.2) and not is_rounded(0.3)
    text = "leader x\nmax x\nx <= 0.1\nfollower y, z\nmin y\ny <= 0.2\nz <= 0\nx + y + z >= {}"
    verdicts = [solve(parse(text.format(side))).status for side in (0.3, 0.1 + 0.2, 0.300000000001)]
    assert verdicts == ["optimal", "optimal", "infeasible"]


def test_a_model_too_large_for_fractions_is_refused_by_its_row(monkeypatch):
    monkeypatch.setattr(rational, "MOST_WORK", 0)
    refused = []
    for seed in range(60):
        program = mixed_scale_program(seed)
        rows = tuple(replace(row, name=f"r{at}") for at, row in enumerate(program.follower.rows))
        try:
            result = solve(replace(program, follower=replace(program.follower, rows=rows)))
        except InputError as error:
            refused.append(str(error))
        else:
            assert agrees(result, *in_fractions(program))
    assert any("the follower's row r" in each for each in refused)


@pytest.mark.parametrize("size", [3, 30])
def test_equations_are_solved_exactly(size):
    random = np.random.default_rng(size)
    forms = [dict(enumerate(row)) for row in random.integers(1, 10**6, (size, size)).tolist()]
    sides = random.integers(-99, 99, size).tolist()
    found = equations.solve(forms, sides, lambda _: None)
    assert [Fraction(found.dot(form), found.denominator) for form in forms] == sides
    assert equations.solve([forms[0], *forms[:-1]], sides, lambda _: None) is None


def test_an_ordinary_model_needs_no_search_in_fractions(monkeypatch):
    programs = [random_program(15, 10, 10, seed) for seed in range(3)]
    values = [solve(program).value for program in programs]
    monkeypatch.setattr(rational, "MOST_WORK", 0)
    assert [solve(program).value for program in programs] == values

"""Running a question again never makes its answer or its bounds worse."""

from dataclasses import replace
from itertools import product

import pytest

from countermove.figures.catalogue import ENTRIES, problem_named
from countermove.problems import fortification
from countermove.problems.bilevel.formats import to_text
from countermove.problems.bilevel.generator import random_program
from countermove.reading.samples import load_sample
from countermove.solving import Result, Solved
from countermove.solving.repeats import best_of
from tests.frame.examples import moments, question

HIGHER_WINS = {
    "competitive": True,
    "influence": True,
    "fortification": False,
    "backup": False,
    "bilevel": True,
}


def runs_of(name, **changes):
    network, settings = question(name, **changes)
    runs = [Solved(network, settings, Result.empty(settings.method, 0)), *moments(name, network, settings)]
    # The order of their lengths says nothing, as on a machine whose load varies.
    return [replace(each, result=replace(each.result, seconds=at * 7 % 5)) for at, each in enumerate(runs)]


@pytest.mark.parametrize("name", ENTRIES)
def test_the_better_answer_and_the_tightest_bounds_stand(name):
    problem = problem_named(name)
    runs = runs_of(name, text=to_text(random_program(11, 7, 10))) if name == "bilevel" else runs_of(name)
    assert len({each.result.gap for each in runs}) > 2
    for earlier, latest in product(runs, runs):
        longer = replace(latest, settings=replace(latest.settings, time_limit=99.0))
        kept, both = best_of(problem, earlier, longer), (earlier.result, latest.result)
        assert kept.settings == longer.settings
        for each in both:
            assert each.lower_bound is None or kept.result.lower_bound >= each.lower_bound - 1e-9
            assert each.upper_bound is None or kept.result.upper_bound <= each.upper_bound + 1e-9
        assert (kept.result.decision, kept.result.value) in [(each.decision, each.value) for each in both]
        assert (kept.result.status == "optimal") == any(each.status == "optimal" for each in both)
        attained = [each.lower_bound if HIGHER_WINS[name] else each.upper_bound for each in both]
        if None not in attained and attained == [each.value for each in both]:
            assert kept.result.value == (max if HIGHER_WINS[name] else min)(attained)


def test_another_question_or_method_gets_its_own_answer():
    problem, (_, first, *_, proved) = fortification.PROBLEM, runs_of("fortification")
    for change in ({"protect": 2}, {"method": "greedy"}, {"random_seed": 1}):
        latest = replace(first, settings=replace(first.settings, **change))
        assert best_of(problem, proved, latest) is latest
    latest = replace(first, network=load_sample("europe-cities"))
    assert best_of(problem, proved, latest) is latest
    in_miles = replace(first, settings=replace(first.settings, distance_unit="miles"))
    assert best_of(problem, proved, in_miles).result.status == "optimal"


def test_bounds_for_one_placement_are_not_lent_to_another():
    problem, cities, settings = fortification.PROBLEM, load_sample("us-cities"), fortification.Settings()
    good = Solved(cities, settings, problem.solve(cities, settings))
    poor = Solved(cities, settings, problem.solve(cities, replace(settings, facilities=cities.ids[-10:])))
    for runs in ((good, poor), (poor, good)):
        kept = best_of(problem, *runs).result
        assert (kept.decision, kept.lower_bound) == (good.result.decision, good.result.lower_bound)

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from countermove.figures.backup import VIEW
from countermove.figures.story import status_line
from countermove.network import generators
from countermove.problems.backup import PROBLEM, Settings, build_instance, swarm
from countermove.problems.backup.evaluation import values_of
from countermove.problems.backup.steps import MOST_NAMED, values_at
from countermove.reading.samples import load_sample
from countermove.solving import Solved
from tests.backup.cases import assert_bounds_hold, random_network, random_points, random_question

MOVING = {"change": "coordinates", "sites": ((0.0, 0.0), (6.0, 3.0)), "failure": 0.3}
# A method, the links beyond a tree's (None for points), and the question.
RUNS = [
    ("exact", 2, {"change": "weights"}),
    ("exact", 2, {"change": "weights", "budget": 4.0}),
    ("exact", 0, {"change": "lengths"}),
    ("exact", 0, {"change": "lengths", "budget": 4.0}),
    ("milp", 1, {"change": "lengths"}),
    ("milp", 1, {"change": "lengths", "budget": 4.0}),
    ("lemma", 0, {"change": "weights"}),
    ("lemma", 0, {"change": "lengths"}),
    ("exact", None, MOVING | {"budget": 15.0}),
    ("pso", None, MOVING | {"budget": 15.0}),
    ("ipso", None, MOVING | {"budget": 15.0}),
    ("iteration", None, MOVING),
]


@pytest.fixture(autouse=True)
def short_swarms(monkeypatch):
    monkeypatch.setattr(swarm, "ITERATIONS", 40)


def case(seed, method, extra_links, fields):
    if extra_links is None:
        return random_points(seed, 5), Settings(method=method, **fields)
    network = random_network(seed, 5, extra_links)
    return network, Settings(method=method, **random_question(seed, network) | fields)


@pytest.mark.parametrize("run", RUNS, ids=str)
def test_recorded_bounds_only_tighten_and_hold_the_optimum(run):
    """The optimum is the exact method's, which the other files check against brute force."""
    for seed in range(5):
        network, question = case(seed, *run)
        result, exact = (PROBLEM.solve(network, replace(question, method=each)) for each in (run[0], "exact"))
        optimum = np.inf if exact.status == "infeasible" else exact.value
        assert_bounds_hold(result, optimum, 1e-4 if run[1] is None else 1e-6)
        if result.status == "optimal":
            instance = build_instance(network, question)
            assert result.steps[-1].at.upper_bound == approx(result.value, rel=1e-4)
            shown, planned = values_at(instance, result.steps[-1]), values_of(instance, result.decision)
            assert shown == approx(planned, abs=0.05)


def in_other_units(network, question, demand, length, cost):
    """Also what the value is then multiplied by."""
    changing = demand if question.change == "weights" else length
    factors = {"demand": demand, "length": length, "x": length, "y": length, "max_decrease": 1}

    def scaled(columns):
        return {name: values * factors.get(name, cost / changing) for name, values in columns.items()}

    network = replace(
        network, node_values=scaled(network.node_values), link_values=scaled(network.link_values)
    )
    question = replace(
        question,
        budget=question.budget and question.budget * cost,
        penalty=question.penalty and question.penalty * length,
        sites=tuple((x * length, y * length) for x, y in question.sites),
    )
    return network, question, cost if question.seeks_cheapest else demand * length


PLACING = [("exact", 2, {"open_count": count}) for count in (2, 3)] + [
    ("exact", None, {"open_count": 4, "penalty": 7.0})
]
UNIT = st.sampled_from([1e-9, 3e-5, 1.0, 7e4, 1e9])


@pytest.mark.parametrize("run", PLACING + RUNS, ids=str)
@settings(max_examples=8)
@given(st.integers(0, 10**6), UNIT, UNIT, UNIT)
def test_other_units_change_only_the_units_of_the_answer(run, seed, demand, length, cost):
    network, question = case(seed, *run)
    *scaled, factor = in_other_units(network, question, demand, length, cost)
    plain, other = PROBLEM.solve(network, question), PROBLEM.solve(*scaled)
    # Of the paper's equally cheap answers, some pass the forward check and some do not.
    assert other.status == plain.status or run[0] == "lemma"
    expected = None if plain.value is None else approx(plain.value * factor, rel=2e-4, abs=1e-9 * factor)
    assert other.value == expected


@pytest.mark.parametrize("name", ["lemma", "pso", "ipso", "iteration"])
def test_each_of_the_papers_methods_has_a_case_worth_watching(name):
    method = PROBLEM.methods[name]
    network, question = load_sample(method.showcase.sample), replace(method.showcase.settings, method=name)
    result = PROBLEM.solve(network, question)
    assert not method.caution(network, question)
    assert len({step.at.upper_bound for step in result.steps}) > 1
    if "pso" not in name:
        assert result.status == "optimal" and len({step.at.lower_bound for step in result.steps}) > 1


def test_a_run_that_would_not_end_is_announced():
    crowd, roads = generators.clustered_points(6000), load_sample("britain-roads")
    assert "minutes" in PROBLEM.methods["pso"].caution(crowd, Settings(budget=5.0, **MOVING))
    assert "only some sites" in PROBLEM.methods["exact"].caution(crowd, Settings(open_count=5))
    assert "routes" in PROBLEM.methods["exact"].caution(roads, Settings(change="lengths", pair=roads.ids[:2]))
    assert not PROBLEM.methods["exact"].caution(crowd, Settings())


def test_a_step_keeps_only_the_largest_changes():
    result = PROBLEM.solve(random_points(0, 1000), Settings(budget=5000.0, **MOVING))
    last = result.steps[-1].numbers
    assert len(last["rows"]) == MOST_NAMED < last["changed"][0] == len(result.decision.positions)


def test_bounds_are_in_the_unit_of_the_headline():
    network = load_sample("us-cities")
    question = Settings(failure=0.25, open_count=3, price=0.002, per="year", demand_unit="tonne")
    result = PROBLEM.solve(network, question)
    solved = Solved(network, question, replace(result, status="stopped", lower_bound=result.value / 2))
    display_unit, story = VIEW.display_unit_of(solved), VIEW.story(solved)
    assert display_unit.shown(result).value == approx(0.002 * result.value / 1.25)
    assert story.figures[0].value[:3] in status_line(solved.result, display_unit).split(" and ")[1]
    assert story.sentence.endswith(f"{story.figures[0].value} a year.") and "€" in story.sentence

"""What the user chose is kept, and what was fitted to one network never reaches another."""

import json
import random
from dataclasses import dataclass, replace
from pathlib import Path

import networkx as nx
import numpy as np
import pytest

from ui.session.workspace import Workspace

from countermove.figures.catalogue import ENTRIES, problem_named
from countermove.network import Network
from countermove.network.convert import from_networkx
from countermove.network.editing import change_nodes
from countermove.network.events import Event
from countermove.network.model import CUSTOMER, SITE
from countermove.problems import backup, competitive, fortification, influence
from countermove.reading.samples import load_sample
from countermove.scenario import OWN, open_scenario, save_scenario
from countermove.scenario.links import parameters_of
from countermove.solving import Example, setting
from countermove.solving.chosen import Chosen

PROBLEMS = [problem for problem in map(problem_named, ENTRIES) if problem.samples]
OLD_FILES = sorted((Path(__file__).parents[1] / "scenario").glob("version-[12].*"))


def depots(name, customers, sites, cost=None):
    size, points = customers + sites, np.random.default_rng(customers).random((2, customers + sites))
    values = {"x": points[0], "y": points[1]} | ({"protection_cost": np.full(size, cost)} if cost else {})
    kinds = np.array([CUSTOMER] * customers + [SITE] * sites) if sites else None
    return Network(tuple(f"{name}{at}" for at in range(size)), node_values=values, kinds=kinds, name=name)


def dear_path():
    graph = nx.path_graph(9)
    nx.set_edge_attributes(graph, 500, "weight")
    for role in ("leader_cost", "cost"):
        nx.set_node_attributes(graph, 40, role)
    return replace(from_networkx(graph), name="Dear")


TINY, LISTED, DEAR = depots("tiny", 4, 0), depots("listed", 40, 14, cost=250), dear_path()


def networks_for(problem):
    return [TINY, LISTED, DEAR, Network(), *map(load_sample, problem.samples[:3])]


def on(space, problem, network):
    space.network, space.sources[problem.name] = network, OWN
    space.fit(problem, network)
    return space.settings[problem.name]


def choose(space, problem, **values):
    page = problem.name
    space.chosen[page] = space.chosen[page].choosing(problem, space.network, values)
    space.settings[page] = replace(space.settings[page], **values)
    return space.settings[page]


def restarted(space):
    again = Workspace()
    again.become(open_scenario("kept", save_scenario(space.snapshot()), problem_named))
    return again


@pytest.mark.parametrize("problem", PROBLEMS, ids=lambda each: each.name)
def test_after_any_networks_the_settings_are_those_of_a_fresh_visitor(problem):
    space, networks = Workspace(), networks_for(problem)
    for step, network in enumerate(random.Random(0).choices(networks, k=30)):
        assert on(space, problem, network) == on(Workspace(), problem, network)
        space = restarted(space) if step % 7 == 0 else space


ROAD = "-".join(load_sample("britain-roads").link_name(0).split(" – "))
FLOOD = Event("Flood", 0.1, sites=load_sample("britain-roads").ids[:1])
OWN_CHOICES = [
    (
        fortification.PROBLEM,
        "britain-roads",
        {"targets": "roads", "must": (ROAD,), "within": 50.0, "penalty": 900.0},
    ),
    (
        fortification.PROBLEM,
        "britain-roads",
        {"threat": "events", "events": (FLOOD,), "invest": 4.0, "penalty": 900.0},
    ),
    (fortification.PROBLEM, "spain-depots", {"penalty": 77.0, "ignore_capacities": True, "facilities": None}),
    (backup.PROBLEM, "clustered-points", {"penalty": 7.0, "pair": ("1", "2"), "distance_unit": "min"}),
    (influence.PROBLEM, "karate", {"must": ("1",), "cost_rule": "equal", "value_rule": "followers"}),
    (competitive.PROBLEM, "karate", {"never": ("1", "2"), "threshold": 3.0}),
]


@pytest.mark.parametrize(("problem", "sample", "values"), OWN_CHOICES)
def test_a_choice_about_one_network_stays_with_it(problem, sample, values):
    space, own = Workspace(), load_sample(sample)
    on(space, problem, own)
    chosen = choose(space, problem, **values)
    for other in (each for each in networks_for(problem) if each.name != own.name):
        assert on(space, problem, other) == on(Workspace(), problem, other)
        space = restarted(space)
    assert on(space, problem, own) == chosen
    edited = change_nodes(own, {0: {"demand": 12345.0}})
    assert on(space, problem, edited) == on(space, problem, replace(edited, name="Renamed")) == chosen


def test_other_data_under_the_same_name_is_another_network():
    space, problem = Workspace(), fortification.PROBLEM
    on(space, problem, LISTED)
    choose(space, problem, penalty=5.0)
    assert on(space, problem, replace(TINY, name=LISTED.name)).penalty is None


def test_a_choice_that_a_small_network_cuts_down_comes_back():
    space, problem, cities = Workspace(), fortification.PROBLEM, load_sample("us-cities")
    on(space, problem, cities)
    chosen = choose(space, problem, open_count=12, protect=5)
    problem.check(TINY, on(space, problem, TINY))
    assert on(space, problem, cities) == chosen


def test_a_table_of_sites_stands_unless_the_user_said_how_many_to_open():
    space, problem = Workspace(), fortification.PROBLEM
    on(space, problem, TINY)
    assert on(space, problem, LISTED).facility_count == 14
    on(space, problem, TINY)
    choose(space, problem, open_count=3)
    assert on(space, problem, LISTED).facility_count == 3


def test_a_choice_is_kept_though_it_equals_the_opening_value():
    space, problem = Workspace(), influence.PROBLEM
    assert on(space, problem, TINY).seed_count == 1
    choose(space, problem, seed_count=problem.opening.settings.seed_count)
    assert on(space, problem, depots("other", 5, 0)).seed_count == 3


def test_a_budget_stays_a_budget_with_its_amount_fitted_afresh():
    space, problem = Workspace(), fortification.PROBLEM
    on(space, problem, load_sample("spain-depots"))
    choose(space, problem, protect_budget=9.0)
    assert on(space, problem, LISTED).protect_budget == 3 * 250
    on(space, influence.PROBLEM, load_sample("karate"))
    choose(space, influence.PROBLEM, budget=7.0, cost_rule="followers")
    settings = on(space, influence.PROBLEM, DEAR)
    assert (settings.budget, settings.cost_rule) == (3 * 40, "column")


def test_a_budget_that_counts_seeds_holds_wherever_seeds_have_no_costs():
    space, problem = Workspace(), competitive.PROBLEM
    on(space, problem, load_sample("village"))
    choose(space, problem, leader_budget=4.0)
    assert [on(space, problem, each).leader_budget for each in (DEAR, load_sample("karate"))] == [80, 4]


def test_a_node_that_is_deleted_leaves_its_list_and_undo_brings_it_back():
    space, problem = Workspace(), influence.PROBLEM
    on(space, problem, DEAR)
    choose(space, problem, never=("3", "4"))
    assert on(space, problem, change_nodes(DEAR, {3: {"id": "three"}})).never == ("4",)
    assert on(space, problem, DEAR).never == ("3", "4")


def test_a_declaration_is_enough():
    @dataclass(frozen=True)
    class More(backup.Settings):
        keep: tuple[str, ...] = setting((), "Keep")
        radius: float = setting(1.0, "Radius", of_network=True)
        patience: int = setting(1, "Patience")

    problem, space = replace(backup.PROBLEM, settings_type=More, opening=Example(More())), Workspace()
    on(space, problem, TINY)
    chosen = choose(space, problem, keep=("tiny1",), radius=9.0, patience=4)
    assert on(space, problem, LISTED) == More(patience=4)
    assert on(space, problem, TINY) == chosen


@pytest.mark.parametrize("problem", PROBLEMS, ids=lambda each: each.name)
def test_the_choices_behind_an_example_give_it_back(problem):
    showcases = (method.showcase for method in problem.methods.values() if method.showcase)
    for example in (problem.opening, problem.implied, *showcases):
        network = load_sample(example.sample)
        chosen = Chosen().behind(problem, network, example.settings)
        assert chosen.settings_on(problem, network) == example.settings


@pytest.mark.parametrize("path", OLD_FILES, ids=lambda each: each.name)
def test_an_earlier_file_opens_with_the_settings_that_it_had(path):
    space = Workspace()
    space.become(open_scenario(path.name, path.read_bytes(), problem_named))
    for page, record in json.loads(path.read_bytes())["pages"].items():
        saved = space.settings[page]
        space.fit(problem_named(page), space.network_for(page))
        assert space.settings[page] == saved
        written = json.loads(save_scenario(space))["pages"][page]["settings"]
        assert written.items() >= record["settings"].items()


def test_a_page_left_before_the_network_changed_is_fitted_after_a_restart():
    space, problem = Workspace(), fortification.PROBLEM
    on(space, problem, LISTED)
    space.use_network(TINY)
    again = restarted(space)
    assert on(again, problem, again.network) == on(Workspace(), problem, TINY)


def test_the_way_back_in_an_earlier_file_is_kept():
    file, settings = json.loads(OLD_FILES[-1].read_bytes()), fortification.Settings(protect=2)
    file["choices"]["fortification.own_case"] = ["spain-depots", list(parameters_of(settings).items())]
    space = Workspace()
    space.become(open_scenario("old", json.dumps(file).encode(), problem_named))
    (case,) = restarted(space).set_aside["fortification"]
    assert (case.source, case.settings) == ("spain-depots", settings)


def test_an_edited_sample_is_saved_though_no_page_is_on_it():
    space = Workspace(samples={"karate": change_nodes(load_sample("karate"), {0: {"demand": 5.0}})})
    assert restarted(space).has_edited("karate")

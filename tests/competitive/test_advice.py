"""The examples, the warnings before a run, and what is said and done for a network just drawn."""

from dataclasses import replace

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

from countermove.network import Network
from countermove.network.convert import from_networkx
from countermove.problems.competitive import PROBLEM, Plan, Settings, build_game, evaluate, spread_of
from countermove.problems.competitive.standstill import standstill, strongest_push
from countermove.reading.samples import load_sample
from countermove.solving import Solved
from tests.competitive.games import legal_plans, random_game, worst_case
from tests.solving import solve

OPENING = PROBLEM.opening.settings
PAPERS = ("decomposition", "improved-decomposition")


def drawn(graph, weight=1, **columns):
    nx.set_edge_attributes(graph, weight, "weight")
    for column, value in columns.items():
        nx.set_node_attributes(graph, value, column)
    return from_networkx(graph)


def explained(network, settings):
    return standstill(Solved(network, settings, PROBLEM.solve(network, settings)))


def test_the_opening_example_spreads_long_and_the_tempting_plan_loses():
    network = load_sample(PROBLEM.opening.sample)
    game, result = build_game(network, OPENING), PROBLEM.solve(network, OPENING)
    best, tempting = result.decision, result.decision.tempting
    alone = [evaluate(game, Plan(plan.leader_seeds, ())) for plan in (best, tempting)]
    assert (spread_of(game, best).profits[1:] > 0).sum() >= 4
    assert alone[1] > alone[0] > 1.5 * result.value > 3 * evaluate(game, tempting)
    assert evaluate(game, tempting) == worst_case(game, network.indices_of(tempting.leader_seeds).tolist())
    assert PROBLEM.is_quick(network, OPENING) and PROBLEM.adapt(network, OPENING) == OPENING
    assert explained(network, OPENING) is None


@pytest.mark.parametrize("name", PAPERS)
def test_both_bounds_move_in_the_showcase_of_each_of_the_papers_methods(name):
    method = PROBLEM.methods[name]
    network, settings = load_sample(method.showcase.sample), method.showcase.settings
    result = solve(build_game(network, settings), name)
    assert result.status == "optimal" and not method.caution(network, settings)
    assert len({step.at.lower_bound for step in result.steps} - {None}) >= 2
    assert len({step.at.upper_bound for step in result.steps}) >= 4
    chosen = {name for name, each in PROBLEM.declared.items() if each.of(settings) != each.of(OPENING)}
    assert method.showcase.sample in PROBLEM.samples and PROBLEM.adapt(network, settings, chosen) == settings


def test_a_run_that_would_not_finish_gets_a_warning():
    karate, settings = load_sample("karate"), PROBLEM.implied.settings
    for name in PAPERS:
        assert "about 6,000 sets" in PROBLEM.methods[name].caution(karate, settings)
    assert not PROBLEM.methods["exact"].caution(karate, settings)
    assert PROBLEM.methods["exact"].caution(drawn(nx.cycle_graph(120)), replace(settings, leader_budget=12))


@pytest.mark.parametrize("size", range(4, 11))
def test_something_spreads_in_a_network_just_drawn(size):
    for graph in (nx.path_graph(size), nx.star_graph(size - 1), nx.lollipop_graph(3, size - 3)):
        network = drawn(graph)
        settings = PROBLEM.adapt(network, OPENING)
        assert settings == PROBLEM.adapt(network, settings)
        assert PROBLEM.solve(network, settings).value > settings.leader_budget


def test_adapting_follows_the_units_and_keeps_what_the_user_chose():
    network = drawn(nx.path_graph(9), weight=500, leader_cost=40)
    suited = replace(OPENING, leader_budget=80, threshold=500)
    assert PROBLEM.adapt(network, OPENING) == suited
    chosen = replace(OPENING, leader_budget=7, follower_budget=0, threshold=4, never=("3",))
    assert PROBLEM.adapt(network, replace(chosen, must=("Ida",)), set(PROBLEM.declared)) == chosen
    for unusable in (Network(), drawn(nx.path_graph(9), weight=-1)):
        assert PROBLEM.adapt(unusable, OPENING) == OPENING


@pytest.mark.parametrize(
    ("graph", "changes", "words", "setting"),
    [
        (nx.empty_graph(4), {}, "no links", None),
        (nx.path_graph(4), {"leader_budget": 0.5}, "Raise it to 1", "leader_budget"),
        (nx.path_graph(2), {"never": ("0", "1")}, "barred", "never"),
        (nx.path_graph(4), {"profits": (1,)}, "no period", "profits"),
        (nx.path_graph(4), {"profits": (0, 0)}, "every profit is 0", "profits"),
        (nx.path_graph(4), {"threshold": 2}, "influence of 1 at most, and it takes 2", "threshold"),
        (nx.path_graph(3), {"leader_budget": 3, "spend_all": True}, "seed everyone", "leader_budget"),
        (nx.cycle_graph(4), {}, "reply blocks", "follower_budget"),
        (nx.cycle_graph(7), {}, "earns the same", None),
    ],
)
def test_a_standstill_names_its_cause_and_the_control(graph, changes, words, setting):
    found = explained(drawn(graph), replace(Settings(leader_budget=1, follower_budget=1), **changes))
    assert words in found.sentence and found.setting == setting


@given(st.integers(0, 10**6))
def test_what_is_said_of_a_standstill_is_true(seed):
    network, settings = random_game(seed, 5)
    game, result = build_game(network, settings), PROBLEM.solve(network, settings)
    plans, found = legal_plans(game), standstill(Solved(network, settings, result))
    for seeds in plans if game.horizon else ():
        first = spread_of(game, Plan(network.ids_of(seeds), ())).net_influence[1]
        assert (first <= strongest_push(game) + 1e-9).all()
    if found and "earns the same" in found.sentence:
        alike = [seeds for seeds in plans if len(seeds) == len(result.decision.leader_seeds)]
        assert all(worst_case(game, seeds) == pytest.approx(result.value) for seeds in alike)

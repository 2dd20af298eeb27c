import networkx as nx
import pytest

from countermove.figures.competitive import picture, story, tables
from countermove.network import Network
from countermove.network.convert import from_networkx
from countermove.problems.competitive import Plan, Settings, build_game, evaluate, spread_of
from countermove.problems.competitive.decomposition import quick_reply
from countermove.solving import Solved
from tests.refusals import refused
from tests.solving import solve


def network_of(*arcs, **node_values):
    graph = nx.DiGraph()
    graph.add_weighted_edges_from(arcs)
    for column, values in node_values.items():
        nx.set_node_attributes(graph, values, column)
    return from_networkx(graph)


STAR = network_of(("hub", "a", 2), ("a", "hub", 2), ("hub", "b", 2), ("b", "hub", 2))


def test_a_negative_node_recovers_and_turns_positive():
    network = network_of(("foe", "x", 1), ("us", "a", 1), ("a", "x", 1), ("a", "b", 1), ("b", "x", 1))
    spread = spread_of(build_game(network, Settings(threshold=1)), Plan(("us",), ("foe",)))
    assert spread.states[:4, network.index["x"]].tolist() == [0, -1, 0, 1]
    assert spread.profits.tolist() == [1, 5, 4, 3, 0, 0]


@pytest.mark.parametrize("method", ["exact", "decomposition"])
def test_fractions_add_up_as_on_paper(method):
    network = network_of(("a", "x", 0.1), ("b", "x", 0.7), leader_cost={"a": 0.1, "b": 0.2, "x": 9})
    settings = Settings(leader_budget=0.3, follower_budget=0, threshold=0.8, profits=(1, 5))
    assert solve(build_game(network, settings), method).value == 7


@pytest.mark.parametrize("method", ["exact", "decomposition", "improved-decomposition", "heuristic"])
@pytest.mark.parametrize(("spend_all", "profit"), [(False, 11), (True, 7)])
def test_saving_budget_can_pay(method, spend_all, profit):
    settings = Settings(leader_budget=2, follower_budget=0, profits=(1, 5), spend_all=spend_all, threshold=2)
    assert solve(build_game(STAR, settings), method).value == profit


def test_the_papers_quick_reply_takes_the_hub_then_its_twin():
    arcs = [("hub", leaf, 1) for leaf in "abc"] + [("twin", "a", 1), ("far", "d", 1), ("far", "e", 1)]
    network = network_of(*arcs)
    reply = quick_reply(build_game(network, Settings(follower_budget=2, threshold=2)), ())
    assert network.ids_of(reply) == ("hub", "twin")


@pytest.mark.parametrize(
    ("network", "changes", "words"),
    [
        (STAR, {"profits": (1, 2, 3)}, "must not rise"),
        (STAR, {"profits": (1, -1)}, "--profits.*is negative"),
        (STAR, {"profits": ()}, "one profit for each period"),
        (STAR, {"leader_budget": -1}, "--leader-budget"),
        (STAR, {"follower_budget": float("nan")}, "--follower-budget"),
        (STAR, {"threshold": 0}, "threshold"),
        (network_of(("a", "b", -1)), {}, "link a – b|link a → b"),
        (network_of(("a", "b", 1), leader_cost={"b": -2}), {}, 'cost of node "b"'),
        (STAR, {"must": ("z",)}, '--must.*"z".*unknown'),
        (STAR, {"must": ("a",), "never": ("a",)}, '"a" cannot be in both'),
        (STAR, {"must": ("a", "b"), "leader_budget": 1}, '"a" and "b".*over the budget of 1'),
        (Network(), {}, "no nodes"),
    ],
)
def test_bad_settings_are_refused_with_their_cause(network, changes, words):
    with refused(words):
        build_game(network, Settings(**changes))


@pytest.mark.parametrize(
    ("plan", "words"),
    [(Plan(("a",), ("a",)), "twice"), (Plan(("a", "b"), ()), "budget"), (Plan(("z",), ()), "Unknown seed")],
)
def test_illegal_plans_are_refused(plan, words):
    with refused(words):
        evaluate(build_game(STAR, Settings(leader_budget=1, threshold=2)), plan)


def test_labels_stay_text_in_the_picture_and_the_download():
    network = network_of(("=1+1", "<b>x</b>", 2))
    settings = Settings(leader_budget=1, follower_budget=0, threshold=2)
    solved = Solved(network, settings, solve(build_game(network, settings)))
    assert story(solved).sentence.startswith("Seeding =1+1 earns 6")
    assert b"leader,'=1+1,'=1+1,1.0" in tables(solved)[0].to_csv()
    replay = picture(solved)
    shown = "".join(text for trace in replay.traces_at(1) for text in trace.get("hovertext") or ())
    assert "&lt;b&gt;x&lt;/b&gt;" in shown and "<b>x</b>" not in shown

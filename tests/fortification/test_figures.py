import threading

import networkx as nx
import pytest

from core.fortification import PROBLEM, Settings, build_system
from core.fortification.tree import search_tree
from core.network.convert import from_networkx
from core.network.samples import load_sample
from core.solving import Solved
from figures.fortification import picture, story, tables
from figures.fortification.tree import tree_picture
from tests.fortification.instances import points, scattered


def solved(network, settings, **options):
    return Solved(network, settings, PROBLEM.run(network, settings, **options))


def drawn(traces, name):
    return set(next(trace for trace in traces if trace.name == name).customdata or ())


@pytest.mark.parametrize("sample", ["us-cities", "road-tree", "karate"])
def test_the_four_steps_show_the_plan_and_who_travels_further(sample):
    answer = solved(load_sample(sample), Settings())
    plan = answer.result.decision
    steps = [frame.data for frame in picture(answer).frames]
    assert [drawn(step, "Protected") for step in steps] == [set(), set(), *[set(plan.protected)] * 2]
    assert [drawn(step, "Destroyed") for step in steps] == [
        *(set(), set(plan.unprotected.attacked), set(), set(plan.attacked))
    ]
    assignments = tables(answer)[1]
    rows = [dict(zip(assignments.columns, row, strict=True)) for row in assignments.rows]
    further = {row["customer"] for row in rows if row["distance after attack"] > row["distance normally"]}
    assert drawn(steps[3], "Travels further") == further != set()
    assert sum(row["demand"] * row["distance after attack"] for row in rows) == pytest.approx(
        answer.result.value
    )


def test_the_key_figures_of_a_case_worked_by_hand():
    network = points([(0, 0), (1, 0), (4, 0), (10, 0)], [1, 2, 3, 4])
    told = story(solved(network, Settings(facilities=("0", "2", "3"), protect=1, attack=1)))
    assert told.sentence.replace("\xa0", " ").endswith("from 1,200 % to 600 %.")
    assert [each.value.replace("\xa0", " ") for each in told.figures] == ["2", "26", "14", "50 %", "50 %"]


@pytest.mark.parametrize(
    ("network", "settings", "words"),
    [
        (points([(0, 0)]), Settings(open_count=1, protect=1, attack=0), "With no attack"),
        (points([(0, 0)] * 4), Settings(open_count=4, protect=1, attack=1), "nothing needs protecting"),
        (scattered(20), Settings(protect=0), "The worst attack destroys"),
        (from_networkx(nx.cycle_graph(8)), Settings(open_count=8, protect=1, attack=1), "Even with"),
        (from_networkx(nx.path_graph(3000)), Settings(facilities=tuple("123456")), "Protecting"),
    ],
)
def test_unusual_answers_are_told_and_drawn(network, settings, words):
    answer = solved(network, settings)
    assert words in story(answer).sentence
    assert drawn(picture(answer).data, "Protected") == set(answer.result.decision.protected)
    assert len(tables(answer)[1].rows) == network.node_count


def test_an_unproved_attack_is_not_called_the_worst_case():
    stop = threading.Event()
    stop.set()
    answer = solved(scattered(30), Settings(), stop=stop)
    assert "found so far" in story(answer).sentence
    assert "found" in picture(answer).layout.sliders[0].steps[-1].label


def test_labels_stay_text():
    network = points([(0, 0), (1, 0), (5, 0)], labels=("<i>a</i>",) * 3)
    settings = Settings(facilities=network.ids, protect=1, attack=1)
    tree = tree_picture(build_system(network, network.ids, 1, 1), search_tree(network, settings), ())
    for figure in (picture(solved(network, settings)), tree):
        assert "<i>a" not in str(figure.to_dict()) and "&lt;i&gt;a" in str(figure.to_dict())


def test_a_large_tree_is_folded_round_the_focus():
    network = scattered(80)
    settings = Settings(facilities=network.ids[:20], protect=5, attack=4)
    tree, system = search_tree(network, settings), build_system(network, settings.facilities, 5, 4)
    for focus in (tree.best, tree.nodes[-1].protected):
        bars = [trace for trace in tree_picture(system, tree, focus).data if trace.type == "bar"]
        shown = {tree.nodes[int(place)].protected for trace in bars for place in trace.customdata}
        assert focus in shown and len(shown) <= 26 < len(tree.nodes)

import threading
from dataclasses import replace

import networkx as nx
import numpy as np
import pytest

from countermove.errors import InputError
from countermove.figures.briefing import CURVE_SECONDS
from countermove.figures.fortification import VIEW
from countermove.figures.fortification.pictures import picture
from countermove.figures.fortification.resilience.answer import answer_of
from countermove.figures.fortification.resilience.what_if import outages
from countermove.figures.fortification.tables import tables
from countermove.figures.fortification.tree import tree_picture
from countermove.figures.fortification.words import story
from countermove.figures.proof import proof_replay
from countermove.network.convert import from_networkx
from countermove.problems.fortification import PROBLEM, Settings, build_system, system_of
from countermove.problems.fortification.evaluation import cost_without
from countermove.problems.fortification.resilience.what_if import random_outages
from countermove.problems.fortification.tree import search_tree
from countermove.reading.samples import load_sample
from countermove.solving import Solved
from tests.fortification.instances import points, scattered
from tests.fortification.planning import COMBINATIONS, random_case
from tests.frame.examples import swept


def solved(network, settings, **options):
    return Solved(network, settings, PROBLEM.solve(network, settings, **options))


def drawn(traces, name):
    return set(next(trace for trace in traces if trace.get("name") == name)["customdata"])


@pytest.mark.parametrize("sample", ["us-cities", "road-tree", "karate"])
def test_the_four_steps_show_the_plan_and_who_travels_further(sample):
    answer = solved(load_sample(sample), Settings())
    plan = answer.result.decision
    steps = [frame.traces for frame in picture(answer).frames]
    assert [drawn(step, "Protected") for step in steps] == [set(), set(), *[set(plan.protected)] * 2]
    assert [drawn(step, "Destroyed") for step in steps] == [
        *(set(), set(plan.unprotected.attacked), set(), set(plan.attacked))
    ]
    assignments = tables(answer)[1]
    rows = [dict(zip(assignments.columns, row, strict=True)) for row in assignments.rows]
    unit = ", km" * (sample == "us-cities")
    after, normally = f"distance after attack{unit}", f"distance normally{unit}"
    further = {row["customer"] for row in rows if row[after] > row[normally]}
    assert drawn(steps[3], "Travels further") == further != set()
    assert sum(row["demand"] * row[after] for row in rows) == pytest.approx(answer.result.value)


def test_the_key_figures_of_a_case_worked_by_hand():
    network = points([(0, 0), (1, 0), (4, 0), (10, 0)], [1, 2, 3, 4])
    told = story(solved(network, Settings(facilities=("0", "2", "3"), protect=1, attack=1)))
    assert told.sentence.replace("\xa0", " ").endswith("from 1,200 % to 600 %.")
    assert [each.value.replace("\xa0", " ") for each in told.figures] == ["2", "26", "14", "1.4", "50 %"]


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
    assert drawn(picture(answer).still().ground["data"], "Protected") == set(answer.result.decision.protected)
    assert len(tables(answer)[1].rows) == network.node_count


def test_an_unproved_attack_is_not_called_the_worst_case():
    stop = threading.Event()
    stop.set()
    answer = solved(scattered(30), Settings(), stop=stop)
    assert "found so far" in story(answer).sentence
    assert "found" in picture(answer).frames[-1].label


def test_labels_stay_text():
    network = points([(0, 0), (1, 0), (5, 0)], labels=("<i>a</i>",) * 3)
    settings = Settings(facilities=network.ids, protect=1, attack=1)
    tree = tree_picture(build_system(network, network.ids, 1, 1), search_tree(network, settings), ())
    for traces in (picture(solved(network, settings)).traces_at(-1), tree.to_dict()):
        assert "<i>a" not in str(traces) and "&lt;i&gt;a" in str(traces)


def test_a_large_tree_is_folded_round_the_focus():
    network = scattered(80)
    settings = Settings(facilities=network.ids[:20], protect=5, attack=4)
    tree, system = search_tree(network, settings), build_system(network, settings.facilities, 5, 4)
    for focus in (tree.best, tree.nodes[-1].protected):
        bars = [trace for trace in tree_picture(system, tree, focus).data if trace.type == "bar"]
        shown = {tree.nodes[int(place)].protected for trace in bars for place in trace.customdata}
        assert focus in shown and len(shown) <= 26 < len(tree.nodes)


@pytest.mark.parametrize("features", COMBINATIONS, ids="+".join)
def test_every_combination_is_told_drawn_retraced_and_played(features):
    told = 0
    for seed in range(12):
        case = random_case(seed, features, 4)
        try:
            answer = solved(case.network, replace(case.settings, price=2.0 if seed % 2 else None))
        except InputError:
            continue
        assert "nan" not in str(story(answer)).replace("nanc", "") and tables(answer)
        assert len(proof_replay(VIEW, answer).frames) == len(answer.result.steps)
        assert drawn(picture(answer).traces_at(-1), "Protected") == set(answer.result.decision.protected)
        for side in VIEW.sides(answer):
            assert not side.rule.refusal(side.best)
            assert side.play(answer, side.best).score.verdict == "You matched the optimum."
        if (told := told + 1) == 2:
            break
    assert told


def test_the_picture_and_tables_show_who_is_full_and_who_goes_unserved():
    network = points([(0, 0), (1, 0), (4, 0), (10, 0)], [1, 2, 3, 4])
    network = replace(network, node_values={**network.node_values, "capacity": [3, np.nan, 4, 9]})
    answer = solved(network, Settings(facilities=("0", "2", "3"), protect=0, attack=1, penalty=20.0))
    assert answer.result.value == 2 + 6 + 3 * 20
    assert (answer.result.extras["unserved"], answer.result.extras["full"]) == (3, ["0", "2"])
    frame = picture(answer).frames[-1]
    assert (drawn(frame.traces, "Full"), drawn(frame.traces, "Unserved")) == ({"0", "2"}, {"3"})
    assert frame.caption == "Full: 0 and 2. Unserved: 30\xa0% of demand, in 3."
    assert "2 (1), unserved (3)" in tables(answer)[1].rows[3]


def test_money_the_average_trip_and_the_bounds_are_in_the_users_terms():
    network = points([(0, 0), (1, 0), (4, 0), (10, 0)], [1, 2, 3, 4])
    wording = {"price": 1e5, "per": "year", "distance_unit": "km"}
    answer = solved(network, Settings(facilities=("0", "2", "3"), protect=1, attack=1, **wording))
    assert story(answer).sentence == "Protecting site 3 saves €1.2\xa0million a year in the worst case."
    assert ("Average trip", "1.4\xa0km") in [(each.label, each.value) for each in story(answer).figures]
    assert VIEW.display_unit_of(answer).say(answer.result.upper_bound) == "€1.4\xa0million"
    curve = VIEW.curve_within(CURVE_SECONDS, answer)
    assert curve.now == (1, 1.4e6) == (1, VIEW.compare(answer).value)
    assert VIEW.compare(answer).headline.startswith("Worst-case cost a year: €1.4\xa0million with this plan")
    assert (
        "from 1 to 2 would take" in curve.headline
        and "a year: better by €400,000 (29\xa0%)" in curve.headline
    )
    found = swept("fortification", network, answer.settings, protect=[0, 1, 2])
    plans = [VIEW.still(found.solved_at(each))[0].traces_at(0) for each in found.points]
    assert [drawn(traces, "Protected") for traces in plans] == [set(), {"3"}, {"2", "3"}]


def test_the_curve_says_how_little_more_money_buys_something():
    network = points([(0, 0), (1, 0), (4, 0), (10, 0)], [1, 2, 3, 4])
    network = replace(network, node_values={**network.node_values, "protection_cost": np.full(4, 37.0)})
    answer = solved(network, Settings(facilities=("0", "2", "3"), protect_budget=45.0, attack=1))
    assert "3, for 37 of a budget of 45, cuts" in story(answer).sentence
    assert VIEW.curve_within(CURVE_SECONDS, answer).headline.startswith("29 more in the budget would take")


def test_a_penalty_that_leaves_much_unserved_in_normal_times_is_pointed_out():
    network = points([(0, 0), (1, 0), (4, 0), (10, 0)], [1, 2, 3, 4])
    settings = Settings(facilities=("0", "2"), protect=1, attack=1, penalty=5.0)
    assert "40\xa0% of demand has no facility within" in str(story(solved(network, settings)).advice.words)
    assert story(solved(network, replace(settings, penalty=7.0))).advice is None


def test_random_outages_spare_the_protected_and_average_to_the_expected_cost():
    network = scattered(30)
    settings = Settings(facilities=network.ids[:6], protect=2, threat="chance", failure=0.4)
    result = PROBLEM.solve(network, settings)
    system, plan = system_of(network, settings, result.decision), result.decision
    shielded = set(system.sites_of(plan.protected))
    answer = answer_of(Solved(network, settings, result))
    costs = [cost_without(system, down - shielded) for down in random_outages(answer.model, 3000, 0)]
    assert abs(np.mean(costs) - result.value) < 4 * np.std(costs) / np.sqrt(len(costs))
    downs = [drawn(frame.traces, "Down") for frame in outages(answer, 1).frames]
    assert set.union(*downs) == set(plan.facilities) - set(plan.protected)


def test_a_placement_alone_is_retraced_and_its_cost_given_in_full():
    answer = solved(load_sample("us-cities"), Settings(open_count=6, protect=0, attack=0))
    frames = proof_replay(VIEW, answer).frames
    assert drawn(frames[0].traces, "Facility") != drawn(frames[-1].traces, "Facility")
    assert drawn(frames[-1].traces, "Facility") == set(answer.result.decision.facilities)
    assert story(answer).figures[0].value == f"{answer.result.value:,.0f}"

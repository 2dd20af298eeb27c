import threading
from dataclasses import replace

import numpy as np
import pytest
from pydantic import TypeAdapter
from pytest import approx

from countermove.figures.backup import VIEW
from countermove.figures.briefing import CURVE_SECONDS
from countermove.network import Network
from countermove.paths import ROOT
from countermove.problems.backup import PROBLEM, Plan, Settings
from countermove.problems.backup.evaluation import NewDemand
from countermove.reading.samples import load_sample
from countermove.scenario import Scenario, open_scenario, save_scenario
from countermove.solving import Solved
from tests.backup.cases import FIVE, random_network, random_points
from tests.refusals import refused

OWN = {"pair": ("3", "4"), "change": "weights"}
LINKS = OWN | {"change": "lengths"}
MOVING = {"change": "coordinates", "sites": ((0.0, 0.0), (30.0, 3.0))}
TREE, GRAPH, POINTS = random_network(1, 7), random_network(1, 5, 1), random_points(0, 6)
EVERY_METHOD = [
    (GRAPH, {}),
    (TREE, {"open_count": 4}),
    (POINTS, {"open_count": 3, "penalty": 4.0}),
    (GRAPH, {"pair": ("3", "3")}),
    (POINTS, {"sites": MOVING["sites"]}),
    (GRAPH, OWN),
    (GRAPH, OWN | {"budget": 3.0}),
    (TREE, LINKS),
    (TREE, LINKS | {"budget": 3.0}),
    (GRAPH, LINKS),
    (GRAPH, LINKS | {"budget": 3.0}),
    (TREE, OWN | {"method": "lemma"}),
    (TREE, LINKS | {"method": "lemma"}),
    (POINTS, MOVING | {"budget": 9.0}),
    (POINTS, MOVING | {"budget": 9.0, "method": "pso", "time_limit": 0.1}),
    (POINTS, MOVING | {"budget": 9.0, "method": "ipso", "time_limit": 0.1}),
    (POINTS, MOVING | {"method": "iteration"}),
]
ODD = [
    (TREE, {"open_count": 1, "failure": 0.0}),
    (TREE, {"open_count": 1, "penalty": 6.0}),
    (TREE, {"open_count": 14, "price": 2.0, "per": "year"}),
    (TREE, OWN | {"penalty": 6.0}),
    (replace(FIVE, ids=tuple("012345"), labels=(), node_values={}), {"open_count": 3, "failure": 0.0}),
    (random_points(0, 1), {}),
    (random_points(0, 1), {"pair": ("0", "0"), "change": "weights"}),
    (replace(FIVE, node_values={"demand": np.zeros(5)}), LINKS | {"budget": 1.0, "method": "milp"}),
    (FIVE, LINKS | {"max_decrease": 0.1}),
    (random_points(0, 4000), MOVING | {"budget": 900.0}),
    (load_sample("us-cities"), {"pair": ("Chicago", "Los Angeles"), "change": "weights"}),
]


@pytest.mark.parametrize(("network", "fields"), EVERY_METHOD + ODD)
def test_every_answer_can_be_saved_rescored_and_shown(network, fields):
    settings = Settings(**fields)
    result = PROBLEM.solve(network, settings)
    if result.decision is not None:
        adapter = TypeAdapter(Plan)
        assert adapter.validate_json(adapter.dump_json(result.decision)) == result.decision
        assert PROBLEM.rescore(network, settings, result.decision) == approx(result.value)
    solved = Solved(network, settings, result)
    assert VIEW.story(solved).sentence.endswith(".")
    if result.decision is not None or result.status == "infeasible":
        assert len(VIEW.tables(solved)[-1].rows) == network.node_count
        picture = VIEW.picture(solved)
        assert any(
            trace.get("marker", {}).get("symbol") == "star" for trace in picture.traces_at(picture.start)
        )
    if result.decision is not None and (items := VIEW.itemise(solved)):
        assert items.title.endswith(".") and {len(row) for row in items.rows} == {len(items.columns)}
    proof = VIEW.retrace(solved)
    assert len(proof.frames) == len(result.steps) > 0 and proof.to_json()
    assert all(frame.caption.endswith(".") and "–." not in frame.caption for frame in proof.frames)


@pytest.mark.parametrize(
    ("sample", "fields"),
    [
        ("road-tree", {}),
        ("road-tree", {"open_count": 4, "failure": 0.9}),
        ("road-tree", {"pair": ("Westport", "Eastbay"), "change": "weights"}),
        ("clustered-points", {}),
        ("spain-depots", {"open_count": 5}),
    ],
)
def test_the_best_move_matches_the_solver_and_the_tempting_one_falls_short(sample, fields):
    network, settings = load_sample(sample), Settings(**fields)
    solved = Solved(network, settings, PROBLEM.solve(network, settings))
    (side,) = VIEW.sides(solved)
    assert not side.rule.refusal(side.best) and not side.rule.refusal(side.tempting)
    best, tempting = (side.play(solved, move).score for move in (side.best, side.tempting))
    assert best.behind == 0 < tempting.behind


def test_a_scenario_of_many_facilities_reopens_and_briefs_a_board_in_money():
    network, settings = load_sample("road-tree"), Settings(open_count=4, price=2.0, per="year")
    saved = {"backup": Solved(network, settings, PROBLEM.solve(network, settings))}
    file = save_scenario(Scenario(page="backup", settings={"backup": settings}, solved=saved))
    solved = open_scenario("Mine", file, lambda _: PROBLEM).solved["backup"]
    assert (solved.settings, solved.result.decision) == (settings, saved["backup"].result.decision)
    assert len(solved.result.steps) == len(saved["backup"].result.steps)

    four, five = (
        2 * PROBLEM.solve(network, replace(settings, open_count=each)).value / 1.1 for each in (4, 5)
    )
    comparison, curve, items = (
        VIEW.compare(solved),
        VIEW.curve_within(CURVE_SECONDS, solved),
        VIEW.itemise(solved),
    )
    assert comparison.headline.startswith(f"Expected cost a year: €{four:,.0f} with this plan")
    assert min(comparison.alternatives.values()) > comparison.value
    assert curve.now == approx((4, four)) and f"a year: better by €{four - five:,.0f} (" in curve.headline
    place, _, loss = max(items.rows, key=lambda row: row[2])
    assert items.title == f"Losing {place} would hurt most: €{loss:,.0f} a year more."


@pytest.mark.parametrize(("network", "fields"), EVERY_METHOD)
def test_stop_leaves_a_legal_answer_or_none(network, fields):
    stop, settings = threading.Event(), Settings(**fields)
    stop.set()
    result = PROBLEM.solve(network, settings, stop=stop)
    assert result.status == "stopped"
    if result.decision is not None:
        assert PROBLEM.rescore(network, settings, result.decision) == approx(result.value)


def test_a_stopped_search_over_routes_keeps_valid_bounds():
    network, stop = load_sample("teaching"), threading.Event()
    settings = Settings(pair=network.ids[:2], change="lengths")

    def stop_once_bounded(progress):
        if progress.best.lower_bound:
            stop.set()

    result = PROBLEM.solve(network, settings, on_progress=stop_once_bounded, stop=stop)
    assert result.status == "stopped"
    assert (
        0
        < result.lower_bound
        < result.upper_bound
        == approx(PROBLEM.rescore(network, settings, result.decision))
    )


@pytest.mark.parametrize(
    ("network", "fields", "words"),
    [
        (FIVE, {"failure": 1.0}, "--failure. is 1"),
        (FIVE, {"failure": float("nan")}, "--failure. is nan"),
        (replace(FIVE, ids=tuple("012345"), labels=(), node_values={}), {}, 'disconnected.*"5"'),
        (Network(), {}, "no nodes"),
        (FIVE, OWN | {"pair": ("1", "9")}, 'Unknown node "9"'),
        (FIVE, OWN | {"pair": ("1",)}, "names 1 node"),
        (FIVE, OWN | {"budget": -1.0}, "--budget. is -1"),
        (FIVE, OWN | {"max_decrease": 1.5}, "Largest decrease"),
        (replace(FIVE, node_values={"decrease_cost": -np.ones(5)}), OWN, 'Node "0" has decrease_cost -1'),
        (replace(FIVE, link_values={"max_decrease": np.full(4, 50)}), LINKS, "0 – 2 has max_decrease 50"),
        (FIVE, MOVING, "needs an x and a y"),
        (POINTS, MOVING | {"norm": 0.5}, "--norm. is 0.5"),
        (POINTS, MOVING | {"sites": ((1.0, 2.0),)}, "two sites"),
        (POINTS, LINKS, "no links"),
        (GRAPH, OWN | {"method": "lemma"}, "on a tree"),
        (FIVE, {"method": "pso"}, "moving customers"),
    ],
)
def test_bad_input_names_its_cause(network, fields, words):
    with refused(words):
        PROBLEM.check(network, Settings(**fields))


@pytest.mark.parametrize(
    ("fields", "demands", "words"),
    [
        ({}, (), "do not make its pair the best"),
        ({}, (NewDemand("0", -1.0),), "more than its limit"),
        ({"budget": 1.0}, (NewDemand("0", 0.0),), "more than the budget"),
        ({"change": "lengths"}, (NewDemand("0", 0.0),), "may not change"),
    ],
)
def test_an_illegal_plan_is_refused(fields, demands, words):
    with refused(words):
        PROBLEM.rescore(FIVE, Settings(**OWN | fields), Plan(OWN["pair"], demands))


@pytest.mark.parametrize("fields", [OWN, LINKS, MOVING])
@pytest.mark.parametrize("sample", ["road-tree", "clustered-points", "us-cities"])
def test_settings_carry_over_to_another_network(fields, sample):
    network = load_sample(sample)
    settings = PROBLEM.adapt(network, Settings(**fields))
    PROBLEM.check(network, settings)
    assert set(settings.pair) <= set(network.ids)


def test_the_command(countermove):
    tree = (
        "backup",
        "sample_data/road-tree.csv",
        "--nodes",
        "sample_data/road-tree-nodes.csv",
        "--failure",
        0.1,
    )
    question = Settings(pair=("Westport", "Eastbay"), change="weights")
    done = countermove(*tree, "--pair", "Westport,Eastbay", "--change", "weights", "--json", cwd=ROOT)
    assert done.json["value"] == approx(PROBLEM.solve(load_sample("road-tree"), question).value)
    assert done.json["decision"]["check_after"]["passed"]
    done = countermove(*tree, "--budget", 5, cwd=ROOT)
    assert done.returncode == 2
    assert "Add --change" in done.stderr

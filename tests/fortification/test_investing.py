"""Investing, events and the standard as a user meets them: in Python, in words, in tables and in files."""

import json
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import countermove as cm
from countermove.api.code import python_for
from countermove.errors import InputError
from countermove.figures.catalogue import problem_named
from countermove.figures.fortification import VIEW
from countermove.network.events import Circle, Event
from countermove.problems.fortification import PROBLEM, Defence, Settings
from countermove.problems.fortification.resilience import chance
from countermove.problems.fortification.resilience.evaluation import evaluate, model_for
from countermove.problems.fortification.resilience.what_if import best_reply
from countermove.scenario import OWN, Scenario, open_scenario, save_scenario
from countermove.scenario.links import parameters_of, settings_in
from countermove.solving import Solved
from countermove.solving.keywords import meaning_of
from tests.fortification.resilience import COMBINATIONS, plan_in, random_case
from tests.refusals import refused

TOWNS = pd.DataFrame({"id": list("abc"), "x": [0, 10, 20], "y": 0, "demand": [4, 2, 3]})
DEPOTS = pd.DataFrame(
    {
        "id": ["West", "Mid", "East"],
        "x": [0, 10, 20],
        "y": 0,
        "protection_cost": [900, 900, 900],
        "opening_cost": [None, None, 700],
    }
)
FLOODS = pd.DataFrame({"event": ["flood", "storm"], "chance": 0.5, "days": 73, "site": ["West", "Mid"]})
SOME = COMBINATIONS[::5]


def depots(**columns):
    return cm.read(TOWNS, sites=DEPOTS.assign(**columns))


def test_opening_beats_hardening_and_pays_back():
    answer = cm.fortify(depots(), invest=1000, events=FLOODS, price=10, per="year", within=5)
    # Normally c travels 10. Each event lasts a tenth of the time, and sends a, or b and c, 10 further.
    assert answer.value == pytest.approx(0.1 * 40 + 0.1 * 20)
    assert answer.sentence == "Opening East, for €700 of a budget of €1,000, saves €330 a year on average."
    assert "Pays back in: 2.1 years" in repr(answer)
    assert answer.tables["Shopping list"].to_numpy().tolist() == [["open", "site", "East", 700]]
    assert answer.tables["Events"].iloc[:, [5, 7]].to_numpy().tolist() == [[700, 400], [800, 200]]
    fields = answer.to_json()
    assert (fields["decision"]["facilities"], fields["spent"]) == (["West", "Mid"], 700)
    assert fields["purchases"] == [{"buy": "open", "site": "East", "cost": 700}]
    assert [(each["cost"], each["cost_unprotected"]) for each in fields["events"]] == [(40, 70), (20, 80)]
    assert fields["beyond"]["normal"] == {"demand": 0, "customers": []}
    assert fields["beyond"]["unprotected"] == {"demand": pytest.approx(3.6), "customers": list("abc")}


def test_a_candidate_is_on_offer_unnamed_and_open_without_a_budget():
    assert cm.fortify(depots(), facilities=["West"], invest=700, attack=0).decision["opened"] == ["East"]
    answer = cm.fortify(depots(), protect=0, attack=0)
    assert answer.value == 0 and "despite a cost of opening: East" in answer.notes[-1]


def test_a_circle_takes_out_the_sites_within_it():
    circle = [{"event": "quake", "chance": 0.5, "x": 4, "y": 0, "radius": 6}]
    assert cm.fortify(depots(), protect=0, events=circle).value == 0.5 * (4 * 20 + 2 * 10)
    towns = pd.DataFrame({"id": ["a", "b"], "latitude": [50, 51], "longitude": 8})
    for radius, hit in ((110, "a"), (112, "a, b")):
        circle = [{"event": "quake", "chance": 0.5, "latitude": 50, "longitude": 8, "radius": radius}]
        answer = cm.fortify(towns, facilities=["a", "b"], protect=0, events=circle, penalty=500)
        assert answer.tables["Events"]["hits"].tolist() == [hit]


def test_a_yearly_chance_needs_the_days_of_an_outage():
    yearly, asked = depots(**{"Annual failure probability": 0.5}), {"protect": 1, "threat": "chance"}
    with pytest.raises(InputError, match=r"chance in a year.*outage_days"):
        cm.fortify(yearly, **asked)
    shares = cm.fortify(depots(failure=0.1), **asked)
    assert cm.fortify(yearly, outage_days=73, **asked).value == pytest.approx(shares.value)


def saved(network, settings):
    scenario = Scenario(network=network, sources={"fortification": OWN}, settings={"fortification": settings})
    scenario.solved["fortification"] = Solved(network, settings, PROBLEM.solve(network, settings))
    return save_scenario(scenario)


def test_a_yearly_chance_in_an_earlier_file_keeps_its_result():
    settings = Settings(facilities=("West", "Mid"), protect=1, threat="chance", outage_days=365.0)
    data = json.loads(saved(depots(**{"Annual failure probability": 0.5}), settings)) | {"version": 2}
    for record in (data["pages"]["fortification"], data["pages"]["fortification"]["solved"]):
        del record["settings"]["outage_days"]
    opened = open_scenario("old.json", json.dumps(data).encode(), problem_named)
    assert opened.solved["fortification"].settings == settings


def test_events_last_through_files_links_and_code():
    events = (Event("flood", 0.5, 3.0, ("West",)), Event('"storm"', 0.1, 2.0, circles=(Circle(9.5, 0, 2),)))
    network = depots()
    settings = Settings(facilities=("West", "Mid", "East"), invest=900.0, threat="events", events=events)
    solved = open_scenario("a.json", saved(network, settings), problem_named).solved["fortification"]
    assert solved.settings == settings == settings_in(PROBLEM, parameters_of(settings))
    call, names = python_for(PROBLEM, solved).partition("answer = ")[2], {"cm": cm, "network": network}
    exec(f"answer = {call}", names)
    assert names["answer"].value == solved.result.value


def solved_case(combination):
    case = random_case(60, *combination)
    case = replace(case, settings=replace(case.settings, penalty=case.settings.penalty or 50.0))
    return case, Solved(case.network, case.settings, PROBLEM.solve(case.network, case.settings))


@pytest.mark.parametrize("combination", SOME, ids="+".join)
def test_every_answer_can_be_told_and_saved(combination):
    case, solved = solved_case(combination)
    story, tables = VIEW.story(solved), {table.title: table for table in VIEW.tables(solved)}
    assert story.sentence.endswith(".") and story.question.endswith("?")
    assert not any(word in f"{story}" for word in ("nan", "inf "))
    assert len(tables["Assignments"].rows) == np.count_nonzero(case.network.node_values["demand"])
    assert len(VIEW.retrace(solved).frames) == len(solved.result.steps) and VIEW.replay(solved).frames
    opened = open_scenario("a.json", saved(case.network, case.settings), problem_named)
    assert opened.solved["fortification"].result.decision == solved.result.decision
    if case.settings.objective == "beyond" and (beyond := solved.result.extras["beyond"]["protected"]):
        assert beyond["demand"] == pytest.approx(solved.result.value)


@pytest.mark.parametrize("combination", SOME, ids="+".join)
def test_any_plan_of_the_users_gets_its_best_reply(combination):
    case, solved = solved_case(combination)
    plan = case.plans[-1]
    sites = {verb: tuple(at for own, at in plan if own == verb and isinstance(at, str)) for verb, _ in plan}
    roads = tuple(tuple(at) for _, at in plan if not isinstance(at, str))
    own = Defence(sites.get("protect", ()), (), False, sites.get("open", ()), sites.get("expand", ()), roads)
    reply = best_reply(case.network, case.settings, own)
    assert reply.attack_proved and plan_in(reply) == plan
    model = model_for(case.network, case.settings, solved.result.decision)
    assert evaluate(model, reply) == pytest.approx(case.cost(plan), rel=1e-4, abs=1e-12)


def test_a_report_and_slides_can_be_written(tmp_path):
    answer = cm.fortify(depots(), invest=1000, attack=1, penalty=50)
    answer.report(tmp_path / "report.html")
    answer.slides(tmp_path / "deck.pptx")
    assert answer.sentence in (tmp_path / "report.html").read_text("utf-8")


@pytest.mark.parametrize(
    ("own", "words"),
    [
        (Defence(("West", "Mid"), ()), "at most 1,000"),
        (Defence(("East",), ()), "while it is closed"),
        (Defence((), (), opened=("Mid",)), "cannot be opened"),
        (Defence((), (), expanded=("a",)), "not a facility"),
    ],
)
def test_a_plan_that_breaks_the_rules_is_refused(own, words):
    with refused(words):
        best_reply(depots(), Settings(facilities=("West", "Mid"), invest=1000.0, attack=1), own)


@pytest.mark.parametrize("most", [3, 2000])
def test_too_many_sets_of_failures_give_bounds_and_no_claim(most, monkeypatch):
    network = depots(failure=0.4, capacity=4)
    settings = Settings(facilities=("West", "Mid", "East"), protect=0, threat="chance", penalty=50.0)
    true = PROBLEM.solve(network, settings).value
    monkeypatch.setattr(chance, "most_sets", lambda _: most)
    result = PROBLEM.solve(network, settings)
    assert result.status == ("heuristic" if most == 3 else "optimal")
    assert result.lower_bound <= true <= result.upper_bound


def test_the_likeliest_sets_share_out_all_the_chance():
    risks = np.array([0.3, 0, 1, 1e-3, 0.5, 0.2])
    for left_out in (0.5, 1e-2, 0):
        sets, weights, rest = chance.likely_sets(risks, left_out, 100)
        own = [np.where(np.isin(range(6), each), risks, 1 - risks).prod() for each in sets]
        assert len(set(map(frozenset, sets))) == len(sets) and (weights >= np.array(own) - 1e-15).all()
        assert (weights.sum(), sum(own) + rest) == pytest.approx((1, 1)) and rest <= left_out + 1e-15


ASKED = Settings(facilities=("West", "Mid"), invest=0.0, attack=1)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"targets": "roads"}, "follow no roads"),
        ({"method": "enumeration"}, "cannot honour one budget"),
        ({"list_ties": True}, "cannot be listed with one budget"),
        ({"compare_threats": True}, "cannot be compared"),
        ({"objective": "beyond"}, "--within"),
        ({"threat": "events"}, "no events"),
        ({"attack": 2}, r"With West and Mid down.*--penalty 40\)"),
        ({"must": ("East",)}, "--invest 1600"),
    ],
)
def test_one_click_mends_what_is_refused(changes, words):
    network, settings = depots(), replace(ASKED, **changes)
    with refused(words) as caught:
        PROBLEM.solve(network, settings)
    concrete = next(each for each in caught.value.note.remedies if None not in each.keywords.values())
    for keyword, value in concrete.keywords.items():
        settings = replace(settings, **meaning_of(PROBLEM.declared[keyword], value))
    assert PROBLEM.solve(network, settings).status == "optimal"


def happening(*events):
    return {"threat": "events", "events": events}


@pytest.mark.parametrize(
    ("columns", "changes", "words"),
    [
        ({}, happening(Event("flood", 0.1, sites=("Atlantis",))), '"flood" names "Atlantis"'),
        ({}, happening(*[Event("flood", 0.6, sites=("Mid",))] * 2), '120.0.% of the time.*"days"'),
        ({}, happening(Event("flood", np.nan, sites=("Mid",))), "a chance from 0 to 1"),
        ({}, happening(Event("flood", 0.1, roads=(("a", "b"),))), "follow no roads"),
        ({}, happening(Event("flood", 0.1, circles=(Circle(1, 2, 3, True),))), "longitude and latitude"),
        ({}, {"facilities": None, "open_count": 2}, "cannot be placed"),
        ({}, {"invest": -1.0}, "--invest"),
        ({"opening_cost": -5}, {}, '-5 in the column "opening_cost"'),
        ({"capacity": 9, "expansion_cost": 1}, {}, "a cost to expand, but not an extra capacity"),
    ],
)
def test_bad_values_are_refused_before_any_solve(columns, changes, words):
    with refused(words):
        PROBLEM.check(depots(**columns), replace(ASKED, **changes))


def test_roads_do_not_fail_by_independent_chance():
    with refused("Roads cannot fail by independent chance"):
        PROBLEM.check(cm.read(sample="road-tree"), Settings(targets="roads", threat="chance", failure=0.1))

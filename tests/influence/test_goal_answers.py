"""How a target, a floor, a rumour and the true expectation are asked for, told and kept."""

from dataclasses import replace
from functools import cache
from itertools import permutations

import pandas as pd
import pytest

import countermove as cm
from countermove.figures.influence import VIEW
from countermove.figures.proof import proof_replay
from countermove.figures.report import report_html
from countermove.figures.saved import open_and_draw
from countermove.figures.slides import deck_of
from countermove.problems.influence import PROBLEM, Settings, what_if
from countermove.problems.influence.cascade import NEVER
from countermove.reading.samples import load_sample
from countermove.scenario import Scenario, save_scenario
from countermove.scenario.links import parameters_of, settings_in
from countermove.solving import Solved
from countermove.solving.chosen import Chosen
from countermove.solving.keywords import keywords_of, settings_from_keywords
from countermove.solving.repeats import best_of
from tests.frame.examples import moments
from tests.refusals import refused

SCHOOL = load_sample("school")
LINKS = pd.DataFrame({"source": list("aabcef"), "target": list("bcdghh")})
PEOPLE = pd.DataFrame(
    {
        "id": list("abcdefgh"),
        "name": ["Ann", "Bob", "Cy", "Di", "Ed", "Flo", "Gus", "Hal"],
        "region": ["north"] * 4 + ["south", "south", "north", "south"],
        "told": ["Yes", "no", "", "no", "no", "no", "no", "no"],
    }
)
QUESTIONS = {
    "truth": {"seeds": 3, "scenarios": "auto"},
    "target": {"target": "25%", "scenarios": 100},
    "true target": {"target": 20, "cost": "equal", "scenarios": "auto", "deadline": 2},
    "floor": {"seeds": 5, "group": "class", "floor": 0.06, "scenarios": 100},
    "out of reach": {"budget": 4, "group": "class", "floor": "60%", "scenarios": 100},
    "rumour": {"rumour": ["7A-20", "7B-12"], "block": 3, "scenarios": 100, "group": "club"},
    "true rumour": {"rumour": "7A-20", "budget": 3, "scenarios": "auto", "objective": "value"},
}


def ask(**keywords):
    return cm.influence(LINKS, nodes=PEOPLE, directed=True, **{"model": "ic", "probability": 1} | keywords)


@cache
def solved(question):
    settings = settings_from_keywords(PROBLEM, SCHOOL, {"model": "ic", "advice": True} | QUESTIONS[question])
    return Solved(SCHOOL, settings, PROBLEM.solve(SCHOOL, settings))


def test_a_target():
    answer = ask(target="75%", cost="equal")
    assert (answer.status, answer.value) == ("optimal", 2) and ask(target=5, cost="equal").value == 1
    assert "7 of 8 people (88\xa0%), which meets the goal of 75\xa0% of all people" in answer.sentence
    assert list(answer.tables["Seeds"]["cost"]) == [1, 1]
    beyond = ask(target="100%", never="Flo")
    assert beyond.sentence.startswith("No seeds can reach 100\xa0% of all people. Seeding everyone")
    assert "a target of 7 (target=7)" in beyond.notes[-1] and "Seeds" not in beyond.tables


def test_a_floor_and_the_groups_of_any_answer():
    plain, fair = ask(seeds=1), ask(seeds=1, group="region", floor=0)
    assert plain.tables["Reach by region"].to_numpy().tolist() == [
        ["south", 3, 0, 0, 0],
        ["north", 5, 1, 5, 100],
    ]
    assert plain.decision["outlook"]["groups"][0] == {
        "name": "south",
        "members": 3,
        "share": {"mean": 0, "low": 0, "high": 0},
    }
    assert '"south" is left far behind' in repr(ask(seeds=1, group="region"))
    assert (
        "Reach lost to the floor: Nothing" in repr(fair)
        and "% without the floor" in fair.tables["Reach by region"]
    )
    assert not any("Not used" in note for note in fair.notes)


def test_a_rumour_by_names_or_by_a_column():
    named, marked = ask(rumour="ann", block=1, never="Bob", advice=True), ask(rumour_column="told", block=1)
    assert (
        named.sentence
        == "Blocking Cy is expected to hold the rumour from Ann to 3 of 8 people (38\xa0%), down from 5."
    )
    assert named.tables["Blocked"].to_dict("records") == [{"rank": 1, "name": "Cy", "id": "c", "saves": 2}]
    assert (marked.value, marked.decision["seeds"], len(marked.decision["blocked"])) == (3, ["a"], 1)
    assert ask(rumour="a", block=0).sentence.startswith("With nobody blocked")


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"rumour": ("Anne",), "block": 1}, 'Did you mean "Ann"'),
        ({"rumour": ("told",), "block": 1}, "--rumour-column told"),
        ({"rumour_column": "region", "block": 1}, 'says "north" for "Ann". Write yes'),
        ({"rumour": ("a",)}, "--block"),
        ({"block": 1}, "no source.*--rumour"),
        ({"rumour": ("a",), "block": 1, "must": ("a",)}, "source cannot be blocked"),
        ({"rumour": ("a",), "block": 1, "must": ("b", "c")}, "more than the 1 node that may be blocked"),
        ({"rumour": ("a",), "block": 1, "target": 3.0}, "cannot be both"),
        ({"rumour": ("a",), "block": 1, "method": "ris"}, '"ris" cannot honour a rumour'),
        ({"group": "county"}, 'no column "county". Choose among .*"region"'),
        ({"floor": 0.2}, "--group"),
        ({"group": "region", "floor": 20.0}, "between 0 and 1"),
        ({"target": -1.0}, "negative"),
        ({"target": 3.0, "method": "lagrangian"}, "cannot honour a target"),
        ({"true_reach": True, "method": "greedy"}, "cannot honour an automatic sample"),
        ({"true_reach": True, "replications": 3}, "--replications"),
    ],
)
def test_refusals_come_before_any_work(changes, words):
    with refused(words):
        PROBLEM.check(cm.read(LINKS, nodes=PEOPLE, directed=True), Settings(**changes))


def test_the_command(countermove, tmp_path):
    LINKS.to_csv(tmp_path / "links.csv", index=False)
    command = ("influence", tmp_path / "links.csv", "--directed", "--model", "ic", "--probability", 0.5)
    answer = countermove(*command, "--target", "45%", "--scenarios", "auto", "--json").json
    assert (answer["status"], answer["value"], answer["confidence"]) == ("heuristic", 2, 0.95)
    assert answer["certified_share"] == answer["decision"]["certified_share"] == 1
    assert "a share such as 40%" in countermove(*command, "--target", "half").stderr


@pytest.mark.parametrize("question", QUESTIONS)
def test_a_question_survives_keywords_a_link_and_a_file(question):
    answer = solved(question)
    assert settings_from_keywords(PROBLEM, SCHOOL, keywords_of(PROBLEM, answer)) == answer.settings
    assert settings_in(PROBLEM, parameters_of(answer.settings)) == answer.settings
    scenario = Scenario(settings={"influence": answer.settings}, solved={"influence": answer})
    opened = open_and_draw("saved.json", save_scenario(scenario)).solved["influence"]
    assert opened.result.decision == answer.result.decision and VIEW.status(opened) == VIEW.status(answer)
    assert VIEW.tables(opened) == VIEW.tables(answer)


def test_a_released_link_keeps_its_sample():
    settings = settings_in(PROBLEM, {"scenarios": "null"})
    assert (settings.scenarios, settings.true_reach) == (None, False) and PROBLEM.opening.settings.true_reach


@pytest.mark.parametrize("choice", [{"scenarios": 100}, {"method": "greedy"}, {"replications": 3}])
def test_a_stored_choice_that_needs_a_fixed_sample_keeps_one_on_the_next_network(choice):
    chosen = Chosen().choosing(PROBLEM, SCHOOL, choice)
    assert not chosen.settings_on(PROBLEM, load_sample("karate")).true_reach


@pytest.mark.parametrize("question", QUESTIONS)
def test_every_moment_of_a_run_can_be_shown(question):
    answer = solved(question)
    for each in (each for each in moments("influence", SCHOOL, answer.settings, 5) if each.result.decision):
        assert VIEW.story(each).sentence and VIEW.tables(each) and VIEW.status(each)
        assert not each.result.steps or all(frame.caption for frame in proof_replay(VIEW, each).frames)
    assert deck_of(VIEW, answer) and report_html(VIEW, answer)


@pytest.mark.parametrize("question", ["truth", "true target", "true rumour"])
def test_what_holds_with_confidence_is_not_called_proved(question):
    answer = solved(question)
    words = " ".join((VIEW.status(answer), *(frame.caption for frame in proof_replay(VIEW, answer).frames)))
    assert "With 95\xa0% confidence" in words and "on the sample" not in words + PROBLEM.measure(
        answer.settings
    )
    assert "optimal" not in words and "proved" not in words.replace("not proved", "")


@pytest.mark.parametrize("question", [each for each in QUESTIONS if each != "out of reach"])
def test_other_plans_meet_the_same_fresh_scenarios(question):
    answer = solved(question)
    settings, plan, decision = what_if.as_scored(answer), what_if.plan_of(answer), answer.result.decision
    own = what_if.head_to_head(SCHOOL, settings, plan, plan)
    assert (own.outlook, own.lead.high, own.goal_met) == (decision.outlook, 0, decision.goal_met is not False)
    tempting = what_if.head_to_head(SCHOOL, settings, what_if.tempting_plan(answer), plan)
    assert tempting.lead.mean == pytest.approx(-decision.advice.lead.mean)


def test_a_cascade_with_and_without_the_blocks():
    answer = solved("rumour")
    blocked, saved = answer.result.decision.blocked, 0
    for roll in range(20):
        held, free = what_if.with_and_without(SCHOOL, answer.settings, blocked, roll)
        assert (held.periods[SCHOOL.indices_of(blocked)] == NEVER).all()
        assert ((held.periods == NEVER) | ((free.periods != NEVER) & (free.periods <= held.periods))).all()
        saved += free.reach - held.reach
    assert saved > 0
    ranking, unblocked = answer.result.decision.advice.ranking, answer.result.decision.without_blocks
    assert sum(each.adds for each in ranking) == pytest.approx(unblocked.excess.mean)


def test_bounds_that_hold_with_confidence_are_not_joined():
    answer = solved("truth")

    def stopped_at(low, high):
        return replace(
            answer, result=replace(answer.result, status="stopped", lower_bound=low, upper_bound=high)
        )

    for runs in permutations([stopped_at(10, 12), stopped_at(11, 20)]):
        result = best_of(PROBLEM, *runs).result
        assert (result.lower_bound, result.upper_bound) == (10, 12)


ASKED = {
    "seeds": {},
    "budget": {"budget": 5.0},
    "share": {"target_share": 0.3},
    "number": {"target": 9.0},
    "rumour": {"block": 2},
}


@pytest.mark.parametrize(("first", "second"), list(permutations(ASKED, 2)))
def test_a_network_keeps_its_question_and_a_new_one_gets_the_latest(first, second):
    def asked_by(settings):
        PROBLEM.check(network, settings)
        return next(
            (key for key, terms in ASKED.items() for name in terms if getattr(settings, name)), "seeds"
        )

    none, karate = dict.fromkeys(("budget", "target", "target_share", "block")), load_sample("karate")
    chosen = Chosen().choosing(PROBLEM, SCHOOL, none | ASKED[first])
    chosen = chosen.choosing(PROBLEM, karate, none | ASKED[second])
    new = "seeds" if second == "number" else second
    for network, question in ((SCHOOL, first), (karate, second), (load_sample("florentine"), new)):
        assert asked_by(chosen.settings_on(PROBLEM, network)) == question

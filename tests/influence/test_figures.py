from dataclasses import replace

import pytest

from countermove.figures.briefing import CURVE_SECONDS
from countermove.figures.influence import VIEW, picture, story, tables
from countermove.figures.influence.tables import reach_by_group
from countermove.problems.influence import PROBLEM, Seeding, Settings
from countermove.problems.influence.evaluation import LAST_PERIOD
from countermove.reading.samples import load_sample
from countermove.solving import Solved
from tests.influence.cases import network_of, random_campaign


def solved_on(network, **changes):
    settings = Settings(scenarios=20, holdout=100, **changes)
    return Solved(network, settings, PROBLEM.solve(network, settings))


def drawn(traces, *names):
    return {node for trace in traces if trace.get("name") in names for node in trace["customdata"]}


def test_every_reached_node_has_an_arrow_and_rolls_differ():
    solved = solved_on(load_sample("karate"))
    ends = [picture(solved, roll).frames[-1] for roll in range(3)]
    for last in ends:
        reached = drawn(last.traces, "Reached", "Just reached")
        arrows = sum(len(trace["x"]) // 3 for trace in last.traces[:2])
        assert arrows == len(reached) == last.charted[0]["y"][-1] - 3
    assert len({frozenset(drawn(last.traces, "Reached", "Just reached")) for last in ends}) > 1


@pytest.mark.parametrize("size", [1, 4])
def test_a_network_without_links(size):
    solved = solved_on(network_of(size, []), seed_count=1)
    assert f"reach 1 of {size} {'person' if size == 1 else 'people'}" in story(solved).sentence
    assert len(picture(solved).frames) == 1 and len(tables(solved)) == 3


def test_a_long_cascade_ends_in_one_last_period():
    path = network_of(60, [(node, node + 1) for node in range(59)])
    figure = picture(solved_on(path, seed_count=1, probability=1))
    assert figure.frames[-1].label == f"Period {LAST_PERIOD}+"
    assert figure.frames[-1].charted[0]["y"][-1] == 60


def test_a_run_ended_before_its_fresh_score():
    solved = solved_on(load_sample("karate"))
    bare = replace(solved.result, status="stopped", decision=Seeding(solved.result.decision.seeds))
    solved = replace(solved, result=bare)
    assert "on the sample" in story(solved).sentence
    assert picture(solved).frames and len(tables(solved)) == 1


def test_markup_in_labels_stays_text():
    network = replace(network_of(2, [(0, 1)]), labels=("<i>a</i>", "<i>b</i>"))
    figure = picture(solved_on(network, seed_count=1, probability=1))
    texts = [text for trace in figure.frames[-1].traces for text in trace.get("hovertext", ())]
    assert any("from &lt;i&gt;a" in text for text in texts) and not any("<i>" in text for text in texts)


def test_groups_add_up_to_the_whole_with_the_least_reached_first():
    solved = solved_on(load_sample("followers"), advice=True)
    _, nodes, seeds, reached, shares = zip(*reach_by_group(solved, "country").rows, strict=True)
    assert (sum(nodes), sum(seeds), list(shares)) == (3000, 3, sorted(shares))
    assert sum(reached) == pytest.approx(solved.result.decision.outlook.reach.mean, abs=0.5)
    ranked = tables(solved)[0]
    assert all(row[1].startswith("@") for row in ranked.rows) and "best stand-in" in ranked.columns


@pytest.mark.parametrize("seed", range(24))
def test_any_campaign_can_be_shown_and_played(seed):
    instance = random_campaign(seed, 1 + seed % 9)
    method = list(PROBLEM.methods)[seed % 8]
    settings = replace(instance.settings, advice=seed % 5 > 0, method=method)
    solved = Solved(instance.network, settings, PROBLEM.solve(instance.network, settings))
    seeding, (side,) = solved.result.decision, VIEW.sides(solved)
    assert story(solved).sentence.startswith("Seeding") and picture(solved).to_json()
    assert len(tables(solved)[0].rows) == len(seeding.seeds)
    assert len(VIEW.retrace(solved).frames) == len(solved.result.steps)
    assert not side.rule.refusal(side.best) and not side.rule.refusal(side.tempting)
    assert side.play(solved, side.best).score.verdict == "You matched the solver's best."
    if (curve := VIEW.curve_within(CURVE_SECONDS, solved)) is not None:
        assert curve.now[1] == pytest.approx(seeding.outlook.reach.mean)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"probability": 0}, "Raise the chance"),
        ({"deadline": 0}, "deadline of 0"),
        ({"probability": 1}, "plans tie"),
    ],
)
def test_a_dull_answer_says_which_control_to_move(changes, words):
    assert words in story(solved_on(load_sample("karate"), advice=True, **changes)).advice.words
    assert story(solved_on(load_sample("karate"), advice=True)).advice is None


def test_a_board_sees_the_chances_and_the_ranked_seeds():
    solved = solved_on(load_sample("school"), advice=True, budget=9.0)
    assert VIEW.itemise(solved).columns[:4] == ("name", "cost", "adds", "best stand-in")
    assert "How often each person is reached" in VIEW.poster(solved).frames[0].caption


def test_unused_weights_are_pointed_out_except_in_the_karate_club():
    karate, settings = load_sample("karate"), PROBLEM.opening.settings
    assert not PROBLEM.used(karate, settings).warnings
    other = replace(karate, link_values={"weight": karate.link_values["weight"] + 1})
    assert '"weight"' in str(PROBLEM.used(other, settings).warnings[0])

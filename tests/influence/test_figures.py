from dataclasses import replace

import pytest

from core.influence import PROBLEM, Seeding, Settings
from core.influence.evaluation import LAST_PERIOD
from core.network.generators import scale_free
from core.network.samples import load_sample
from core.solving import Solved
from figures.influence import picture, story, tables
from figures.influence.focus import scene_for
from figures.influence.spread import chance_picture
from tests.influence.cases import network_of


def solved_on(network, **changes):
    settings = Settings(scenarios=20, holdout=100, **changes)
    return Solved(network, settings, PROBLEM.run(network, settings))


def drawn(traces, *names):
    return {node for trace in traces if trace.name in names for node in trace.customdata}


def test_every_reached_node_has_an_arrow_and_rolls_differ():
    solved = solved_on(load_sample("karate"))
    ends = [picture(solved, roll).frames[-1].data for roll in range(3)]
    for last in ends:
        reached = drawn(last, "Reached", "Just reached")
        arrows = sum(len(trace.x) // 3 for trace in last[:2])
        assert arrows == len(reached) == last[-1].y[-1] - 3
    assert len({frozenset(drawn(last, "Reached", "Just reached")) for last in ends}) > 1


@pytest.mark.parametrize("size", [1, 4])
def test_a_network_without_links(size):
    solved = solved_on(network_of(size, []), seed_count=1)
    assert f"reach 1 of {size} node" in story(solved).sentence
    assert len(picture(solved).frames) == 1 and len(tables(solved)) == 3


def test_a_long_cascade_ends_in_one_last_period():
    path = network_of(60, [(node, node + 1) for node in range(59)])
    figure = picture(solved_on(path, seed_count=1, probability=1))
    assert figure.layout.sliders[0].steps[-1].label == f"{LAST_PERIOD}+"
    assert figure.frames[-1].data[-1].y[-1] == 60


def test_a_run_ended_before_its_fresh_score():
    solved = solved_on(load_sample("karate"))
    bare = replace(solved.result, status="stopped", decision=Seeding(solved.result.decision.seeds))
    solved = replace(solved, result=bare)
    assert "on the sample" in story(solved).sentence
    assert picture(solved).frames and len(tables(solved)) == 1


def test_a_large_network_shows_the_seeds_and_what_they_most_likely_reach():
    solved = solved_on(scale_free(2000), model="lt")
    seeding = solved.result.decision
    figure = chance_picture(scene_for(solved.network, seeding), seeding.seeds, seeding.outlook)
    assert drawn(figure.data, "Seed") == set(seeding.seeds)
    assert set(seeding.outlook.likely_nodes[3:100]) < drawn(figure.data, "Others")
    assert "of 2,000 nodes" in figure.layout.annotations[0].text


def test_a_seed_far_from_the_likeliest_nodes_is_drawn_with_its_way_there():
    way = [(node, node + 1) for node in range(800, 804)]
    network = network_of(805, [*way, (804, 0), *((0, leaf) for leaf in range(1, 800))])
    solved = solved_on(network, seed_count=1, probability=1)
    assert solved.result.decision.seeds == (network.ids[800],)
    assert scene_for(network, solved.result.decision).shown[800:].all()


def test_markup_in_labels_stays_text():
    network = replace(network_of(2, [(0, 1)]), labels=("<i>a</i>", "<i>b</i>"))
    figure = picture(solved_on(network, seed_count=1, probability=1))
    texts = [text for trace in figure.frames[-1].data for text in trace.hovertext or ()]
    assert any("from &lt;i&gt;a" in text for text in texts) and not any("<i>" in text for text in texts)

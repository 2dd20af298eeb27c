"""Large networks drawn by groups, a rumour with and without its plan, and each goal played and on slides."""

import io
import re
from dataclasses import replace
from functools import cache

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from pptx import Presentation
from scipy.spatial.distance import pdist

import countermove as cm
from countermove.figures.influence import VIEW, picture
from countermove.figures.influence.chances import answer_chances
from countermove.figures.influence.communities import communities_of
from countermove.figures.influence.layout import HEIGHT, MOST_DOTS, WIDTH, layout_of
from countermove.figures.influence.playback import SPARED
from countermove.figures.influence.spread import playback_of
from countermove.figures.slides import deck_of
from countermove.network.generators import scale_free
from countermove.problems.influence import PROBLEM, Settings
from countermove.reading.samples import load_sample
from countermove.solving import Solved
from tests.influence.cases import network_of

TOWN = load_sample("town")
GOALS = {
    "target": {"target_share": 0.4},
    "floor": {"seed_count": 4, "group": "district", "floor": 0.25},
    "rumour": {"rumour": ("Harbour Kiosk",), "block": 2},
}


def solved_on(network, **changes):
    settings = replace(PROBLEM.opening.settings, **changes)
    return Solved(network, settings, PROBLEM.solve(network, settings))


@cache
def solved(goal):
    return solved_on(TOWN, **GOALS[goal])


def sampled(network, **changes):
    return solved_on(
        network, **{"true_reach": False, "scenarios": 20, "holdout": 100, "method": "greedy"} | changes
    )


def in_groups(sizes, name="g{}"):
    """Each group is a star round its first member."""
    ids = [[f"{group}.{member}" for member in range(size)] for group, size in enumerate(sizes)]
    links = pd.DataFrame([(own[0], each) for own in ids for each in own[1:]], columns=["source", "target"])
    nodes = [(each, name.format(group)) for group, own in enumerate(ids) for each in own]
    return cm.read(links, nodes=pd.DataFrame(nodes, columns=["id", "region"]), directed=True)


def named(traces, *names):
    return {node for trace in traces if trace.get("name") in names for node in trace["customdata"]}


def slide_texts(answer):
    _cover, *slides = Presentation(io.BytesIO(deck_of(VIEW, answer))).slides
    return [" ".join(slide.element.xpath(".//a:t/text()")) for slide in slides]


def test_in_the_opening_example_planning_clearly_beats_the_best_connected():
    answer = solved_on(TOWN)
    seeding = answer.result.decision
    assert seeding.advice.lead.low > 0.4 * (answer.result.value - seeding.advice.lead.mean)
    assert answer.result.value == seeding.outlook.reach.mean and seeding.certified_share > 0.9
    assert VIEW.story(answer).advice is None


def test_planted_communities_are_found():
    graph = nx.planted_partition_graph(5, 100, 0.1, 0.002, seed=1)
    found = communities_of(network_of(500, list(graph.edges))).reshape(5, 100)
    usual = [np.bincount(row).argmax() for row in found]
    assert len(set(usual)) == 5 and (found == np.array(usual)[:, None]).mean() > 0.95


@pytest.mark.parametrize(
    "sizes", [[2000, 3], [60, 50], [300] * 3, [900, 40, 30, 20], [40] * 8, [25] * 9, [9] * 30]
)
def test_discs_keep_apart_and_hold_their_members(sizes):
    layout = layout_of(in_groups(sizes), Settings())
    discs, scene = layout.discs, layout.scene
    assert discs.sizes.sum() == sum(sizes) and scene.shown.sum() <= MOST_DOTS + 10 * len(sizes)
    within = np.hypot(*((scene.points[scene.shown, None] - discs.centres) / discs.radii).T) <= 1
    assert (np.eye(len(discs.names), dtype=bool)[discs.of_node[scene.shown]] == within.T).all()
    assert (discs.centres - discs.radii >= 0).all() and (discs.centres + discs.radii <= (WIDTH, HEIGHT)).all()


def test_many_seeds_stand_apart_and_the_groups_figures_count_everyone():
    answer = sampled(scale_free(4000), seed_count=36, probability=0.15, method="degree")
    replay = picture(answer)
    seeds = next(trace for trace in replay.frames[0].traces if trace.get("name") == "Seed")
    assert set(seeds["customdata"]) == set(answer.result.decision.seeds)
    assert pdist(np.column_stack([seeds["x"], seeds["y"]])).min() > seeds["marker"]["size"]
    for frame in replay.frames:
        counts = [
            int(re.search(r": ([\d,]+) of", text)[1].replace(",", "")) for text in frame.traces[-1]["text"]
        ]
        assert sum(counts) == frame.charted[0]["y"][-1]
    assert replay.places() == answer_chances(answer).places()
    assert "of 4,000 people have a dot" in replay.ground["layout"]["annotations"][0]["text"]


def test_a_seed_with_few_links_is_drawn_and_its_message_is_seen_to_cross():
    way = [(node, node + 1) for node in range(3000, 3004)]
    stars = [(hub, hub + leaf) for hub in (0, 1500) for leaf in range(1, 1500)]
    answer = sampled(network_of(3005, [*way, (3004, 0), (1, 1500), *stars]), seed_count=1, probability=1)
    frames = picture(answer).frames
    assert named(frames[0].traces, "Seed") == {answer.network.ids[3000]}
    assert any("It crosses into" in frame.caption for frame in frames)
    arrows = [next(trace for trace in each.traces if trace.get("name") == "Main way in") for each in frames]
    assert arrows[0]["x"] == [None] and len(arrows[-1]["x"]) > 2


def test_markup_in_the_name_of_a_group_stays_text():
    answer = sampled(in_groups([80, 70], "<i>{}</i>"), seed_count=1, probability=1)
    assert "&lt;i&gt;0" in picture(answer).frames[0].traces[-1]["text"][0]
    assert any('"<i>1</i>" is left far behind' in each for each in slide_texts(answer))


def test_a_rumour_is_played_with_and_without_the_plan():
    answer, spared = solved("rumour"), set()
    for roll in range(5):
        last, playback = picture(answer, roll).frames[-1], playback_of(answer, roll)
        held, saved = named(last.traces, "Source", "Reached", "Just reached"), named(last.traces, SPARED)
        free = set(TOWN.ids_of(np.flatnonzero(playback.unblocked.periods >= 0)))
        assert held | saved == free - set(answer.result.decision.blocked) and not held & saved
        assert [line["y"][-1] for line in last.charted] == [len(free), len(held)]
        spared |= saved
    assert any(node.startswith("Centre") for node in spared)


def test_a_group_left_behind_is_offered_a_floor_that_reaches_it():
    answer = sampled(in_groups([60, 60, 20]), seed_count=2, probability=0.5)
    story, slides = VIEW.story(answer), slide_texts(answer)
    assert '"g2" is left far behind: the plan reaches 0 of its 20 people' in story.advice.words
    assert "g2, 0\xa0%" in slides[0]
    assert any("left far behind" in each and "can be given a floor" in each for each in slides)
    fair = sampled(answer.network, seed_count=3, probability=0.5, **story.advice.changes)
    assert fair.result.decision.goal_met and "Without the floor" in VIEW.compare(fair).alternatives


@pytest.mark.parametrize(
    "goal",
    [{"seed_count": 3, "group": "district", "floor": 0.9}, {"target_share": 1.0, "never": ("Hill Bakery",)}],
)
def test_a_goal_out_of_reach_offers_one_within_reach(goal):
    answer = sampled(TOWN, method="exact", **goal)
    assert answer.result.status == "infeasible" and not VIEW.sides(answer)
    eased = sampled(TOWN, method="exact", **goal | VIEW.story(answer).advice.changes)
    assert eased.result.value is not None


@pytest.mark.parametrize("goal", GOALS)
def test_each_goal_can_be_played_and_presented(goal):
    answer = solved(goal)
    (side,) = VIEW.sides(answer)
    assert not side.rule.refusal(side.best) and not side.rule.refusal(side.tempting)
    assert side.play(answer, side.best).score.verdict == "You matched the solver's best."
    tempted = side.play(answer, side.tempting)
    assert (
        tempted.score.behind > 0
        if goal == "rumour"
        else tempted.score is None and "falls short" in tempted.words
    )
    assert len(VIEW.story(answer).figures) <= 4
    assert any(
        re.search("How it spreads.*Period 0|Period 0.*How it spreads", each) for each in slide_texts(answer)
    )


def test_a_source_cannot_be_blocked_in_your_move():
    (side,) = VIEW.sides(solved("rumour"))
    assert "is a source" in side.rule.refusal(("Harbour Kiosk",))

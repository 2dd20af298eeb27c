"""Shopping lists, events and roads as they are drawn and played."""

import pickle
from dataclasses import replace

import numpy as np
import pytest

from countermove.figures.fortification import VIEW
from countermove.figures.fortification.base_map import scene_for
from countermove.figures.fortification.resilience.answer import answer_of
from countermove.figures.fortification.resilience.circles import circle_marks, losses_drawn
from countermove.figures.fortification.resilience.sides import defence_in
from countermove.figures.fortification.resilience.what_if import down_picture, down_table, outages
from countermove.figures.gif import animated_gif
from countermove.figures.proof import proof_replay
from countermove.figures.slides import deck_of
from countermove.network.distances import great_circle
from countermove.network.editing import change_nodes
from countermove.network.events import Event, event_rows
from countermove.network.siting import siting_of
from countermove.problems.fortification import PROBLEM, Settings
from countermove.problems.fortification.resilience import event_lists
from countermove.reading import read_path
from countermove.reading.events import events_from
from countermove.reading.samples import load_sample
from countermove.solving import Solved
from countermove.solving.options import why_not
from countermove.tables import Table, workbook_of
from tests.fortification.resilience import COMBINATIONS, plan_in, random_case
from tests.frame.examples import question, solved

FLOODS, VALLEY = ("fortification", "romania-depots"), ("fortification", "river-valley")


def drawn(traces, name):
    return {node for trace in traces if trace.get("name") == name for node in trace.get("customdata", ())}


def roads_drawn(network, traces, name):
    at = {tuple(point): node for node, point in zip(network.ids, network.coordinates().tolist(), strict=True)}
    ends = [
        at[point]
        for trace in traces
        if trace.get("name") == name
        for point in zip(trace["x"], trace["y"], strict=True)
        if point[0] is not None
    ]
    return {"-".join(road) for road in zip(ends[::2], ends[1::2], strict=True)}


@pytest.mark.parametrize("combination", COMBINATIONS[::5], ids="+".join)
def test_clicked_moves_are_scored_as_brute_force_costs_them(combination):
    case = random_case(70, *combination)
    case = replace(case, settings=replace(case.settings, penalty=case.settings.penalty or 50.0))
    answer = Solved(case.network, case.settings, PROBLEM.solve(case.network, case.settings))
    assert proof_replay(VIEW, answer).to_json() and VIEW.replay(answer).to_json()
    sides = pickle.loads(pickle.dumps(VIEW.sides(answer)))
    for side in sides:
        assert not side.rule.refusal(side.best) and side.rule.kept(side.best) == side.best
        assert not pickle.loads(pickle.dumps(side.play(answer, side.best))).score.behind
    rule, board, move = sides[0].rule, sides[0].board(answer), ()
    for point in np.random.default_rng(0).choice(sorted(board.places()), 12).tolist():
        move = move if rule.refusal(rule.clicked(move, point)) else rule.clicked(move, point)
        plan = plan_in(defence_in(answer_of(answer).model, move))
        assert plan in case.plans and rule.shown_on(board, move).to_json()
    assert sides[0].play(answer, move).score.yours == pytest.approx(case.cost(plan), rel=1e-4, abs=1e-12)


def test_clicks_go_through_what_can_be_bought_for_a_site():
    rule = VIEW.sides(solved(*FLOODS))[0].rule
    moves = [()]
    for point in ("Oradea", "Oradea", "Oradea", "Craiova", "Craiova"):
        moves.append(rule.clicked(moves[-1], point))
    opened = ("open: Oradea",)
    assert moves[1:] == [opened, (*opened, "Oradea"), (), ("Craiova",), ("expand: Craiova",)]
    assert 'needs "Open Oradea" first' in rule.refusal(("Oradea",))
    assert "over the budget" in rule.refusal(rule.clicked(opened, "Slobozia"))


def test_the_critical_road_comes_first_with_its_detour():
    answer = solved(*VALLEY)
    frame = VIEW.replay(answer).frames[1]
    assert "critical road" in frame.label and "The busiest is Ashby – Carlton" in frame.caption
    assert drawn(frame.traces, "Cut road") == {"Elstow-Garth"}
    assert VIEW.exhibits(answer)[0].headline.startswith("Losing Elstow – Garth alone") and deck_of(
        VIEW, answer
    )
    round_the_south = {"Ashby-Denby", "Denby-Marsh", "Marsh-Lydd", "Lydd-Ivel", "Holm-Ivel", "Ivel-Kirby"}
    assert roads_drawn(answer.network, frame.traces, "Detour") == round_the_south
    assert (
        next(each for each in VIEW.tables(answer) if each.title == "Critical roads").rows[0][0]
        == "Elstow – Garth"
    )


def test_a_road_can_be_taken_down_where_only_sites_are_targets():
    answer = answer_of(solved(*VALLEY, targets="sites"))
    frame = down_picture(answer, ["Elstow-Garth", "Gone"]).frames[0]
    assert "from 22,205 km to 28,375 km" in frame.heading
    table = down_table(answer, ["Elstow-Garth"])
    assert {row[0] for row in table.rows[:4]} == {"Garth", "Holm", "Ivel", "Kirby"}
    assert sum(row[1] * row[table.columns.index("distance now, km")] for row in table.rows) == 28_375
    assert "cannot be served" in down_picture(answer, ["Ashby"]).frames[0].heading


def test_each_event_is_played_without_the_plan_and_with_it():
    answer = solved(*FLOODS)
    replay, costs = VIEW.replay(answer), {each["event"]: each for each in answer.result.extras["events"]}
    _, without, with_plan = replay.chart["data"]
    for row, name in enumerate(replay.chart["layout"]["yaxis"]["ticktext"]):
        for dots, field, words in ((without, "cost_unprotected", "without"), (with_plan, "cost", "with")):
            assert dots["x"][row] == pytest.approx(costs[name][field] * answer.settings.price)
            assert replay.frames[dots["customdata"][row]].heading.startswith(f"{name}, {words} the plan")
    assert drawn(replay.frames[1].traces, "Down") == {"Bucharest"} and not drawn(
        replay.frames[2].traces, "Down"
    )
    assert [list(bars.y) for bars in VIEW.exhibits(answer)[0].figure.data] == [without["x"], with_plan["x"]]
    assert deck_of(VIEW, answer) and animated_gif(replace(replay, frames=replay.frames[:2]), "")


def test_the_sample_saves_and_pays_back_as_its_costs_say():
    answer = solved(*FLOODS)
    assert PROBLEM.is_quick(answer.network, answer.settings) and answer.result.status == "optimal"
    bare = solved(*FLOODS, invest=0.0).result.value
    saving = (bare - answer.result.value) * answer.settings.price * 365 / 7
    figures = {each.label: each.value for each in VIEW.story(answer).figures}
    assert figures["Saved in a year"] == f"€{saving / 1e6:.3g}\xa0million"
    assert figures["Pays back in"] == f"{12 * answer.result.extras['spent'] / saving:.0f} months"
    assert figures["Pays back in"] in VIEW.itemise(answer).title


def test_outages_are_played_within_capacities():
    answer = solved(*FLOODS, threat="chance", outage_days=365.0, ignore_capacities=False, invest=700_000.0)
    plan, replay = answer.result.decision, outages(answer_of(answer), 0)
    down = set().union(*(drawn(frame.traces, "Down") for frame in replay.frames))
    assert down and down <= {*plan.facilities, *plan.opened} - set(plan.protected)


def test_a_standard_shows_in_every_state_of_a_plain_question():
    answer = solved("fortification", "us-cities", within=600.0)
    frames, beyond = VIEW.replay(answer).frames, answer.result.extras["beyond"]
    for frame, state in ((frames[0], "normal"), (frames[1], "unprotected"), (frames[-1], "protected")):
        assert drawn(frame.traces, "Beyond 600\xa0km") == set(beyond[state]["customers"])


def test_two_clicks_give_a_circle_on_the_globe_in_the_plane_or_the_sites_ringed():
    def scene_and_sites(network):
        sites = siting_of(network).sites
        return scene_for(network, sites, Settings()), sites

    scene, sites = scene_and_sites(load_sample("us-cities"))
    _, (circle,) = losses_drawn(scene, sites, (-100, 40), (-100, 45))
    (outline,) = circle_marks(scene, [Event("", 0, circles=(circle,))])
    points = np.array([outline["x"][:-1], outline["y"][:-1]]).T
    assert circle.radius == 556 and great_circle(points, np.array([-100, 40])) == pytest.approx(556)
    valley = load_sample("river-valley")
    assert losses_drawn(*scene_and_sites(valley), (8, 22), (12, 25))[1][0].radius == 5
    dragged = replace(valley, positions=valley.coordinates() + 100)
    assert losses_drawn(*scene_and_sites(dragged), (108, 122), (112, 125)) == (("Ashby",), ())


def test_regions_become_events_which_replace_the_example():
    network = load_sample("romania-depots")
    assert event_lists.region_columns(network) == ["region"]
    regions = event_lists.events_by_region(network, "region", 0.1, 20.0)
    assert {each.name: set(each.sites) for each in regions}["West"] == {"Timişoara", "Oradea"}
    assert event_lists.with_added([event_lists.example_event(network, "Iaşi")], regions) == tuple(regions)


def test_shares_and_yearly_chances_read_back_together():
    events = (Event("a", 0.1, None, ("x",)), Event("b", 0.5, 73.0, ("y",)))
    assert [each.share for each in events_from(event_rows(events))] == pytest.approx([0.1, 0.1])


def test_a_workbooks_events_are_read_apart_from_its_network(tmp_path):
    tables = [
        Table("Stores", ("Store", "x", "y", "Demand"), [(f"S{at}", at, at % 3, 5) for at in range(9)]),
        Table(
            "Depots",
            ("Id", "Name", "x", "y", "Failure probability"),
            [("a", "Ulm", 0, 0, 0.1), ("b", "Kiel", 8, 1, 0.2)],
        ),
        Table(
            "Hazards",
            ("Hazard", "Annual probability", "Days", "Depot"),
            [("Flood", 0.1, 6, "a"), (None, None, None, "b")],
        ),
    ]
    (path := tmp_path / "client.xlsx").write_bytes(workbook_of(tables))
    network = read_path(path)
    assert (network.link_count, network.ids_of(siting_of(network).sites)) == (0, ("a", "b"))
    assert events_from(path) == (Event("Flood", 0.1, 6.0, ("a", "b")),)


def test_a_default_penalty_is_stated_in_money_and_only_where_it_counts():
    network, settings = question("fortification", "spain-depots", attack=7, protect=0, price=0.5)
    assert PROBLEM.declared["penalty"].shown(network, settings) == "950 € a unit"

    def advice(**changes):
        changed = replace(settings, **changes)
        return VIEW.story(Solved(network, changed, PROBLEM.solve(network, changed))).advice

    assert "By default, unserved demand counts as €950 a unit" in advice().words
    assert advice(attack=1) is None and advice(penalty=2000.0) is None


def test_why_not_a_candidate_opens_it_and_need_not_protect_it():
    answer = solved(*FLOODS)
    found = why_not(VIEW.plans, answer, "Bacău").solved.result
    assert "Bacău" in found.decision.opened and "Bacău" not in found.decision.protected
    # The same question, asked by giving it for nothing out of what is then left.
    network, settings = answer.network, answer.settings
    site = network.index["Bacău"]
    left = settings.invest - network.node_values["opening_cost"][site]
    given = change_nodes(network, {site: {"opening_cost": 0.0}})
    assert found.value == pytest.approx(PROBLEM.solve(given, replace(settings, invest=left)).value)

from dataclasses import replace

import networkx as nx
import pytest

from countermove.errors import InputError
from countermove.network import Network
from countermove.network.convert import from_networkx
from countermove.problems.fortification import PROBLEM, Defence, Settings, build_system, evaluate
from tests.fortification.instances import points

LINE = points([(0, 0), (1, 0), (4, 0), (10, 0)], [1, 2, 3, 4])
ISLANDS = from_networkx(nx.Graph([("a", "b"), ("b", "c"), ("d", "e")]))
GLOBE = ("longitude", "latitude")


def asking(facilities, protect=0, attack=1, **changes):
    return Settings(facilities=tuple(facilities), protect=protect, attack=attack, **changes)


def test_the_cost_is_demand_times_distance_to_the_nearest_standing():
    system = build_system(LINE, ["0", "2", "3"], 1, 2)
    assert evaluate(system, Defence((), ())) == 2
    assert evaluate(system, Defence(("0",), ("3",))) == 2 + 4 * 6
    assert evaluate(system, Defence(("0",), ("2", "3"))) == 2 + 3 * 4 + 4 * 10


def test_a_quarter_of_the_equator_in_kilometres():
    assert PROBLEM.solve(points([(0, 0), (90, 0)], columns=GLOBE), asking("01")).value == pytest.approx(
        10007.557
    )


@pytest.mark.parametrize(
    ("network", "settings", "cause"),
    [
        (LINE, asking("012", 2, 2), r"exceeds the 3 facilities \(q \+ r > p\)"),
        (LINE, asking("01", 0, 2), "leaves none"),
        (LINE, asking("01", -1), "negative"),
        (LINE, asking("0z"), 'Unknown facility "z"'),
        (LINE, asking("010"), '"0" is repeated'),
        (LINE, asking(""), "no facilities"),
        (LINE, Settings(open_count=9), "Cannot open 9 facilities on 4 nodes"),
        (LINE, asking("01", method="luck"), "no method"),
        (LINE, asking("01", method="greedy", list_ties=True), "exact method"),
        (ISLANDS, asking("abd"), '"d" could be cut off: it reaches only 1 facility'),
        (ISLANDS, asking("ab", attack=0), '"d" is cut off'),
        (ISLANDS, Settings(open_count=3, protect=0, attack=1), "cut off.* 2 separate parts"),
        (points([(0, 0), (1, 1)], [1, -2]), asking("01"), '"1" has demand -2'),
        (points([(0, 0), (1, 1)], [0, 0]), asking("01"), "Every demand is 0"),
        (points([(0, 0), (1, 95)], columns=GLOBE), asking("01"), '"1" has latitude 95'),
        (Network(("a", "b")), asking("ab"), "links or coordinates"),
    ],
)
def test_impossible_settings_name_their_cause(network, settings, cause):
    for attempt in (PROBLEM.check, PROBLEM.solve):
        with pytest.raises(InputError, match=cause):
            attempt(network, settings)


@pytest.mark.parametrize("settings", [asking("01"), Settings(open_count=2, protect=0, attack=1)])
def test_costs_beyond_floating_point_are_refused(settings):
    with pytest.raises(InputError, match="too large"):
        PROBLEM.solve(points([(0, 0), (1e200, 0), (0, 1e200)], [1e200] * 3), settings)


def test_a_node_without_demand_may_be_cut_off():
    network = replace(ISLANDS, node_values={"demand": [1, 1, 1, 0, 0]})
    assert PROBLEM.solve(network, asking("ab")).value == 3


@pytest.mark.parametrize(
    "change",
    [
        {"protected": ("0", "1")},
        {"protected": (), "attacked": ("0", "1")},
        {"protected": ("0",), "attacked": ("0",)},
        {"attacked": ("3",)},
        {"facilities": ("0", "1", "3")},
    ],
)
def test_an_illegal_plan_is_not_scored(change):
    settings = asking("012", protect=1)
    with pytest.raises(InputError):
        PROBLEM.rescore(LINE, settings, replace(PROBLEM.solve(LINE, settings).decision, **change))


@pytest.mark.parametrize("settings", [Settings(), asking("01xyz", 2, 2), asking("xyz")])
def test_settings_follow_a_change_of_network(settings):
    assert PROBLEM.solve(LINE, PROBLEM.adapt(LINE, settings)).status == "optimal"


@pytest.fixture
def towns(tmp_path):
    path = tmp_path / "towns.csv"
    path.write_text("id,x,y,demand\na,0,0,1\nb,1,0,1\nc,9,0,1\nd,10,0,1\n")
    return path


def test_the_command_prints_the_plan_and_its_ties(countermove, towns):
    options = ("--protect", 2, "--attack", 2, "--list-ties")
    answer = countermove("fortify", towns, "--facilities", "a,b,c,d", *options, "--json").json
    assert (answer["status"], answer["value"]) == ("optimal", 2)
    assert sorted(answer["decision"]["ties"]["plans"]) == [["a", "c"], ["a", "d"], ["b", "c"], ["b", "d"]]
    words = countermove("fortify", towns, "--open", 4, *options).stdout
    assert "from 17 to 2" in words and "4 plans are equally good" in words and "placement is proved" in words


def test_the_command_refuses_with_status_2(countermove, towns):
    done = countermove("fortify", towns, "--open", 3, "--protect", 2, "--attack", 2)
    assert done.returncode == 2 and "q + r > p" in done.stderr

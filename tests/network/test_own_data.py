"""From tables as users have them to the right answer. The values were worked out apart from the solvers."""

import json
import shlex
from functools import reduce
from pathlib import Path

import pytest

from countermove.cli.main import main
from countermove.paths import ROOT

TOWNS = "--facilities Birch,Elm,Hazel,Kelp --protect 1 --attack 1"
DEPOTS = "--facilities North,South,East,West --protect 1 --attack 1"
NUMBERED = "--facilities 1,6,11,16 --protect 1 --attack 2"
STORES = "planning/SF_network_distance_candidateStore_16_censusTract_205_new.csv"
PUBLIC_DATA = ROOT.parent / "shared" / "data"

# By field of the JSON: a number, a range, or words that it holds. An error has words too.
OWN = [
    (f"fortify names0.csv {TOWNS}", {"value": 8284584.9874937, "used.demand": "Population_2020"}),
    (f"fortify names1.csv {TOWNS}", {"value": 8284584.9874937, "used.demand": "Annual Demand"}),
    (f"fortify names2.csv {TOWNS}", {"value": 8284584.9874937, "used.demand": "Einwohner"}),
    (f"fortify unknown-word.csv {TOWNS}", {"notes": "pallets"}),
    (f"fortify unknown-word.csv --column demand=pallets {TOWNS}", {"value": 8284584.9874937}),
    (f"fortify unknown-word.csv --column demand=4 {TOWNS}", {"value": 8284584.9874937}),
    (f"fortify unknown-word.csv --column demand=crates {TOWNS}", {"error": "pallets"}),
    (f"fortify plain.csv --column demand=none {TOWNS}", {"value": 1750.761338}),
    (f"fortify two-demands.csv {TOWNS}", {"error": "Population 2020"}),
    (f"fortify two-demands.csv --column 'demand=Population 2020' {TOWNS}", {"value": 8284584.9874937}),
    (f"fortify degrees-as-xy.csv {TOWNS}", {"notes": "degrees"}),
    (
        f"fortify degrees-as-xy.csv --column longitude=X --column latitude=Y {TOWNS}",
        {"value": 8284584.9874937},
    ),
    (f"fortify dms.csv {TOWNS}", {"value": 8284584.9874937}),
    (f"fortify one-cell.csv {TOWNS}", {"value": 8284584.9874937}),
    (f"fortify towns.geojson {TOWNS}", {"value": 8284584.9874937}),
    (f"fortify times.csv {TOWNS}", {"value": 343.0}),
    (f"fortify link-ids.csv {TOWNS}", {"value": 343.0}),
    (f"fortify parallel.csv {TOWNS}", {"value": 343.0}),
    (f"fortify parallel.csv --merge last {TOWNS}", {"value": 471.0}),
    (f"fortify blank.csv {TOWNS}", {"error": "Larch"}),
    (f"fortify bare-links.csv --nodes plain.csv {TOWNS}", {"value": 14108150.1252946}),
    ("inspect letter-case.csv", {"notes": "KELP"}),
    (f"fortify one-way.csv --one-way {TOWNS}", {"value": 470.0}),
    (f"fortify customer-by-depot.csv --nodes demands.csv {DEPOTS}", {"value": 1282100.0}),
    (f"fortify customer-by-depot.csv {DEPOTS}", {"value": 292.0}),
    (f"fortify long.csv --nodes demands.csv {DEPOTS}", {"value": 1282100.0}),
    (f"fortify square.csv {TOWNS}", {"value": 299.0}),
    (f"fortify square.csv --distances paths --one-way {TOWNS}", {"value": 210.0}),
    (f"fortify code-and-name.csv {TOWNS}", {"value": 201.0}),
    (f"fortify capitals.csv {TOWNS}", {"value": 201.0}),
    ("inspect frame.csv", {"nodes": 12, "edges": 66}),
    ("fortify customers.csv --sites depots.csv --protect 1 --attack 1", {"value": 7919611.5165082}),
    (
        "fortify bare-points.txt --column id=1 --column x=2 --column y=3 --column demand=4 "
        "--facilities 2,5,8,11 --protect 1 --attack 1",
        {"value": 12135033.2010945},
    ),
    ("influence probability.csv --directed --model ic --seeds 1", {"value": 3}),
    ("influence percent.csv --directed --model ic --seeds 1", {"holdout.mean": (2.7, 3.3)}),
    ("influence weights.csv --directed --model ic --seeds 1", {"notes": "weight"}),
    ("inspect header.csv", {"nodes": 12, "edges": 24}),
    ("influence follows.csv --model ic --probability 1 --seeds 1", {"value": 6}),
    ("influence mentions.csv --directed --reverse --model ic --probability 1 --seeds 1", {"value": 6}),
    ("inspect friends.adjlist", {"nodes": 12, "edges": 24}),
]
PUBLIC = [
    (f"fortify planning/berlin52.tsp {NUMBERED}", {"value": 18867.0}),
    (f"fortify planning/A-n32-k5.vrp {NUMBERED}", {"value": 19805.0}),
    (
        f"fortify planning/SiouxFalls_net.tntp --nodes planning/SiouxFalls_node.tntp {NUMBERED}",
        {"value": 180.0},
    ),
    (f"fortify {STORES} --open 4 --protect 0 --attack 0", {"value": 2848268129.7145}),
    ("inspect planning/ulysses22.tsp", {"nodes": 22}),
    ("inspect planning/ne_110m_populated_places_simple.geojson", {"nodes": 243}),
    ("inspect planning/edinburgh_road_network.geojson", {"nodes": (400, 4303), "edges": (600, 4402)}),
    ("inspect formats/graphviz_unix.dot", {"nodes": 41, "edges": 49}),
    ("inspect formats/ucinet_edgelist3.dl", {"nodes": 5, "edges": 5}),
    ("inspect formats/cytoscape_typical.sif", {"nodes": 31, "edges": 26}),
]


def assert_answer(command, expected, capsys):
    code, printed = main([*shlex.split(command), "--json"]), capsys.readouterr()
    assert code == (2 if "error" in expected else 0), printed.err
    answer = {"error": printed.err} if code else json.loads(printed.out)
    for path, wanted in expected.items():
        found = reduce(dict.__getitem__, path.split("."), answer)
        if isinstance(wanted, str):
            assert wanted in json.dumps(found, ensure_ascii=False)
        elif isinstance(wanted, tuple):
            assert wanted[0] <= found <= wanted[1]
        else:
            assert found == pytest.approx(wanted)


@pytest.mark.parametrize(("command", "expected"), OWN, ids=[command[:60] for command, _ in OWN])
def test_a_table_is_read_as_meant(command, expected, capsys, monkeypatch):
    monkeypatch.chdir(Path(__file__).with_name("own"))
    assert_answer(command, expected, capsys)


@pytest.mark.skipif(not (PUBLIC_DATA / "planning").exists(), reason="the public files are not at hand")
@pytest.mark.parametrize(("command", "expected"), PUBLIC, ids=[command[:40] for command, _ in PUBLIC])
def test_a_public_file_is_read_by_its_own_rules(command, expected, capsys, monkeypatch):
    monkeypatch.chdir(PUBLIC_DATA)
    assert_answer(command, expected, capsys)

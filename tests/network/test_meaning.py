"""What a table is taken to mean, what is said about it, and how that is changed."""

from itertools import permutations

import pytest

from countermove.figures.catalogue import problem_named
from countermove.network.doubts import DoubtError
from countermove.network.roles import DIRECTION, DISTANCE, Need
from countermove.network.source import Reading
from countermove.network.templates import TEMPLATES
from countermove.network.used import used
from countermove.reading import answered, assemble, contents_of, revised
from countermove.reading.dropping import gives_values_to, propose
from countermove.reading.files import offers_in
from countermove.reading.inference.choices import with_role
from countermove.reading.places import with_places
from countermove.reading.places.naming import find_places, town_column, typed_place
from countermove.reading.revising import offers_of
from countermove.tables import workbook_of
from tests.network.reading import links, node_values, read, report, upload
from tests.refusals import refused

FACILITIES = (Need("demand"), DISTANCE)
TOWNS = "town,x,y,Population 2010,Population 2020\nAsh,0,0,1,10\nElm,3,4,2,20\n"
TRIPS = "customer,depot,km,demand\nAsh,N,1,5\nAsh,S,2,5\nElm,N,3,6\nElm,S,4,6\nOak,N,5,7\nOak,S,6,7\n"


def warnings(network, needs=FACILITIES):
    return " ".join(map(str, used(network, needs).warnings))


def test_a_doubt_stops_only_what_needs_its_role_until_it_is_answered():
    network = read(TOWNS)
    assert used(network, (Need("value"),)).line == "Value: 1"
    with refused(kind=DoubtError, match=r"Population 2010.*Population 2020.*--column demand=NAME") as asked:
        used(network, FACILITIES)
    network = revised(network, **answered(asked.value.doubt, "Population 2020"))
    line = "Demand: Population 2020. Distance: straight line. 2 customers, 2 possible sites"
    assert used(network, FACILITIES).line == line


def test_giving_one_end_the_others_column_turns_the_links_round():
    network = read("from,to\n@bob,@ann\n@cem,@ann\n", directed=True)
    turned = revised(network, with_role(contents_of(network), 0, "source", 1))
    assert used(turned, (DIRECTION,)).line == "@ann influences @bob"
    assert turned.link_count == 2


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("town,x,y,pallets\nAsh,0,0,5\nElm,3,4,6\n", 'Not used: "pallets"'),
        ("town,North,South\nAsh,5,3\nElm,3,4\nOak,2,5\n", 'distances from each row to "North"'),
        ("Ash\t5\nElm\t4\nOak\t7\n", "a place and its demand"),
        ("town;lat;lon;demand\nAsh;50.1;8.2;5.800\nElm;50.3;8.1;3.500\n", '"5.800" was read as 5.8'),
        ("from,to,km\nAsh,Elm,1\nElm.,Oak,2\n", '"Elm" and "Elm." differ only'),
        ("km,Ash,Elm,Oak\nAsh,0,1,2\nElm,1,0,3\nOka,2,3,0\n", "misspelt"),
    ],
)
def test_what_could_be_a_misread_stands_beside_the_answer(content, words):
    assert words in warnings(read(content))
    assert "--" not in warnings(read(content))


def test_two_tables_that_disagree_on_demand_are_pointed_out():
    network = read(TRIPS, "customer,demand\nAsh,5\nElm,60\nOak,7\n")
    assert node_values(network, "demand")["Elm"] == 60
    assert "was not used for 1 node (Elm)" in warnings(network)


def test_a_row_of_totals_is_no_customer_even_if_it_is_full():
    network = read("town,x,y,demand\nAsh,1,2,5\nElm,3,4,6\nTotal,4,6,11\n")
    assert network.ids == ("Ash", "Elm")
    assert "Total" in report(network)


@pytest.mark.parametrize(
    "content",
    [
        "km,N,S,remark\nAsh,1,2,new\nElm,3,4,\nOak,5,6,old\n",
        "S,N,remark,km\n2,1,a,Ash\n4,3,b,Elm\n6,5,c,Oak\n",
    ],
)
def test_a_matrix_may_have_remarks_or_run_from_the_right(content):
    assert links(read(content), "length") == links(read(TRIPS), "length")


def test_files_dropped_together_find_their_places_in_any_order():
    trips, depots = upload(TRIPS, "a.csv"), upload("name,capacity\nN,9\nS,9\n", "b.csv")
    towns = upload("name,lat,lon,population\nAsh,50,8,5\nElm,51,8,6\nOak,52,9,7\n", "c.csv")
    for order in permutations((trips, towns, depots)):
        contents = propose(
            [offer for file in order for offer in offers_in(file, Reading())], Reading()
        ).contents
        kinds = [(sheet.kind, sheet.file) for sheet in contents.sheets]
        assert kinds == [("links", "a.csv"), ("nodes", "c.csv"), ("sites", "b.csv")]
    assert used(assemble(contents), FACILITIES).line.endswith("3 customers, 2 sites")
    beside = propose([*offers_of(contents_of(read(TRIPS))), *offers_in(depots, Reading())], Reading())
    assert list(beside.uses.values()) == ["links", "sites"]
    assert gives_values_to(read(TRIPS), [upload("name,demand\nAsh,1\nElm,2\n")])
    assert not gives_values_to(read(TRIPS), [upload("name,demand\nFir,1\nYew,2\n")])


@pytest.mark.parametrize("name", TEMPLATES)
def test_a_template_is_read_whole_and_suits_its_problem(name):
    network, problem = read(workbook_of(TEMPLATES[name].tables), name="template.xlsx"), problem_named(name)
    for table, sheet in zip(TEMPLATES[name].tables, network.source.contents.sheets, strict=True):
        assert sheet.roles == {role: at for at, role in enumerate(table.columns)}
    settings = problem.adapt(network, problem.opening.settings)
    problem.check(network, settings)
    assert problem.used(network, settings).warnings == []


def test_towns_are_found_by_their_column_and_state_and_keep_their_credit():
    network = read("Customer,City,State,Demand\nAcme,Springfield,IL,5\nBolt,Austin,TX,3\nCog,Austin,TX,2\n")
    findings = find_places(network, town_column(network))
    assert [(each.nodes, each.match.place.region) for each in findings] == [
        (("Acme",), "Illinois"),
        (("Bolt", "Cog"), "Texas"),
    ]
    placed = with_places(network, {node: each.match.place for each in findings for node in each.nodes})
    again = revised(placed, columns={"demand": "none"})
    assert node_values(again, "latitude")["Cog"] == pytest.approx(30.27, abs=0.01)
    assert "GeoNames" in report(again)


def test_a_list_of_names_is_asked_about_and_coordinates_can_be_typed():
    findings = find_places(read("City\nSpringfield\nSan Francisco de Xqzv\n"), None)
    assert [each.match.status for each in findings] == ["ambiguous", "unknown"]
    assert typed_place("40.5, -89").place.longitude == -89
    assert typed_place("140.5, -89").place is None


def test_any_column_of_regions_tells_namesakes_apart_and_otherwise_each_row_is_asked_about():
    network = read("City\tST\tSize\tDemand\nPortland\tOR\tS\t7\nPortland\tME\tL\t8\nSeattle\tWA\tM\t5")
    assert [each.match.place.region for each in find_places(network, "City")] == [
        "Oregon",
        "Maine",
        "Washington",
    ]
    asked = [each.nodes for each in find_places(network, "City", areas=()) if not each.match.place]
    assert asked == [("1",), ("2",)]


def test_the_limit_of_the_look_up_counts_different_names_and_is_named():
    rows = "".join(f"\nShop {at},Seattle,1" for at in range(5001))
    network = read(f"id,city,demand{rows}")
    assert len(find_places(network, "city")[0].nodes) == 5001
    with refused(match="5,001 different names, and up to 5,000"):
        find_places(network, "id")

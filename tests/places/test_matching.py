import subprocess
import sys

import numpy as np
import pytest

from countermove.errors import InputError
from countermove.network import Network
from countermove.packing import packed, unpacked
from countermove.paths import ROOT
from countermove.reading.places import CREDIT, look_up, usual_country, with_places
from countermove.reading.places.gazetteer import gazetteer


def match(name, *areas, **options):
    return look_up([name], *([area] for area in areas), **options)[0]


@pytest.mark.parametrize(
    ("latitude", "longitude", "spellings"),
    [
        (48.14, 11.58, ["Munich", "München", " MUENCHEN ", "munchen", "Munich, Bavaria", "Mu\u0308nchen"]),
        (
            39.80,
            -89.64,
            ["Springfield, IL", "Springfield IL", "Springfield (Illinois)", "Springfield, IL, USA"],
        ),
        (38.63, -90.20, ["St. Louis, MO", "Saint Louis, Missouri"]),
        (38.90, -77.04, ["Washington, D.C.", "Washington DC"]),
        (42.98, -81.23, ["London, ON", "London, Canada"]),
        (52.35, 14.55, ["Frankfurt (Oder)", "Frankfurt, Brandenburg"]),
        (51.77, 19.47, ["Łódź", "Lodz", "Lodz, Polska"]),
        (41.01, 28.95, ["İSTANBUL", "ıstanbul", "Istanbul, Türkiye"]),
        (35.69, 51.42, ["تهران", "Teheran"]),
        (47.37, 8.55, ["Zurich", "Zürich, Schweiz"]),
    ],
)
def test_spellings_of_one_place(latitude, longitude, spellings):
    for found in look_up(spellings):
        assert found.status == "sure" and not found.question, found
        assert (found.place.latitude, found.place.longitude) == pytest.approx((latitude, longitude), abs=0.02)


@pytest.mark.parametrize("name", ["Springfield", "Paris", "Frankfurt", "Cologne", "Newcastle"])
def test_namesakes_are_asked_about(name):
    found = match(name)
    assert found.status == "ambiguous" and found.place is None and "Choose" in found.question
    sizes = [place.population for place in found.candidates]
    assert len(sizes) > 1 and sizes == sorted(sizes, reverse=True)


def test_only_a_far_larger_namesake_in_the_right_area_is_the_favourite():
    assert match("Paris").favourite.country == "France"
    assert match("Springfield").favourite is None
    assert match("Paris, Spain").favourite is None


def test_columns_of_countries_and_regions_narrow_the_choice():
    found = look_up(["Paris", "Paris", "Paris"], ["FR", "United States", ""], ["", "Texas", ""])
    assert [each.place and each.place.region for each in found] == ["Île-de-France", "Texas", None]
    assert match("Cologne", within="Deutschland").place.name == "Köln"


@pytest.mark.parametrize(
    ("area", "why"), [("Spain", "No Munich is known in Spain"), ("Atlantis", "not a known")]
)
def test_an_area_that_does_not_fit_is_never_ignored(area, why):
    for found in (match("Munich", area), match(f"Munich, {area}"), match("Munich", within=area)):
        assert found.status == "ambiguous" and why in found.question
        assert found.candidates[0].name == "Munich"


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("Lodnon", "London"),
        ("Hamburgg", "Hamburg"),
        ("Leeds depot", "Leeds"),
        ("Filadelphya", "Philadelphia"),
    ],
)
def test_an_unknown_name_gets_near_spellings(typed, meant):
    found = match(typed)
    assert found.status == "unknown" and found.place is None and found.candidates[0].name == meant


@pytest.mark.parametrize(
    "name", ["", " , ", "17", "A", "Texas", "Bavaria", "qqqzzzxxx", "a b " * 500, "<b>", "🙂"]
)
def test_what_is_no_town_is_not_placed(name):
    found = match(name)
    assert found.status == "unknown" and found.question and not found.candidates


def test_a_table_from_one_country_says_so_and_doubts_a_village_abroad():
    found = look_up(["Hamburg", "Bremen", "Leipzig", "Dresden", "Kassel", "El Tarter"])
    assert usual_country(found) == "Germany"
    assert match("El Tarter").status == "sure"
    assert found[-1].status == "ambiguous" and "Andorra" in found[-1].question
    assert usual_country(look_up(["Tokyo", "Munich", "Nairobi", "Chicago"])) == ""


def test_every_place_is_found_under_its_own_title():
    table = gazetteer()
    places = [table.place(row) for row in np.random.default_rng(0).choice(len(table.names), 1000)]
    for place, found in zip(places, look_up([place.title for place in places]), strict=True):
        assert place in found.candidates and found.status != "unknown"


def test_confirmed_places_become_coordinates():
    network = Network(("a", "b"), positions=np.eye(2), node_values={"demand": [3, 4]})
    munich, leipzig = (found.place for found in look_up(["Munich", "Leipzig"]))
    half = with_places(network, {"b": leipzig})
    assert np.isnan(half.node_values["latitude"][0]) and half.positions is not None
    whole = with_places(half, {"a": munich})
    assert whole.coordinates("latitude", "longitude").round().tolist() == [[48, 12], [51, 12]]
    assert whole.positions is None and list(map(str, whole.notes)) == [f"Credit: {CREDIT}"]
    assert whole.node_values["demand"].tolist() == [3, 4]
    with pytest.raises(InputError, match="Unknown node"):
        with_places(network, {"c": munich})


def test_importing_reads_nothing():
    code = "import countermove.reading.places as p; assert not p.gazetteer.gazetteer.cache_info().currsize"
    subprocess.run([sys.executable, "-c", code], cwd=ROOT, check=True)


def test_packing_loses_nothing():
    numbers = [0, 1, -1, 255, -256, 70_000, -(2**29), 2**29]
    assert unpacked(packed(numbers)).tolist() == numbers

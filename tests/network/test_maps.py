"""GeoJSON, shapefiles, GeoPackage, KML and Parquet."""

import json
import re
import sqlite3

import pyproj
import pytest

from countermove.errors import InputError
from countermove.network.columns import node_texts
from countermove.network.siting import siting_of
from countermove.reading import Upload, read_network
from countermove.reading.files import read_path
from countermove.reading.formats.uploads import with_parts_joined
from tests.network import maps
from tests.network.maps import ROADS, TOWNS, geojson, line, point
from tests.network.reading import links, node_values, read, warned, zipped

DEGREE_KM = 111.195


@pytest.mark.parametrize("write", maps.WRITERS)
def test_points_are_places_and_what_has_no_geometry_is_counted(write):
    network = read(write(TOWNS))
    assert node_values(network, "demand") == {"Köln": 30, "Elm": 5}
    assert node_values(network, "latitude") == {"Köln": 48, "Elm": 49}
    assert warned(network) == {"skipped": 1}


@pytest.mark.parametrize("write", maps.WRITERS)
def test_lines_are_roads(write):
    lengths = sorted(links(read(write(ROADS)), "length").values())
    assert lengths == pytest.approx([7.295, DEGREE_KM, 2 * DEGREE_KM], rel=1e-3)


def test_geojson_keeps_the_unit_of_a_projection_only_if_that_is_true_to_scale():
    towns = [(point(500_000, 5_400_000), {"name": "A"}), (point(503_000, 5_404_000), {"name": "B"})]
    in_utm, in_web_mercator = (siting_of(read(geojson(towns, code))) for code in (32632, 3857))
    assert in_utm.distances(in_utm.sites).max() == 5000
    assert in_web_mercator.distances(in_web_mercator.sites).max() == pytest.approx(3.62, abs=0.01)


@pytest.mark.parametrize("write", [each for each in maps.WITH_SYSTEMS if each is not geojson])
def test_a_projection_becomes_degrees_and_its_own_numbers_can_be_chosen(write):
    # Zone 32 of UTM has its false origin where 9° east crosses the equator.
    content = write([(point(500_000, 0), {"name": "A"}), (point(500_000, 110_530), {"name": "B"})], 32632)
    network = read(content)
    assert network.points("longitude", "latitude").ravel() == pytest.approx([9, 0, 9, 1], abs=1e-4)
    flat = read(content, columns={"x": "as projected", "y": "as projected"})
    assert siting_of(flat).distances(flat.indices_of(["A"])).max() == 110_530


def test_no_grid_is_downloaded_even_where_proj_is_told_to(monkeypatch):
    seen, from_crs = [], pyproj.Transformer.from_crs

    def spy(*_, **options):
        seen.append(pyproj.network.is_network_enabled())
        return from_crs(4326, 4326, **options)

    monkeypatch.setattr(pyproj.Transformer, "from_crs", spy)
    pyproj.network.set_network_enabled(True)
    try:
        read(geojson(TOWNS, 4277))
    finally:
        pyproj.network.set_network_enabled(False)
    assert seen == [False]


def test_a_doubtful_system_is_pointed_out():
    assert "converted" in warned(read(geojson(TOWNS, 27700)))
    assert "no-system" in warned(read(geojson(TOWNS, 123)))
    network = read(geojson([(point(3000, 4000), {"name": "A"})]))
    assert "not-degrees" in warned(network) and node_values(network, "x") == {"A": 3000}


def test_each_point_of_a_multipoint_is_a_place():
    several = {"type": "MultiPoint", "coordinates": [[1, 2], [3, 4]]}
    network = read(
        geojson([(several, {"id": "d", "name": "Depots"}), (point(5, 6), {"id": "c", "name": "C"})])
    )
    assert node_values(network, "longitude") == {"d (1)": 1, "d (2)": 3, "c": 5}
    assert warned(network) == {"several-points": 1}


@pytest.mark.parametrize(
    ("document", "longitudes"),
    [
        (point(1, 2), [1]),
        ({"type": "MultiPoint", "coordinates": [[1, 2], [3, 4]]}, [1, 3]),
        ({"type": "GeometryCollection", "geometries": [point(1, 2), point(5, 2)]}, [1, 5]),
        ({"type": "Polygon", "coordinates": [[[0, 0], [6, 0], [0, 6], [0, 0]]]}, [2]),
        (line([0, 0], [1, 1], [2, 0]), [0, 2]),
        ([{"type": "Feature", "geometry": point(7, 2)}], [7]),
    ],
)
def test_bare_geometries(document, longitudes):
    assert read(json.dumps(document)).node_values["longitude"].tolist() == longitudes


def test_features_that_share_an_id_stay_apart():
    network = read(maps.zipped_shapefile([(point(at, 1), {"Id": 0}) for at in range(3)]))
    assert network.node_values["longitude"].tolist() == [0, 1, 2]


def test_the_bends_of_a_road_drawn_both_ways_are_no_junctions():
    course = [[1000, 0], [1003, 4], [1003, 4], [1006, 0]]
    network = read(geojson([(line(*course), {}), (line(*course[::-1]), {})]))
    assert links(network, "length") == {("J1", "J2"): 10}


@pytest.mark.parametrize(("mark", "way"), [("yes", "J1 J2"), ("-1", "J2 J1"), ("F", "J1 J2"), ("T", "J2 J1")])
def test_one_way_roads(mark, way):
    roads = [(line([1000, 0], [1001, 0]), {"oneway": "B"}), (line([1000, 0], [1000, 5]), {"oneway": mark})]
    network = read(geojson(roads), one_way=True)
    start, end = way.replace("J2", "J3").split()
    assert links(network, "length") == {("J1", "J2"): 1, ("J2", "J1"): 1, (start, end): 5}


def test_a_shapefiles_parts_may_lie_beside_it_or_come_together(tmp_path):
    parts = maps.shapefile_parts(TOWNS)
    for name, content in parts.items():
        (tmp_path / name.replace("prj", "PRJ")).write_bytes(content)
    (together,) = with_parts_joined([Upload(*each) for each in parts.items()])
    for network in (
        read_path(tmp_path / "towns.shp"),
        read_path(tmp_path / "towns.dbf"),
        read_network(together),
    ):
        assert (network.ids, warned(network)) == (("Köln", "Elm"), {"skipped": 1})
    assert warned(read(parts["towns.shp"], name="towns.shp")).keys() == {"skipped", "no-values", "no-system"}
    with pytest.raises(InputError, match="part of a shapefile"):
        read(parts["towns.dbf"], name="towns.dbf")


@pytest.mark.parametrize("stated", [{}, {"towns.cpg": "1251"}, {"towns.cpg": "ANSI 1251"}])
def test_a_shapefiles_code_page(stated):
    towns = [(point(37, 55), {"name": "Москва"}), (point(35, 56), {"name": "Тверь"})]
    assert read(zipped(maps.shapefile_parts(towns, encoding="cp1251") | stated)).ids == ("Москва", "Тверь")


def test_a_deleted_record_takes_its_own_shape_with_it():
    parts = maps.shapefile_parts(TOWNS[::2])
    parts["towns.dbf"] = parts["towns.dbf"].replace(b" K", b"*K")
    network = read(zipped(parts))
    assert (node_values(network, "latitude"), warned(network)) == ({"Elm": 49}, {"skipped": 1})


def test_layers_are_combined_and_chosen_like_sheets():
    depots = [(point(9, 50), {"name": "North"}), (point(9, 47), {"name": "South"})]
    network = read(maps.geopackage(TOWNS, depots=depots))
    assert network.ids_of(siting_of(network).sites) == ("North", "South")
    content = maps.geopackage(TOWNS, later=[(point(1, 1), {"name": "Ash", "population": 2})])
    assert warned(read(content))["not-read"] == 1
    assert read(content, sheet="Later").ids == ("Ash",)


def test_a_layer_that_never_ends_is_refused():
    database = sqlite3.connect(":memory:")
    database.deserialize(maps.geopackage(TOWNS))
    database.executescript(
        "DROP TABLE towns; CREATE VIEW towns AS "
        "WITH RECURSIVE n(geom) AS (SELECT 1 UNION ALL SELECT geom FROM n) SELECT * FROM n WHERE geom = 2"
    )
    with pytest.raises(InputError, match="damaged"):
        read(database.serialize())
    database.close()


def test_kml_of_other_versions_with_folders_and_links_to_other_files():
    text = maps.kml(TOWNS, "http://earth.google.com/kml/2.1").decode()
    text = text.replace(
        "<Placemark><name>Elm", "</Folder><Folder><name>New</name><Placemark x:id='1'><name>Elm"
    )
    network = read(
        text.replace("</Document>", "<NetworkLink><Link><href>a.kml</href></Link></NetworkLink></Document>")
    )
    assert node_texts(network, "folder") == ("All", "New")
    assert warned(network) == {"skipped": 1, "not-read": 1}


def test_kml_without_its_outermost_element_or_with_a_prefix():
    text = maps.kml(TOWNS).decode()
    bare = text.replace("<kml ", "<Document ").replace("<Document>", "").replace("</kml>", "")
    prefixed = re.sub("<(/?)", r"<\1k:", text).replace("xmlns=", "xmlns:k=")
    assert read(bare).ids == read(prefixed).ids == ("Köln", "Elm")


def test_kml_entities_are_refused():
    with pytest.raises(InputError, match="entities"):
        read(b'<!DOCTYPE kml [<!ENTITY a "b">]>' + maps.kml(TOWNS))


@pytest.mark.parametrize(
    "options", [{}, {"use_dictionary": False, "column_encoding": {"to": "DELTA_BYTE_ARRAY"}}]
)
def test_parquet_is_a_table(options):
    rows = [{"from": 2**60 + 1, "to": "007", "km": 1.234}, {"from": 2, "to": "b", "km": 2.0}]
    assert links(read(maps.parquet(rows, **options)), "length") == {
        ("007", str(2**60 + 1)): 1.234,
        ("2", "b"): 2,
    }


@pytest.mark.parametrize("write", maps.WRITERS)
def test_a_file_cut_short_is_refused(write):
    content = write(TOWNS)
    with pytest.raises(InputError, match=r"damaged|cut short"):
        read(content[: len(content) // 2])

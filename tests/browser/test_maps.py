"""Map files, from the upload to the answer."""

from playwright.sync_api import expect

from tests.network import maps


def test_a_shapefiles_parts_count_as_one_file_beside_a_kmz_of_sites(visitor, tmp_path):
    towns = [
        (maps.point(500_000 + 9000 * at, 5_400_000), {"name": f"Town {at}", "demand": 5}) for at in range(4)
    ]
    depots = [(maps.point(9 + at / 5, 48.7), {"name": f"Depot {at}"}) for at in range(3)]
    files = maps.shapefile_parts(towns, 32632) | {"depots.kmz": maps.kmz(depots)}
    for name, content in files.items():
        (tmp_path / name).write_bytes(content)
    visitor.open("fortification").upload(*(tmp_path / name for name in files))
    expect(visitor.text("as the crow flies. 4 customers, 3 sites")).to_be_visible()


def test_a_projections_own_numbers_can_be_chosen(visitor, tmp_path):
    towns = [(maps.point(500_000 + 9000 * at, 5_400_000), {"name": f"Town {at}"}) for at in range(4)]
    (tmp_path / "towns.gpkg").write_bytes(maps.geopackage(towns, 32632))
    visitor.open("backup").upload(tmp_path / "towns.gpkg", accept=False)
    # The list shows only its first roles until it is scrolled or searched.
    box = visitor.settle().page.get_by_role("combobox", name="Role of as projected")
    box.click()
    box.fill("x, y")
    visitor.page.get_by_role("option", name="x, y").first.click()
    expect(visitor.text("Distance: straight line")).to_be_visible()

import io
import itertools

import numpy as np
import pytest
from PIL import Image

from countermove.figures.basemap.ground import MOST_POINTS
from countermove.figures.basemap.view import view_of
from countermove.figures.gif import animated_gif
from countermove.figures.network import geography_figure, network_figure, node_trace, scene_of
from countermove.figures.replay import replay_of
from countermove.figures.style import OURS
from countermove.network import Network
from countermove.network.distances import great_circle
from countermove.reading.samples import load_sample

VIEWS = {
    "world": [(-179, -60), (179, 75)],
    "lakes": [(-92, 41), (-76, 49)],
    "germany": [(6, 47.5), (15, 55)],
    "fiji": [(177, -19), (-178, -16)],
    "bering": [(170, 60), (-160, 70)],
    "city": [(-122.52, 37.65), (-122.38, 37.81)],
    "pole": [(-170, -90), (170, -70)],
    "one place": [(11.58, 48.14)],
}


def scene_at(coordinates, columns=("longitude", "latitude")):
    values = dict(zip(columns, np.transpose(coordinates), strict=True))
    return scene_of(Network(tuple(map(str, range(len(coordinates)))), node_values=values))


def part(figure, name):
    return next((trace for trace in figure.data if trace.meta == name), None)


def is_water(figure, longitude, latitude):
    """By the winding number, as a browser fills the shape."""
    shape = part(figure, "land")
    x, y = np.array(shape.x, float) - longitude, np.array(shape.y, float) - latitude
    turns = np.arctan2(x[:-1] * y[1:] - y[:-1] * x[1:], x[:-1] * x[1:] + y[:-1] * y[1:])
    return round(np.nansum(turns) / (2 * np.pi)) != 0


@pytest.mark.parametrize(
    ("view", "wet", "dry"),
    [
        ("world", [(-30, 20), (80, -20), (51, 42)], [(20, 10), (100, 55), (-100, 40), (0, -80)]),
        ("lakes", [(-87.5, 47.7), (-87, 43), (-81.5, 42.1)], [(-84.5, 43), (-80, 48)]),
        ("germany", [(6, 54.5), (14, 54.9)], [(10, 51), (13.4, 52.5)]),
        ("fiji", [(180, -18.6), (176, -17)], [(178, -17.8), (179.3, -16.6)]),
        ("bering", [(183, 62), (191, 69)], [(179.9, 67), (180.1, 67), (184, 66.5), (200, 67.5)]),
        ("city", [(-122.6, 37.75), (-122.3, 37.7)], [(-122.44, 37.76), (-122.22, 37.8)]),
    ],
)
def test_water_and_land_are_where_they_belong(view, wet, dry):
    figure = network_figure(scene_at(VIEWS[view]))
    assert [is_water(figure, *place) for place in wet + dry] == [True] * len(wet) + [False] * len(dry)


@pytest.mark.parametrize("view", VIEWS)
def test_every_view_is_light_and_has_a_true_scale(view):
    figure = network_figure(scene_at(VIEWS[view]))
    assert sum(len(trace.x) for trace in figure.data[:4]) <= MOST_POINTS
    assert all(np.nanmax(np.abs(np.diff(trace.x)), initial=0) < 180 for trace in figure.data[1:4])
    bar, latitude = part(figure, "scale"), np.mean(figure.layout.yaxis.range)
    step = great_circle(np.array([0, latitude]), np.array([0.001, latitude]))
    assert float(bar.text[2].split()[0].replace(",", "")) == pytest.approx(1000 * step * np.ptp(bar.x))


def test_only_latitudes_and_longitudes_get_a_map():
    iceland = [(-22, 64), (-15, 66)]
    figure = geography_figure(scene_at(iceland))
    assert -40 < np.nanmin(part(figure, "land").x) < np.nanmax(part(figure, "land").x) < 5
    assert figure.layout.yaxis.scaleratio == pytest.approx(1 / np.cos(np.radians(65)), rel=0.01)
    plane = geography_figure(scene_at(iceland, ("x", "y")))
    assert len(plane.data) == 1 and plane.layout.yaxis.scaleanchor == "x"
    assert geography_figure(scene_of(load_sample("karate"))).layout.yaxis.scaleanchor is None
    assert len(geography_figure(scene_at([(37, -122), (38, -121)])).data) == 1


def test_a_few_streets_get_a_scale_and_their_city_but_no_coast():
    figure = network_figure(scene_at([(12.32, 45.43), (12.35, 45.445)]))
    assert part(figure, "land") is None and part(figure, "scale").text[2] == "500 m, around Venice"


def test_places_across_longitude_180_are_drawn_together():
    figure = network_figure(scene_at(VIEWS["fiji"]))
    assert np.ptp(figure.layout.xaxis.range) < 7 and "Suva" in part(figure, "cities").text


def test_a_city_is_named_beside_a_mark_unless_the_picture_names_the_mark():
    scene = scene_at([*VIEWS["germany"], (13.41, 52.52)])

    def sides(**options):
        marks = [node_trace(scene, [2], "Site", OURS, **options)]
        cities = part(network_figure(scene, marks), "cities")
        return dict(zip(cities.text, cities.textposition, strict=True))

    assert sides(labelled=False)["Berlin"] == "middle right"
    assert sides(labelled=False)["Hamburg"] == "middle center"
    assert "Berlin" not in sides(labelled=True)


def test_cities_named_in_the_open_are_well_apart():
    figure = network_figure(scene_at(VIEWS["germany"]))
    cities = part(figure, "cities")
    pixels = view_of(figure).to_pixels(np.column_stack([cities.x, cities.y]))
    assert {"Berlin", "Munich", "Prague"} <= set(cities.text)
    assert min(np.hypot(*(one - other)) for one, other in itertools.combinations(pixels, 2)) > 30


def test_a_gif_shows_the_sea_and_leaves_the_land_white():
    def middle(longitude, latitude):
        scene = scene_at([(longitude - 1, latitude - 1), (longitude + 1, latitude + 1)])
        figure = network_figure(scene, [node_trace(scene, [0], "Site", OURS)])
        image = Image.open(io.BytesIO(animated_gif(replay_of(figure), "Caption"))).convert("RGB")
        return np.median(np.array(image)[340:440, 590:690], axis=(0, 1))

    red, _, blue = middle(3, 56)
    assert blue > red + 10 and middle(10, 51).min() > 250

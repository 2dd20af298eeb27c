"""Build the depots of Spain and the roads of Britain: real towns from the gazetteer, the rest invented.

python -m scripts.build_countries
"""

import numpy as np
from scipy.spatial import Delaunay

from countermove.arrays import Floats
from countermove.figures.basemap.outlines import outline
from countermove.network.distances import great_circle
from countermove.reading.places.gazetteer import Place, gazetteer
from scripts.sample_tables import write_table

OVERSEAS = ("Illes Balears", "Canarias", "Ceuta", "Melilla", "Northern Ireland")
# The gazetteer lists these districts among the towns.
DISTRICTS = ("Campiña", "Saint Peters", "Isle of Lewis")


def towns_of(country: str, most: int, apart: float) -> list[Place]:
    """The largest mainland towns, leaving out any within `apart` km of a larger one."""
    book, chosen = gazetteer(), list[Place]()
    rows = np.flatnonzero(np.isin(book.regions, list(book.regions_called(country))))
    for row in rows[np.argsort(-book.populations[rows], kind="stable")]:
        town = book.place(row)
        is_new = (
            town.name not in {*DISTRICTS, *(each.name for each in chosen)} and town.region not in OVERSEAS
        )
        if is_new and (great_circle(points_of(chosen), book.points[row]) >= apart).all():
            chosen.append(town)
        if len(chosen) == most:
            break
    return chosen


def points_of(towns: list[Place]) -> Floats:
    return np.reshape([(town.longitude, town.latitude) for town in towns], (-1, 2))


def write_towns(name: str, towns: list[Place]) -> None:
    rows = ((town.name, town.latitude, town.longitude, town.population) for town in towns)
    write_table(name, "id,latitude,longitude,demand", rows)


def build_depots(random: np.random.Generator) -> None:
    towns, depots = towns_of("Spain", 120, 25), towns_of("Spain", 16, 115)
    nearest = great_circle(points_of(depots)[:, None], points_of(towns)).argmin(axis=0)
    loads = np.bincount(nearest, [town.population for town in towns])
    # Large depots are dear to protect and to attack, and have the least room to spare.
    size = np.sqrt(loads / loads.mean())
    capacities = np.round(loads * random.uniform(1.05, 1.3, len(loads)) + 0.9 * loads.mean(), -5)
    protection, attack = (np.ceil(scale * size * random.uniform(0.6, 1.4, len(loads))) for scale in (3, 2))
    failures = random.choice([0.01, 0.02, 0.05, 0.1, 0.15, 0.2], len(loads))
    figures = np.column_stack([protection, attack, capacities]).astype(int)
    write_towns("spain-towns.csv", towns)
    write_table(
        "spain-depots.csv",
        "id,latitude,longitude,protection_cost,attack_cost,capacity,failure",
        (
            (depot.name, depot.latitude, depot.longitude, *row, failure)
            for depot, row, failure in zip(depots, figures, failures, strict=True)
        ),
    )


def share_at_sea(start: Floats, end: Floats, coast: Floats) -> float:
    """Of a straight line. A point is on land if the coast crosses the parallel east of it an odd time."""
    x, y = np.linspace(start, end, 40).T[:, :, None]
    (x1, y1), (x2, y2) = coast[:-1].T, coast[1:].T
    with np.errstate(divide="ignore", invalid="ignore"):
        crossings = ((y1 > y) != (y2 > y)) & (x < x1 + (y - y1) * (x2 - x1) / (y2 - y1))
    return float((crossings.sum(axis=1) % 2 == 0).mean())


def roads_between(towns: list[Place], box: Floats, random: np.random.Generator) -> list[tuple[str, str, int]]:
    """Neighbours are joined unless the sea is in the way, or a third town is almost on the way."""
    points = points_of(towns)
    coast, apart = outline("land", 0, box, box), great_circle(points[:, None], points)
    corners = np.sort(Delaunay(points * (np.cos(np.radians(int(box[:, 1].mean()))), 1)).simplices)
    roads = []
    for a, b in np.unique(corners[:, [0, 1, 1, 2, 0, 2]].reshape(-1, 2), axis=0):
        detour = np.delete(apart[a] + apart[b], [a, b]).min() / apart[a, b]
        if detour > 1.25 and share_at_sea(points[a], points[b], coast) <= 0.15:
            roads.append((towns[a].name, towns[b].name, round(apart[a, b] * random.uniform(1.1, 1.35))))
    return roads


def build_roads(random: np.random.Generator) -> None:
    towns = towns_of("United Kingdom", 64, 38)
    roads = roads_between(towns, np.array([(-9.0, 49.0), (3.0, 60.0)]), random)
    write_towns("britain-towns.csv", towns)
    write_table("britain-roads.csv", "source,target,length (km)", roads)


if __name__ == "__main__":
    build_depots(np.random.default_rng(0))
    build_roads(np.random.default_rng(0))

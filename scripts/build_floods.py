"""Build the sample of floods in Romania: real towns from the gazetteer, and all the rest invented.

python -m scripts.build_floods
"""

import numpy as np

from scripts.build_countries import roads_between, towns_of
from scripts.sample_tables import write_table

# Region; then in thousands the costs to protect, open and expand; capacity and its extra; chance in a year.
DEPOTS = {
    "Bucharest": ("South", 450, None, None, 7_000, None, 0.2),
    "Craiova": ("South", 300, None, 120, 3_200, 1_500, 0.3),
    "Galaţi": ("East", 320, None, 150, 4_400, 2_000, 0.4),
    "Iaşi": ("East", 340, None, 120, 3_800, 1_500, 0.2),
    "Braşov": ("Centre", 280, None, 90, 2_800, 2_500, 0.1),
    "Cluj-Napoca": ("Centre", 420, None, 160, 5_600, 2_000, 0.2),
    "Timişoara": ("West", 260, None, 120, 3_200, 1_500, 0.3),
    "Slobozia": ("South", 250, 950, None, 1_500, None, 0.3),
    "Piteşti": ("South", 250, 900, None, 1_800, None, 0.1),
    "Oradea": ("West", 250, 650, None, 1_500, None, 0.2),
    "Bacău": ("East", 250, 900, None, 1_800, None, 0.2),
}
# Name, chance in a year and days; then a site, a road, or a circle's latitude, longitude and km.
EVENTS = (
    ("Danube flood", 0.2, 45, [(44.25, 26.4, 75)]),
    ("Siret flood", 0.35, 40, [(45.65, 27.7, 65), ("Galaţi", "Tulcea")]),
    ("Banat flood", 0.25, 30, [(45.75, 21.5, 60)]),
    ("Snow in the east", 0.6, 14, [("Iaşi",), ("Iaşi", "Bacău")]),
    (
        "Landslides",
        0.5,
        60,
        [("Cluj-Napoca", "Zalău"), ("Cluj-Napoca", "Târgu Mureş"), ("Braşov", "Ploieşti")],
    ),
    ("Bridge closed", 0.4, 90, [("Constanţa", "Slobozia")]),
)


def build(random: np.random.Generator) -> None:
    towns = towns_of("Romania", 44, 48)
    rows = ((town.name, town.latitude, town.longitude, round(town.population**0.6 / 2)) for town in towns)
    write_table("romania-towns.csv", "id,latitude,longitude,demand", rows)
    roads = roads_between(towns, np.array([(19.0, 43.0), (31.0, 49.0)]), random)
    costs = (int(round(length * random.uniform(600, 1400), -4)) for *_, length in roads)
    write_table(
        "romania-roads.csv",
        "source,target,length (km),protection_cost",
        ((*road, cost) for road, cost in zip(roads, costs, strict=True)),
    )
    write_table(
        "romania-depots.csv",
        "id,region,protection_cost,opening_cost,expansion_cost,capacity,extra_capacity,annual failure",
        (
            (name, row[0], *(cost and 1000 * cost for cost in row[1:4]), *row[4:])
            for name, row in DEPOTS.items()
        ),
    )
    blanks_before = {1: 0, 2: 1, 3: 3}
    write_table(
        "romania-events.csv",
        "event,chance,days,site,source,target,latitude,longitude,radius",
        (
            (name, chance, days, *[""] * blanks_before[len(loss)], *loss, *[""] * 5)[:9]
            for name, chance, days, losses in EVENTS
            for loss in losses
        ),
    )


if __name__ == "__main__":
    build(np.random.default_rng(0))

"""Build the invented social networks. A link with a direction runs from the one who sways.

python -m scripts.build_social
"""

import numpy as np

from countermove.arrays import Floats, Ints
from scripts.sample_tables import write_table

TOPICS = ("food", "games", "music", "sport", "travel", "books", "tech", "style")
# The share of the accounts, and what a customer there is worth.
COUNTRIES = {
    "Germany": (0.3, 3),
    "France": (0.25, 3),
    "Spain": (0.2, 2),
    "Poland": (0.15, 2),
    "Portugal": (0.06, 1),
    "Estonia": (0.04, 1),
}

# By district: its places, and the links that each has to others in it, on average.
DISTRICTS = {
    "Centre": (32, 7.5),
    "Harbour": (28, 4.4),
    "Hill": (26, 4.2),
    "Mill": (20, 3.4),
    "Park": (14, 3.2),
}
# Pairs of districts, with the number of links between them.
BRIDGES = {(0, 1): 1, (0, 2): 1, (0, 3): 3, (0, 4): 2, (1, 3): 1, (2, 4): 1}
PLACES = (
    "Bakery Barber Bookshop Butcher Café Chemist Choir Cinema Clinic Dairy Deli Dentist Diner Florist "
    "Gallery Garage Grocer Gym Hotel Kiosk Laundry Library Market Museum Nursery Pool Pub School Studio "
    "Tailor Theatre Vet"
)


def draw_links(random: np.random.Generator, appeal: Floats, counts: Ints) -> Ints:
    """Each node heeds `counts` others, chosen in proportion to its row of `appeal`. Rows: source, target."""
    np.fill_diagonal(appeal, 0)
    return np.array(
        [
            (source, target)
            for target, row in enumerate(appeal)
            for source in np.sort(random.choice(len(row), counts[target], False, row / row.sum()))
        ]
    )


def write_links(name: str, random: np.random.Generator, ids: list[str], links: Ints, chance: float) -> None:
    """One link in four is close. The chances into a node stay within 1, as linear thresholds need."""
    weights = 1 + (random.random(len(links)) < 0.25)
    chances = np.minimum(chance, np.floor(100 / np.bincount(links[:, 1], weights)[links[:, 1]]) / 100)
    rows = zip(links, weights, chances * weights, strict=True)
    write_table(
        name, "source,target,weight,probability", ((ids[a], ids[b], w, f"{p:g}") for (a, b), w, p in rows)
    )


def alike(groups: Ints, times: float) -> Floats:
    return np.where(groups[:, None] == groups, times, 1.0)


def build_school(random: np.random.Generator) -> None:
    """Pupils name friends, mostly in their class or club. Older ones have more sway."""
    classes, size = np.repeat(np.arange(6), 20), 120
    years, clubs = 7 + classes // 2, random.integers(0, 4, size)
    names = [f"{year}{'AB'[each % 2]}" for year, each in zip(years, classes, strict=True)]
    ids = [f"{name}-{node % 20 + 1:02}" for node, name in enumerate(names)]
    appeal = alike(classes, 12) * alike(years, 5) * alike(clubs, 3) * random.lognormal(0, 0.7, size)
    links = draw_links(random, appeal * 1.4 ** (years - 7), random.integers(2, 6, size))
    costs = 1 + np.bincount(links[:, 0], minlength=size) // 4
    club_names = np.array(["chess", "choir", "drama", "football"])[clubs]
    write_links("school.csv", random, ids, links, 0.15)
    rows = zip(ids, costs, 10 - years, names, club_names, strict=True)
    write_table("school-nodes.csv", "id,cost,value,class,club", rows)


def build_accounts(random: np.random.Generator, name: str, size: int, suffix: str) -> None:
    """Accounts follow the famous, mostly in their own country and topic. Fees grow with followers."""
    shares, worth = np.array(list(COUNTRIES.values())).T
    countries, topics = random.choice(len(shares), size, p=shares), random.integers(0, len(TOPICS), size)
    ids = [f"@{TOPICS[topic]}_{node + 1:0{len(str(size))}}" for node, topic in enumerate(topics)]
    fame = np.minimum(1 + random.pareto(1.4, size), size / 15)
    appeal = alike(countries, 30) * alike(topics, 10) * fame
    links = draw_links(random, appeal, np.minimum(1 + random.geometric(0.3, size), 12))
    followers = np.bincount(links[:, 0], minlength=size)
    costs = np.ceil((1 + followers) ** 0.7 * random.uniform(0.3, 0.9, size)).astype(int)
    values = (worth[countries] * random.choice([1, 1, 1, 2, 4], size)).astype(int)
    write_links(f"{name}{suffix}", random, ids, links, 0.1)
    rows = zip(
        ids, costs, values, np.array(list(COUNTRIES))[countries], np.array(TOPICS)[topics], strict=True
    )
    write_table(f"{name}-nodes{suffix}", "id,cost,value,country,topic", rows)


def build_town(random: np.random.Generator) -> None:
    """Shops and clubs that pass news on. The best connected are all in the centre, and reach the same few."""
    districts = np.repeat(np.arange(len(DISTRICTS)), [size for size, _ in DISTRICTS.values()])
    names: list[str] = []
    links: set[tuple[int, ...]] = set()
    for district, (size, degree) in DISTRICTS.items():
        first, fame = len(names), np.arange(2.0, size + 2) ** -0.8
        names += [f"{district} {place}" for place in random.choice(PLACES.split(), size, False)]
        # A tree first, so that nobody is cut off.
        own = {(random.choice(node, p=fame[:node] / fame[:node].sum()), node) for node in range(1, size)}
        while 2 * len(own) < size * degree:
            own.add(tuple(np.sort(random.choice(size, 2, False, fame / fame.sum()))))
        links |= {(first + one, first + other) for one, other in own}
    for pair, number in BRIDGES.items():
        ends = (random.choice(np.flatnonzero(districts == each)[1:10], number, False) for each in pair)
        links |= set(zip(*ends, strict=True))
    costs = 10 * (1 + np.bincount(np.ravel(list(links))) // 3)
    write_table("town.csv", "source,target", ((names[one], names[other]) for one, other in sorted(links)))
    rows = zip(names, np.array(list(DISTRICTS))[districts], costs, strict=True)
    write_table("town-nodes.csv", "id,district,cost", rows)


if __name__ == "__main__":
    build_town(np.random.default_rng(6))
    build_school(np.random.default_rng(0))
    build_accounts(np.random.default_rng(0), "creators", 500, ".csv")
    build_accounts(np.random.default_rng(1), "followers", 3000, ".csv.gz")

"""Build the village sample: three rows of houses, with most neighbours linked at weight 1 or 2.

python -m scripts.build_village
"""

import numpy as np

from scripts.sample_tables import write_table

NAMES = "Ana Bo Cai Dev Eli Fay Gus Hal Ida Jo Kit Leo Mia Noor Omar Pia Raj Sam".split()  # noqa: SIM905
# Of the seeds tried, one whose game spreads in every period and in which the best-connected pair loses.
SEED = 11297


def main() -> None:
    random = np.random.default_rng(SEED)
    places = np.array([(3 * house + 1.5 * (row % 2), 2.6 * row) for row in range(3) for house in range(6)])
    pairs = np.argwhere(np.triu(np.linalg.norm(places[:, None] - places, axis=2) < 3.1, 1))
    pairs = pairs[random.random(len(pairs)) < 0.85]
    weights = random.integers(1, 3, len(pairs))
    links = ((NAMES[a], NAMES[b], weight) for (a, b), weight in zip(pairs, weights, strict=True))
    people = ((name, f"{x:g}", f"{5.2 - y:.2g}") for name, (x, y) in zip(NAMES, places, strict=True))
    write_table("village.csv", "source,target,weight", links)
    write_table("village-nodes.csv", "id,x,y", people)


if __name__ == "__main__":
    main()

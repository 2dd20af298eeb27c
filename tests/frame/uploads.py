"""Small files of the kinds that users bring, made at random."""

import random


def _table(header, rows):
    return "\n".join([header, *(",".join(map(str, row)) for row in rows)])


def places(customers, depots=0, seed=0, costs=False):
    draw = random.Random(seed)

    def spot():
        return round(draw.uniform(51, 54), 3), round(draw.uniform(-2.5, 0), 3)

    rows = [(f"C{at}", *spot(), draw.randint(1, 500)) for at in range(customers)]
    files = {f"customers-{customers}.csv": _table("Customer,Lat,Lon,Demand", rows)}
    if depots:
        rows = [(f"D{at}", *spot(), *[1000 * draw.randint(1, 9)] * costs) for at in range(depots)]
        files[f"depots-{depots}.csv"] = _table("Depot,Lat,Lon" + ",Protection cost" * costs, rows)
    return files


def people(size, seed=0, weight=1, cost=0):
    """Their ids are those of some samples."""
    draw = random.Random(seed)
    links = {(draw.randint(1, at - 1), at) for at in range(2, size + 1) for _ in range(2)}
    rows = [(*link, weight * draw.randint(1, 3)) for link in sorted(links)]
    files = {f"people-{size}.csv": _table("source,target,weight", rows)}
    if cost:
        rows = [(at, *[cost * draw.randint(1, 3)] * 2) for at in range(1, size + 1)]
        files["costs.csv"] = _table("id,cost,leader_cost", rows)
    return files

"""The best exchange of an open facility for another site, in one pass over the sorted costs."""

import numpy as np

from countermove.arrays import Bools, Floats, Ints
from countermove.solving.kernel import kernel


@kernel
def best_swap(
    sites: Ints, values: Floats, is_open: Bools, kept: Ints, pieces: Ints, pinned: Bools
) -> tuple[float, float, int, int, int]:
    """The placement's cost, the most that one swap saves, the sites to close and open, and the work.

    By site, so many facilities are `kept`. One at a `pinned` site moves only within its piece of the network.
    """
    customers, size = sites.shape
    first, second = np.empty(customers, np.int64), np.empty(customers, np.int64)
    first_in_list, next_in_list = np.empty(size, np.int64), np.empty(customers, np.int64)
    gains, recovered = np.zeros(size), np.zeros(size)
    for site in range(size):
        first_in_list[site] = -1
    cost, work = 0.0, 0
    for customer in range(customers):
        place = 0
        while not is_open[sites[customer, place]]:
            place += 1
        for nearer in range(place):
            gains[sites[customer, nearer]] += values[customer, place] - values[customer, nearer]
        first[customer], site = place, sites[customer, place]
        next_in_list[customer], first_in_list[site] = first_in_list[site], customer
        cost += values[customer, place]
        place = min(place + 1, size - 1)
        while place < size - 1 and not is_open[sites[customer, place]]:
            place += 1
        second[customer] = place
        work += 3 * place

    saving, leaving, entering = 0.0, -1, -1
    for site in range(size):
        if not is_open[site] or kept[site]:
            continue
        # Closing it sends its customers to their second choice, unless the new site is nearer.
        loss, customer = 0.0, first_in_list[site]
        while customer >= 0:
            now, fallback = values[customer, first[customer]], values[customer, second[customer]]
            loss += fallback - now
            for place in range(second[customer]):
                recovered[sites[customer, place]] += fallback - max(now, values[customer, place])
            customer = next_in_list[customer]
        for other in range(size):
            is_allowed = not is_open[other] and (not pinned[site] or pieces[other] == pieces[site])
            if gains[other] + recovered[other] - loss > saving and is_allowed:
                saving, leaving, entering = gains[other] + recovered[other] - loss, site, other
            recovered[other] = 0.0
        work += size
    return cost, saving, leaving, entering, work


@kernel
def _saved(nearest: float, second: float, new: float, failure: float) -> float:
    """What a new facility saves a customer who has these two."""
    if new < nearest:
        return nearest - new + failure * (second - nearest)
    return failure * max(0.0, second - new)


@kernel
def best_backed_swap(
    sites: Ints, values: Floats, opened: Ints, failure: float, kept: Ints, pieces: Ints, pinned: Bools
) -> tuple[float, float, int, int, int]:
    """As `best_swap`, where the second nearest counts too. `opened` is by site, and adds up to 3 or more."""
    customers, size = sites.shape
    # Where a customer's three nearest facilities stand in its row. Entry 2i + r is its r-th, listed by site.
    places = np.empty((customers, 3), np.int64)
    first_in_list, next_in_list = np.full(size, -1), np.empty(2 * customers, np.int64)
    gains, recovered = np.zeros(size), np.zeros(size)
    cost, work = 0.0, 0
    for customer in range(customers):
        row, found, place = values[customer], 0, 0
        while found < 3:
            for _ in range(min(opened[sites[customer, place]], 3 - found)):
                places[customer, found] = place
                found += 1
            place += 1
        first, second = places[customer, 0], places[customer, 1]
        cost += row[first] + failure * row[second]
        for nearer in range(second):
            gains[sites[customer, nearer]] += _saved(row[first], row[second], row[nearer], failure)
        for rank in range(1 if first == second else 2):
            site = sites[customer, places[customer, rank]]
            next_in_list[2 * customer + rank], first_in_list[site] = first_in_list[site], 2 * customer + rank
        work += 6 * place

    saving, leaving, entering = 0.0, -1, -1
    for site in range(size):
        if opened[site] <= kept[site]:
            continue
        loss, entry = 0.0, first_in_list[site]
        while entry >= 0:
            customer, rank = divmod(entry, 2)
            row, place = values[customer], places[customer]
            nearest, second, left, third = row[place[0]], row[place[1]], row[place[1 - rank]], row[place[2]]
            loss += left - nearest + failure * (third - second)
            for nearer in range(place[2]):
                new = row[nearer]
                extra = _saved(left, third, new, failure) - _saved(nearest, second, new, failure)
                recovered[sites[customer, nearer]] += extra
            entry = next_in_list[entry]
        for other in range(size):
            is_allowed = opened[other] < 2 and (not pinned[site] or pieces[other] == pieces[site])
            if gains[other] + recovered[other] - loss > saving and is_allowed and other != site:
                saving, leaving, entering = gains[other] + recovered[other] - loss, site, other
            recovered[other] = 0.0
        work += size
    return cost, saving, leaving, entering, work

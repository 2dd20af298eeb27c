"""How far a node is from a site: by a table, along links, else in the plane, else over the globe."""

from typing import Literal

import numpy as np
from scipy.sparse import csr_array

from countermove.arrays import Floats, Ints
from countermove.errors import InputError
from countermove.network.model import Network
from countermove.network.roles import COORDINATES
from countermove.notes import ASK, column_remedy, remedy

EARTH_RADIUS_KM = 6371.0088
KILOMETRES = {"km": 1.0, "m": 0.001, "miles": 1.609344, "ft": 0.0003048, "nautical miles": 1.852}
PAIRS = (("x", "y"), ("longitude", "latitude"))

Metric = Literal["table", "links", "plane", "globe", "rule"]


def metric_of(network: Network) -> Metric:
    network.gives("links", "distances")
    if network.travel.direct and (network.link_count or network.travel.unlinked):
        return "table"
    if network.link_count:
        return "links"
    if network.coordinates() is not None:
        return "rule" if network.travel.rule in TSPLIB_RULES else "plane"
    if network.coordinates("longitude", "latitude") is not None:
        return "rule" if network.travel.rule == "GEO" else "globe"
    _require_no_doubt(network)
    is_flat, is_round = (np.isfinite(network.points(*pair)).all(axis=1) for pair in PAIRS)
    if network.node_count and (is_flat | is_round).all():
        raise InputError(
            "Some places have x and y, and the others latitude and longitude. Give them all the same kind, "
            "or ",
            column_remedy("choose x and y as longitude and latitude", {"longitude": ASK, "latitude": ASK}),
            ".",
            kind="mixed-coordinates",
        )
    for pair in PAIRS:
        blank = ~np.isfinite(network.points(*pair)).all(axis=1)
        if blank.any() and not blank.all():
            label = network.labels[int(np.argmax(blank))]
            raise InputError(
                f'Node "{label}" lacks its {" or ".join(pair)}. Fill it in, or ',
                remedy("leave out the rows that have none", skip_bad_rows=True),
                ".",
                kind="no-place",
            )
    raise InputError(
        "Distances need links or coordinates, and this network has neither. Add links, or give every node "
        "x and y, or ",
        column_remedy("latitude and longitude", {"latitude": ASK, "longitude": ASK}),
        ".",
        kind="no-distances",
    )


def _require_no_doubt(network: Network) -> None:
    for role in COORDINATES:
        network.gives("nodes", role)


def placing_pair(network: Network) -> tuple[str, str] | None:
    """The coordinates that most nodes have, if any have some."""
    placed = [np.isfinite(network.points(*pair)).all(axis=1).sum() for pair in PAIRS]
    return PAIRS[int(np.argmax(placed))] if any(placed) else None


def straight_lines(network: Network, first: Ints, second: Ints) -> Floats:
    """Between nodes, in the plane or in kilometres; NaN where one has no coordinates."""
    if placing_pair(network) == PAIRS[1]:
        points = globe_coordinates(network)
        return great_circle(points[first], points[second])
    x, y = network.points().T
    return np.hypot(x[first] - x[second], y[first] - y[second])


def length_role(network: Network) -> str | None:
    if network.gives("links", "length"):
        return "length"
    return "weight" if network.travel.weights_as_lengths and network.gives("links", "weight") else None


def link_lengths(network: Network) -> Floats:
    """The lengths, else the weights. A link with neither is the straight line, or 1 if all are so."""
    role = length_role(network)
    lengths = network.link_column(role or "length", np.nan)
    blank = np.isnan(lengths)
    if blank.any():
        lengths[blank] = _stand_ins(network, np.flatnonzero(blank))
    wrong = np.flatnonzero(~np.isfinite(lengths) | (lengths < 0))
    if len(wrong):
        link = int(wrong[0])
        raise InputError(
            f"The link {network.link_name(link)} has no length, though others have. "
            "Fill it in, or remove the link."
            if blank[link]
            else f"The link {network.link_name(link)} has length {lengths[link]:g}. "
            "Lengths cannot be negative or infinite: correct it in the link table."
        )
    return lengths


def _stand_ins(network: Network, links: Ints) -> Floats | float:
    travel = network.travel
    if travel.blank_length is not None:
        return travel.blank_length
    _require_no_doubt(network)
    straight = straight_lines(network, network.sources[links], network.targets[links])
    if len(links) == network.link_count:
        return 1.0 if np.isnan(straight).all() else straight
    if travel.unit and travel.unit not in KILOMETRES:
        # A straight line says nothing about a time or a price.
        return np.nan
    return straight / (KILOMETRES[travel.unit or "km"] if placing_pair(network) == PAIRS[1] else 1)


def length_matrix(network: Network, lengths: Floats | None = None) -> csr_array:
    """The links as a sparse matrix for scipy's graph routines, which keep stored zeros as links."""
    lengths = link_lengths(network) if lengths is None else lengths
    return csr_array((lengths, (network.sources, network.targets)), shape=(network.node_count,) * 2)


def globe_coordinates(network: Network) -> Floats:
    """Longitude and latitude in degrees, checked."""
    points = network.points("longitude", "latitude")
    for name, limit, values in (("latitude", 90, points[:, 1]), ("longitude", 180, points[:, 0])):
        wrong = np.flatnonzero(np.abs(values) > limit)
        if len(wrong):
            raise InputError(
                f'Node "{network.labels[wrong[0]]}" has {name} {values[wrong[0]]:g}, outside -{limit} to '
                f"{limit}. Correct it, or check whether latitude and longitude are swapped. Or ",
                remedy("leave out such rows", skip_bad_rows=True),
                ".",
                kind="no-place",
            )
    return points


def great_circle(first: Floats, second: Floats) -> Floats:
    """Kilometres between (longitude, latitude) points held on the last axis."""
    first, second = np.radians(first), np.radians(second)
    half = np.sin((second - first) / 2) ** 2
    chord = half[..., 1] + np.cos(first[..., 1]) * np.cos(second[..., 1]) * half[..., 0]
    return 2 * EARTH_RADIUS_KM * np.arcsin(np.sqrt(np.clip(chord, 0, 1)))


# G. Reinelt (1995), TSPLIB 95: from the differences in x and y. VRPLIB adds the last two.
TSPLIB_RULES = {
    "EUC_2D": lambda x, y: np.floor(np.sqrt(x * x + y * y) + 0.5),
    "CEIL_2D": lambda x, y: np.ceil(np.sqrt(x * x + y * y)),
    "MAN_2D": lambda x, y: np.floor(x + y + 0.5),
    "MAX_2D": lambda x, y: np.floor(np.maximum(x, y) + 0.5),
    "ATT": lambda x, y: np.ceil(np.sqrt((x * x + y * y) / 10)),
    "FLOOR_2D": lambda x, y: np.floor(np.sqrt(x * x + y * y)),
    "EXACT_2D": lambda x, y: np.floor(1000 * np.sqrt(x * x + y * y) + 0.5),
}


def by_rule(network: Network, origins: Ints) -> Floats:
    """One row per origin and one column per node, by the network's TSPLIB rule."""
    if network.coordinates() is not None:
        x, y = network.points().T
        return TSPLIB_RULES[network.travel.rule](np.abs(x[origins, None] - x), np.abs(y[origins, None] - y))
    # The rule has its own pi and its own globe.
    points = network.points("longitude", "latitude") * (3.141592 / np.pi)
    distances = np.floor(great_circle(points[origins, None], points[None]) * (6378.388 / EARTH_RADIUS_KM) + 1)
    distances[np.arange(len(origins)), origins] = 0
    return distances

"""Which nodes of a network lack a place, and what their tables say about where they are."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from countermove.errors import InputError
from countermove.network import Network
from countermove.network.columns import column_of, node_texts, sheets_of
from countermove.network.names import words_of
from countermove.network.numbers import holds_numbers
from countermove.reading.places.gazetteer import Place, gazetteer
from countermove.reading.places.matching import FOUND, Match, look_up

# Of different names.
MOST_LOOKED_UP = 5000
# Up to so many rows with one name that is in doubt are asked about one by one.
_ASKED_APART = 5
_DIRECTIONS = ("North", "South", "East", "West", "Central")
_TOWN_WORDS = frozenset(
    ["city", "town", "place", "location", "municipality", "stadt", "ort", "ville", "ciudad", "sehir", "شهر"]
)
_AREA_WORDS = frozenset(
    ["country", "state", "province", "region", "land", "bundesland", "pays", "pais", "ulke", "کشور", "استان"]
)
_DEGREES = re.compile(r"\s*(-?\d+(?:\.\d+)?)\s*[,; ]\s*(-?\d+(?:\.\d+)?)\s*")


def unplaced_nodes(network: Network) -> tuple[int, ...]:
    """Those with no latitude and longitude of their own, unless the network lies in a plane."""
    if np.isfinite(network.points()).any():
        return ()
    is_blank = np.isnan(network.points("longitude", "latitude").sum(axis=1))
    is_blank[network.indices_of(places_found(network))] = True
    return tuple(np.flatnonzero(is_blank).tolist())


def places_found(network: Network) -> dict[str, Place]:
    """By node, the places that an earlier look-up gave, so that they can still be corrected."""
    if all(FOUND not in sheet.header for sheet, _ in sheets_of(network, "nodes")):
        return {}
    rows = zip(
        network.ids, node_texts(network, FOUND), network.points("latitude", "longitude").tolist(), strict=True
    )
    return {
        node: Place(title, "", "", point[0], point[1], 0)
        for node, title, point in rows
        if title and np.isfinite(point).all()
    }


def text_columns(network: Network) -> tuple[str, ...]:
    return tuple(
        dict.fromkeys(
            name
            for sheet, _ in sheets_of(network, "nodes")
            for column, name in enumerate(sheet.names)
            if (sheet.is_table or sheet.chosen) and name != FOUND and not holds_numbers(sheet.grid, column)
        )
    )


def town_column(network: Network) -> str | None:
    return next((name for name in text_columns(network) if _TOWN_WORDS & set(words_of(name))), None)


@dataclass(frozen=True)
class Finding:
    """Nodes that are written alike, and so are asked about once."""

    # Such as "Springfield, IL".
    written: str
    nodes: tuple[str, ...]
    match: Match


def find_places(
    network: Network, column: str | None, within: str = "", areas: Sequence[str] | None = None
) -> list[Finding]:
    """Looks up the unplaced nodes by a column, or by their own names where there is none or it is blank.

    `areas` are the columns of regions or countries; by default, those of `area_columns`.
    """
    texts = _town_names(network, column)
    cells = [
        node_texts(network, name) for name in (area_columns(network, column) if areas is None else areas)
    ]
    groups: dict[tuple[str, ...], list[int]] = {}
    for node in unplaced_nodes(network):
        groups.setdefault((texts[node], *(area[node] for area in cells)), []).append(node)
    if len(groups) > MOST_LOOKED_UP:
        raise InputError(
            f"There are {len(groups):,} different names, and up to {MOST_LOOKED_UP:,} can be looked up. "
            "Choose a column of towns, or add a table with their latitudes and longitudes.",
            kind="too-many-names",
        )
    findings = []
    matches = look_up(*zip(*groups, strict=True), within=within) if groups else []
    for (row, nodes), match in zip(groups.items(), matches, strict=True):
        written, ids = ", ".join(filter(None, row)), network.ids_of(nodes)
        if match.status == "ambiguous" and 1 < len(nodes) <= _ASKED_APART:
            findings += [
                Finding(f"{written} ({_row_of(network, node)})", (network.ids[node],), match)
                for node in nodes
            ]
        else:
            findings.append(Finding(written, ids, match))
    return findings


def _row_of(network: Network, node: int) -> str:
    name = network.given_ids.get(network.ids[node], network.ids[node])
    return f"row {name}" if name.isdecimal() else network.ids[node]


def _town_names(network: Network, column: str | None) -> list[str]:
    # A label may have had its id added.
    own = column_of(network, "nodes", "label")
    columns = [node_texts(network, name) for name in (column, own) if name]
    return [next(filter(None, cells)) for cells in zip(*columns, network.labels, strict=True)]


def area_columns(network: Network, column: str | None) -> tuple[str, ...]:
    """The columns of countries or regions. One of the user's own sales regions is none."""
    towns, found = _town_names(network, column), []
    for name in text_columns(network):
        cells = node_texts(network, name)
        distinct = list(set(filter(None, cells)).difference(_DIRECTIONS))[:200]
        is_known = 2 * sum(bool(gazetteer().regions_called(cell)) for cell in distinct) > len(distinct)
        if name == column or not is_known or list(cells) == towns:
            continue
        if _AREA_WORDS & set(words_of(name)) or _holds_the_towns(towns, cells):
            found.append(name)
    return tuple(found)


def _holds_the_towns(towns: Sequence[str], areas: Sequence[str]) -> bool:
    """Codes such as OR and ME are regions, whatever their header, if most towns lie in them."""
    rows = [row for row in dict.fromkeys(zip(towns, areas, strict=True)) if row[1]][:30]
    matches = [each for each in look_up(*zip(*rows, strict=True)) if each.status != "unknown"]
    return 2 * sum(each.fits for each in matches) > len(matches)


def typed_place(text: str, within: str = "") -> Match:
    """What the user typed in place of a name: a latitude and a longitude, or another name."""
    if (found := _DEGREES.fullmatch(text)) is None:
        match = look_up([text], within=within)[0]
        return match if match.place or not within or "," not in text else look_up([text])[0]
    latitude, longitude = map(float, found.groups())
    if abs(latitude) > 90 or abs(longitude) > 180:
        return Match(
            text, "unknown", question="Type the latitude (up to 90), then the longitude (up to 180)."
        )
    return Match(text, "sure", (Place(f"{latitude:g}, {longitude:g}", "", "", latitude, longitude, 0),))


def places_by_node(findings: list[Finding], places: Mapping[str, Place | None]) -> dict[str, Place]:
    return {node: place for each in findings if (place := places.get(each.written)) for node in each.nodes}

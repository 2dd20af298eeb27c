"""Which nodes of a network lack a place, and what their tables say about where they are."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from countermove.network import Network
from countermove.network.columns import node_texts, sheets_of
from countermove.network.names import words_of
from countermove.network.numbers import holds_numbers
from countermove.reading.places.gazetteer import Place, gazetteer
from countermove.reading.places.matching import Match, look_up

MOST_LOOKED_UP = 5000
_TOWN_WORDS = frozenset(
    ["city", "town", "place", "location", "municipality", "stadt", "ort", "ville", "ciudad", "sehir", "شهر"]
)
_AREA_WORDS = frozenset(
    ["country", "state", "province", "region", "land", "bundesland", "pays", "pais", "ulke", "کشور", "استان"]
)
_DEGREES = re.compile(r"\s*(-?\d+(?:\.\d+)?)\s*[,; ]\s*(-?\d+(?:\.\d+)?)\s*")


def unplaced_nodes(network: Network) -> tuple[int, ...]:
    """Those with no latitude and longitude, unless the network lies in a plane."""
    if np.isfinite(network.points()).any():
        return ()
    return tuple(np.flatnonzero(np.isnan(network.points("longitude", "latitude")).any(axis=1)).tolist())


def text_columns(network: Network) -> tuple[str, ...]:
    return tuple(
        dict.fromkeys(
            name
            for sheet, _ in sheets_of(network, "nodes")
            for column, name in enumerate(sheet.names)
            if sheet.is_table and not holds_numbers(sheet.grid, column)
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


def find_places(network: Network, column: str | None, within: str = "") -> list[Finding]:
    """Looks up the unplaced nodes by a column, or by their own names where there is none or it is blank."""
    nodes = unplaced_nodes(network)
    texts = network.labels if column is None else node_texts(network, column)
    areas = list(_areas(network, column))
    groups: dict[tuple[str, ...], list[str]] = {}
    for node in nodes:
        row = (texts[node] or network.labels[node], *(area[node] for area in areas))
        groups.setdefault(row, []).append(network.ids[node])
    matches = look_up(*zip(*groups, strict=True), within=within) if groups else []
    return [
        Finding(", ".join(filter(None, row)), tuple(ids), match)
        for (row, ids), match in zip(groups.items(), matches, strict=True)
    ]


def _areas(network: Network, column: str | None) -> Iterator[tuple[str, ...]]:
    """The columns of countries or regions. One of the user's own sales regions is none."""
    for name in text_columns(network):
        if name != column and _AREA_WORDS & set(words_of(name)):
            cells = node_texts(network, name)
            distinct = set(filter(None, cells)).difference(("North", "South", "East", "West", "Central"))
            if 2 * sum(bool(gazetteer().regions_called(cell)) for cell in distinct) > len(distinct):
                yield cells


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

"""Looking up a column of place names. A match is sure only when one place fits all that was written."""

import difflib
import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Literal

import numpy as np

from countermove.network import Network
from countermove.network.distances import great_circle
from countermove.network.grid import grid_of_columns
from countermove.network.source import Sheet, Source
from countermove.notes import Note
from countermove.reading.places.gazetteer import CREDIT, Place, gazetteer
from countermove.reading.places.spelling import key_of, slips, words_of
from countermove.text import listing, shorten

MOST_SUGGESTIONS = 5
# The column that says which place each node was taken to be.
FOUND = "Place found"
_LONGEST_NAME = 120
# Under a foreign, short or former name, a small place does not compete with one this many times its size,
# nor any place with a larger one this near.
_OUTWEIGHS, _SUBURB_KM = 10, 10
# Abroad, a place smaller than this may well be the namesake of a village that the gazetteer lacks.
_WELL_KNOWN = 50_000


@dataclass(frozen=True)
class Match:
    """What was found for a name. Unless it is sure, `question` says why the user must choose.

    The `candidates` are the one sure place, the namesakes, or near spellings; the likeliest come first.
    """

    name: str
    status: Literal["sure", "ambiguous", "unknown"]
    candidates: tuple[Place, ...] = ()
    question: str = ""
    # False where the candidates are not in the area that was written.
    fits: bool = True

    @property
    def place(self) -> Place | None:
        return self.candidates[0] if self.status == "sure" else None

    @property
    def favourite(self) -> Place | None:
        """The namesake that dwarfs the others, as Paris in France does: to offer, never to assume."""
        if self.status != "ambiguous" or len(self.candidates) < 2 or not self.fits:
            return None
        first, *others = self.candidates
        return first if first.population > _OUTWEIGHS * max(each.population for each in others) else None


def look_up(names: Sequence[str], *areas: Sequence[str], within: str = "") -> list[Match]:
    """One match for each name, which may carry its area, as in "Springfield, IL".

    Each of `areas` is a column of countries or regions, and `within` is one that holds all the names.
    """
    matches = [
        _match(name.strip(), tuple(area for area in (*row, within) if key_of(area)))
        for name, *row in zip(names, *areas, strict=True)
    ]
    home = usual_country(matches)
    return [_seen_from(home, match) for match in matches] if home and not areas else matches


def usual_country(matches: Sequence[Match]) -> str:
    """The country that fits four in five of the names found, if one does: worth offering as `within`."""
    found = [match for match in matches if match.status != "unknown"]
    votes = Counter(country for match in found for country in {each.country for each in match.candidates})
    fitting = [country for country in votes if votes[country] >= max(3, 0.8 * len(found))]
    people: Counter[str] = Counter()
    for place in (place for match in found for place in match.candidates):
        people[place.country] += place.population
    return max(sorted(fitting), key=lambda country: people[country], default="")


def with_places(network: Network, places: Mapping[str, Place]) -> Network:
    """The network with the nodes that have these ids at these places. Others keep what they had."""
    nodes, columns = network.indices_of(places), dict(network.node_values)
    for name in ("latitude", "longitude"):
        columns[name] = network.node_column(name, np.nan)
        columns[name][nodes] = [getattr(place, name) for place in places.values()]
    notes = tuple(dict.fromkeys((*network.notes, Note.of("credit", f"Credit: {CREDIT}"))))
    placed = replace(network, node_values=columns, notes=notes, source=_with_titles(network, places))
    # An earlier layout would hide the map.
    return placed if placed.coordinates("longitude", "latitude") is None else replace(placed, positions=None)


def _with_titles(network: Network, places: Mapping[str, Place]) -> Source | None:
    """The network's tables, and one more that names the places."""
    if (source := network.source) is None:
        return None
    grid = grid_of_columns([list(places), [place.title for place in places.values()]])
    sheet = Sheet("Places found", "nodes", ("id", FOUND), grid, {"id": 0}, "row", adds_values=True)
    rows = np.full(network.node_count, -1, np.int32)
    rows[network.indices_of(places)] = np.arange(len(places))
    contents = replace(source.contents, nodes=(*source.contents.nodes, sheet))
    return replace(source, contents=contents, rows=(*source.rows, rows), stamp="")


def _seen_from(home: str, match: Match) -> Match:
    """The match, in a table whose names are mostly in the country `home`."""
    place = match.place
    if place and place.country != home and place.population < _WELL_KNOWN and "," not in match.name:
        question = f"This is a small place in {place.country}, and most of the others are in {home}."
        return replace(match, status="ambiguous", question=question)
    return replace(match, candidates=tuple(sorted(match.candidates, key=lambda each: each.country != home)))


@lru_cache(maxsize=20_000)
def _match(name: str, areas: tuple[str, ...]) -> Match:
    if not key_of(name) or len(name) > _LONGEST_NAME:
        return Match(name, "unknown", question="This is not a place name. Type one, or give coordinates.")
    elsewhere = None
    for town, written in _readings(name):
        rows = gazetteer().rows_called([key_of(town)])
        if inside := _inside(rows, written + areas):
            return _among(name, town, inside, bool(written + areas))
        if rows and not elsewhere:
            elsewhere = Match(name, "ambiguous", _places(rows), _why_not(town, written + areas), fits=False)
    if elsewhere:
        return elsewhere
    if gazetteer().regions_called(name) and len(name) > 3:
        return Match(
            name, "unknown", question="This is a country or region. Type a town, or give coordinates."
        )
    near = _places(_near_spellings(name, areas), MOST_SUGGESTIONS)
    remedy = "Choose a near spelling, type a town nearby" if near else "Type a town nearby"
    return Match(name, "unknown", near, f"No place of this name is known. {remedy}, or give coordinates.")


def _readings(name: str) -> Iterator[tuple[str, tuple[str, ...]]]:
    """The ways to read a name as a town and its areas. Brackets may be part of a name: Halle (Saale)."""
    parts = _parts(name)
    for cut in range(1, len(parts) + 1):
        yield " ".join(parts[:cut]), tuple(parts[cut:])
    words = parts[0].split()
    for cut in reversed(range(1, len(words))):
        if gazetteer().regions_called(area := " ".join(words[cut:])) and not area.isdigit():
            yield " ".join(words[:cut]), (area, *parts[1:])


def _parts(name: str) -> list[str]:
    return [part.strip() for part in re.split(r"[,;()،]", name) if key_of(part)] or [name]


def _inside(rows: list[int], areas: Sequence[str]) -> list[int]:
    for regions in map(gazetteer().regions_called, areas):
        rows = [row for row in rows if gazetteer().regions[row] in regions]
    return rows


def _among(name: str, town: str, rows: list[int], has_area: bool) -> Match:
    table, key = gazetteer(), key_of(town)
    largest = max(rows, key=lambda row: table.populations[row])
    is_suburb = great_circle(table.points[rows], table.points[largest]) < _SUBURB_KM
    competes = ~is_suburb & (
        table.populations[rows] >= min(table.populations[largest] / _OUTWEIGHS, _WELL_KNOWN)
    )
    rows = [
        row
        for row, is_rival in zip(rows, competes, strict=True)
        if is_rival or row == largest or table.keys[row] == key
    ]
    places = _places(rows)
    if len(places) > 1:
        return Match(name, "ambiguous", places, f"{len(places)} places have this name. Choose one.")
    is_area = table.regions_called(town) and not _inside(rows, [town])
    if is_area and not has_area and places[0].population < _WELL_KNOWN:
        return Match(name, "ambiguous", places, "This is also a country or region. Is the town meant?")
    return Match(name, "sure", places)


def _why_not(town: str, areas: Sequence[str]) -> str:
    unknown = [area for area in areas if not gazetteer().regions_called(area)]
    if unknown:
        return f'"{shorten(unknown[0])}" is not a known country or region. Choose the place that is meant.'
    return f"No {shorten(town)} is known in {listing(areas)}. Choose one elsewhere, or type a town nearby."


def _near_spellings(name: str, areas: tuple[str, ...]) -> list[int]:
    """One slip away; else named by some of the words, as in "Leeds depot"; else a town that looks alike."""
    table, (town, *written) = gazetteer(), _parts(name)
    known = [area for area in (*written, *areas) if table.regions_called(area)]
    key, words = key_of(town), words_of(town)
    runs = ["".join(words[start:end]) for end in range(len(words) + 1) for start in range(end)]
    for keys in (list(slips(key)), runs):
        rows = _inside(table.rows_called([each for each in keys if len(each) > 2]), known)
        # A slip away from a small town's foreign name is too far-fetched to show.
        if rows := [row for row in rows if table.keys[row] in keys or table.populations[row] >= _WELL_KNOWN]:
            return rows
    alike = difflib.get_close_matches(key, _towns_beginning(key[0], tuple(known)), cutoff=0.75)
    return _inside(table.rows_called(alike), known)


@lru_cache(maxsize=256)
def _towns_beginning(letter: str, areas: tuple[str, ...]) -> list[str]:
    """The keys of the few hundred largest: comparing with every place would take a second a name."""
    table = gazetteer()
    fits = table.initials == letter
    for area in areas:
        fits &= np.isin(table.regions, list(table.regions_called(area)))
    rows = np.flatnonzero(fits)
    return [table.keys[row] for row in rows[np.argsort(-table.populations[rows], kind="stable")[:300]]]


def _places(rows: list[int], most: int | None = None) -> tuple[Place, ...]:
    table = gazetteer()
    return tuple(map(table.place, sorted(rows, key=lambda row: -table.populations[row])[:most]))

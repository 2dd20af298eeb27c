"""The bundled table of places. Each part is read when it is first needed."""

import json
from collections import defaultdict
from dataclasses import dataclass
from functools import cache, cached_property
from typing import Any

import numpy as np

from countermove.arrays import Floats, Ints
from countermove.packing import unpacked
from countermove.paths import ROOT
from countermove.reading.places.spelling import key_of

FILE = ROOT / "sample_data" / "places" / "places.npz"
CREDIT = "Places from GeoNames (geonames.org, CC BY 4.0)."
STEPS_PER_DEGREE = 1000


@dataclass(frozen=True)
class Place:
    name: str
    region: str
    country: str
    latitude: float
    longitude: float
    population: int

    @property
    def title(self) -> str:
        """Springfield, Illinois, United States."""
        return ", ".join(dict.fromkeys(filter(None, (self.name, self.region, self.country))))


class Gazetteer:
    """A place is a row. The file's README describes the columns."""

    @cached_property
    def names(self) -> list[str]:
        return _text("names").split("\n")

    @cached_property
    def points(self) -> Floats:
        """Longitude and latitude."""
        return np.column_stack([_numbers(name).cumsum() for name in ("east", "north")]) / STEPS_PER_DEGREE

    @cached_property
    def populations(self) -> Ints:
        return _numbers("populations")

    @cached_property
    def prominence(self) -> Ints:
        return _numbers("prominence")

    @cached_property
    def regions(self) -> Ints:
        return _numbers("regions")

    def place(self, row: int) -> Place:
        country, region, *_ = self._areas["regions"][self.regions[row]]
        longitude, latitude = self.points[row].tolist()
        country = self._areas["countries"][country][0]
        return Place(self.names[row], region, country, latitude, longitude, int(self.populations[row]))

    def rows_called(self, keys: list[str]) -> list[int]:
        """The places that have one of `keys` as a name, in any language."""
        hashes, order, known, rows = self._index
        wanted = np.fromiter(map(hash, keys), np.int64, len(keys))
        starts, ends = hashes.searchsorted(wanted), hashes.searchsorted(wanted, "right")
        hits = ((keys[at], order[starts[at] : ends[at]]) for at in np.flatnonzero(ends > starts))
        return sorted({int(rows[entry]) for key, entries in hits for entry in entries if known[entry] == key})

    def regions_called(self, area: str) -> set[int]:
        """The regions that a name or code can mean: "IL" is Illinois and all of Israel."""
        return self._area_index.get(key_of(area), set())

    @cached_property
    def keys(self) -> list[str]:
        """The key of each place's own name."""
        return [key_of(name) for name in self.names]

    @cached_property
    def initials(self) -> Any:
        return np.array(self.keys, "U1")

    @cached_property
    def _index(self) -> tuple[Ints, Ints, list[str], Ints]:
        # Sorted hashes are built several times faster than a dictionary of lists, in far less memory.
        aliases, rows = _text("aliases"), np.arange(len(self.names))
        keys = self.keys + aliases.split()
        owners = np.append(rows, np.repeat(rows, [len(line.split()) for line in aliases.split("\n")]))
        hashes = np.fromiter(map(hash, keys), np.int64, len(keys))
        order = np.argsort(hashes)
        return hashes[order], order, keys, owners

    @cached_property
    def _areas(self) -> dict[str, Any]:
        return json.loads(_text("areas"))

    @cached_property
    def _area_index(self) -> dict[str, set[int]]:
        index = defaultdict(set)
        for region, (country, _, keys) in enumerate(self._areas["regions"]):
            for key in keys + self._areas["countries"][country][1]:
                index[key].add(region)
        return index


@cache
def gazetteer() -> Gazetteer:
    return Gazetteer()


def _text(name: str) -> str:
    with np.load(FILE) as file:
        return file[name].tobytes().decode()


def _numbers(name: str) -> Ints:
    with np.load(FILE) as file:
        return unpacked(file[name])

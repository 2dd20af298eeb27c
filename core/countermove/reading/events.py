"""A table of events: each row takes out a site, a road, or the sites within a circle."""

import math
import os
from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import partial
from pathlib import Path

from countermove.errors import InputError
from countermove.network.distances import KILOMETRES
from countermove.network.events import CHANCE_WORDS, DAYS_IN_A_YEAR, EVENT_WORDS, Circle, Event, heads_events
from countermove.network.names import is_yearly, length_unit, named_ends, named_roles, party_of, words_of
from countermove.network.roles import COORDINATES
from countermove.network.source import Contents, Reading, Sheet
from countermove.notes import ASK, remedy
from countermove.reading.files import tables_in
from countermove.reading.formats.uploads import InMemory, Upload
from countermove.reading.inference.framing import frames_of, slip_in, slipped_rows, top_of
from countermove.reading.inference.tables import Unweighed
from countermove.reading.values import Findings, cell_unit, number_columns
from countermove.text import listing, shorten

MOST_ROWS = 100_000

# A header needs one of these words. An earlier role has the first choice.
_WORDS = {
    "chance": f"{CHANCE_WORDS} p share",
    "days": "days day duration weeks hours months dauer tage jours dias",
    "radius": "radius range umkreis rayon radio",
    "event": EVENT_WORDS,
}
_DAYS_IN = {"hours": 1 / 24, "h": 1 / 24, "hrs": 1 / 24, "weeks": 7.0, "months": DAYS_IN_A_YEAR / 12}
# The role of a network's column whose numbers are written in the same way.
_WRITTEN_LIKE = {"chance": "failure", "days": "demand", "radius": "length"} | {at: at for at in COORDINATES}
_LOSSES = "a site, a road's source and target, or a centre and a radius"

_Numbers = Mapping[str, float]


def events_from(data: object) -> tuple[Event, ...]:
    """From a path, a pandas DataFrame, a list of rows as dicts, or events. TypeError for anything else."""
    if isinstance(data, str | os.PathLike):
        return read_events(Upload.of(Path(data)))
    if isinstance(data, list | tuple) and all(isinstance(each, Event) for each in data):
        return tuple(data)
    import pandas as pd

    from countermove.reading.formats.data_frames import read_data_frame

    if isinstance(data, list | tuple) and all(isinstance(each, Mapping) for each in data):
        data = pd.DataFrame(list(data), dtype=object)
    if not isinstance(data, pd.DataFrame):
        raise TypeError
    name = "The table of events"
    return read_events(InMemory(name, partial(read_data_frame, name, data)))


def read_events(file: Upload | InMemory) -> tuple[Event, ...]:
    """An event's name, chance and days need stand only in its first row.

    >>> [flood] = read_events(Upload("events.csv", b"Hazard;Chance (%);Depot\\nFlood;2,5;Ulm\\n;;Bonn"))
    >>> flood.share, flood.sites
    (0.025, ('Ulm', 'Bonn'))
    """
    sheet = _sheet_of_events(file)
    events: dict[str, Event] = {}
    name = ""
    for row, numbers in enumerate(_numbers_by_row(sheet)):
        texts = {role: sheet.grid.words[sheet.grid.cells[row, at]] for role, at in sheet.roles.items()}
        if not (name := texts["event"] or name):
            raise sheet.fault(row, "the event has no name. Fill it in.")
        event = events.get(name) or _begun(sheet, row, name, numbers)
        for role, first in (("chance", event.chance), ("days", event.days)):
            if numbers.get(role, first) != first:
                words = f'"{sheet.name_of(role)}" differs from an earlier row of "{shorten(name)}".'
                raise sheet.fault(row, f"{words} Give an event one value, or give this row another name.")
        events[name] = _with_losses(sheet, row, event, texts, numbers)
    return tuple(events.values())


def _sheet_of_events(file: Upload | InMemory) -> Sheet:
    found = tables_in(file, Reading(has_header=True), expects_nodes=True)
    sheets = [sheet for each in found for sheet in _plain_sheets(each)]
    # A workbook's sheet of sites may also have names and chances.
    sheets = [sheet for sheet in sheets if heads_events(sheet.header)] or sheets
    sheets = [replace(sheet, roles=_roles(sheet), rivals={}) for sheet in sheets]
    if not sheets:
        raise InputError(f"{file.name} holds no table. Check that it is the right file.")
    sheet = max(sheets, key=lambda each: len(each.roles.keys() & {"event", "chance"}))
    columns = listing([f'"{shorten(name, 30)}"' for name in sheet.header], most=12)
    for role, holds in (("event", "each event's name"), ("chance", "each event's chance")):
        if role not in sheet.roles:
            words = f'{sheet.file} has no column "{role}" among {columns}. Add one that holds {holds}.'
            raise InputError(words, kind="bad-events", file=sheet.file)
    if is_yearly(sheet.name_of("chance")) and "days" not in sheet.roles:
        raise InputError(
            f'{sheet.file}: "{shorten(sheet.name_of("chance"))}" is a chance in a year, not a share of the '
            'time. Add a column "days" that says how long each event lasts.',
            kind="no-days",
            file=sheet.file,
        )
    if not 0 < len(sheet.grid) <= MOST_ROWS:
        words = f"{sheet.file} has {len(sheet.grid):,} rows of events. Give from 1 to {MOST_ROWS:,}, or drop "
        raise InputError(words, remedy(events=ASK), ".", kind="bad-events", file=sheet.file)
    return sheet


def _plain_sheets(found: Contents) -> tuple[Sheet, ...]:
    if not isinstance(found, Unweighed):
        return found.sheets
    [frame] = frames_of(top_of(found.page, has_header=True, expects_nodes=True), has_header=True)
    if (wrong := slipped_rows(frame, found.page.separator)).any():
        raise slip_in(frame, int(wrong.argmax()), found.page.separator)
    return (frame.sheet,)


def _roles(sheet: Sheet) -> dict[str, int]:
    header, places = sheet.header, named_roles(sheet.header, "nodes")
    roles = named_ends(header) | {role: places[role] for role in COORDINATES if role in places}
    for role, words in _WORDS.items():
        free = [at for at in range(len(header)) if at not in roles.values()]
        fitting = [at for at in free if set(words_of(header[at])) & set(words.split())]
        fitting = [at for at in fitting if header[at].lower() == role] or fitting
        if len(fitting) > 1 and role != "event":
            names = listing([f'"{shorten(header[at], 30)}"' for at in fitting])
            words = f'{sheet.file}: {names} could each be the {role}. Name the right one just "{role}".'
            raise InputError(words, kind="bad-events", file=sheet.file)
        if fitting:
            roles[role] = fitting[0]
    sites = [at for at, name in enumerate(header) if party_of(name) == "sites"]
    for role, columns in (("site", [*sites, places.get("id")]), ("event", [places.get("label")])):
        free = [at for at in columns if at is not None and at not in roles.values()]
        if free:
            roles.setdefault(role, free[0])
    return roles


def _numbers_by_row(sheet: Sheet) -> Iterator[_Numbers]:
    """Without the blanks. Days are in days, and a radius on the globe in kilometres."""
    roles = {like: sheet.roles[role] for role, like in _WRITTEN_LIKE.items() if role in sheet.roles}
    numeric, findings = replace(sheet, roles=roles), Findings()
    read = number_columns(numeric, findings)
    for doubt in findings.doubts:
        raise InputError(doubt.question, kind="bad-row", file=sheet.file)
    for guess in (note for note in findings.notes if note.is_warning):
        words = f"{sheet.file}: a number could be read in two ways. Write the numbers like 1234.5 or 0.25."
        raise InputError(words, kind=guess.kind, file=sheet.file)
    columns = {role: read[like] for role, like in _WRITTEN_LIKE.items() if like in read}
    if "days" in columns:
        units = [_DAYS_IN[word] for word in words_of(sheet.name_of("days")) if word in _DAYS_IN]
        columns["days"] = columns["days"] * (units[0] if units else 1)
    if "radius" in columns and "latitude" in columns:
        unit = length_unit(cell_unit(numeric) or sheet.name_of("radius"))
        columns["radius"] = columns["radius"] * KILOMETRES.get(unit, 1)
    for row in range(len(sheet.grid)):
        yield {role: float(each[row]) for role, each in columns.items() if not math.isnan(each[row])}


def _begun(sheet: Sheet, row: int, name: str, numbers: _Numbers) -> Event:
    for role in ("chance", "days"):
        if role in sheet.roles and role not in numbers:
            raise sheet.fault(row, f'"{shorten(name)}" has nothing in "{sheet.name_of(role)}". Fill it in.')
    chance, days = numbers["chance"], numbers.get("days")
    if not 0 <= chance <= 1:
        words = f'"{shorten(name)}" has a chance of {chance:g}. Use 0 to 1, or write it like 5 %.'
        raise sheet.fault(row, words)
    if days is not None and days < 0:
        raise sheet.fault(row, f'"{shorten(name)}" lasts {days:g} days. Use 0 or more.')
    return Event(name, chance, days)


def _with_losses(sheet: Sheet, row: int, event: Event, texts: Mapping[str, str], numbers: _Numbers) -> Event:
    site, source, target = (texts.get(role, "") for role in ("site", "source", "target"))
    on_globe = bool(numbers.keys() & {"longitude", "latitude"})
    of_circle = ("longitude", "latitude", "radius") if on_globe else ("x", "y", "radius")
    # Coordinates beside a site or a road, with no radius, only say where that is.
    is_circle = "radius" in numbers or (bool(numbers.keys() & set(of_circle)) and not (site or source))
    if not (site or source or target or is_circle):
        raise sheet.fault(row, f'"{shorten(event.name)}" takes out nothing here. Give {_LOSSES}.')
    if bool(source) != bool(target):
        raise sheet.fault(row, "the road has only one end. Give its source and its target.")
    if site and site not in event.sites:
        event = replace(event, sites=(*event.sites, site))
    if source and (source, target) not in event.roads:
        event = replace(event, roads=(*event.roads, (source, target)))
    if not is_circle:
        return event
    if missing := [role for role in of_circle if role not in numbers]:
        raise sheet.fault(row, f"the circle lacks its {listing(missing)}. Fill that in.")
    x, y, radius = (numbers[role] for role in of_circle)
    if radius < 0 or (on_globe and (abs(x) > 180 or abs(y) > 90)):
        raise sheet.fault(
            row, "the circle has a negative radius, or its centre is off the globe. Correct it."
        )
    return replace(event, circles=(*event.circles, Circle(x, y, radius, on_globe)))

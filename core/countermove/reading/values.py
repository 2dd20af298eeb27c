"""A sheet's columns of numbers, each read with one decimal mark throughout."""

import re
from dataclasses import dataclass, field

import numpy as np

from countermove.arrays import Floats, Ints
from countermove.network.doubts import Doubt
from countermove.network.names import fitting_roles, words_of
from countermove.network.numbers import first_cells, is_blank, read_number, scale_of, unit_of, without_unit
from countermove.network.roles import COORDINATES, NUMERIC_ROLES, title
from countermove.network.source import Sheet
from countermove.notes import Note, Part, Value, remedy
from countermove.reading.inference.coordinates import halves, read_angle
from countermove.text import listing, shorten

DECIMAL_MARKS = {".": "point", ",": "comma"}
_PARTS_OF_A_DEGREE = {60: {"m", "min", "mins", "minutes"}, 3600: {"s", "sec", "secs", "seconds"}}
_PARTNERS = {"x": "y", "y": "x", "latitude": "longitude", "longitude": "latitude"}


@dataclass
class Findings:
    """What comes to light while a network is built."""

    decimal_mark: str | None = None
    notes: list[Note] = field(default_factory=list)
    doubts: list[Doubt] = field(default_factory=list)

    def warn(self, kind: str, /, *parts: Part, **facts: Value) -> None:
        self.notes.append(Note.warning(kind, *parts, **facts))

    def fault(self, sheet: Sheet, role: str, row: int, message: str) -> None:
        kind = sheet.kind if sheet.kind != "links" or role not in sheet.node_roles else "nodes"
        self.doubts.append(Doubt(kind, role, str(sheet.fault(row, message))))


def number_columns(sheet: Sheet, findings: Findings) -> dict[str, Floats]:
    """By role, NaN where blank. A column that is wholly blank is left out, and so is one in doubt."""
    for role, rivals in sheet.rivals.items():
        names = tuple(sheet.names[column] for column in rivals)
        quoted = listing([f'"{shorten(name, 36)}"' for name in names], most=12)
        question = f"{sheet.file}: {quoted} could each be the {title(role).lower()}."
        findings.doubts.append(
            Doubt("nodes" if role in sheet.node_roles else sheet.kind, role, question, names)
        )
    read = {role: _both_ways(sheet, role) for role in sheet.roles if role in NUMERIC_ROLES}
    columns = {}
    for role, (point, comma) in read.items():
        if (values := _settled(sheet, role, point, comma, read, findings)) is not None:
            is_angle = role in ("latitude", "longitude") and sheet.is_table
            columns[role] = _whole_angles(sheet, role, values, findings) if is_angle else values
    if _are_swapped(sheet, columns):
        columns["latitude"], columns["longitude"] = columns["longitude"], columns["latitude"]
        words = f'In "{shorten(sheet.name_of("latitude"))}", the number beyond 90 was read as the longitude.'
        findings.notes.append(Note.of("angle-order", words))
    return {role: values for role, values in columns.items() if not np.isnan(values).all()}


def _are_swapped(sheet: Sheet, columns: dict[str, Floats]) -> bool:
    """Whether a cell that holds both angles has the longitude where the latitude was expected."""
    if not columns.keys() >= {"latitude", "longitude"} or sheet.roles["latitude"] != sheet.roles["longitude"]:
        return False
    return bool((np.abs(columns["latitude"]) > 90).any() and not (np.abs(columns["longitude"]) > 90).any())


def _both_ways(sheet: Sheet, role: str) -> Floats:
    """Each word's value with a decimal point and with a decimal comma; NaN where it cannot be read so."""
    grid, name = sheet.grid, sheet.name_of(role)
    codes = grid.distinct(sheet.column(role))
    words = grid.texts(codes)
    if role in COORDINATES and sheet.roles.get(_PARTNERS[role]) == sheet.roles[role]:
        pairs = (halves(word, name, is_plane=len(role) == 1) for word in words)
        words = [pair[role in ("y", "latitude")] if pair else "" for pair in pairs]
    elif role == "length" and (unit := cell_unit(sheet)):
        words = [without_unit(word, unit) for word in words]
    values = np.full((2, len(grid.words)), np.nan)
    if role in ("latitude", "longitude"):
        values[:, codes] = np.array([read_angle(word, role) for word in words], float)
    else:
        values[:, codes] = np.array([[read_number(word, mark) for word in words] for mark in ".,"], float)
    if (scale := scale_of(name, role)) != 1:
        # A cell with a per cent sign of its own has been scaled already.
        values[:, codes[["%" not in word for word in words]]] /= 1 / scale
    return values


def cell_unit(sheet: Sheet) -> str:
    """The unit after the first length, as in `12 km`."""
    # A 0 needs none.
    return next(filter(None, map(unit_of, first_cells(sheet.grid, sheet.roles["length"])[:3])), "")


def _whole_angles(sheet: Sheet, role: str, degrees: Floats, findings: Findings) -> Floats:
    """With the minutes, the seconds and the hemisphere that other columns, or the header, may hold."""
    grid, letters = sheet.grid, {"latitude": ("N", "S"), "longitude": ("E", "W")}[role]
    size, is_negative, parts = np.abs(degrees), np.signbit(degrees), []
    for column, name in enumerate(sheet.header[:100]):
        if column in sheet.roles.values():
            continue
        cells, words = {cell.upper() for cell in first_cells(grid, column)}, set(words_of(name))
        part = next((part for part, named in _PARTS_OF_A_DEGREE.items() if words & named), None)
        if part and role in fitting_roles(name) and not np.nansum(degrees % 1):
            amounts = [read_angle(text or "0", role) for text in grid.texts(grid.cells[:, column])]
            size = size + np.array(amounts, float) / part
        elif cells and cells <= set(letters) and _is_hemisphere(sheet, role, column):
            is_negative |= np.array(
                [text.upper() == letters[1] for text in grid.texts(grid.cells[:, column])]
            )
        else:
            continue
        parts.append(f'"{shorten(name)}"')
    if parts:
        findings.notes.append(
            Note.of("angle-parts", f"Read {listing(parts)} as part of the {role}.", role=role)
        )
    if not is_negative.any() and re.search(rf"[(\[°] ?{letters[1]}(est|outh)?\b", sheet.name_of(role)):
        return -size
    return np.where(is_negative, -size, size)


def _is_hemisphere(sheet: Sheet, role: str, column: int) -> bool:
    """A column of N and S may also be a sales region."""
    name = sheet.header[column]
    is_named = re.search(r"(?i)^(n\W?s|e\W?w)$|hemi|^dir", name) or role in fitting_roles(name)
    return bool(is_named)


def _marks_proved(point: Floats, comma: Floats) -> set[str]:
    only = {".": np.isnan(comma) & ~np.isnan(point), ",": np.isnan(point) & ~np.isnan(comma)}
    return {mark for mark, words in only.items() if words.any()}


def _settled(
    sheet: Sheet, role: str, point: Floats, comma: Floats, others: dict[str, Floats], findings: Findings
) -> Floats | None:
    grid, codes, name = sheet.grid, sheet.column(role), shorten(sheet.name_of(role))
    used: Ints = grid.distinct(codes)
    unread = used[np.isnan(point[used]) & np.isnan(comma[used])].tolist()
    if wrong := [code for code in unread if not is_blank(grid.words[code])]:
        row = int(np.isin(codes, wrong).argmax())
        what = f"a {role}" if role in ("latitude", "longitude") else "a number"
        word = shorten(grid.words[codes[row]])
        fault = f"not {what}. Correct it or leave it blank"
        if word.startswith("="):
            fault = "a formula with no result. Recalculate the file in Excel or LibreOffice, and save it"
        findings.fault(sheet, role, row, f'"{word}" in "{name}" is {fault}.')
        return None
    mark, is_ambiguous = findings.decimal_mark or ".", np.abs(point - comma) > 0
    if findings.decimal_mark is None and sheet.decimal_mark != "." and is_ambiguous.any():
        row = int(is_ambiguous[codes].argmax())
        word, proved = grid.words[codes[row]], _marks_proved(point, comma)
        if len(proved) == 2:
            findings.fault(
                sheet,
                role,
                row,
                f'"{word}" could be read in two ways, as "{name}" has both decimal points and '
                "decimal commas. Use one of them throughout.",
            )
            return None
        is_own, proved = bool(proved), proved or _marks_in(sheet, others)
        # 1.200 among 800 and 650 is grouped, where a comma is the likelier decimal mark.
        is_grouped = "," in word or bool((np.abs(point[used]) >= 100).any())
        mark = (min(proved) if len(proved) == 1 else sheet.decimal_mark if is_grouped else ".") or "."
        # Between semicolons, 5.800 may be thousands though the coordinates beside it have points.
        proved = set() if not is_own and sheet.decimal_mark not in ("", mark) else proved
        if mark not in word or (not proved and (sheet.decimal_mark or "," in word)):
            value = (comma if mark == "," else point)[codes[row]]
            words = f'In "{name}", "{word}" was read as {value:.15g}.'
            other = "." if mark == "," else ","
            choice = remedy(f"take the {DECIMAL_MARKS[other]} as the decimal mark", decimal_mark=other)
            note = Note("decimal-mark", (words,), {"role": role, "mark": mark}, not proved)
            findings.notes.append(note.advising("If that is wrong, ", choice, "."))
    first, second = (comma, point) if mark == "," else (point, comma)
    values = first[codes]
    np.copyto(values, second[codes], where=np.isnan(values))
    return values


def _marks_in(sheet: Sheet, read: dict[str, Floats]) -> set[str]:
    """The decimal marks that the sheet's other numbers prove."""
    proved = {mark for point, comma in read.values() for mark in _marks_proved(point, comma)}
    for role in read.keys() & {"latitude", "longitude"}:
        words = sheet.grid.texts(sheet.column(role)[:200])
        proved |= {found[1] for word in words if (found := re.fullmatch(r"-?\d+([.,])\d+", word))}
    return proved

"""Rows that cannot be part of the network. Any that is left out is counted."""

from dataclasses import replace

import numpy as np

from countermove.arrays import Bools
from countermove.network.numbers import is_blank
from countermove.network.roles import COORDINATES
from countermove.network.source import Contents, Sheet
from countermove.notes import Note, Part, remedy
from countermove.reading.inference.coordinates import read_angle
from countermove.text import count

_LARGEST = {"latitude": 90, "longitude": 180}
SKIP_BAD_ROWS: tuple[Part, ...] = ("Or ", remedy("leave out such rows", skip_bad_rows=True), ".")


def left_out(sheet: Sheet, rows: Bools, why: str) -> tuple[Sheet, Note]:
    first, amount = int(rows.argmax()), int(rows.sum())
    words = f"Left out {count(amount, 'row')} of {sheet.file} {why}, such as {sheet.row_name(first)}."
    note = Note.warning("left-out", words, file=sheet.file, count=amount)
    return replace(sheet, grid=sheet.grid.take(~rows)), note


def without_bad_rows(contents: Contents, all_of_them: bool) -> Contents:
    """Without the rows that are nothing at all, or, with `all_of_them`, any that lacks what it needs."""
    sheets, notes = [], []
    for sheet in contents.sheets:
        needs_place = contents.links is None and not (sheet.adds_values or sheet.nominations)
        rows, what = _bad_rows(sheet, all_of_them, needs_place)
        if rows.any() and not rows.all():
            sheet, note = left_out(sheet, rows, f"with no {what}")
            notes.append(note)
        sheets.append(sheet)
    return replace(contents.with_sheets(sheets), notes=(*contents.notes, *notes))


def _bad_rows(sheet: Sheet, all_of_them: bool, needs_place: bool) -> tuple[Bools, str]:
    if not (sheet.is_table or all_of_them):
        return np.zeros(0, bool), ""
    keys = [role for role in ("source", "target", "id") if role in sheet.roles]
    pair = COORDINATES[:2] if sheet.roles.keys() >= {*COORDINATES[:2]} else COORDINATES[2:]
    place = [role for role in pair if role in sheet.roles]
    if not all_of_them:
        place += [role for role in ("label", *COORDINATES) if role in sheet.roles]
        # With no id to go by, a row without a place may still be a customer, whose demand would be lost.
        lacks = [sheet.column(role) == 0 for role in (*keys, *place)] if keys else [np.zeros(0, bool)]
        return np.logical_and.reduce(lacks), "ends" if sheet.kind == "links" else "id and no place"
    lacks = [sheet.column(role) == 0 for role in keys]
    lacks += [_is_missing(sheet, role) for role in place if needs_place]
    return np.logical_or.reduce(
        lacks or [np.zeros(0, bool)]
    ), "end" if sheet.kind == "links" else "id or no place"


def _is_missing(sheet: Sheet, role: str) -> Bools:
    """Blank, or an angle that is not on the globe."""

    def is_missing(word: str) -> bool:
        return is_blank(word) or (role in _LARGEST and abs(read_angle(word, role) or 0) > _LARGEST[role])

    codes = sheet.column(role)
    return np.isin(
        codes, [0, *(code for code in sheet.grid.distinct(codes) if is_missing(sheet.grid.words[code]))]
    )

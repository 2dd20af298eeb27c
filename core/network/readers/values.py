"""A sheet's columns of numbers, read with one decimal mark throughout."""

import numpy as np

from core.arrays import Floats
from core.network.readers.contents import NUMERIC_ROLES
from core.network.readers.numbers import is_blank, read_number
from core.network.source import Sheet
from core.text import shorten

DECIMAL_MARKS = {".": "point", ",": "comma"}


def number_columns(sheet: Sheet, chosen_mark: str | None, notes: list[str]) -> dict[str, Floats]:
    """By role, NaN where blank. A column that is wholly blank is left out."""
    grid = sheet.grid
    roles = [role for role in sheet.roles if role in NUMERIC_ROLES]
    used = {role: grid.distinct(sheet.column(role)) for role in roles}
    # Each word's value with a decimal point and with a decimal comma; NaN where it cannot be read so.
    point, comma = np.full((2, len(grid.words)), np.nan)
    is_wrong = np.zeros(len(grid.words), bool)
    for codes in used.values():
        words = grid.texts(codes)
        point[codes] = np.array([read_number(word) for word in words], float)
        comma[codes] = np.array([read_number(word, ",") for word in words], float)
        for code in codes[np.isnan(point[codes]) & np.isnan(comma[codes])].tolist():
            is_wrong[code] = not is_blank(grid.words[code])
    proves = {".": np.isnan(comma) & ~np.isnan(point), ",": np.isnan(point) & ~np.isnan(comma)}
    is_ambiguous = np.abs(point - comma) > 0

    columns: dict[str, Floats] = {}
    for role in roles:
        codes, name = sheet.column(role), shorten(sheet.header[sheet.roles[role]])
        if is_wrong[used[role]].any():
            row = int(is_wrong[codes].argmax())
            word = shorten(grid.words[codes[row]])
            raise sheet.fault(row, f'"{word}" in "{name}" is not a number. Correct it or leave it blank.')
        mark = chosen_mark or "."
        if chosen_mark is None and sheet.decimal_mark != "." and is_ambiguous[used[role]].any():
            row = int(is_ambiguous[codes].argmax())
            word = grid.words[codes[row]]
            proved = [each for each in proves if proves[each][used[role]].any()]
            if len(proved) == 2:
                raise sheet.fault(
                    row,
                    f'"{word}" could be read in two ways, as "{name}" has both decimal points and '
                    "decimal commas. Use one of them throughout.",
                )
            proved = proved or [each for each in proves if proves[each].any()]
            mark = proved[0] if len(proved) == 1 else sheet.decimal_mark if "," in word else "."
            mark = mark or "."
            if mark not in word or (not proved and (sheet.decimal_mark or "," in word)):
                notes.append(
                    f'In "{name}", "{word}" was read as {read_number(word, mark):.15g}. If that is wrong, '
                    "choose the decimal mark in the preview, or write the numbers like 1234.5."
                )
        first, second = (comma, point) if mark == "," else (point, comma)
        values = first[codes]
        np.copyto(values, second[codes], where=np.isnan(values))
        if not np.isnan(values).all():
            columns[role] = values
    return columns

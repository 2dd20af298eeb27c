"""Surveys with a row for each respondent and a column for each nomination."""

import re
from dataclasses import replace

import numpy as np

from countermove.errors import InputError
from countermove.network import names
from countermove.network.grid import grid_of_columns
from countermove.network.numbers import is_blank, is_number
from countermove.network.source import Contents, Sheet
from countermove.notes import ASK, Note, column_remedy, remedy
from countermove.reading.inference.keys import ids_of, loose_id
from countermove.reading.inference.profiles import Column, Profile
from countermove.text import count, listing, shorten

_RESPONDENT_WITHIN = 12
_HEADER = ("respondent", "nominee")
_NOBODY = frozenset(
    {"0", "-1", "99", "999", "-9", "-99", "no", "nobody", "no one", "niemand", "nadie", "x", "."}
)


def names_in(cell: str) -> list[str]:
    """A cell may list several, as a form's tick boxes do."""
    if cell.isalnum() or (is_number(cell) and "," not in cell):
        return [cell]
    parts = re.split(r"[;|\n]" if re.search(r"[;|\n]", cell) else r"[,、，]", cell.strip("[]{}"))
    return [name for part in parts if (name := part.strip(" '\""))]


def nominees_of(sheet: Sheet) -> tuple[list[int], list[str]]:
    """The row and the name of each nomination."""
    known = set(map(loose_id, sheet.grid.texts(sheet.column("id")))) if "id" in sheet.roles else set()
    cells = sheet.grid.cells[:, list(sheet.nominations)]

    def named(cell: str) -> list[str]:
        found = [cell] if loose_id(cell) in known else names_in(cell)
        return [
            each
            for each in found
            if loose_id(each) in known or not (is_blank(each) or each.lower() in _NOBODY)
        ]

    lists = {code: named(sheet.grid.words[code]) for code in sheet.grid.distinct(cells).tolist()}
    rows, columns = np.nonzero(cells)
    pairs = list(zip(rows.tolist(), cells[rows, columns].tolist(), strict=True))
    return [row for row, code in pairs for _ in lists[code]], [
        name for _, code in pairs for name in lists[code]
    ]


def as_survey(nodes: Sheet, profile: Profile) -> Sheet | None:
    """With the respondents' column that most others name, and with those others. None if there are none."""
    size = len(profile.grid)
    columns = [each for each in profile.searched if each.filled and not each.has_fractions]
    asked = [
        each
        for each in columns[:_RESPONDENT_WITHIN]
        # Someone may have a row for each of a few choices, under one of the first columns.
        if each.filled > 0.9 * size and len(each.distinct) > max(2, size / 6 if each.at < 3 else 0.8 * size)
        if not (names.is_nomination(each.name) and each.at) and (profile.has_header or not each.at)
    ]
    found = {each: _naming(each, columns, profile.has_header) for each in asked}
    best = max(found, key=lambda each: sum(found[each].values()), default=None)
    if best is None:
        return None
    chosen = [each for each in found[best] if not names.is_rejection(each.name)] or list(found[best])
    if not chosen or (len(chosen) == 1 and not _has_lists(chosen[0], best)):
        return None
    nominations = tuple(each.at for each in chosen)
    roles = {role: at for role, at in nodes.roles.items() if at not in (best.at, *nominations)}
    return replace(nodes, roles={**roles, "id": best.at}, nominations=nominations)


def _has_lists(column: Column, asked: Column) -> bool:
    """Not only names with a comma in them."""
    known = set(map(loose_id, asked.grid.texts(asked.distinct)))
    lists = [
        parts for cell in column.sample if loose_id(cell) not in known and len(parts := names_in(cell)) > 1
    ]
    is_known = [loose_id(name) in known for parts in lists for name in parts]
    is_named = names.is_nomination(column.name) and 3 * len(lists) > len(column.sample)
    return is_named or 2 * sum(is_known) > len(is_known)


def _naming(asked: Column, columns: list[Column], has_header: bool) -> dict[Column, float]:
    """The columns that name people as `asked` does, each with the share of its names that stand there."""
    others = [each for each in columns if each is not asked and each.holds_numbers == asked.holds_numbers]
    if asked.holds_numbers:
        # Answers from 1 to 5 look like the numbers of respondents, so numbers need a name or a list.
        others = [each for each in others if names.is_nomination(each.name)]
        others += [each for each in columns if not each.holds_numbers and each is not asked]
    if not others:
        return {}
    known = set(map(loose_id, asked.grid.texts(asked.distinct)))
    found = {}
    for column in others:
        cells = [loose_id(cell) for cell in column.sample]
        named = [name for cell in cells for name in ([cell] if cell in known else names_in(cell))]
        share = sum(name in known for name in named) / max(1, len(named))
        is_copy = (column.codes == asked.codes).mean() > 0.5
        is_alike = column.holds_numbers == asked.holds_numbers
        is_named = names.is_nomination(column.name) and is_alike and len(column.distinct) > 2
        if not is_copy and (share >= 0.5 or is_named):
            found[column] = share
    is_ragged = not has_header and any(each.filled < len(each.grid) for each in others)
    return dict.fromkeys(others, 0.0) if is_ragged and found else found


def with_nominated_links(contents: Contents) -> Contents:
    """With a link from each respondent to each of those named, if a table has nominations."""
    surveys = [sheet for sheet in contents.nodes if sheet.nominations]
    if not surveys:
        return replace(contents, links=None) if is_nominated(contents) else contents
    sheet = surveys[0]
    other = surveys[1] if surveys[1:] else None if is_nominated(contents) else contents.links
    if other is not None:
        raise InputError(f"{sheet.file} has nominations, but {other.file} holds the links. Use one of them.")
    (rows, named), ids = nominees_of(sheet), ids_of(sheet)
    spellings = {loose_id(node): node for node in ids}
    exact = set(ids)
    targets = [name if name in exact else spellings.get(loose_id(name), name) for name in named]
    grid = grid_of_columns([[ids[row] for row in rows], targets])
    grid = replace(grid, lines=sheet.grid.lines[np.array(rows, int)])
    links = Sheet(sheet.file, "links", _HEADER, grid, {"source": 0, "target": 1}, sheet.unit)
    return replace(contents, links=links, directed=True)


def is_nominated(contents: Contents) -> bool:
    """Whether its links were made from a survey, and so are no table of the user's."""
    return contents.links is not None and contents.links.header == _HEADER and not contents.links.is_table


def survey_notes(sheet: Sheet, is_reversed: bool) -> list[Note]:
    columns = [sheet.names[at] for at in sheet.nominations]
    quoted = listing([f'"{shorten(name, 24)}"' for name in columns], most=4)
    way = "to each respondent from" if is_reversed else "from each respondent to"
    words = f"{sheet.file} was read as a survey. Links run {way} those named under {quoted}."
    note = Note.of("survey", words, file=sheet.file, count=len(columns))
    if "nomination" in sheet.chosen or is_reversed:
        return [note]
    advice = ("If influence runs the other way, ", remedy("turn the links round", reverse=True), ".")
    notes = [replace(note, is_warning=True).advising(*advice)]
    if len(questions := set(map(names.stem_of, columns))) > 1 and len(columns) > len(questions):
        words = f"The answers to {count(len(questions), 'question')} became one network."
        choice = column_remedy("choose their columns", {"nomination": ASK})
        notes.append(Note.warning("survey", words).advising("To use only some, ", choice, "."))
    return notes

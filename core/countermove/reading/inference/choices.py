"""The roles that the user has given to columns, in place of those that were guessed."""

from collections.abc import Mapping
from dataclasses import replace

from countermove.errors import InputError
from countermove.network.names import named_ends
from countermove.network.numbers import holds_numbers
from countermove.network.roles import COORDINATES, ROLES, SITE_COLUMNS, Kind
from countermove.network.source import Contents, Reading, Sheet
from countermove.reading.inference.guesses import guess_roles
from countermove.text import listing, shorten

NONE = "none"
_ENDS = ("source", "target")
_PLACING = ("id", *COORDINATES)
_PLANE, _GLOBE = ("x", "y"), ("latitude", "longitude")


def settled(contents: Contents, reading: Reading) -> Contents:
    sheets = list(contents.sheets)
    kind = kind_asked(reading)
    if kind and sheets and sheets[0].is_table and sheets[0].kind != kind and _may_turn(contents, reading):
        first = replace(sheets[0], roles={}, rivals={}, chosen=())
        has_header = first.header != tuple(f"column {at + 1}" for at in range(len(first.header)))
        sheets[0] = guess_roles(first, first.header if has_header else (), kind)[0]
        # What was guessed about the rows no longer holds.
        notes = tuple(note for note in contents.notes if note.kind != "no-header")
        contents = replace(contents, format="Link list" if kind == "links" else "Node table", notes=notes)
        # No keyword says what the rows are, so the files alone no longer give this reading.
        contents = replace(contents, files={}) if reading.rows else contents
    for key, wanted in reading.columns.items():
        sheets = _with_choice(sheets, key, wanted.strip())
    return contents.with_sheets([_without_idle_capacity(sheet) for sheet in sheets])


def kind_asked(reading: Reading) -> Kind | None:
    """What the user takes the rows of the first table to be, if that shows."""
    roles = {role for role, name in reading.columns.items() if name.lower() != NONE}
    return reading.rows or ("links" if roles & set(_ENDS) else "nodes" if roles & set(_PLACING) else None)


def _may_turn(contents: Contents, reading: Reading) -> bool:
    if contents.links is None or reading.rows:
        return True
    return all(sheet.kind == "sites" for sheet in contents.nodes) and not named_ends(contents.links.header)


def _without_idle_capacity(sheet: Sheet) -> Sheet:
    """Tables of places often have a capacity that is nothing to do with serving customers."""
    if sheet.kind == "sites" or "capacity" in sheet.chosen or "kind" in sheet.roles:
        return sheet
    return without_roles(sheet, "capacity")


def without_roles(sheet: Sheet, *roles: str) -> Sheet:
    return replace(
        sheet,
        roles={role: column for role, column in sheet.roles.items() if role not in roles},
        rivals={role: columns for role, columns in sheet.rivals.items() if role not in roles},
    )


def _with_choice(sheets: list[Sheet], key: str, wanted: str) -> list[Sheet]:
    table, _, role = key.strip().lower().replace("-", "_").replace(" ", "_").rpartition(".")
    if table not in ("", *ROLES) or not any(role in roles for roles in ROLES.values()):
        known = dict.fromkeys(role for roles in ROLES.values() for role in roles)
        raise InputError(f'There is no role "{shorten(key)}". Choose among: {", ".join(known)}.')
    if table == "sites" and not any(sheet.kind == "sites" for sheet in sheets):
        table = "nodes"
    able = [at for at, sheet in enumerate(sheets) if role in ROLES[sheet.kind] and table in ("", sheet.kind)]
    # A position counts in the table where the role is likeliest.
    order = ("sites", "nodes", "links") if role in SITE_COLUMNS else ("nodes", "links", "sites")
    able.sort(key=lambda at: (not sheets[at].is_table, order.index(sheets[at].kind), -at))
    columns: Mapping[int, int | None] = dict.fromkeys(able)
    if wanted.lower() != NONE:
        columns = _columns_named({at: sheets[at] for at in able}, role, wanted)
    return _with_columns(sheets, role, columns, everywhere=not table)


def with_role(contents: Contents, sheet: int, role: str, column: int | None) -> Contents:
    """With a column of one of `contents.sheets` in a role, or with none of its columns in it."""
    sheets = list(contents.sheets)
    if column is None:
        sheets[sheet] = _assigned(sheets[sheet], role, None)
        return contents.with_sheets(sheets)
    return contents.with_sheets(_with_columns(sheets, role, {sheet: column}, everywhere=role == "demand"))


def _with_columns(
    sheets: list[Sheet], role: str, columns: Mapping[int, int | None], everywhere: bool
) -> list[Sheet]:
    """`columns`: by sheet, the role's column. Other sheets of that kind give it up, or all `everywhere`."""
    is_exclusive = everywhere and (role == "demand" or role in SITE_COLUMNS)
    kinds = {sheets[at].kind for at in columns}
    changed = []
    for at, sheet in enumerate(sheets):
        if at in columns:
            sheet = _assigned(sheet, role, columns[at])
        elif role not in ("id", "label") and (sheet.kind in kinds or is_exclusive):
            sheet = without_roles(sheet, role)
        changed.append(sheet)
    return changed


def _columns_named(sheets: dict[int, Sheet], role: str, wanted: str) -> dict[int, int]:
    for spelling in (str, str.casefold):
        found = {
            at: names.index(spelling(wanted))
            for at, sheet in sheets.items()
            if spelling(wanted) in (names := list(map(spelling, sheet.names)))
        }
        if found:
            return found
    if not sheets:
        kind = "links" if role not in ROLES["nodes"] else "nodes"
        raise InputError(
            f"The {role.replace('_', ' ')} is a column of {kind}, and there is no such table. Add one."
        )
    at, first = next(iter(sheets.items()))
    if wanted.isdecimal() and len(wanted) < 9 and 1 <= int(wanted) <= len(first.header):
        return {at: int(wanted) - 1}
    names = [f'"{shorten(name, 36)}"' for sheet in sheets.values() for name in sheet.names]
    raise InputError(
        f'{first.file} has no column "{shorten(wanted)}" for the {role.replace("_", " ")}. Choose among '
        f'{listing(list(dict.fromkeys(names)), most=40)}; or give a position from 1, or "{NONE}".'
    )


def _assigned(sheet: Sheet, role: str, column: int | None) -> Sheet:
    """Numbers may play several roles at once, but a guess gives way where a column is an id or a place."""
    before, chosen = sheet.roles.get(role), tuple(dict.fromkeys((*sheet.chosen, role)))
    if column is None:
        return replace(without_roles(sheet, role), chosen=chosen)
    rigid = (*_ENDS, *_PLACING)
    displaced = [
        other
        for other, at in sheet.roles.items()
        if at == column and (other in rigid or role in rigid) and {other, role} != {"id", "label"}
        if {other, role} not in ({*_PLANE}, {*_GLOBE})
    ]
    others = _GLOBE if role in _PLANE else _PLANE if role in _GLOBE else ()
    sheet = without_roles(sheet, role, *displaced, *others)
    roles = {**sheet.roles, role: column}
    rivals = {}
    for other, columns in sheet.rivals.items():
        left = tuple(at for at in columns if at != column or role not in rigid)
        if len(left) > 1:
            rivals[other] = left
        else:
            roles[other] = left[0]
    if before is not None and before not in roles.values():
        if role in _ENDS:
            roles.setdefault(_ENDS[role == "source"], before)
        elif role == "id" and not holds_numbers(sheet.grid, before):
            roles.setdefault("label", before)
    return replace(sheet, roles=roles, rivals=rivals, chosen=chosen)

"""The roles that the user has given to columns, in place of those that were guessed."""

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from fnmatch import fnmatchcase

from countermove.errors import InputError
from countermove.network.numbers import holds_numbers
from countermove.network.roles import COORDINATES, NOMINATION, ROLES, SITE_COLUMNS, Kind
from countermove.network.source import Contents, Reading, Sheet
from countermove.text import listing, shorten

NONE = "none"
_ENDS = ("source", "target")
_PLACING = ("id", *COORDINATES)
_PLANE, _GLOBE = ("x", "y"), ("latitude", "longitude")


@dataclass(frozen=True)
class _Choice:
    # A kind of table or the name of one, in lower case; "" for any.
    table: str
    role: str
    wanted: str

    @property
    def is_none(self) -> bool:
        return self.wanted.lower() == NONE

    def is_open_to(self, sheet: Sheet) -> bool:
        names = ("", sheet.kind, sheet.file.casefold(), sheet.title.strip().casefold())
        return self.role in _roles_of(sheet.kind) and self.table in names

    def named_in(self, sheet: Sheet) -> tuple[int, ...]:
        """Nominations may be several: `friend1,friend2`, `friend*` or `3-8`."""
        if columns := _column_named(sheet, self.wanted):
            return columns
        if self.role != NOMINATION:
            return ()
        found = [_columns_like(sheet, each.strip()) for each in self.wanted.split(",")]
        return tuple(dict.fromkeys(at for each in found for at in each)) if all(found) else ()

    def counted_in(self, sheet: Sheet) -> tuple[int, ...]:
        return _column_counted(sheet, self.wanted)


def _roles_of(kind: Kind) -> tuple[str, ...]:
    return (*ROLES[kind], NOMINATION) if kind == "nodes" else ROLES[kind]


def _column_named(sheet: Sheet, wanted: str) -> tuple[int, ...]:
    for spelling in (str, str.casefold):
        with suppress(ValueError):
            return (list(map(spelling, sheet.names)).index(spelling(wanted)),)
    return ()


def _column_counted(sheet: Sheet, wanted: str) -> tuple[int, ...]:
    is_position = wanted.isdecimal() and len(wanted) < 9 and 1 <= int(wanted) <= len(sheet.header)
    return (int(wanted) - 1,) if is_position else ()


def _columns_like(sheet: Sheet, wanted: str) -> tuple[int, ...]:
    if columns := _column_named(sheet, wanted) or _column_counted(sheet, wanted):
        return columns
    if span := re.fullmatch(r"([1-9]\d{0,5})-(\d{1,6})", wanted):
        return tuple(range(int(span[1]) - 1, min(int(span[2]), len(sheet.header))))
    pattern = wanted.casefold().replace("[", "[[]")
    return tuple(at for at, name in enumerate(sheet.names) if fnmatchcase(name.casefold(), pattern))


def _choices(columns: Mapping[str, str]) -> Iterator[_Choice]:
    for key, wanted in columns.items():
        table, _, role = key.strip().casefold().rpartition(".")
        role = role.replace("-", "_").replace(" ", "_")
        known = dict.fromkeys(role for kind in ROLES for role in _roles_of(kind))
        if role not in known:
            raise InputError(f'There is no role "{shorten(key)}". Choose among: {", ".join(known)}.')
        yield _Choice(table, role, wanted.strip())


def wishes_in(
    columns: Mapping[str, str], names: Sequence[str], is_sites: bool, takes_positions: bool, sheet: Sheet
) -> dict[str, tuple[int, ...]]:
    """By role, the columns of one table that the user has chosen, for the roles that say what its rows are.

    `names` are what the table is called. A role that the user wants no column for has an empty tuple.
    """
    wishes, names = {}, [name.strip().casefold() for name in names]
    for choice in _choices(columns):
        is_own = choice.table in names or (is_sites and choice.table == "sites")
        is_for_any = choice.table in ("", *("links", "nodes") * (not is_sites))
        if choice.role in (*_ENDS, *_PLACING, NOMINATION) and (is_own or is_for_any):
            is_counted = is_own or takes_positions or (choice.role in _ENDS and not is_sites)
            found = choice.named_in(sheet) or (choice.counted_in(sheet) if is_counted else ())
            wishes[choice.role] = found if found or choice.is_none else None
    if any(wishes.get(end, ()) is None for end in _ENDS):
        wishes |= dict.fromkeys(_ENDS)
    return {role: found for role, found in wishes.items() if found or (found == () and role not in _ENDS)}


def with_columns_of(sheet: Sheet, wishes: Mapping[str, tuple[int, ...]]) -> Sheet:
    """A table of nodes with those of the wishes that it can meet."""
    for role, columns in wishes.items():
        if role not in _ENDS:
            sheet = _assigned(sheet, role, columns)
    return sheet


def unmet_choices(sheets: Sequence[Sheet], columns: Mapping[str, str]) -> int:
    """How many of the user's columns these sheets do not have, or cannot give their role."""

    def is_met(choice: _Choice) -> bool:
        able = [sheet for sheet in sheets if choice.is_open_to(sheet)]
        if choice.table == "sites" and not able:
            return is_met(replace(choice, table="nodes"))
        if choice.role == NOMINATION:
            return any(sheet.nominations for sheet in able)
        # A matrix has a list of its ids, which is none of the user's tables.
        able = [sheet for sheet in able if sheet.is_table or sheet.header != ("id",)]
        is_counted = [
            sheet for sheet in able if choice.table or sheet.kind != "sites" or choice.role not in _PLACING
        ]
        return any(map(choice.named_in, able)) or any(map(choice.counted_in, is_counted))

    return sum(not (choice.is_none or is_met(choice)) for choice in _choices(columns))


def settled(contents: Contents, reading: Reading) -> Contents:
    sheets = list(contents.sheets)
    for choice in _choices(reading.columns):
        sheets = _with_choice(sheets, choice)
    return contents.with_sheets([_without_idle_capacity(sheet) for sheet in sheets])


def _without_idle_capacity(sheet: Sheet) -> Sheet:
    """Tables of places often have a capacity that is nothing to do with serving customers."""
    if sheet.kind == "sites" or sheet.adds_values or "capacity" in sheet.chosen or "kind" in sheet.roles:
        return sheet
    return sheet.without_roles("capacity")


def _with_choice(sheets: list[Sheet], choice: _Choice) -> list[Sheet]:
    if choice.table == "sites" and not any(sheet.kind == "sites" for sheet in sheets):
        choice = replace(choice, table="nodes")
    able = [at for at, sheet in enumerate(sheets) if choice.is_open_to(sheet)]
    if not able and choice.table not in ("", *ROLES):
        tables = listing(list(dict.fromkeys(f'"{sheet.title or sheet.file}"' for sheet in sheets)), most=20)
        raise InputError(
            f'No table "{shorten(choice.table)}" with a role "{choice.role}" is read. Choose among {tables}.'
        )
    # A position counts in the table where the role is likeliest.
    order = ("sites", "nodes", "links") if choice.role in SITE_COLUMNS else ("nodes", "links", "sites")
    able.sort(key=lambda at: (not sheets[at].is_table, order.index(sheets[at].kind), -at))
    columns: Mapping[int, tuple[int, ...]] = dict.fromkeys(able, ())
    if not choice.is_none:
        columns = _columns_named({at: sheets[at] for at in able}, choice)
    is_for_one = choice.table not in ("", *ROLES)
    return _with_columns(sheets, choice.role, columns, alone=is_for_one, everywhere=not choice.table)


def with_role(contents: Contents, sheet: int, role: str, column: int | None) -> Contents:
    """With a column of one of `contents.sheets` in a role, or with none of its columns in it."""
    sheets = list(contents.sheets)
    columns = {sheet: () if column is None else (column,)}
    # Two lists of places each have their own coordinates and values, but a table of values counts over both.
    alone = column is None or ((sheets[sheet].is_placed or role in COORDINATES) and role != "demand")
    return contents.with_sheets(_with_columns(sheets, role, columns, alone, everywhere=role == "demand"))


def with_nomination(contents: Contents, sheet: int, column: int, is_one: bool) -> Contents:
    sheets = list(contents.sheets)
    columns = {*sheets[sheet].nominations, column} - (set() if is_one else {column})
    sheets[sheet] = _assigned(sheets[sheet], NOMINATION, tuple(sorted(columns)))
    return contents.with_sheets(sheets)


def carried_over(old: Contents, new: Contents) -> Contents:
    """The new tables with the roles that the user gave to the same columns in the old ones."""
    sheets = list(new.sheets)
    for at, sheet in enumerate(sheets):
        for earlier in (
            each for each in old.sheets if (each.file, each.header) == (sheet.file, sheet.header)
        ):
            roles = [role for role in earlier.chosen if role in ROLES[sheet.kind]]
            for role in roles if (earlier.kind == "links") == (sheet.kind == "links") else ():
                sheets[at] = _assigned(sheets[at], role, columns_in(earlier, role))
            if NOMINATION in earlier.chosen and sheet.nominations:
                sheets[at] = _assigned(sheets[at], NOMINATION, earlier.nominations)
    return new.with_sheets(sheets)


def choices_in(contents: Contents) -> dict[str, str]:
    """The `Reading.columns` that give the roles that the user has chosen."""
    kinds, choices = [sheet.kind for sheet in contents.sheets], {}
    for sheet in contents.sheets:
        table = sheet.kind if kinds.count(sheet.kind) == 1 else sheet.title or sheet.file
        for role in (each for each in sheet.chosen if each != "travel"):
            columns = columns_in(sheet, role)
            names = [
                str(at + 1) if "," in sheet.names[at] and columns[1:] else sheet.names[at] for at in columns
            ]
            choices[role if len(kinds) == 1 or role == NOMINATION else f"{table}.{role}"] = (
                ",".join(names) or NONE
            )
    return choices


def columns_in(sheet: Sheet, role: str) -> tuple[int, ...]:
    return sheet.nominations if role == NOMINATION else (sheet.roles[role],) if role in sheet.roles else ()


def _with_columns(
    sheets: list[Sheet], role: str, columns: Mapping[int, tuple[int, ...]], alone: bool, everywhere: bool
) -> list[Sheet]:
    """`columns`: by sheet, those of the role.

    Unless the choice is for them `alone`, other sheets of their kind give the role up, or all `everywhere`.
    """
    is_exclusive = everywhere and (role == "demand" or role in SITE_COLUMNS)
    kinds = {sheets[at].kind for at in columns}
    is_own_list = any(sheets[at].is_placed for at in columns)
    changed = []
    for at, sheet in enumerate(sheets):
        if at in columns:
            sheet = _assigned(sheet, role, columns[at])
        elif not alone and role not in ("id", "label") and (sheet.kind in kinds or is_exclusive):
            sheet = (
                sheet
                if is_own_list and sheet.is_placed and role not in COORDINATES
                else sheet.without_roles(role)
            )
        changed.append(sheet)
    return changed


def _columns_named(sheets: dict[int, Sheet], choice: _Choice) -> dict[int, tuple[int, ...]]:
    role = choice.role.replace("_", " ")
    found = {at: columns for at, sheet in sheets.items() if (columns := choice.named_in(sheet))}
    if found:
        return {at: each for at, each in found.items() if choice.wanted in sheets[at].names} or found
    if not sheets:
        kind = "links" if choice.role not in _roles_of("nodes") else "nodes"
        raise InputError(f"The {role} is a column of {kind}, and there is no such table. Add one.")
    at, first = next(iter(sheets.items()))
    if columns := choice.counted_in(first):
        return {at: columns}
    names = [f'"{shorten(name, 36)}"' for sheet in sheets.values() for name in sheet.names]
    raise InputError(
        f'{first.file} has no column "{shorten(choice.wanted)}" for the {role}. Choose among '
        f'{listing(list(dict.fromkeys(names)), most=40)}; or give a position from 1, or "{NONE}".'
    )


def _assigned(sheet: Sheet, role: str, columns: tuple[int, ...]) -> Sheet:
    """Numbers may play several roles at once, but a guess gives way where a column is an id or a place."""
    before, chosen = sheet.roles.get(role), tuple(dict.fromkeys((*sheet.chosen, role)))
    if role == NOMINATION:
        displaced = [other for other, at in sheet.roles.items() if at in columns]
        return replace(sheet.without_roles(*displaced), nominations=columns, chosen=chosen)
    if not columns:
        return replace(sheet.without_roles(role), chosen=chosen)
    column = columns[0]
    sheet = replace(sheet, nominations=tuple(at for at in sheet.nominations if at != column))
    rigid = (*_ENDS, *_PLACING)
    displaced = [
        other
        for other, at in sheet.roles.items()
        if at == column and (other in rigid or role in rigid) and {other, role} != {"id", "label"}
        if {other, role} not in ({*_PLANE}, {*_GLOBE})
    ]
    others = _GLOBE if role in _PLANE else _PLANE if role in _GLOBE else ()
    sheet = sheet.without_roles(role, *displaced, *others)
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

"""Which column tells a table's rows apart, and which joins them to the nodes of another table."""

import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace

from countermove.network import names
from countermove.network.roles import COORDINATES
from countermove.network.source import Sheet
from countermove.notes import column_remedy
from countermove.reading import limits
from countermove.reading.inference.profiles import Column, Profile
from countermove.reading.inference.scales import Scale
from countermove.reading.rows import SKIP_BAD_ROWS


@dataclass(frozen=True)
class Key:
    """A column that might be the id of a table of nodes."""

    column: Column
    sheet: Sheet
    profile: Profile


ON_KEY: Scale[Key] = Scale()


@ON_KEY.worth(20)
def is_named_as_id(key: Key) -> bool:
    return key.sheet.roles.get("id") == key.column.at


@ON_KEY.worth(8)
def is_named_as_name(key: Key) -> bool:
    return key.sheet.roles.get("label") == key.column.at


@ON_KEY.worth(4)
def is_first(key: Key) -> bool:
    """A first column of amounts under a name of its own is no id."""
    first = int(key.profile[0].is_index)
    return key.column.at <= first and not key.column.has_fractions


@ON_KEY.worth(-1)
def is_only_an_index(key: Key) -> bool:
    return key.column.is_index


@ON_KEY.worth(2)
def is_named_as_code(key: Key) -> bool:
    return names.is_identifier(key.column.name)


@ON_KEY.worth(1)
def speaks_of_names(key: Key) -> bool:
    name = key.column.name
    is_named = "name" in names.words_of(name) or names.party_of(name)
    return bool(is_named or names.is_named_whole(name, "nodes", "label")) and not key.column.holds_numbers


@ON_KEY.worth(-15)
def has_repeats_or_blanks(key: Key) -> bool:
    return not key.column.is_unique


@ON_KEY.worth(-15)
def repeats_over_other_places(key: Key) -> bool:
    """As when lists were stacked and their numbering starts again."""
    column, roles = key.column, key.sheet.roles
    telling = [roles[role] for role in COORDINATES if role in roles]
    if len(column.distinct) == column.filled or not telling:
        return False
    return key.profile.combinations(column.at, *telling) > key.profile.combinations(column.at)


@ON_KEY.worth(-15)
def is_blank_for_many_places(key: Key) -> bool:
    """One blank is a slip to point out. Many show that the ids are another list's."""
    return key.sheet.is_placed and len(key.sheet.grid) - key.column.filled > max(2, len(key.sheet.grid) / 10)


def with_id(sheet: Sheet, profile: Profile | None = None) -> Sheet:
    """With the likeliest id, and a name beside it. With no id, the rows get numbers."""
    profile, roles = profile or Profile(sheet.header, sheet.grid), dict(sheet.roles)
    own = [profile[roles[role]] for role in ("id", "label") if role in roles]
    free = [profile[at] for at in sheet.free_columns]
    scores = {each: _key_score(Key(each, sheet, profile)) for each in (*own, *free)}
    best = max(scores, key=scores.__getitem__, default=None)
    if "id" in sheet.chosen:
        return sheet
    roles.pop("id", None)
    if best is not None and scores[best] > 0:
        roles = {"id": best.at} | {role: at for role, at in roles.items() if at != best.at}
    named = [each for each in free if "name" in names.words_of(each.name) or names.party_of(each.name)]
    has_own_id = "id" in roles and (
        roles["id"] > 0 or not profile.has_header or sheet.header[0] != "column 1"
    )
    has_own_id |= "id" in roles and not profile[roles["id"]].holds_numbers
    named = [each for each in (named if named or has_own_id else free) if not each.holds_numbers]
    labels = [each.at for each in named if each.at != roles.get("id") and each.is_unique]
    if labels and "label" not in roles:
        roles["label"] = labels[0]
    return replace(sheet, roles=roles)


def _key_score(key: Key) -> float:
    # Sorting every column of a wide table for its repeats would be slow, and these cannot win.
    if not (is_named_as_id(key) or key.column.is_unique):
        return 0
    return ON_KEY.score(key)


def ids_of(sheet: Sheet) -> list[str]:
    """Each row's id, or else its number."""
    limits.require_within(sheet.file, len(sheet.grid), limits.MOST_NODES, "nodes")
    if "id" not in sheet.roles:
        return [str(row + 1) for row in range(len(sheet.grid))]
    if not sheet.column("id").all():
        words = "the node has no id. Fill it in, or "
        numbers = column_remedy(
            "number the rows", {"sites.id" if sheet.kind == "sites" else "nodes.id": "none"}
        )
        raise sheet.fault(int(sheet.column("id").argmin()), words, numbers, ". ", *SKIP_BAD_ROWS)
    return sheet.grid.texts(sheet.column("id"))


def loose_id(text: str) -> str:
    """Equal for ids that differ only as exports make them: `@Ann` and `ann`, `101.0` and `0101`."""
    number = re.fullmatch(r"0*(\d+?)(?:[.,]0+)?", text)
    return number[1] if number else text.casefold().removeprefix("@")


@dataclass(frozen=True)
class Join:
    """How a table's rows find nodes that are known already."""

    column: int
    # By cell, the node that it stands for.
    nodes: Mapping[str, str]
    # Of the table's ids or of the known ones, whichever are fewer.
    share: float
    # By "ids", by the nodes' "names", or by ids in another "spelling".
    by: str = "ids"


def join_of(sheet: Sheet, known: Collection[str], labels: Mapping[str, str] | None = None) -> Join | None:
    """By the table's id if that fits, or else by the column that does. `labels` has the id for each name."""
    profile, own = Profile(sheet.header, sheet.grid), sheet.roles.get("id")
    ways = _Ways(set(known), labels or {})
    best = None if own is None else ways.exactly(profile[own])
    if not known or (best and best.share >= 0.5):
        return best
    label = [sheet.roles["label"]] if "label" in sheet.roles else []
    others = [] if "id" in sheet.chosen else [profile[at] for at in (*label, *sheet.free_columns)]
    for column in others:
        is_name = column.at in label
        # Small numbers match numbered nodes by chance, so only a column that could be an id counts.
        is_key = column.is_unique or names.is_identifier(column.name) or names.party_of(column.name)
        is_first_of_long_table = own is None and column.at == 0 and not column.holds_numbers
        if column.filled < len(sheet.grid) or not (is_name or is_key or is_first_of_long_table):
            continue
        join = ways.exactly(column)
        is_enough = join and join.share > (0.8 if best or column.holds_numbers else 0 if is_name else 0.5)
        if join and is_enough and not (best and column.holds_numbers):
            return join
    loose = [profile[at] for at in ([own] if own is not None else label)]
    return best or next(filter(None, map(ways.loosely, loose)), None)


@dataclass(frozen=True)
class _Ways:
    known: set[str]
    labels: Mapping[str, str]

    def exactly(self, column: Column) -> Join | None:
        return self._join(
            column, {cell: cell for cell in self.known.intersection(self._cells(column))}, "ids"
        )

    def loosely(self, column: Column) -> Join | None:
        cells = self._cells(column)
        if by_name := {cell: self.labels[cell] for cell in cells if cell in self.labels}:
            return self._join(column, by_name, "names")
        ids = {loose_id(node): node for node in self.known}
        if len(ids) < len(self.known):
            return None
        return self._join(
            column, {cell: ids[key] for cell in cells if (key := loose_id(cell)) in ids}, "spelling"
        )

    def _join(self, column: Column, nodes: Mapping[str, str], by: str) -> Join | None:
        fewer = min(len(column.distinct), len(self.known))
        return Join(column.at, nodes, len(nodes) / fewer, by) if nodes else None

    @staticmethod
    def _cells(column: Column) -> list[str]:
        return column.grid.texts(column.distinct)

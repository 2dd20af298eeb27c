"""What speaks for and against reading one table as links, as nodes, as a survey or as a matrix.

A plain header is worth about 8 points, a custom 1 or 2. What makes no sense counts against.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from countermove.network import names
from countermove.network.numbers import read_number
from countermove.network.roles import COORDINATES, LINK_COLUMNS, NUMERIC_ROLES
from countermove.network.source import Sheet
from countermove.network.synonyms import PLAIN_ENDS
from countermove.reading.inference.keys import loose_id
from countermove.reading.inference.profiles import Column, Profile
from countermove.reading.inference.scales import Scale
from countermove.reading.inference.surveys import nominees_of

_AREAS = ("country", "state", "province", "region", "county")
# This many columns of numbers under names that we do not know are not a place's values.
_SURELY_SITES = 8


@dataclass(frozen=True, eq=False)
class Rows:
    """A table read in one way, beside the roles that its names would have in either kind of table."""

    sheet: Sheet
    profile: Profile
    as_links: Sheet
    as_nodes: Sheet

    def column(self, role: str) -> Column:
        return self.profile[self.sheet.roles[role]]

    @property
    def ends(self) -> tuple[Column, Column]:
        return self.column("source"), self.column("target")

    def has_ends(self, found: dict[str, int]) -> bool:
        return set(found.values()) == {end.at for end in self.ends}

    @cached_property
    def shared(self) -> int:
        return self.ends[0].shared_with(self.ends[1])

    @cached_property
    def nominees(self) -> list[str]:
        return nominees_of(self.sheet)[1]


ON_LINKS: Scale[Rows] = Scale()


@ON_LINKS.worth(4)
def ends_are_named(rows: Rows) -> bool:
    named = rows.as_links.roles
    return "source" in named and rows.has_ends({end: named[end] for end in ("source", "target")})


@ON_LINKS.worth(6)
def ends_are_named_plainly(rows: Rows) -> bool:
    return rows.has_ends(names.named_ends(rows.sheet.header, PLAIN_ENDS))


@ON_LINKS.worth(1.5)
def ends_stand_first(rows: Rows) -> bool:
    """After any number of the link's own. Among three columns of long ids, order says nothing."""
    columns = [each for each in rows.profile.searched[:6] if each.at in open_columns(rows.as_links)]
    columns = [each for each in columns if not each.holds_moments]
    if len(columns) > 2 and _is_id_of_link(columns[0], columns[1], columns[2], rows.profile.has_header):
        del columns[0]
    is_among_ids = len(columns) > 2 and all(each.holds_long_ids for each in columns[:3]) and not rows.shared
    return list(rows.ends) == columns[:2] and not is_among_ids and not ends_are_named(rows)


@ON_LINKS.worth(1.75)
def ends_flank_a_relation(rows: Rows) -> bool:
    """As in `Ann, likes, Bob`, or `Ann, 3, Bob`."""
    if rows.profile.grid.width < 3 or [end.at for end in rows.ends] != [0, 2] or ends_are_named(rows):
        return False
    middle = rows.profile[1]
    is_few = 5 * len(middle.distinct) <= min(len(end.distinct) for end in rows.ends)
    are_names = not any(end.holds_numbers for end in rows.ends) and not middle.shared_with(rows.ends[0])
    return are_names and (is_few or middle.holds_numbers) and not rows.ends[0].is_unique


def open_columns(as_links: Sheet) -> list[int]:
    """Those that could be the ends of links, since no other role claims them."""
    ends = [at for role, at in as_links.roles.items() if role in ("source", "target")]
    return sorted({*as_links.free_columns, *ends})


def _is_id_of_link(first: Column, second: Column, third: Column, has_header: bool) -> bool:
    if first.at or not first.is_unique:
        return False
    is_named = has_header and (first.is_index or first.name.lower() == "row")
    if first.counts_rows and (is_named or not (second.holds_numbers or third.holds_numbers)):
        return True
    is_apart = has_header and not third.holds_numbers and not first.shared_with(second)
    return (names.is_identifier(first.name) or is_apart) and bool(second.shared_with(third))


@ON_LINKS.worth(2.5)
def ends_share_names(rows: Rows) -> bool:
    """Columns that are neither named nor first, such as a town and its province, must share many."""
    fewer = min(len(end.distinct) for end in rows.ends)
    least = max(1, fewer / 5) if ends_are_named(rows) or ends_stand_first(rows) else max(3, 0.7 * fewer)
    return rows.shared >= least and not all(end.holds_numbers for end in rows.ends)


@ON_LINKS.worth(2.25)
def ends_share_numbers(rows: Rows) -> bool:
    """Small numbers often meet by chance, so many must, and come back in several rows."""
    is_close = rows.shared >= max(5, *(len(end.distinct) / 2 for end in rows.ends))
    return is_close and all(end.holds_numbers and not end.is_unique for end in rows.ends)


@ON_LINKS.worth(0.5)
def ends_are_long_ids(rows: Rows) -> bool:
    return all(end.holds_long_ids for end in rows.ends)


@ON_LINKS.worth(-3)
def customers_only_name_their_sites(rows: Rows) -> bool:
    """With no distance between them, as in a list of orders."""
    is_of_parties = rows.has_ends(names.party_ends(rows.sheet.header))
    return is_of_parties and not links_have_values(rows) and not every_pair_is_listed_once(rows)


@ON_LINKS.worth(5)
def every_pair_is_listed_once(rows: Rows) -> bool:
    """As in a long table of distances."""
    first, second = (len(end.distinct) for end in rows.ends)
    size = len(rows.sheet.grid)
    is_full = min(first, second) > 1 and first * second == size and rows.profile.has_header
    has_lengths = links_have_values(rows) or (
        "weight" in rows.sheet.roles and not any(end.holds_numbers for end in rows.ends)
    )
    return is_full and has_lengths and rows.profile.combinations(*(end.at for end in rows.ends)) == size


@ON_LINKS.worth(2)
def links_have_values(rows: Rows) -> bool:
    return rows.as_links.has("length") or rows.as_links.has("probability")


@ON_LINKS.worth(-4)
def names_stand_beside_numbers(rows: Rows) -> bool:
    """As in a table of values, or an account and a count of those "following" it."""
    first, second = rows.ends
    if first.holds_numbers == second.holds_numbers or not rows.profile.has_header:
        return False
    if not ends_are_named(rows):
        return second.holds_numbers and not every_pair_is_listed_once(rows)
    words = second if first.holds_numbers else first
    return words.is_unique and not ends_are_named_plainly(rows)


@ON_LINKS.worth(-8)
def an_end_has_fractions(rows: Rows) -> bool:
    """Fractions that never come back are coordinates or amounts, not the ids of linked nodes."""
    is_back = bool(rows.shared) and all(end.has_fractions for end in rows.ends)
    return not is_back and any(end.has_fractions and 2 * len(end.distinct) > end.filled for end in rows.ends)


@ON_LINKS.worth(-8)
def an_end_has_dates(rows: Rows) -> bool:
    """A place may have opening hours "from" and "to"."""
    return any(end.holds_moments for end in rows.ends)


@ON_LINKS.worth(-3)
def an_end_is_prose(rows: Rows) -> bool:
    return any(end.holds_prose for end in rows.ends)


@ON_LINKS.worth(-3)
def an_end_is_often_blank(rows: Rows) -> bool:
    return len(rows.sheet.grid) > 4 and any(end.filled < 0.7 * len(rows.sheet.grid) for end in rows.ends)


@ON_LINKS.worth(-1)
def links_are_separate_pairs(rows: Rows) -> bool:
    return len(rows.sheet.grid) > 4 and not rows.shared and all(end.is_unique for end in rows.ends)


@ON_LINKS.worth(-3)
def targets_are_a_few_words(rows: Rows) -> bool:
    """Such as "boy" and "girl"."""
    source, target = rows.ends
    is_few = 1 < len(target.distinct) <= min(3, len(source.distinct) / 3)
    return is_few and not rows.shared and len(source.distinct) > 0.8 * len(rows.sheet.grid)


@ON_LINKS.worth(-6)
def each_row_is_one_place(rows: Rows) -> bool:
    """Customers that name their present depot: a row has one place, or one demand, and no length."""
    nodes, size = rows.as_nodes, len(rows.sheet.grid)
    if rows.shared or max(len(end.distinct) for end in rows.ends) < 0.6 * size:
        return False
    is_placed_once = nodes.is_placed and not nodes.rivals.keys() & set(COORDINATES)
    is_of_parties = rows.has_ends(names.party_ends(rows.sheet.header))
    has_values = is_of_parties and bool(nodes.roles.keys() & NUMERIC_ROLES)
    return is_placed_once or (has_values and any(end.is_unique for end in rows.ends))


ON_NODES: Scale[Rows] = Scale()


def _values(rows: Rows) -> dict[str, int]:
    """The columns with a node's values, but for those whose names would suit a link as well."""
    of_links = {rows.as_links.roles.get(role) for role in (*LINK_COLUMNS, "direction")}
    roles = {**rows.as_nodes.roles, **{role: each[0] for role, each in rows.as_nodes.rivals.items()}}
    return {role: at for role, at in roles.items() if role not in ("id", "label") and at not in of_links}


@ON_NODES.worth(6)
def coordinates_are_named(rows: Rows) -> bool:
    return rows.as_nodes.is_placed


@ON_NODES.worth(-3)
def coordinates_are_of_two_ends(rows: Rows) -> bool:
    return sum(len(rows.as_nodes.rivals.get(role, ())) == 2 for role in COORDINATES) > 1


@ON_NODES.worth(3)
def fractions_stand_in_place_of_ids(rows: Rows) -> bool:
    """With no header: `x y`, `x y demand`, `id x y` or `id x y demand`."""
    profile = rows.profile
    if profile.has_header or not 2 <= profile.grid.width <= 4 or not profile[1].has_fractions:
        return False
    return not (profile[0].has_fractions and profile[0].shared_with(profile[1]))


@ON_NODES.worth(3)
def values_are_named(rows: Rows) -> bool:
    return bool(_values(rows))


@ON_NODES.worth(2.75)
def rows_have_their_own_names(rows: Rows) -> bool:
    """Under a name that says so."""
    columns = [rows.as_nodes.roles[role] for role in ("id", "label") if role in rows.as_nodes.roles]
    is_party = bool(names.party_of(rows.sheet.header[0])) and rows.profile.grid.width != 2
    return any(rows.profile[at].is_unique for at in (*columns, *[0] * is_party))


@ON_NODES.worth(3)
def names_come_with_ids_or_regions(rows: Rows) -> bool:
    """Two towns of one name are told apart by their region."""
    roles = rows.as_nodes.roles
    has_areas = any(names.plain_name(each) in _AREAS for each in rows.sheet.header)
    is_alone = rows.profile.grid.width == 1 and bool(roles)
    return is_alone or ("label" in roles and ("id" in roles or has_areas) and not links_have_values(rows))


@ON_NODES.worth(1.5)
def two_columns_tell_the_rows_apart(rows: Rows) -> bool:
    """Such as a handle and a full name."""
    roles = rows.sheet.roles
    return rows.profile.has_header and {"id", "label"} <= roles.keys() and rows.column("label").is_unique


@ON_NODES.worth(0.5)
def first_column_lists_names(rows: Rows) -> bool:
    return rows.profile[0].lists_names and (rows.profile.has_header or rows.profile.grid.width == 1)


@ON_NODES.worth(0.25)
def names_stand_beside_amounts(rows: Rows) -> bool:
    profile = rows.profile
    is_pair = profile.grid.width == 2 and not profile.has_header
    return is_pair and profile[0].is_unique and profile[1].holds_numbers and not profile[0].holds_numbers


@ON_NODES.worth(2.75)
def numbered_rows_hold_other_numbers(rows: Rows) -> bool:
    """With no header: points with whole coordinates, or links from each node in turn."""
    profile = rows.profile
    if profile.has_header or profile.grid.width not in (3, 4) or len(profile.grid) < 5:
        return False
    return profile[0].counts_rows and bool(np.isin(profile[1].codes, profile[0].codes).mean() < 0.5)


@ON_NODES.worth(-2)
def names_return_in_the_next_column(rows: Rows) -> bool:
    """As in `name, friend`."""
    at = rows.sheet.roles.get("id", 0)
    if at + 1 not in rows.sheet.free_columns or rows.profile[at].holds_numbers or rows.sheet.is_placed:
        return False
    return bool(rows.profile[at].shared_with(rows.profile[at + 1]))


@ON_NODES.worth(-2)
def values_are_those_of_links(rows: Rows) -> bool:
    return links_have_values(rows) and rows.profile.grid.width > 2 and not rows.as_nodes.is_placed


@ON_NODES.worth(-3)
def places_repeat(rows: Rows) -> bool:
    """As when each link of a long table carries its customer's coordinates."""
    place = [rows.sheet.roles[role] for role in COORDINATES if role in rows.sheet.roles]
    return bool(place) and 2 * rows.profile.combinations(*place) <= len(rows.sheet.grid)


@ON_NODES.worth(-2.5)
def coordinates_are_only_guessed(rows: Rows) -> bool:
    """From fine fractions under names that we do not know. With `gives_distances`, enough to ask."""
    is_guessed = rows.sheet.is_placed and not rows.as_nodes.is_placed
    return is_guessed and not fractions_stand_in_place_of_ids(rows)


ON_SURVEY: Scale[Rows] = Scale()


def _nominations(rows: Rows) -> list[Column]:
    return [rows.profile[at] for at in rows.sheet.nominations]


@ON_SURVEY.worth(4.5)
def columns_are_named_as_nominations(rows: Rows) -> bool:
    return all(names.is_nomination(each.name) for each in _nominations(rows))


@ON_SURVEY.worth(5)
def those_named_are_respondents(rows: Rows) -> bool:
    """Most names stand among the respondents, and most respondents are named."""
    grid, asked = rows.sheet.grid, rows.column("id")
    named = set(map(loose_id, rows.nominees))
    respondents = set(map(loose_id, grid.texts(asked.distinct)))
    return 2 * len(named & respondents) >= max(len(named), min(len(respondents), 0.8 * len(grid)))


@ON_SURVEY.worth(3)
def cells_list_several_names(rows: Rows) -> bool:
    return len(rows.nominees) > sum(each.filled for each in _nominations(rows))


@ON_SURVEY.worth(2)
def rows_differ_in_length(rows: Rows) -> bool:
    cells = rows.sheet.grid.cells[:, rows.sheet.nominations]
    return len(np.unique(np.count_nonzero(cells, axis=1))) > 1


@ON_SURVEY.worth(-4)
def first_column_could_number_links(rows: Rows) -> bool:
    """As in `id, friend1, friend2`."""
    columns = _nominations(rows)
    is_pair = len(columns) == 2 and all(each.filled == len(each.grid) for each in columns)
    return is_pair and rows.column("id").holds_numbers


@ON_SURVEY.worth(-5)
def two_columns_are_links_already(rows: Rows) -> bool:
    """As in `from, to, via`, or where the first column repeats as the end of a link does."""
    is_end = "source" in rows.as_links.roles and rows.column("id").at == rows.as_links.roles["source"]
    is_short = len(rows.sheet.nominations) < 3 and not rows.column("id").is_unique
    return (is_end or is_short) and not cells_list_several_names(rows)


@dataclass(frozen=True)
class Matrix:
    # Whether its shape or its corner showed it to be one, and not only that it has names and numbers.
    is_evident: bool
    # The header of the table, with the corner.
    header: tuple[str, ...]
    # Its cells, as a row, a column and a number each.
    cells: Sheet


ON_MATRIX: Scale[Matrix] = Scale()


@ON_MATRIX.worth(12)
def has_the_shape_of_a_matrix(matrix: Matrix) -> bool:
    return matrix.is_evident


@ON_MATRIX.worth(4.5)
def has_names_beside_numbers(matrix: Matrix) -> bool:
    return not matrix.is_evident


@ON_MATRIX.worth(2)
def columns_are_sites(matrix: Matrix) -> bool:
    is_wide = len(matrix.header) > _SURELY_SITES
    return not matrix.is_evident and (is_wide or "sites" in map(names.party_of, matrix.header))


@ON_MATRIX.worth(-4)
def columns_differ_in_scale(matrix: Matrix) -> bool:
    """As a fee and a number of followers do. Distances to two sites are of one order of magnitude."""
    grid = matrix.cells.grid.take(slice(2000))
    if matrix.is_evident or columns_are_sites(matrix) or grid.width < 3:
        return False
    numbers = np.array(
        [read_number(cell) or read_number(cell, ",") or 0 for cell in grid.texts(grid.cells[:, 2])]
    )
    means = [np.abs(numbers[grid.cells[:, 1] == column]).mean() for column in np.unique(grid.cells[:, 1])]
    return bool(max(means) > 12 * min(means))

"""For and against reading each row as a node or a place."""

import numpy as np

from countermove.network import names
from countermove.network.roles import COORDINATES, LINK_COLUMNS
from countermove.reading.inference.evidence.links import links_have_values
from countermove.reading.inference.evidence.rows import Rows
from countermove.reading.inference.scales import Scale

_AREAS = ("country", "state", "province", "region", "county")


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

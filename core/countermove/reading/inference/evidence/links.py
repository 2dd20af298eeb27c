"""For and against reading each row as a link between two columns."""

from countermove.network import names
from countermove.network.roles import COORDINATES, NUMERIC_ROLES
from countermove.network.source import Sheet
from countermove.reading.inference.evidence.rows import Rows
from countermove.reading.inference.profiles import Column
from countermove.reading.inference.scales import Scale

ON_LINKS: Scale[Rows] = Scale()


@ON_LINKS.worth(4)
def ends_are_named(rows: Rows) -> bool:
    named = rows.as_links.roles
    return "source" in named and rows.has_ends({end: named[end] for end in ("source", "target")})


@ON_LINKS.worth(6)
def ends_are_named_plainly(rows: Rows) -> bool:
    return rows.has_ends(rows.profile.plain_ends)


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
    is_of_parties = rows.has_ends(rows.profile.party_ends)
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


@ON_LINKS.worth(-0.5)
def length_is_only_a_cost(rows: Rows) -> bool:
    """Which a node or a product may have as well."""
    return "length" in rows.as_links.roles and rows.as_links.roles["length"] == rows.as_nodes.roles.get(
        "cost"
    )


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
    is_of_parties = rows.has_ends(rows.profile.party_ends)
    has_values = is_of_parties and bool(nodes.roles.keys() & NUMERIC_ROLES)
    return is_placed_once or (has_values and any(end.is_unique for end in rows.ends))

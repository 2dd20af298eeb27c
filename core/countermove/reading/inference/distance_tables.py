"""Whether a list of links is a table of distances, and if so, which of its sides are the customers."""

from dataclasses import dataclass, replace

import numpy as np

from countermove.arrays import Floats, Ints
from countermove.network.doubts import Doubt
from countermove.network.merging import distinct
from countermove.network.names import party_of
from countermove.network.source import Contents, Distances, Reading, Sheet
from countermove.notes import Note, column_remedy, remedy
from countermove.reading.values import Findings
from countermove.text import count, shorten

# Of a matrix's cells, up to this share of zeros are distances, and from that share they are missing links.
_FEW_ZEROS, _MANY_ZEROS = 0.1, 0.3
# With nothing else to go by, a side that is this many times as large as the other is the customers.
_FAR_MORE = 4


@dataclass(frozen=True)
class Shape:
    direct: bool = False
    # The sources are customers and the targets sites.
    two_sided: bool = False
    # A customer and a site with the same id are not the same place.
    apart: bool = False


def shape_of(
    contents: Contents, reading: Reading, ends: Ints, lengths: Floats | None, findings: Findings
) -> Shape:
    """`ends` has a row per link, of numbers that are equal for the same id."""
    sheet = contents.links
    assert sheet is not None
    told: Distances | None = reading.distances or contents.distances
    is_users_own = contents.matrix or (sheet.is_table and "direction" not in sheet.roles)
    has_lengths = lengths is not None or {*sheet.roles, *sheet.rivals} & {"length", "weight"}
    if not is_users_own or not has_lengths or any("kind" in each.roles for each in contents.nodes):
        return Shape(direct=told == "direct")

    size = int(ends.max()) + 1
    is_source, is_target = (np.bincount(end, minlength=size) > 0 for end in ends.T)
    sources, targets, shared = (int(each.sum()) for each in (is_source, is_target, is_source & is_target))
    loops = ends[:, 0] == ends[:, 1]
    zeros = np.zeros(len(ends), bool) if lengths is None else lengths == 0
    has_diagonal = bool((loops & ~zeros).any())
    listed = _distinct(ends[~loops], size) if 4 * len(ends) >= sources * targets - size else 0
    is_complete = listed == sources * targets - shared
    is_named = {party_of(sheet.name_of(end)) for end in ("source", "target")} == {"customers", "sites"}

    # Where customers and sites are each numbered from 1, a trip from 1 to 1 has a length.
    is_apart = not shared or (has_diagonal and sources != targets)
    is_wide = min(sources, targets) > 1

    verdict: Distances | None = "paths"
    if contents.matrix == "square":
        nodes = len(contents.nodes[0].grid)
        pairs = nodes * (nodes - 1) // (2 if contents.mirrored else 1)
        two_sided, verdict = False, _by_zeros(zeros[~loops]) if (~loops).sum() == pairs else "paths"
    elif contents.matrix:
        # No route leads through a customer, so there is nothing else that many zeros could mean.
        is_counts = "length" not in sheet.roles and _by_zeros(zeros) == "paths"
        two_sided, verdict = True, None if is_counts else "direct"
    elif is_named:
        two_sided = not (is_complete and sources == targets == shared and not has_diagonal)
        verdict = "direct" if is_complete or has_diagonal or not shared else None
    elif sources == targets == shared and is_complete:
        two_sided, verdict = False, "direct" if size > 3 or loops.any() else "paths"
    elif is_complete and (has_diagonal or shared in (0, sources, targets)) and is_wide and listed >= 6:
        two_sided, verdict = told != "paths", "direct"
    elif is_apart and is_wide and listed >= max(6, 0.6 * sources * targets):
        two_sided, verdict = told == "direct", None
    else:
        two_sided = told == "direct" and is_apart
        if size > 4 and listed == _distinct(np.sort(ends[~loops]), size) == size * (size - 1) // 2:
            verdict = "direct"

    if verdict is None and told is None:
        why = "Its sides share ids" if shared else "Its two sides name different places, but not every pair"
        why = "Its zeros could be distances or missing links" if contents.matrix else why
        question = (
            f"{sheet.file} could be a table of distances to use as given, or links along which to "
            f"find the shortest routes. {why}."
        )
        findings.doubts.append(Doubt("links", "distances", question, ("direct", "paths")))
    direct = (told or verdict) == "direct"
    two_sided = two_sided and (direct or verdict == "direct")
    is_sparse = is_named and not is_complete and not contents.matrix
    return Shape(direct, two_sided, two_sided and (has_diagonal or is_sparse))


def _distinct(ends: Ints, size: int) -> int:
    return distinct(ends[:, 0].astype(np.int64) * size + ends[:, 1])


def _by_zeros(zeros: np.ndarray) -> Distances | None:
    share = zeros.mean() if len(zeros) else 1
    return "direct" if share <= _FEW_ZEROS else "paths" if share >= _MANY_ZEROS else None


def turned(sheet: Sheet) -> Sheet:
    return replace(
        sheet, roles={**sheet.roles, "source": sheet.roles["target"], "target": sheet.roles["source"]}
    )


def with_customers_first(contents: Contents, findings: Findings) -> Sheet:
    """The sheet of a two-sided table, turned round if anything shows that its targets are the customers."""
    sheet = contents.links
    assert sheet is not None
    if "source" in sheet.chosen or "target" in sheet.chosen:
        return sheet
    sides = [set(sheet.grid.texts(sheet.grid.distinct(sheet.column(end)))) for end in ("source", "target")]
    parties = [party_of(sheet.name_of(end)) for end in ("source", "target")]
    # Each piece of evidence says, for either side, whether it could be the customers.
    evidence = [[party == "customers" for party in parties]] if None not in parties else []
    if "demand" in sheet.roles:
        evidence.append(
            [varying_row(sheet, end, sheet.column("demand")) is None for end in ("source", "target")]
        )
    for table in contents.nodes[::-1]:
        if table.kind == "sites" or "demand" in table.roles or "demand" in table.rivals:
            named = {
                text
                for role in ("id", "label")
                if role in table.roles
                for text in table.grid.texts(table.column(role))
            }
            fits = [side <= named for side in sides]
            evidence.append(fits[::-1] if table.kind == "sites" else fits)
    is_fewer = len(sides[0]) < len(sides[1])
    if is_fewer or not contents.matrix:
        evidence.append([party == "customers" for party in parties])
    for first, second in evidence:
        if first != second:
            return sheet if first else turned(sheet)
    # What is left is a guess: a hospital may be a site, or the customer of a blood bank.
    turn = remedy("turn it", reverse=True)
    is_first_sites = parties[0] == "sites" and (is_fewer or not contents.matrix)
    if is_first_sites or (parties[1] != "sites" and _FAR_MORE * len(sides[0]) <= len(sides[1])):
        turn = column_remedy("turn it", {"source": sheet.name_of("source")})
        sheet, sides = turned(sheet), sides[::-1]
    elif not is_fewer and parties[1] != "sites":
        return sheet
    if "sites" in parties and _FAR_MORE * len(sides[1]) <= len(sides[0]):
        return sheet
    words = (
        f'The table was read as {count(len(sides[0]), "customer")} (such as "{shorten(min(sides[0]))}") and '
        f"{count(len(sides[1]), 'site')}."
    )
    findings.notes.append(
        Note.warning("sides-guessed", words).advising("If it is the other way round, ", turn, ".")
    )
    return sheet


def varying_row(sheet: Sheet, end: str, values: np.ndarray) -> int | None:
    """The first row whose value is not that of an earlier row with the same `end`. Blanks fit any."""
    rows = np.flatnonzero(values != 0 if values.dtype.kind == "i" else ~np.isnan(values))
    _, firsts, groups = np.unique(sheet.column(end)[rows], return_index=True, return_inverse=True)
    differing = rows[values[rows] != values[rows[firsts]][groups]]
    return int(differing[0]) if len(differing) else None

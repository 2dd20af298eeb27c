"""What speaks for and against the tables together: whether they fit each other, and the problem at hand."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

from countermove.network.names import named_roles, words_of
from countermove.network.roles import COORDINATES, SITE_COLUMNS
from countermove.network.source import Purpose
from countermove.reading.inference.keys import join_of
from countermove.reading.inference.layouts import Layout
from countermove.reading.inference.offers import Part
from countermove.reading.inference.scales import Scale

_TITLES_OF_LINKS = {"edges", "links", "arcs", "ties", "roads", "edgelist", "kanten", "aristas", "arestas"}
_TITLES_OF_NODES = {"nodes", "vertices", "nodelist", "people", "knoten", "nodos"}
# A further sheet is worth adding unasked only for one of these.
_WANTED = {"demand", "value", "cost", *COORDINATES}


@dataclass
class Overlaps:
    """How far the rows of one layout name the nodes of another, each pair worked out once."""

    _shares: dict[tuple[Layout, Layout], tuple[float, float]] = field(default_factory=dict)

    def of(self, part: Part, other: Part) -> tuple[float, float]:
        """As a share of the fewer ids, and of the other's."""
        key = part.layout, other.layout
        if key not in self._shares:
            known, labels = other.layout.ids, other.layout.ids_by_name
            join = join_of(part.sheet, known, labels) if known else None
            self._shares[key] = (join.share, len(join.nodes) / len(known)) if join else (0, 0)
        return self._shares[key]


@dataclass(frozen=True, eq=False)
class Beside:
    """A table of nodes, of sites or of values, and the tables that come before it."""

    part: Part
    earlier: Sequence[Part]
    overlaps: Overlaps

    @cached_property
    def matched(self) -> list[Part]:
        return [each for each in self.earlier if self.overlaps.of(self.part, each)[0] >= 0.5]

    @cached_property
    def placed(self) -> list[Part]:
        """The earlier tables with coordinates, if this has some too."""
        return [each for each in self.earlier if each.is_placed and self.part.is_placed]

    @property
    def is_sites(self) -> bool:
        return self.part.role == "sites"


ON_BESIDE: Scale[Beside] = Scale()


@ON_BESIDE.worth(4)
def ids_match(beside: Beside) -> bool:
    """Two lists of places that are both numbered from 1 do not match for that."""
    by_chance = [each for each in beside.placed if each.role != "links" and not _is_at(beside.part, each)]
    return any(each not in by_chance for each in beside.matched)


@ON_BESIDE.worth(0.75)
def ids_cover_the_nodes(beside: Beside) -> bool:
    return ids_match(beside) and any(
        beside.overlaps.of(beside.part, each)[1] > 0.8 for each in beside.matched
    )


@ON_BESIDE.worth(-2)
def ids_match_no_table(beside: Beside) -> bool:
    return not beside.matched and not beside.placed


@ON_BESIDE.worth(-3)
def only_the_first_row_matches_nothing(beside: Beside) -> bool:
    """Then it is the header."""
    frame, sheet = beside.part.layout.frame, beside.part.sheet
    if frame is None or frame.named or "id" not in sheet.roles or len(sheet.grid) < 4:
        return False
    first, *rest = sheet.grid.texts(sheet.column("id"))
    return any(first not in each.layout.ids and each.layout.ids.issuperset(rest) for each in beside.matched)


@ON_BESIDE.worth(-5)
def further_sheet_has_no_header(beside: Beside) -> bool:
    """Nor the two to four columns whose roles are customary."""
    frame = beside.part.layout.frame
    return beside.part.is_optional and frame is not None and not frame.named and frame.sheet.grid.width > 4


def _is_at(part: Part, other: Part) -> bool:
    """Whether all its places are the other's."""
    return part.layout.places <= other.layout.places


@ON_BESIDE.worth(3)
def lists_other_places(beside: Beside) -> bool:
    """Sites beside customers, or either beside roads."""
    others = [each for each in beside.placed if beside.is_sites or each.role == "links"]
    return bool(others) and not ids_match(beside) and beside.part.role != "values"


@ON_BESIDE.worth(3)
def is_named_as_sites(beside: Beside) -> bool:
    return beside.is_sites and "sites" in beside.part.parties


@ON_BESIDE.worth(2)
def has_columns_of_sites(beside: Beside) -> bool:
    return beside.is_sites and any(map(beside.part.sheet.has, SITE_COLUMNS))


@ON_BESIDE.worth(-4)
def sites_are_named_as_customers(beside: Beside) -> bool:
    return beside.is_sites and "customers" in beside.part.parties


@ON_BESIDE.worth(-5)
def sites_have_demand(beside: Beside) -> bool:
    return beside.is_sites and beside.part.sheet.has("demand")


@ON_BESIDE.worth(-1.25)
def sites_outnumber_customers(beside: Beside) -> bool:
    sizes = [len(each.sheet.grid) for each in beside.earlier if each.role == "nodes"]
    return beside.is_sites and bool(sizes) and len(beside.part.sheet.grid) > sum(sizes)


@ON_BESIDE.worth(-5)
def nothing_speaks_of_sites(beside: Beside) -> bool:
    is_other_side = any(each.role == "nodes" for each in beside.earlier) and all(
        each.role == "links" for each in beside.matched
    )
    signs = (is_named_as_sites, has_columns_of_sites, lists_other_places)
    is_told = beside.part.told or beside.part.offer.slot == "sites"
    return beside.is_sites and not (
        is_told or (is_other_side and beside.matched) or any(s(beside) for s in signs)
    )


@ON_BESIDE.worth(-2)
def is_a_second_of_its_kind(beside: Beside) -> bool:
    return beside.part.role == "values" or any(each.role == beside.part.role for each in beside.earlier)


@ON_BESIDE.worth(1.5)
def gives_what_is_missing(beside: Beside) -> bool:
    """A further sheet with the demand, say, of nodes that have none yet."""
    if beside.part.role != "values" or not beside.part.is_optional or not ids_match(beside):
        return False
    sheets = [sheet for each in beside.earlier for sheet in each.layout.contents.sheets]
    is_of_customers = "sites" not in beside.part.parties and any(
        each.role != "sites" for each in beside.matched
    )
    wanted = [role for role in _WANTED if beside.part.sheet.has(role)]
    return is_of_customers and any(not any(sheet.has(role) for sheet in sheets) for role in wanted)


@ON_BESIDE.worth(1.5)
def gives_values_to_sites(beside: Beside) -> bool:
    is_of_sites = any(each.role == "sites" for each in beside.matched) and not beside.part.is_placed
    is_fitting = any(map(beside.part.sheet.has, SITE_COLUMNS)) and not beside.part.sheet.has("demand")
    return beside.part.role == "values" and not beside.part.is_optional and is_of_sites and is_fitting


@dataclass(frozen=True, eq=False)
class Whole:
    """The tables that are read, in the order in which they are joined."""

    parts: tuple[Part, ...]
    purpose: Purpose | None

    @property
    def lead(self) -> Part:
        return self.parts[0]

    @property
    def is_loose_matrix(self) -> bool:
        return "has_names_beside_numbers" in self.lead.layout.points


ON_WHOLE: Scale[Whole] = Scale()


@ON_WHOLE.worth(3)
def gives_distances(whole: Whole) -> bool:
    lead = whole.lead
    if whole.purpose == "ties" or "nothing_else_fits" in lead.layout.points:
        return False
    if lead.role == "links" and (lead.layout.contents.matrix or lead.sheet.has("length")):
        return True

    def is_placed(part: Part) -> bool:
        if "coordinates_are_only_guessed" not in part.layout.points:
            return part.is_placed
        return whole.purpose == "places" and part.layout.frame is not None and bool(part.layout.frame.named)

    return any(is_placed(part) for part in whole.parts if part.role != "sites" or lead.role == "links")


@ON_WHOLE.worth(1)
def problem_is_about_places(whole: Whole) -> bool:
    return whole.purpose == "places" and whole.lead.role == "nodes"


@ON_WHOLE.worth(2)
def problem_is_about_ties(whole: Whole) -> bool:
    return whole.purpose == "ties" and whole.lead.role == "links" and whole.lead.layout.score > 1


@ON_WHOLE.worth(6)
def matrix_is_headed_by_rows_of_another_table(whole: Whole) -> bool:
    if not whole.is_loose_matrix:
        return False
    heads = set(
        whole.lead.sheet.grid.texts(whole.lead.sheet.grid.distinct(whole.lead.sheet.column("target")))
    )
    return any(len(heads & {*each.layout.ids, *each.layout.ids_by_name}) > 1 for each in whole.parts[1:])


@ON_WHOLE.worth(-6)
def matrix_is_not_needed(whole: Whole) -> bool:
    """Beside customers with coordinates, or for ties, names and numbers are further values."""
    is_placed = any(each.is_placed and each.role == "nodes" for each in whole.parts)
    is_named = matrix_is_headed_by_rows_of_another_table(whole) or title_says_links(whole)
    return whole.is_loose_matrix and (is_placed or whole.purpose == "ties") and not is_named


@ON_WHOLE.worth(3)
def title_says_links(whole: Whole) -> bool:
    name = whole.lead.offer.short_name
    is_named = _TITLES_OF_LINKS & set(words_of(name)) or "length" in named_roles(
        [name.removesuffix("s")], "links"
    )
    return whole.lead.role == "links" and not whole.lead.offer.is_alone and bool(is_named)


@ON_WHOLE.worth(-6)
def title_says_nodes(whole: Whole) -> bool:
    return whole.lead.role == "links" and whole.lead.offer.contents.title.lower() in _TITLES_OF_NODES


@ON_WHOLE.worth(-9)
def links_were_given_as_nodes(whole: Whole) -> bool:
    """The two files may have been given the other way round."""
    return whole.lead.role == "links" and whole.lead.offer.slot == "nodes" and not whole.lead.told

"""The tables on offer, and the parts that each could play in a reading of them all."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields, replace
from functools import cached_property, partial
from typing import Literal

from countermove.errors import InputError
from countermove.network.events import heads_events
from countermove.network.names import party_of
from countermove.network.roles import ROLES
from countermove.network.source import USES, Contents, Reading, Sheet, Use
from countermove.notes import ASK, remedy
from countermove.reading.inference.choices import wishes_in
from countermove.reading.inference.framing import top_of
from countermove.reading.inference.layouts import Layout, table_layouts, whole_layouts
from countermove.reading.inference.tables import TABLE, Unweighed
from countermove.text import shorten

# Under which keyword a file was given. None if it was dropped on a page with the others.
Slot = Literal["main", "nodes", "sites"] | None
# In the order in which they are joined.
Role = Literal["links", "nodes", "sites", "values"]

_ROLE_OF: dict[Use, Role] = {
    **dict.fromkeys(("links", "distances", "survey"), "links"),
    **dict.fromkeys(("customers", "nodes"), "nodes"),
    "sites": "sites",
    "values": "values",
}
# A matrix this wide is not tried as a table of rows.
_WIDE = 100
_LIKELY_NODES = 2.5
_PLAIN_LINKS = {"ends_are_named_plainly", "has_the_shape_of_a_matrix"}


@dataclass(frozen=True, eq=False)
class Offer:
    """A file, a sheet of a workbook or a file in an archive."""

    contents: Contents
    # The name of the file as it was given, and whether this is all that it holds.
    upload: str
    is_alone: bool = True
    slot: Slot = None
    # How it has been read so far, if it is part of a network.
    kept: Contents | None = None

    @property
    def name(self) -> str:
        return self.contents.file

    @property
    def short_name(self) -> str:
        return self.contents.title or self.contents.file

    def is_called(self, name: str) -> bool:
        return name.strip().casefold() in (self.name.casefold(), self.short_name.strip().casefold())


@dataclass(frozen=True, eq=False)
class Part:
    """A table in one layout and one role."""

    offer: Offer
    layout: Layout
    role: Role
    # What the user says that it holds.
    told: Use | None = None

    @property
    def sheet(self) -> Sheet:
        contents = self.layout.contents
        return contents.sheets[0] if self.role == "links" else contents.nodes[-1]

    @property
    def is_placed(self) -> bool:
        return any(sheet.is_placed for sheet in self.layout.contents.nodes)

    @property
    def is_optional(self) -> bool:
        return not (self.offer.is_alone or self.told)

    @cached_property
    def parties(self) -> list[str | None]:
        """Customers or sites, by its title or its file's name, and by that of its id or first column."""
        sheet = self.sheet
        return [party_of(self.offer.short_name), party_of(sheet.header[sheet.roles.get("id", 0)])]

    @property
    def use(self) -> Use:
        if self.told in ("distances", "customers"):
            return self.told
        is_survey = self.role == "links" and any(sheet.nominations for sheet in self.layout.contents.nodes)
        return "survey" if is_survey else self.role

    @cached_property
    def contents(self) -> Contents:
        """With all that its format says of it."""
        found, laid = self.offer.contents, self.layout.contents
        if isinstance(found, Unweighed) and laid is not self.offer.kept:
            plain = Contents("", "")
            said = {
                each.name: getattr(found, each.name)
                for each in fields(Contents)
                if getattr(laid, each.name) == getattr(plain, each.name)
            }
            said |= {"format": found.format.replace(TABLE, laid.format, 1), "notes": found.notes + laid.notes}
            laid = replace(laid, **said)
            laid = laid.with_sheets([replace(sheet, title=found.title) for sheet in laid.sheets])
        if self.role == "links":
            told = {"distances": "direct", "links": "paths"}.get(self.told or "")
            return replace(laid, distances=told) if told else laid  # type: ignore[arg-type]
        if self.role == "nodes" and len(laid.nodes) > 1:
            return replace(laid, links=None)
        tables = laid.nodes[-1:]
        return replace(laid, links=None, nodes=tuple(_in_role(sheet, self.role) for sheet in tables))


def _in_role(sheet: Sheet, role: Role) -> Sheet:
    if role != "sites":
        return replace(sheet, kind="nodes", adds_values=role == "values")
    foreign = {*sheet.roles, *sheet.rivals}.difference(ROLES["sites"])
    return replace(sheet.without_roles(*foreign), kind="sites", adds_values=False)


def uses_told(offers: Sequence[Offer], tables: Mapping[str, str]) -> dict[Offer, Use]:
    """A blank name stands for the first table."""
    told = {}
    for name, word in tables.items():
        use = next((use for use in USES if use == word.strip().lower()), None)
        called = [offer for offer in offers if offer.is_called(name)] if name else offers[:1]
        if use is None or len(called) != 1:
            short = [offer.name if len(called) > 1 else offer.short_name for offer in offers]
            choices = ", ".join(USES if use is None else (f'"{each}"' for each in short[:40]))
            what = (
                f'cannot be "{shorten(word)}"'
                if use is None
                else f'names no one table with "{shorten(name)}"'
            )
            raise InputError(remedy(table=ASK), f" {what}. Choose among {choices}.", kind="bad-value")
        told[called[0]] = use
    return told


def parts_of(offer: Offer, reading: Reading, told: Use | None, takes_positions: bool) -> list[Part]:
    """All that the table could be, as far as the user's words and its slot allow. The likeliest come first.

    `takes_positions`: whether a column that the user gives by its position is one of this table's.
    """
    # Events are settings, and would pass for links. They are read apart from the network.
    may_be_left = not offer.is_alone or (offer.slot is None and reading.purpose == "places")
    if told == "none" or (not told and may_be_left and reading.purpose != "ties" and _lists_events(offer)):
        return []
    layouts = _layouts(offer, reading, told, takes_positions)
    parts = [
        Part(offer, layout, role, told) for layout in layouts for role in _roles_open(offer, layout, told)
    ]
    if told in ("links", "distances", "survey"):
        parts = [part for part in parts if (part.use == "survey") == (told == "survey")] or parts
    # A table must not pass for one of nodes only because its first column matches the ids of another.
    if not (told or reading.columns) and any(layout.points.keys() & _PLAIN_LINKS for layout in layouts):
        parts = [part for part in parts if part.role == "links" or part.layout.score >= _LIKELY_NODES]
    if not parts and (told or offer.is_alone):
        raise cannot_be(offer, told or ("sites" if offer.slot == "sites" else "nodes"))
    return sorted(parts, key=lambda part: -part.layout.score)


def _lists_events(offer: Offer) -> bool:
    found = offer.contents
    return isinstance(found, Unweighed) and any(map(heads_events, found.page.grid.head(3)))


def cannot_be(offer: Offer, use: Use) -> InputError:
    if _ROLE_OF[use] == "links":
        words = f"{offer.name} holds no links, or another table does too. Put them in one table, or "
    else:
        words = (
            f"{offer.name} lists links, not {use}. A table of {use} has an id column, and a row for each. Or "
        )
    other = remedy("say what it holds", **{f"table.{offer.short_name}": ASK})
    return InputError(words, other, ".", kind="wrong-table", file=offer.name)


def _layouts(offer: Offer, reading: Reading, told: Use | None, takes_positions: bool) -> list[Layout]:
    found = offer.contents
    if not isinstance(found, Unweighed):
        if offer.kept and not told:
            return [Layout(found, {"was_read_so": 25})]
        layouts = [Layout(found, {"format_says_so": 12 if found.links else 6})]
        only_nodes = replace(found, links=None)
        return layouts + [Layout(only_nodes, {"links_are_left_out": -6})] * bool(found.links and found.nodes)
    expects_nodes = found.expected == "nodes" or _ROLE_OF.get(told or "links") != "links"
    top = top_of(found.page, found.has_header, expects_nodes)
    layouts = [Layout(offer.kept, {"was_read_so": 25})] if offer.kept else []
    if found.has_header is None and not expects_nodes:
        layouts += whole_layouts(top, told == "distances")
    if offer.kept and not (told or reading.columns):
        return layouts
    if not layouts or top.sheet.grid.width < _WIDE or reading.columns or told:
        names = (offer.name, offer.short_name)
        wishes = partial(wishes_in, reading.columns, names, offer.slot == "sites", takes_positions)
        is_matrix = any(layout.contents.matrix for layout in layouts)
        further = table_layouts(top, found.has_header, wishes)
        layouts += [layout for layout in further if not (is_matrix and layout.contents.matrix)]
    return layouts


def _roles_open(offer: Offer, layout: Layout, told: Use | None) -> tuple[Role, ...]:
    if told:
        return (_ROLE_OF[told],) if layout.has_links == (_ROLE_OF[told] == "links") else ()
    if layout.has_links:
        is_loose = "has_names_beside_numbers" in layout.points
        return () if offer.slot == "sites" or (offer.slot == "nodes" and is_loose) else ("links",)
    if not layout.contents.nodes:
        return ()
    if offer.kept:
        sheet = offer.kept.sheets[-1]
        return ("values",) if sheet.adds_values else ("sites",) if sheet.kind == "sites" else ("nodes",)
    if offer.slot == "sites":
        return ("sites",)
    may_be_sites = offer.slot is None or (offer.slot == "main" and not offer.is_alone)
    return ("nodes", "sites", "values") if may_be_sites else ("nodes", "values")

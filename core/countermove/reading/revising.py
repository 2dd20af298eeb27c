"""A network that has been read, and perhaps edited or saved since, read in another way."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from countermove.network.cautions import GUESSES
from countermove.network.columns import column_of, other_columns, sheets_of
from countermove.network.doubts import Doubt
from countermove.network.grid import grid_of_columns
from countermove.network.model import BOTH, KIND_NAMES, Network
from countermove.network.numbers import scale_of, written
from countermove.network.roles import COORDINATES, Kind
from countermove.network.source import Contents, Reading, Sheet
from countermove.notes import Remedy
from countermove.reading.assembly import assemble
from countermove.reading.inference.choices import carried_over, unmet_choices
from countermove.reading.inference.distance_tables import turned
from countermove.reading.inference.framing import with_first_row
from countermove.reading.inference.offers import Offer
from countermove.reading.inference.profiles import unnamed_columns
from countermove.reading.inference.surveys import is_nominated
from countermove.reading.inference.tables import TABLE, Page, Unweighed
from countermove.reading.inference.verdicts import contents_from
from countermove.reading.inference.weighing import weigh

_MENDABLE = frozenset({"column", "table", "first_row", *vars(Reading())})


def reading_of(network: Network) -> Reading:
    """The choices in force, apart from those of columns, which `contents_of` shows."""
    reading = Reading() if network.source is None else network.source.reading
    return (
        reading if _is_as_read(network) else replace(reading, directed=None, one_way=network.travel.one_way)
    )


def contents_of(network: Network) -> Contents:
    """The network's tables with their roles: as they were read or, after an edit, as they now stand."""
    if network.source is not None and _is_as_read(network):
        return network.source.contents
    is_reversed, travel = reading_of(network).reverse, network.travel
    links = _links_sheet(network) if network.link_count or travel.unlinked else None
    return Contents(
        network.name,
        "Tables" if network.source is None else network.source.contents.format,
        turned(links) if links and is_reversed else links,
        (_nodes_sheet(network),),
        network.directed or (None if _is_two_way_by_guess(network) else False),
        notes=network.notes if network.source is None else network.source.contents.notes,
        distances="direct" if travel.direct else "paths",
        rule=travel.rule,
        blank_length=travel.blank_length,
    )


def revised(network: Network, contents: Contents | None = None, **changes: Any) -> Network:
    """The network with some fields of its `Reading` changed. `columns` need name only the roles that change.

    `contents` are those of `contents_of`, if their roles or tables have been changed.
    An edit makes the merging of repeated links final.
    """
    reading, contents = reading_of(network), contents or contents_of(network)
    wished = replace(reading, **changes)
    if wished.tables or unmet_choices(contents.sheets, wished.columns):
        # The rows of a table may be something else than they were taken for.
        verdict = weigh(offers_of(contents), wished)
        contents = carried_over(contents, contents_from(verdict, wished))
    is_turned = changes.get("reverse", reading.reverse) != reading.reverse
    if is_turned and network.travel.direct and network.kinds is not None and not _is_as_read(network):
        swapped = np.array([0, 2, 1, 3])[network.kinds]
        contents = replace(contents, nodes=(_nodes_sheet(replace(network, kinds=swapped)),))
    return _in_place_of(network, assemble(contents, wished))


def offers_of(contents: Contents) -> list[Offer]:
    """A network's tables, to be weighed again, alone or beside further ones. Each keeps to its reading."""
    by_file: dict[str, list[Sheet]] = {}
    for sheet in contents.nodes if is_nominated(contents) else contents.sheets:
        by_file.setdefault(sheet.file, []).append(sheet)
    offers: list[Offer] = []
    for file, sheets in by_file.items():
        whole = Contents(file, contents.format) if offers else replace(contents, files={}, uses={}, titles=())
        found = kept = replace(whole.with_sheets(sheets), file=file, title=sheets[0].title)
        if len(sheets) == 1 and sheets[0].is_table:
            lasting = tuple(note for note in kept.notes if note.kind not in GUESSES)
            page, has_header = _page_of(sheets[0])
            found = Unweighed(file, TABLE, notes=lasting, title=kept.title, page=page, has_header=has_header)
        offers.append(Offer(found, "", kept=kept))
    return offers


def _page_of(sheet: Sheet) -> tuple[Page, bool | None]:
    grid = sheet.grid
    if sheet.header == unnamed_columns(grid.width):
        return Page(sheet.file, grid), False
    return Page(sheet.file, with_first_row(grid, sheet.header), starts_with_names=True), None


def answered(doubt: Doubt, candidate: str) -> dict[str, Any]:
    """The changes to a `Reading` that settle a doubt."""
    if doubt.role == "distances":
        return {"distances": candidate}
    return {"columns": {f"{doubt.kind}.{doubt.role}" if doubt.kind != "nodes" else doubt.role: candidate}}


def is_about_reading(remedy: Remedy) -> bool:
    return all(name.partition(".")[0] in _MENDABLE for name in remedy.keywords)


def mended(reading: Reading, remedy: Remedy) -> Reading:
    """With what a remedy says, which is about reading and asks nothing."""
    for name, value in remedy.keywords.items():
        keyword, _, which = name.partition(".")
        changes: dict[str, Any] = {keyword: value}
        if keyword == "first_row":
            changes = {"has_header": value == "header"}
        elif keyword in ("column", "table"):
            changes = {f"{keyword}s": {**getattr(reading, f"{keyword}s"), which: value}}
        reading = replace(reading, **changes)
    return reading


def _is_as_read(network: Network) -> bool:
    return network.source is not None and network.source.stamp == network.stamp


def _is_two_way_by_guess(network: Network) -> bool:
    if network.source is None or network.source.contents.directed is not None:
        return False
    reading = network.source.reading
    return reading.directed is None and not reading.reverse and not reading.one_way


def _in_place_of(old: Network, new: Network) -> Network:
    """With the old one's name, credits and given ids and, if it still fits, its picture."""
    is_unmoved = new.ids == old.ids and all(
        np.array_equal(old.node_values.get(role, ()), new.node_values.get(role, ()), equal_nan=True)
        for role in COORDINATES
    )
    notes = tuple(dict.fromkeys((*new.notes, *(note for note in old.notes if note.kind == "credit"))))
    given_ids = {node: given for node, given in old.given_ids.items() if node in new.index} | {
        **new.given_ids
    }
    positions = old.positions if is_unmoved else new.positions
    return replace(new, name=old.name, notes=notes, given_ids=given_ids, positions=positions)


def _links_sheet(network: Network) -> Sheet:
    ends = {"source": network.ids_of(network.sources), "target": network.ids_of(network.targets)}
    sheet = _sheet(network, "links", ends)
    trips = [
        trip for trip in network.travel.unlinked if trip[0] in network.index and trip[1] in network.index
    ]
    role = next((role for role in ("length", "weight") if role in sheet.roles), None)
    if trips and role:
        columns = [sheet.grid.texts(codes) for codes in sheet.grid.cells.T]
        given = {0: [trip[0] for trip in trips], 1: [trip[1] for trip in trips]}
        given[sheet.roles[role]] = [written(trip[2]) for trip in trips]
        columns = [cells + given.get(at, [""] * len(trips)) for at, cells in enumerate(columns)]
        sheet = replace(sheet, grid=grid_of_columns(columns))
    is_ignored = not network.travel.weights_as_lengths
    return replace(sheet, chosen=(*sheet.chosen, *(["length"] if is_ignored else [])))


def _nodes_sheet(network: Network) -> Sheet:
    texts = {"id": network.ids, "label": network.labels}
    if network.kinds is not None or "capacity" in network.node_values:
        kinds = np.full(network.node_count, BOTH) if network.kinds is None else network.kinds
        texts["kind"] = tuple(KIND_NAMES[kind] for kind in kinds.tolist())
    return _sheet(network, "nodes", texts)


def _sheet(network: Network, kind: Kind, texts: Mapping[str, tuple[str, ...]]) -> Sheet:
    header, columns = list(texts), [list(cells) for cells in texts.values()]
    roles = {role: at for at, role in enumerate(texts)}
    for role, values in network.values_of(kind).items():
        name = column_of(network, kind, role)
        is_pair = (
            role in COORDINATES and sum(column_of(network, kind, each) == name for each in COORDINATES) > 1
        )
        name = role if name is None or is_pair else name
        cells = list(map(written, (values / scale_of(name, role)).tolist()))
        if name not in header or columns[header.index(name)] != cells:
            header.append(name)
            columns.append(cells)
        roles[role] = columns.index(cells) if header[columns.index(cells)] == name else len(header) - 1
    others = other_columns(network, kind)
    place = {name: len(header) + at for at, name in enumerate(others)}
    rivals = {}
    for doubt in network.doubts:
        if (doubt.kind == "links") == (kind == "links"):
            if doubt.candidates and place.keys() >= set(doubt.candidates):
                rivals[doubt.role] = tuple(place[name] for name in doubt.candidates)
            elif (name := column_of(network, kind, doubt.role)) in place:
                roles[doubt.role] = place[name]
    marks = {sheet.decimal_mark for sheet, _ in sheets_of(network, kind)}
    return Sheet(
        network.name,
        kind,
        (*header, *others),
        grid_of_columns([*columns, *others.values()]),
        roles,
        "row",
        "," if "," in marks else "" if "" in marks else ".",
        rivals=rivals,
        chosen=tuple(roles),
    )

"""From a file's sheets to a network, with a report of what was read, merged and dropped."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from countermove.arrays import Floats, Ints
from countermove.errors import InputError
from countermove.network.merging import Links, merged
from countermove.network.model import Network, Travel
from countermove.network.names import length_unit
from countermove.network.roles import LINK_COLUMNS, POSITIONS, ROAD_COLUMNS, SITE_COLUMNS
from countermove.network.source import Contents, Reading, Sheet, Source
from countermove.notes import ASK, Note, column_remedy
from countermove.reading import limits
from countermove.reading.inference.choices import settled
from countermove.reading.inference.direction import marked_directions, oriented
from countermove.reading.inference.distance_tables import (
    Shape,
    shape_of,
    turned,
    varying_row,
    with_customers_first,
)
from countermove.reading.inference.keys import ids_of
from countermove.reading.inference.surveys import survey_notes, with_nominated_links
from countermove.reading.nodes import Nodes, ids_apart, named
from countermove.reading.placing import in_one_system
from countermove.reading.remarks import remarks_on
from countermove.reading.rows import SKIP_BAD_ROWS, without_bad_rows
from countermove.reading.values import Findings, cell_unit, number_columns
from countermove.text import listing, shorten

_OF_ENDS = {"demand": "source", **dict.fromkeys(SITE_COLUMNS, "target")}


def assemble(contents: Contents, reading: Reading | None = None) -> Network:
    reading = reading or Reading()
    contents = with_nominated_links(without_bad_rows(settled(contents, reading), reading.skip_bad_rows))
    findings = Findings(reading.decimal_mark, list(contents.notes))
    contents = in_one_system(contents, findings)
    for survey in (sheet for sheet in contents.nodes if sheet.nominations):
        findings.notes += survey_notes(survey, reading.reverse)
    contents, reading = _with_stated_travel(contents, reading)
    contents, shape, linked, ends, values = _read_links(contents, reading, findings)
    apart = ids_apart(_shared_ids(contents, shape, linked, ends), contents.sheets)
    linked, ends = _with_customers_apart(linked, ends, apart)
    sheet = contents.links
    nodes = Nodes(findings, linked, apart, reading.merge)
    customers = [table for table in contents.nodes if table.kind == "nodes" and not table.adds_values]
    for table in customers:
        nodes.add_customers(table, shape.two_sided)
    listed = len(nodes.index)
    ends = nodes.numbers_of(linked)[ends]
    before_sites = len(nodes.index)
    if 0 < listed < before_sites and not shape.two_sided:
        findings.notes.append(
            Note.of(
                "added-nodes",
                f"Added {named(list(nodes.index)[listed:])} that only the links name.",
                count=before_sites - listed,
            )
        )
    for table in contents.nodes:
        if table.kind == "sites":
            nodes.add_sites(table, shape.direct)
    for table in contents.nodes:
        if table.adds_values:
            nodes.add_values(table)
    for role in sorted(values.keys() & _OF_ENDS.keys()):
        nodes.add_values_of_ends(role, ends[:, int(role != "demand")], values.pop(role), contents.file)
    ids = tuple(nodes.index)
    limits.require_within(contents.file, len(ids), limits.MOST_NODES, "nodes")
    if not before_sites:
        raise InputError(f"{contents.file} holds no nodes and no links. Check that it is the right file.")

    links = Links(ends[:, 0], ends[:, 1], values, np.arange(len(ends), dtype=np.int32))
    directed = bool(contents.directed if reading.directed is None else reading.directed)
    travel = Travel(shape.direct, reading.one_way, contents.rule, blank_length=contents.blank_length)
    if sheet is not None and len(ends):
        links, unlinked = _without_non_links(contents, links, ids, shape)
        links, directed = oriented(contents, reading, links, shape.direct or shape.two_sided, findings)
        if not directed and not shape.two_sided:
            unlinked += [(site, customer, far) for customer, site, far in unlinked if site != customer]
        travel = _travel(sheet, replace(travel, unlinked=tuple(dict.fromkeys(unlinked))))
        is_length = travel.weights_as_lengths and not {*sheet.roles, *sheet.rivals} & {"length"}
        links = merged(links, ids, directed, reading.merge or contents.merge, findings.notes, is_length)

    contents = contents.with_sheets([*filter(None, [sheet]), *(table for table, _ in nodes.tables)])
    kinds = nodes.kinds(ends if shape.two_sided else None, before_sites)
    rows = [*([links.rows] if sheet else []), *(_last_rows(each, len(ids)) for _, each in nodes.tables)]
    findings.notes += remarks_on(contents, ids)
    doubted = {(each.kind == "links", each.role) for each in findings.doubts}
    columns = {role: each for role, each in nodes.columns().items() if (False, role) not in doubted}
    is_labelled = nodes.labels or nodes.apart
    network = Network(
        ids,
        links.sources,
        links.targets,
        directed,
        links.values,
        {role: each for role, each in columns.items() if role not in POSITIONS},
        tuple(nodes.labels.get(at, nodes.given_ids.get(node, node)) for at, node in enumerate(ids))
        if is_labelled
        else (),
        _positions(columns),
        contents.file,
        tuple(findings.notes),
        kinds,
        {node: given for node, given in nodes.given_ids.items() if node in nodes.index},
        travel,
        tuple(each for each in findings.doubts if each.role not in POSITIONS),
    )
    source = Source(
        contents, replace(reading, columns={}, tables={}, purpose=None), tuple(rows), network.stamp
    )
    # Not by `replace`, which would check millions of links again.
    object.__setattr__(network, "source", source)
    return network


def _with_stated_travel(contents: Contents, reading: Reading) -> tuple[Contents, Reading]:
    """Our own files say in a column how their links are travelled."""
    sheet = contents.links
    if sheet is None or "travel" not in sheet.roles:
        return contents, reading
    stated = set(sheet.grid.texts(sheet.grid.distinct(sheet.column("travel"))))
    contents = replace(contents, links=sheet.without_roles("travel"))
    if stated not in ({"direct"}, {"paths"}, {"one-way"}):
        return contents, reading
    contents = replace(contents, links=sheet, distances="direct" if stated == {"direct"} else "paths")
    is_new = stated == {"one-way"} and "travel" not in sheet.chosen
    if is_new:
        contents = replace(contents, links=replace(sheet, chosen=(*sheet.chosen, "travel")))
    return contents, replace(reading, one_way=reading.one_way or is_new)


def _read_links(
    contents: Contents, reading: Reading, findings: Findings
) -> tuple[Contents, Shape, list[str], Ints, dict[str, Floats]]:
    """The contents with final roles, the ids that the links name, their ends among those, their values."""
    sheet = contents.links
    if sheet is None:
        return contents, Shape(), [], np.zeros((0, 2), np.int32), {}
    if "direction" in sheet.roles and marked_directions(sheet) is None:
        contents = replace(contents, links=(sheet := sheet.without_roles("direction")))
    linked, ends = _link_ends(sheet)
    if not len(ends):
        return contents, Shape(), linked, ends, {}
    values = number_columns(sheet.without_roles(*_OF_ENDS), findings)
    shape = shape_of(contents, reading, ends, values.get("length", values.get("weight")), findings)
    if shape.two_sided and not reading.reverse:
        facing = with_customers_first(contents, findings)
        sheet, ends = facing, ends if facing is sheet else ends[:, ::-1]
    if not (shape.two_sided or shape.direct):
        sheet = _with_road_costs(sheet)
        sheet = sheet.without_roles(*(role for role in _OF_ENDS if role not in sheet.chosen))
        costs = {role: sheet.roles[role] for role in ROAD_COLUMNS.values() if role in sheet.roles}
        rivals = {role: sheet.rivals[role] for role in ROAD_COLUMNS.values() if role in sheet.rivals}
        values |= number_columns(replace(sheet, roles=costs, rivals=rivals), findings)
    ends = ends[:, ::-1] if reading.reverse else ends
    values |= _values_of_ends(turned(sheet) if reading.reverse else sheet, findings)
    return replace(contents, links=sheet), shape, linked, ends, values


def _with_road_costs(sheet: Sheet) -> Sheet:
    """A cost to protect or attack is the road's, unless the user chose it and it fits the road's end."""
    for role, of_road in ROAD_COLUMNS.items():
        is_chosen = role in sheet.chosen and role in sheet.roles
        is_of_end = is_chosen and varying_row(sheet, "target", sheet.column(role)) is None
        if not is_of_end and of_road not in (*sheet.roles, *sheet.chosen):
            roles = {of_road if each == role else each: at for each, at in sheet.roles.items()}
            rivals = {of_road if each == role else each: at for each, at in sheet.rivals.items()}
            sheet = replace(sheet, roles=roles, rivals=rivals)
    return sheet


def _link_ends(sheet: Sheet) -> tuple[list[str], Ints]:
    """The ids in order of appearance, and each link's two places among them."""
    if not sheet.roles.keys() >= {"source", "target"}:
        raise InputError(
            f"{sheet.file}: no source and target columns, and no id column, were found among "
            f"{listing(sheet.header, most=12)}. Give the columns those names, or ",
            column_remedy("choose them", {"source": ASK, "target": ASK}),
            ". If each row is a place, ",
            column_remedy("choose its latitude and longitude", {"latitude": ASK, "longitude": ASK}),
            ".",
            kind="no-ends",
            file=sheet.file,
        )
    grid = sheet.grid
    limits.require_within(sheet.file, len(grid), limits.MOST_LINKS, "links")
    ends = np.column_stack([sheet.column("source"), sheet.column("target")])
    if not ends.all():
        row, end = divmod(int((ends == 0).argmax()), 2)
        raise sheet.fault(row, f"the link has no {('source', 'target')[end]}. Fill it in. ", *SKIP_BAD_ROWS)
    first = np.full(len(grid.words), ends.size, np.int32)
    np.minimum.at(first, ends.ravel(), np.arange(ends.size, dtype=np.int32))
    codes = np.argsort(first)[: np.count_nonzero(first < ends.size)]
    place = np.zeros(len(grid.words), np.int32)
    place[codes] = np.arange(len(codes))
    return grid.texts(codes), place[ends]


def _values_of_ends(sheet: Sheet, findings: Findings) -> dict[str, Floats]:
    """What a long table repeats in each row about its customer or its site."""
    values = number_columns(sheet.without_roles(*LINK_COLUMNS), findings)
    for role in list(values):
        if (row := varying_row(sheet, _OF_ENDS[role], values[role])) is not None:
            who = shorten(sheet.grid.words[sheet.column(_OF_ENDS[role])[row]])
            message = f'"{sheet.name_of(role)}" differs from an earlier row of "{who}". Give it one value.'
            findings.fault(sheet, role, row, message)
            del values[role]
    return values


def _shared_ids(contents: Contents, shape: Shape, linked: Sequence[str], ends: Ints) -> list[str]:
    """The ids that a customer may share with a site that stands elsewhere."""
    if linked:
        return [linked[node] for node in np.intersect1d(*ends.T).tolist()] if shape.apart else []
    tables = (sheet for sheet in contents.nodes if sheet.kind == "sites" and sheet.is_placed)
    return list(dict.fromkeys(site for sheet in tables for site in ids_of(sheet)))


def _with_customers_apart(linked: list[str], ends: Ints, apart: Mapping[str, str]) -> tuple[list[str], Ints]:
    """In a table of distances, the rows of a customer that shares a site's id go to a node of its own."""
    shared = [at for at, node in enumerate(linked) if node in apart] if apart else []
    if not shared:
        return linked, ends
    customer = np.arange(len(linked))
    customer[shared] = len(linked) + np.arange(len(shared))
    return [*linked, *(apart[linked[at]] for at in shared)], np.column_stack(
        [customer[ends[:, 0]], ends[:, 1]]
    )


def _without_non_links(
    contents: Contents, links: Links, ids: Sequence[str], shape: Shape
) -> tuple[Links, list[tuple[str, str, float]]]:
    """A matrix's zeros are no links, and nor is a diagonal. In a direct table they are still distances."""
    lengths = links.values.get("length", links.values.get("weight"))
    if lengths is None or not (shape.direct or contents.matrix):
        return links, []
    loops = links.sources == links.targets
    dropped = (bool(contents.matrix) & (lengths == 0)) | (shape.direct & loops)
    kept = np.flatnonzero(dropped & np.where(loops, lengths > 0, True) & shape.direct)
    trips = [(ids[links.sources[row]], ids[links.targets[row]], float(lengths[row])) for row in kept]
    return links.take(~dropped), trips


def _travel(sheet: Sheet, travel: Travel) -> Travel:
    if "length" in sheet.roles:
        return replace(travel, unit=length_unit(cell_unit(sheet) or sheet.name_of("length")))
    return replace(travel, weights_as_lengths="length" not in sheet.chosen)


def _last_rows(nodes: Ints, size: int) -> Ints:
    rows = np.full(size, -1, np.int32)
    rows[nodes[nodes >= 0]] = np.flatnonzero(nodes >= 0)
    return rows


def _positions(columns: dict[str, Floats]) -> Floats | None:
    if not columns.keys() >= set(POSITIONS):
        return None
    points = np.column_stack([columns[role] for role in POSITIONS])
    # Programs that have laid nothing out put every node at the origin.
    is_usable = np.isfinite(points).all() and (len(points) == 1 or np.ptp(points, axis=0).any())
    return points if is_usable else None

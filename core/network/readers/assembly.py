"""From a file's sheets to a network, with a report of what was read, merged and dropped."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from core.arrays import Bools, Floats, Ints
from core.errors import InputError
from core.network.merging import Links, Repeats, has_opposite_links, merged
from core.network.model import Network
from core.network.readers import limits
from core.network.readers.columns import POSITIONS, plain_name
from core.network.readers.values import number_columns
from core.network.source import Contents, Sheet
from core.text import count, listing, shorten

_ONE_WAY, _TWO_WAY = ("directed", "true", "yes", "1"), ("undirected", "mutual", "false", "no", "0")


@dataclass
class _Nodes:
    index: dict[str, int] = field(default_factory=dict)
    labels: dict[int, str] = field(default_factory=dict)
    # By role: nodes and their values, later entries counting over earlier ones.
    values: list[tuple[str, Ints, Floats]] = field(default_factory=list)

    def numbers_of(self, ids: Sequence[str]) -> Ints:
        index = self.index
        return np.array([index.setdefault(node, len(index)) for node in ids], np.int32)

    def columns(self) -> dict[str, Floats]:
        columns: dict[str, Floats] = {}
        for role, nodes, values in self.values:
            given = ~np.isnan(values)
            columns.setdefault(role, np.full(len(self.index), np.nan))[nodes[given]] = values[given]
        return columns


def assemble(
    contents: Contents,
    directed: bool | None = None,
    repeats: Repeats = "last",
    decimal_mark: str | None = None,
) -> Network:
    """`directed` and `decimal_mark` overrule what the file says or suggests."""
    sheet, nodes, notes = contents.links, _Nodes(), list(contents.notes)
    linked, ends = _link_ends(sheet) if sheet else ([], np.zeros((0, 2), np.int32))
    tables = list(filter(None, (sheet, *contents.nodes)))
    notes += filter(None, map(_renamed_columns, tables))
    for table in contents.nodes:
        _add_nodes(nodes, table, linked, decimal_mark, notes)
    listed = len(nodes.index)
    numbers = nodes.numbers_of(linked)
    ids = tuple(nodes.index)
    limits.require_within(contents.file, len(ids), limits.MOST_NODES, "nodes")
    if not ids:
        raise InputError(f"{contents.file} holds no nodes and no links. Check that it is the right file.")
    if listed and len(ids) > listed:
        notes.append(f"Added {_named(ids[listed:])} that only the links name.")

    links = Links(numbers[ends[:, 0]], numbers[ends[:, 1]], {})
    if sheet is not None and len(ends):
        links = links._replace(values=number_columns(sheet, decimal_mark, notes))
        links, directed = _oriented(contents, sheet, links, directed, notes)
        links = merged(links, ids, directed, repeats, notes)
    notes += filter(None, map(_unused_columns, tables))
    columns = nodes.columns()
    return Network(
        ids,
        links.sources,
        links.targets,
        bool(contents.directed if directed is None else directed),
        links.values,
        {role: values for role, values in columns.items() if role not in POSITIONS},
        tuple(nodes.labels.get(at, node) for at, node in enumerate(ids)) if nodes.labels else (),
        _positions(columns),
        contents.file,
        tuple(notes),
    )


def _link_ends(sheet: Sheet) -> tuple[list[str], Ints]:
    """The ids in order of appearance, and each link's two places among them."""
    if not sheet.roles.keys() >= {"source", "target"}:
        raise InputError(
            f"{sheet.file}: no source and target columns, and no id column, were found among "
            f"{listing(sheet.header)}. Give the columns those names, or choose them in the preview."
        )
    grid = sheet.grid
    limits.require_within(sheet.file, len(grid), limits.MOST_LINKS, "links")
    ends = np.column_stack([sheet.column("source"), sheet.column("target")])
    if not ends.all():
        row, end = divmod(int((ends == 0).argmax()), 2)
        raise sheet.fault(row, f"the link has no {('source', 'target')[end]}. Fill it in or remove the link.")
    first = np.full(len(grid.words), ends.size, np.int32)
    np.minimum.at(first, ends.ravel(), np.arange(ends.size, dtype=np.int32))
    codes = np.argsort(first)[: np.count_nonzero(first < ends.size)]
    place = np.zeros(len(grid.words), np.int32)
    place[codes] = np.arange(len(codes))
    return grid.texts(codes), place[ends]


def _add_nodes(nodes: _Nodes, sheet: Sheet, linked: list[str], mark: str | None, notes: list[str]) -> None:
    grid = sheet.grid
    limits.require_within(sheet.file, len(grid), limits.MOST_NODES, "nodes")
    known = {*nodes.index, *linked} if sheet.is_table else set()
    ids = _node_ids(nodes, sheet, known, notes)
    if len(set(ids)) < len(ids):
        last = {node: row for row, node in enumerate(ids)}
        twice = list(dict.fromkeys(node for row, node in enumerate(ids) if last[node] != row))
        notes.append(f"{sheet.file} lists {_named(twice)} more than once. The last values count.")
    if known and (alone := [node for node in dict.fromkeys(ids) if node not in known]):
        notes.append(f"Kept {_named(alone)} that only the node table names, without links.")
    if sheet.is_table and nodes.index and (missed := nodes.index.keys() - set(ids)):
        notes.append(f"{sheet.file} has no row for {_named(sorted(missed, key=nodes.index.__getitem__))}.")
    numbers = nodes.numbers_of(ids)
    if "label" in sheet.roles:
        labels = zip(numbers.tolist(), grid.texts(sheet.column("label")), strict=True)
        nodes.labels.update((node, " ".join(label.splitlines())) for node, label in labels if label)
    for role, values in number_columns(sheet, mark, notes).items():
        nodes.values.append(
            (role, numbers, -values if sheet.upside_down and role == "position_y" else values)
        )


def _node_ids(nodes: _Nodes, sheet: Sheet, known: set[str], notes: list[str]) -> list[str]:
    """Each row's id. A table that uses none of the `known` ids is matched by names instead."""
    grid = sheet.grid
    if "id" not in sheet.roles:
        notes.append(f"{sheet.file} has no column of unique ids, so its rows were numbered from 1.")
        return [str(row + 1) for row in range(len(grid))]
    if not sheet.column("id").all():
        raise sheet.fault(
            int(sheet.column("id").argmin()), "the node has no id. Fill it in or remove the node."
        )
    ids = grid.texts(sheet.column("id"))
    if not known or not known.isdisjoint(ids):
        return ids
    names = grid.texts(sheet.column("label")) if "label" in sheet.roles else []
    if all(names) and not known.isdisjoint(names):
        notes.append(f"The links use the names in {sheet.file}, so these serve as ids.")
        return names
    by_label = {nodes.labels.get(at): node for node, at in nodes.index.items()}
    if len(by_label) == len(nodes.index) and not by_label.keys().isdisjoint(ids):
        notes.append(f"The rows of {sheet.file} were matched to the nodes by their names.")
        return [by_label.get(node, node) for node in ids]
    return ids


def _renamed_columns(sheet: Sheet) -> str:
    renamed = [
        f'"{shorten(sheet.header[column])}" as {role.replace("_", " ")}'
        for role, column in sheet.roles.items()
        if plain_name(sheet.header[column]) != plain_name(role)
        and role != "direction"
        and (sheet.is_table or role not in ("source", "target", "label"))
    ]
    return f"Read {listing(renamed, most=8)}." if renamed else ""


def _unused_columns(sheet: Sheet) -> str:
    roles = {column: role for role, column in sheet.roles.items()}
    if "direction" in sheet.roles and _marked_directions(sheet) is None:
        del roles[sheet.roles["direction"]]
    unused = [
        f'"{shorten(name, 30)}"'
        for column, name in enumerate(sheet.header)
        if column not in roles and sheet.grid.cells[:, column].any()
    ]
    return f"Not used from the {sheet.kind}: {listing(unused, most=8)}." if unused else ""


def _marked_directions(sheet: Sheet) -> tuple[Bools, Bools] | None:
    """Which links are marked one-way, and which two-way; None if the column means something else."""
    if "direction" not in sheet.roles:
        return None
    grid, codes = sheet.grid, sheet.column("direction")
    words = {code: grid.words[code].lower() for code in grid.distinct(codes).tolist()}
    is_flag = plain_name(sheet.header[sheet.roles["direction"]]) == "directed"
    allowed = (*_ONE_WAY, *_TWO_WAY) if is_flag else ("directed", "undirected", "mutual")
    if not words or not set(words.values()) <= set(allowed):
        return None
    one_way = np.isin(codes, [code for code, word in words.items() if word in _ONE_WAY])
    return one_way, ~one_way & (codes != 0)


def _oriented(
    contents: Contents, sheet: Sheet, links: Links, chosen: bool | None, notes: list[str]
) -> tuple[Links, bool]:
    """Settle the direction. In a directed network, a two-way link becomes two."""
    stated, two_way = contents.directed, np.full(len(links.sources), contents.mirrored)
    if (marked := _marked_directions(sheet)) is not None:
        one_way = ~marked[1] if stated else marked[0]
        stated = bool(one_way.any())
        if stated and not one_way.all() and chosen is not False:
            two_way = ~one_way
            notes.append(
                f"One-way and two-way links are mixed: {count(int(two_way.sum()), 'two-way link')} "
                "became one link in each direction."
            )
    if chosen is None and stated is None:
        stated = has_opposite_links(links)
        notes.append(
            "No direction is stated. Some pair is listed both ways, so links are taken as one-way."
            if stated
            else "No direction is stated. No pair is listed both ways, so links are taken as two-way."
        )
    directed = bool(stated if chosen is None else chosen)
    return (links.with_returns(two_way) if directed and two_way.any() else links), directed


def _positions(columns: dict[str, Floats]) -> Floats | None:
    if not columns.keys() >= set(POSITIONS):
        return None
    points = np.column_stack([columns[role] for role in POSITIONS])
    # Programs that have laid nothing out put every node at the origin.
    is_usable = np.isfinite(points).all() and (len(points) == 1 or np.ptp(points, axis=0).any())
    return points if is_usable else None


def _named(ids: Sequence[str]) -> str:
    return f"{count(len(ids), 'node')} ({listing(ids, most=4)})"

"""The nodes of a network, gathered from its links and from tables of nodes and of sites."""

from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import PurePath

import numpy as np

from countermove.arrays import Bools, Floats, Ints
from countermove.network.model import BOTH, CUSTOMER, JUNCTION, KIND_NAMES, SITE
from countermove.network.names import party_of
from countermove.network.roles import COORDINATES, NUMERIC_ROLES, SITE_COLUMNS
from countermove.network.source import Merge, Sheet
from countermove.notes import Note, column_remedy, remedy
from countermove.reading.inference.keys import ids_of, join_of
from countermove.reading.values import Findings, number_columns
from countermove.text import count, listing, shorten

# The roles whose repeated rows can be added up.
_AMOUNTS = frozenset({"demand", "capacity", "value"})


@dataclass
class Nodes:
    findings: Findings
    # The ids that the links name.
    linked: Sequence[str]
    # From `ids_apart`.
    apart: Mapping[str, str] = field(default_factory=dict)
    merge: Merge | None = None
    index: dict[str, int] = field(default_factory=dict)
    labels: dict[int, str] = field(default_factory=dict)
    # By role: nodes and their values, later entries counting over earlier ones.
    values: list[tuple[str, Ints, Floats]] = field(default_factory=list)
    # Each table with the node of each of its rows.
    tables: list[tuple[Sheet, Ints]] = field(default_factory=list)
    # The customers of a table that shares no id with the roads, and joins them by coordinates.
    beside: Ints | None = None

    @cached_property
    def given_ids(self) -> dict[str, str]:
        return {own: given for given, own in self.apart.items()}

    def numbers_of(self, ids: Sequence[str]) -> Ints:
        index = self.index
        return np.array([index.setdefault(node, len(index)) for node in ids], np.int32)

    def add_customers(self, sheet: Sheet, is_two_sided: bool) -> None:
        warn, notes = self.findings.warn, self.findings.notes
        known = {*self.index, *self.linked} if sheet.is_table and not sheet.nominations else set()
        is_further_list = sheet.is_placed and self._is_placed() and not self.linked
        if is_further_list:
            # Its rows stand elsewhere, so only its own ids can make them the same nodes.
            sheet, ids, known = sheet, self._own_ids(sheet, "id" not in sheet.roles), set()
        else:
            sheet, ids = self._matched(sheet, {self.given_ids.get(node, node) for node in known})
        ids = [self.apart.get(node, node) for node in ids] if self.apart else ids
        alone = [node for node in dict.fromkeys(ids) if node not in known] if known else []
        is_beside = len(alone) == len(set(ids)) and not is_two_sided and sheet.is_placed and self._is_placed()
        is_beside = is_beside and bool(self.linked)
        if alone and not is_beside:
            words = f"Kept {named(alone)} that only the node table names, without links."
            warn("unlinked-nodes", words, count=len(alone))
        missed = self.index.keys() - set(ids)
        if known and missed and not (is_beside or is_two_sided):
            words = f"{sheet.file} has no row for {named(sorted(missed, key=self.index.__getitem__))}."
            notes.append(Note.of("missing-rows", words, file=sheet.file, count=len(missed)))
        if is_further_list and (again := [node for node in dict.fromkeys(ids) if node in self.index]):
            words = f"{sheet.file} lists {named(again)} of an earlier table again. The last values count."
            warn("repeated-ids", words, file=sheet.file, count=len(again))
        numbers = self._add(sheet, ids)
        self.beside = numbers if is_beside else self.beside

    def add_sites(self, sheet: Sheet, is_table: bool) -> None:
        """A site with the id of a node stands at that node."""
        if sheet.is_placed and not is_table:
            earlier = {node for table, _ in self.tables if table.kind == "sites" for node in ids_of(table)}
            ids = self._own_ids(sheet, not earlier.isdisjoint(ids_of(sheet)))
        else:
            sheet, ids = self._matched(sheet, set(self.index))
        if is_table and (missing := [site for site in dict.fromkeys(ids) if site not in self.index]):
            words = f"The table gives no distances to {named(missing, 'site')}."
            self.findings.warn("sites-without-distances", words, count=len(missing))
        labels, earlier_values = dict(self.labels), self.values
        self.values = []
        self._add(sheet, ids)
        self.labels |= labels
        places = [each for each in self.values if each[0] in COORDINATES]
        self.values = [
            *places,
            *earlier_values,
            *(each for each in self.values if each[0] not in COORDINATES),
        ]

    def add_values(self, sheet: Sheet) -> None:
        """To nodes that are known. A table is about the sites if its columns or its id's name say so."""
        is_of_sites = not any(map(sheet.has, NUMERIC_ROLES.difference(SITE_COLUMNS)))
        sheet, ids = self._matched(sheet, {self.given_ids.get(node, node) for node in self.index})
        is_of_sites |= "id" in sheet.roles and party_of(sheet.name_of("id")) == "sites"
        ids = ids if is_of_sites else [self.apart.get(node, node) for node in ids]
        is_unknown = np.array([node not in self.index for node in ids], bool)
        if is_unknown.any():
            words = (
                f"Left out {count(int(is_unknown.sum()), 'row')} of {sheet.file} that no other table names, "
                f"such as {sheet.row_name(int(is_unknown.argmax()))}."
            )
            self.findings.warn("left-out", words, file=sheet.file, count=int(is_unknown.sum()))
        self._add(sheet, ids, ~is_unknown)

    def _is_placed(self) -> bool:
        return any(sheet.is_placed for sheet, _ in self.tables)

    def _own_ids(self, sheet: Sheet, are_taken: bool) -> list[str]:
        """A second list may number its rows as the first did."""
        self._note_numbering(sheet)
        table = sheet.title or PurePath(sheet.file).stem
        return [f"{node} ({table})" for node in ids_of(sheet)] if are_taken else ids_of(sheet)

    def _add(self, sheet: Sheet, ids: list[str], kept: Bools | None = None) -> Ints:
        """The node of each row is -1 where it is not `kept`."""
        rows = np.arange(len(ids)) if kept is None else np.flatnonzero(kept)
        numbers = self.numbers_of(ids if kept is None else [ids[row] for row in rows])
        columns = {role: each[rows] for role, each in number_columns(sheet, self.findings).items()}
        if len(np.unique(numbers)) < len(numbers) and not sheet.nominations:
            columns |= self._merge_repeats(sheet, rows, numbers, columns)
        if "label" in sheet.roles and not sheet.adds_values:
            self._add_labels(sheet, ids, numbers)
        for role, values in columns.items():
            self.values.append(
                (role, numbers, -values if sheet.upside_down and role == "position_y" else values)
            )
        of_rows = np.full(len(ids), -1, np.int32)
        of_rows[rows] = numbers
        self.tables.append((sheet, of_rows))
        return numbers

    def _add_labels(self, sheet: Sheet, ids: list[str], numbers: Ints) -> None:
        """A name that several rows share, as their town, gets the row's own id beside it."""
        names = dict(zip(numbers.tolist(), sheet.grid.texts(sheet.column("label")), strict=True))
        own = dict(zip(numbers.tolist(), ids, strict=True))
        is_guessed = sheet.is_table and "id" in sheet.roles and sheet.name_of("label").lower() != "label"
        times = Counter(names.values() if is_guessed else ())
        for node, name in names.items():
            if name:
                is_shared = times[name] > 1 and name != own[node]
                given = f" ({self.given_ids.get(own[node], own[node])})" * is_shared
                self.labels[node] = " ".join(name.splitlines()) + given

    def _merge_repeats(
        self, sheet: Sheet, rows: Ints, numbers: Ints, columns: dict[str, Floats]
    ) -> dict[str, Floats]:
        """The amounts that are added up, if another column, as of products, tells the rows apart."""
        nodes, firsts, groups, times = np.unique(numbers, True, True, True)
        cells = sheet.grid.cells[rows][:, sheet.free_columns]
        differ = sheet.is_table and bool((cells != cells[firsts[groups]]).any())
        is_summed = self.merge == "sum" or (self.merge is None and differ)
        sums = {}
        for role in _AMOUNTS & columns.keys() if is_summed else ():
            is_given = np.bincount(groups, ~np.isnan(columns[role])) > 0
            sums[role] = np.where(is_given, np.bincount(groups, np.nan_to_num(columns[role])), np.nan)[groups]
        ids = [self.given_ids.get(node, node) for node in self.index]
        twice = named([ids[node] for node in nodes[times > 1].tolist()])
        merged = len(numbers) - len(nodes)
        how = f"Their {listing(sorted(sums))} was added up" if sums else "The last values count"
        words = f"{sheet.file} lists {twice} more than once, so {count(len(rows), 'row')} "
        words += f"became {len(nodes):,}. {how}."
        warning = Note.warning("repeated-ids", words, file=sheet.file, count=merged)
        if sums:
            warning = warning.advising("Otherwise, ", remedy("let the last row count", merge="last"), ".")
        elif sheet.is_table and sheet.is_placed:
            apart = column_remedy("number the rows", {f"{sheet.kind}.id": "none"})
            warning = warning.advising("To keep each row, ", apart, ".")
        self.findings.notes.append(replace(warning, is_warning=self.merge is None))
        return sums

    def _matched(self, sheet: Sheet, known: set[str]) -> tuple[Sheet, list[str]]:
        """Each row's id: by the column that names the `known` nodes, and as they are spelt."""
        labels = {self.labels[at]: node for node, at in self.index.items() if at in self.labels}
        join = join_of(sheet, known, labels if len(labels) == len(self.labels) else {}) if known else None
        if join is None:
            self._note_numbering(sheet)
            return sheet, ids_of(sheet)
        if join.column != sheet.roles.get("id"):
            sheet = replace(sheet, roles={**sheet.roles, "id": join.column})
            words = f'The ids in use are those under "{shorten(sheet.name_of("id"))}" in {sheet.file}.'
            self.findings.notes.append(Note.of("matched", words, file=sheet.file))
        if join.by != "ids":
            cell, node = next(iter(join.nodes.items()))
            how = "by their names" if join.by == "names" else "however they are written"
            words = f"The rows of {sheet.file} were matched to the nodes {how}: "
            words += f'"{shorten(cell)}" is "{shorten(node)}".'
            self.findings.notes.append(Note.of("matched", words, file=sheet.file))
        return sheet, [join.nodes.get(cell, cell) for cell in ids_of(sheet)]

    def _note_numbering(self, sheet: Sheet) -> None:
        if "id" not in sheet.roles:
            words = f"{sheet.file} has no column of unique ids, so its rows were numbered from 1."
            self.findings.notes.append(Note.of("numbered-rows", words, file=sheet.file))

    def columns(self) -> dict[str, Floats]:
        columns: dict[str, Floats] = {}
        for role, nodes, values in self.values:
            given = ~np.isnan(values)
            columns.setdefault(role, np.full(len(self.index), np.nan))[nodes[given]] = values[given]
        return columns

    def add_values_of_ends(self, role: str, ends: Ints, values: Floats, file: str) -> None:
        """What a long table says of its customers or sites. A table of their own counts over it."""
        self.values.insert(0, (role, ends, values))
        differs = np.abs(self.columns()[role][ends] - values) > 1e-9 * np.abs(values)
        if differs.any():
            ids = list(self.index)
            nodes = named([ids[node] for node in np.unique(ends[differs]).tolist()])
            self.findings.warn(
                "tables-differ",
                f"The {role} in {file} was not used for {nodes}, as another table differs.",
                role=role,
            )

    def kinds(self, sides: Ints | None, before_sites: int) -> Ints:
        """`sides`: the customer and the site of each row of a two-sided table."""
        kinds = np.full(len(self.index), BOTH if self.beside is None else JUNCTION, np.int8)
        if self.beside is not None:
            kinds[self.beside] = BOTH
        if sides is not None:
            kinds[:] = CUSTOMER
            kinds[sides[:, 1]] = SITE
            kinds[sides[:, 0]] |= CUSTOMER
        kinds[before_sites:] = JUNCTION
        for sheet, nodes in self.tables:
            if "kind" in sheet.roles:
                self._read_kinds(sheet, nodes, kinds)
        if sites := [nodes for sheet, nodes in self.tables if sheet.kind == "sites"]:
            kinds &= CUSTOMER
            kinds[np.concatenate(sites)] |= SITE
        return kinds

    def _read_kinds(self, sheet: Sheet, nodes: Ints, kinds: Ints) -> None:
        codes = sheet.column("kind")
        for code in sheet.grid.distinct(codes).tolist():
            word = sheet.grid.words[code].lower()
            name = word if word in KIND_NAMES else (party_of(word) or "").removesuffix("s")
            if not name:
                message = f'"{shorten(word)}" is not a kind of node. Write customer, site, both or junction.'
                return self.findings.fault(sheet, "kind", int((codes == code).argmax()), message)
            kinds[nodes[(codes == code) & (nodes >= 0)]] = KIND_NAMES.index(name)
        return None


def ids_apart(shared: Collection[str], tables: Sequence[Sheet]) -> dict[str, str]:
    """For each id that a customer shares with a site elsewhere, one for the customer that is in no table."""
    taken = {word for table in tables for word in table.grid.words} if shared else set()
    apart = {}
    for given in shared:
        own = f"{given} (customer)"
        while own in taken:
            own += "*"
        taken.add(own)
        apart[given] = own
    return apart


def named(ids: Sequence[str], noun: str = "node") -> str:
    return f"{count(len(ids), noun)} ({listing(ids, most=4)})"

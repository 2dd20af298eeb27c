"""The nodes of a network, gathered from its links and from tables of nodes and of sites."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from countermove.arrays import Floats, Ints
from countermove.network.model import BOTH, CUSTOMER, JUNCTION, KIND_NAMES, SITE
from countermove.network.names import party_of
from countermove.network.roles import COORDINATES
from countermove.network.source import Sheet
from countermove.notes import Note
from countermove.reading import limits
from countermove.reading.inference.guesses import is_placed, is_unique
from countermove.reading.values import Findings, number_columns
from countermove.text import count, listing, shorten


@dataclass
class Nodes:
    findings: Findings
    # The ids that the links name.
    linked: Sequence[str]
    # From `ids_apart`.
    apart: Mapping[str, str] = field(default_factory=dict)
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
        known = {*self.index, *self.linked} if sheet.is_table else set()
        sheet, ids = self._matched(sheet, {self.given_ids.get(node, node) for node in known})
        ids = [self.apart.get(node, node) for node in ids] if self.apart else ids
        alone = [node for node in dict.fromkeys(ids) if node not in known] if known else []
        is_beside = (
            len(alone) == len(set(ids))
            and self.linked
            and not is_two_sided
            and is_placed(sheet)
            and self._is_placed()
        )
        if alone and not is_beside:
            warn(
                "unlinked-nodes",
                f"Kept {named(alone)} that only the node table names, without links.",
                count=len(alone),
            )
        if sheet.is_table and not (is_beside or is_two_sided) and (missed := self.index.keys() - set(ids)):
            notes.append(
                Note.of(
                    "missing-rows",
                    f"{sheet.file} has no row for {named(sorted(missed, key=self.index.__getitem__))}.",
                    file=sheet.file,
                    count=len(missed),
                )
            )
        numbers = self._add(sheet, ids)
        self.beside = numbers if is_beside else self.beside

    def add_sites(self, sheet: Sheet, is_table: bool) -> None:
        """A site with the id of a node stands at that node."""
        sheet, ids = self._matched(sheet, set() if is_placed(sheet) and not is_table else set(self.index))
        if is_table and (missing := [site for site in dict.fromkeys(ids) if site not in self.index]):
            self.findings.warn(
                "sites-without-distances",
                f"The table gives no distances to {named(missing, 'site')}.",
                count=len(missing),
            )
        labels, earlier = dict(self.labels), self.values
        self.values = []
        self._add(sheet, ids)
        self.labels |= labels
        places = [each for each in self.values if each[0] in COORDINATES]
        self.values = [*places, *earlier, *(each for each in self.values if each[0] not in COORDINATES)]

    def _is_placed(self) -> bool:
        return any(is_placed(sheet) for sheet, _ in self.tables)

    def _add(self, sheet: Sheet, ids: list[str]) -> Ints:
        if len(set(ids)) < len(ids):
            last = {node: row for row, node in enumerate(ids)}
            twice = list(dict.fromkeys(node for row, node in enumerate(ids) if last[node] != row))
            self.findings.warn(
                "repeated-ids",
                f"{sheet.file} lists {named(twice)} more than once. The last values count.",
                file=sheet.file,
                count=len(twice),
            )
        numbers = self.numbers_of(ids)
        if "label" in sheet.roles:
            labels = zip(numbers.tolist(), sheet.grid.texts(sheet.column("label")), strict=True)
            self.labels.update((node, " ".join(label.splitlines())) for node, label in labels if label)
        for role, values in number_columns(sheet, self.findings).items():
            self.values.append(
                (role, numbers, -values if sheet.upside_down and role == "position_y" else values)
            )
        self.tables.append((sheet, numbers))
        return numbers

    def _matched(self, sheet: Sheet, known: set[str]) -> tuple[Sheet, list[str]]:
        """Each row's id. A table with none of the `known` ids is matched by another column, or by names."""
        grid, notes = sheet.grid, self.findings.notes
        ids = ids_of(sheet)
        if known and known.isdisjoint(ids) and "id" not in sheet.chosen:
            label = [sheet.roles["label"]] if "label" in sheet.roles else []
            for column in (
                *label,
                *(at for at in range(min(grid.width, 100)) if at not in sheet.roles.values()),
            ):
                texts = grid.texts(grid.cells[:, column])
                found = len(known.intersection(texts))
                is_key = is_unique(grid, column) and found > 0.8 * min(len(known), len(texts))
                if all(texts) and found and (column in label or is_key):
                    notes.append(
                        Note.of(
                            "matched",
                            f'The ids in use are those under "{shorten(sheet.header[column])}" '
                            f"in {sheet.file}.",
                            file=sheet.file,
                        )
                    )
                    return replace(sheet, roles={**sheet.roles, "id": column}), texts
            by_label = {self.labels[at]: node for node, at in self.index.items() if at in self.labels}
            if len(by_label) == len(self.labels) and not by_label.keys().isdisjoint(ids):
                notes.append(
                    Note.of(
                        "matched",
                        f"The rows of {sheet.file} were matched to the nodes by their names.",
                        file=sheet.file,
                    )
                )
                return sheet, [by_label.get(node, node) for node in ids]
            by_letters = {node.casefold(): node for node in known}
            if len(by_letters) == len(known) and not by_letters.keys().isdisjoint(map(str.casefold, ids)):
                notes.append(
                    Note.of(
                        "matched",
                        f"The rows of {sheet.file} were matched to the nodes whatever their case.",
                        file=sheet.file,
                    )
                )
                return sheet, [by_letters.get(node.casefold(), node) for node in ids]
        if "id" not in sheet.roles:
            notes.append(
                Note.of(
                    "numbered-rows",
                    f"{sheet.file} has no column of unique ids, so its rows were numbered from 1.",
                    file=sheet.file,
                )
            )
        return sheet, ids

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
            if sheet.kind == "sites":
                kinds &= CUSTOMER
                kinds[nodes] |= SITE
        return kinds

    def _read_kinds(self, sheet: Sheet, nodes: Ints, kinds: Ints) -> None:
        codes = sheet.column("kind")
        for code in sheet.grid.distinct(codes).tolist():
            word = sheet.grid.words[code].lower()
            name = word if word in KIND_NAMES else (party_of(word) or "").removesuffix("s")
            if not name:
                message = f'"{shorten(word)}" is not a kind of node. Write customer, site, both or junction.'
                return self.findings.fault(sheet, "kind", int((codes == code).argmax()), message)
            kinds[nodes[codes == code]] = KIND_NAMES.index(name)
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


def ids_of(sheet: Sheet) -> list[str]:
    limits.require_within(sheet.file, len(sheet.grid), limits.MOST_NODES, "nodes")
    if "id" not in sheet.roles:
        return [str(row + 1) for row in range(len(sheet.grid))]
    if not sheet.column("id").all():
        raise sheet.fault(
            int(sheet.column("id").argmin()), "the node has no id. Fill it in or remove the node."
        )
    return sheet.grid.texts(sheet.column("id"))


def named(ids: Sequence[str], noun: str = "node") -> str:
    return f"{count(len(ids), noun)} ({listing(ids, most=4)})"

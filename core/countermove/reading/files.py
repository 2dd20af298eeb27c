"""From the user's files to one network."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from countermove.errors import InputError
from countermove.network.grid import Grid
from countermove.network.model import Network
from countermove.network.names import PLAIN_ENDS, named_ends, named_roles, party_of
from countermove.network.roles import ROLES, SITE_COLUMNS, Kind
from countermove.network.source import Contents, Reading, Sheet
from countermove.notes import ASK, Note, column_remedy, remedy
from countermove.reading.assembly import assemble
from countermove.reading.formats.detection import read_file
from countermove.reading.formats.uploads import InMemory, Upload, unpack
from countermove.reading.inference.adjacency import read_adjacency
from countermove.reading.inference.choices import kind_asked, without_roles
from countermove.reading.inference.guesses import is_placed
from countermove.text import listing, shorten

# This many columns of numbers under names that we do not know are not a place's values.
_SURELY_SITES = 8

Input = Upload | InMemory


@dataclass(frozen=True)
class Files:
    main: Input
    nodes: Input | None = None
    sites: Input | None = None


def read_path(
    path: Path,
    nodes: Path | None = None,
    directed: bool | None = None,
    sites: Path | None = None,
    **reading: Any,
) -> Network:
    """The other arguments are those of `Reading`."""
    others = (Upload.of(each) if each else None for each in (nodes, sites))
    return assemble_files(Files(Upload.of(path), *others), Reading(directed=directed, **reading))


def read_network(
    file: Upload, nodes: Upload | None = None, sites: Upload | None = None, **reading: Any
) -> Network:
    """The network in `file`, with the values in `nodes`. Its notes report every guess and change.

    >>> read_network(Upload("roads.csv", b"From;To;km\\nA;B;1,5")).link_values["length"].tolist()
    [1.5]
    """
    return assemble_files(Files(file, nodes, sites), Reading(**reading))


def assemble_files(files: Files, reading: Reading) -> Network:
    return assemble(open_files(files, reading), reading)


def open_files(files: Files, reading: Reading | None = None) -> Contents:
    """The sheets in the files, with a guess at each column's role. `assemble` makes the network."""
    reading = reading or Reading()
    contents = open_one(files.main, reading)
    titles = contents.titles
    # How the text is laid out is said of the main file alone.
    rest = Reading(code_page=reading.code_page, sheet=None if titles else reading.sheet)
    extras = [open_table(file, kind, rest) for file, kind in _tables_among(files)]
    titles = titles or tuple(title for extra in extras for title in extra.titles)
    if reading.sheet is not None and not titles:
        raise InputError(
            f"{files.main.name} is not a workbook, so it has no sheet to choose. Drop ",
            remedy(sheet=ASK),
            ".",
            kind="no-effect",
        )
    if files.nodes and extras[0].links is not None and contents.links is None:
        # The two were given the other way round.
        contents, extras[0] = extras[0], contents
    if kind_asked(reading) != "nodes" or (reading.rows is None and extras):
        contents = as_matrix(contents, [sheet for extra in extras for sheet in extra.nodes])
    for extra in extras:
        contents = joined(contents, extra)
    names = {slot: file.name for slot, file in vars(files).items() if file}
    return replace(contents, titles=titles, files=names)


def open_one(file: Input, reading: Reading) -> Contents:
    return _combined(file, _found(file, reading, None), reading.sheet)


def _tables_among(files: Files) -> list[tuple[Input, Kind]]:
    tables: tuple[tuple[Input | None, Kind], ...] = ((files.nodes, "nodes"), (files.sites, "sites"))
    return [(file, kind) for file, kind in tables if file]


def open_table(file: Input, kind: Kind, reading: Reading) -> Contents:
    """A file that should hold a table of nodes or of sites."""
    found = _found(file, reading, "nodes")
    tables = [each for each in found if each.nodes] or found
    extra = max(tables, key=lambda each: (each.links is None, _names_sites(each) == (kind == "sites")))
    extra = replace(extra, notes=extra.notes + _not_read(file, found, [extra]))
    if kind == "nodes":
        return extra
    return replace(extra, links=None, nodes=tuple(map(_as_sites, extra.nodes[-1:])))


def joined(contents: Contents, extra: Contents) -> Contents:
    """With the tables of `extra`, whose sites replace any others."""
    if not extra.nodes:
        raise InputError(
            f"{extra.file} lists links, not nodes. A node table has an id column, and a row per node."
        )
    has_sites = extra.nodes[-1].kind == "sites"
    kept = [sheet for sheet in contents.nodes if not (has_sites and sheet.kind == "sites")]
    nodes = sorted([*kept, *extra.nodes], key=lambda sheet: sheet.kind == "sites")
    return replace(contents, nodes=tuple(nodes), notes=contents.notes + extra.notes, files={})


def names_rows_of(sheet: Sheet, others: Sequence[Sheet]) -> bool:
    named = (
        table.grid.texts(table.column(role))
        for table in others
        for role in ("id", "label")
        if role in table.roles
    )
    return any(len(set(sheet.header).intersection(names)) > 1 for names in named)


def _party_named(table: Contents | Sheet) -> str | None:
    """Customers or sites, if its sheet's title or else its file's name says so."""
    return party_of(table.title or table.file)


def _names_sites(table: Contents | Sheet) -> bool:
    return _party_named(table) == "sites"


def site_signs(contents: Contents) -> int:
    """Above 0 if a table looks like one of sites, and below if like one of customers."""
    if contents.links is not None or not contents.nodes:
        return 0
    sheet = contents.nodes[-1]
    roles = {*sheet.roles, *sheet.rivals}
    parties = [
        _party_named(contents),
        party_of(sheet.name_of("id")) if "id" in roles else None,
    ]
    signs = parties.count("sites") - parties.count("customers") + bool(roles & set(SITE_COLUMNS))
    return signs - 3 * ("demand" in roles)


def _as_sites(sheet: Sheet) -> Sheet:
    return replace(without_roles(sheet, *({*sheet.roles, *sheet.rivals} - set(ROLES["sites"]))), kind="sites")


def as_matrix(contents: Contents, others: Sequence[Sheet]) -> Contents:
    """A lone table of names and numbers with no coordinates can only be one of distances."""
    sheets = [sheet for sheet in contents.sheets if sheet.kind != "sites"]
    if not sheets or not sheets[0].is_table or "source" in sheets[0].roles or is_placed(sheets[0]):
        return contents
    sheet, others = sheets[0], [*others, *contents.sheets[1:]]
    if any(is_placed(each) and each.kind == "nodes" for each in others) and not names_rows_of(sheet, others):
        return contents
    codes = {word: code for code, word in enumerate(sheet.grid.words)}
    header = [codes.setdefault(name, len(codes)) for name in sheet.header]
    grid = Grid(list(codes), np.vstack([header, sheet.grid.cells]), np.append(0, sheet.grid.lines))
    matrix = read_adjacency(replace(sheet, grid=grid), any_corner=True)
    if matrix is None:
        return contents
    nodes, notes = (*matrix.nodes, *contents.sheets[1:]), contents.notes + matrix.notes
    columns = [f'"{shorten(name, 24)}"' for name in sheet.header[1:]]
    if len(columns) < _SURELY_SITES and not (
        names_rows_of(sheet, others) or "sites" in map(party_of, sheet.header)
    ):
        words = f"{sheet.file} was read as distances from each row to {listing(columns, most=4)}."
        places = column_remedy("say that each row is a place", {"id": "1"})
        warning = Note.warning("read-as-distances", words, file=sheet.file)
        notes += (warning.advising("If these are values instead, ", places, "."),)
    return replace(
        matrix, file=contents.file, title=contents.title, nodes=nodes, notes=notes, titles=contents.titles
    )


def _found(file: Input, reading: Reading, expected: Kind | None) -> list[Contents]:
    if isinstance(file, InMemory):
        return [file.read(expected)]
    return [contents for part in unpack(file) for contents in read_file(part, reading, expected)]


def _combined(file: Input, found: Sequence[Contents], sheet: str | None) -> Contents:
    """Of several files or sheets: the likeliest links, with the first node table and one of sites."""
    is_chosen = sheet is not None and bool(found[0].titles)
    tables = [each for each in found if each.links is None and likelihood(each) > 1]
    has_customers = any(site_signs(each) < 0 for each in tables)
    sites = next(
        (each for each in tables if (has_customers or _names_sites(each)) and site_signs(each) > 0), None
    )
    others = [each for each in found if each is not sites and likelihood(each) > 1]
    if not others or (is_chosen and found[0] is sites):
        sites = None
    main = found[0] if is_chosen else max((each for each in found if each is not sites), key=likelihood)
    values = [each for each in tables if each is not sites and each is not main]
    matrices = [
        each for each in found if each is not main and each is not sites and _is_distances(each, main, sites)
    ]
    if main.links is None and matrices and not is_chosen:
        main, values = as_matrix(matrices[0], []), [main]
        found = [main if each is matrices[0] else each for each in found]
    used = [main, *(values[:1] if main.links is not None else []), *([sites] if sites else [])]
    nodes = [_as_sites(table) if each is sites else table for each in used for table in each.nodes]
    notes = tuple(note for each in used for note in each.notes) + _not_read(file, found, used)
    return replace(main, file=file.name, title="", nodes=tuple(nodes), notes=notes)


def _is_distances(contents: Contents, main: Contents, sites: Contents | None) -> bool:
    tables = [*main.nodes, *(sites.nodes if sites else ())]
    is_named = "length" in named_roles([contents.title.removesuffix("s") or contents.file], "links")
    return (
        bool(contents.sheets)
        and (is_named or names_rows_of(contents.sheets[0], tables))
        and as_matrix(contents, []) is not contents
    )


def _not_read(file: Input, found: Sequence[Contents], used: Sequence[Contents]) -> tuple[Note, ...]:
    if titles := found[0].titles:
        read = {each.title for each in used}
        unused = [f'"{shorten(title, 31)}"' for title in titles if title not in read]
        if len(titles) == 1 or not unused or used[0].format.startswith("NodeXL"):
            return ()
        words = f"Not read from {file.name}: {listing(unused, most=20)}."
        warning = Note.warning("not-read", words, file=file.name, count=len(unused))
        return (warning.advising("To read another sheet, ", remedy("choose it", sheet=ASK), "."),)
    unused = [each.file for each in found if not any(each is kept for kept in used)]
    return (
        (
            Note.warning(
                "not-read",
                f"{file.name} holds more than one network or table. Not read: {listing(unused)}.",
                file=file.name,
                count=len(unused),
            ),
        )
        if unused
        else ()
    )


def likelihood(contents: Contents) -> int:
    """Named links beat guessed links of some size, which beat a node table, which beats a page of remarks."""
    links = contents.links
    if links is None:
        return (
            2
            if any(named_roles(sheet.header, "nodes") or _names_sites(sheet) for sheet in contents.nodes)
            else 1
        )
    if not links.is_table or named_ends(links.header, PLAIN_ENDS):
        return 4
    if "source" not in links.roles or not len(links.grid):
        return 0
    sources, targets = links.column("source"), links.column("target")
    is_linked = "length" in links.roles or set(sources[:1000]) & set(targets[:1000])
    return 3 if sources.all() and targets.all() and is_linked else 1

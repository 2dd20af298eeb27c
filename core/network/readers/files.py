"""From the user's files to one network."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from core.errors import InputError
from core.network.merging import Repeats
from core.network.model import Network
from core.network.readers.assembly import assemble
from core.network.readers.columns import PLAIN_ENDS, Kind, named_ends, named_roles
from core.network.readers.contents import Hints
from core.network.readers.formats import read_file
from core.network.readers.uploads import Upload, unpack
from core.network.source import Contents
from core.text import listing


def read_path(
    path: Path, nodes: Path | None = None, directed: bool | None = None, repeats: Repeats = "last"
) -> Network:
    return read_network(Upload.of(path), Upload.of(nodes) if nodes else None, directed, repeats)


def read_network(
    file: Upload, nodes: Upload | None = None, directed: bool | None = None, repeats: Repeats = "last"
) -> Network:
    """The network in `file`, with the values in `nodes`. Its notes report every guess and change.

    >>> read_network(Upload("roads.csv", b"From;To;km\\nA;B;1,5")).link_values["length"].tolist()
    [1.5]
    """
    return assemble(open_files(file, nodes), directed, repeats)


def open_files(file: Upload, nodes: Upload | None = None, hints: Hints | None = None) -> Contents:
    """The sheets in the files, whose roles may be corrected before `assemble`."""
    hints = hints or Hints()
    contents = _combined(file, _found(file, hints, None))
    if nodes is None:
        return contents
    # Hints about the layout are for the main file.
    found = _found(nodes, Hints(hints.code_page), "nodes")
    extra = next((each for each in found if each.nodes), found[0])
    if extra.links is not None and contents.links is None:
        # The two were given the other way round.
        contents, extra = extra, contents
    if not extra.nodes:
        raise InputError(
            f"{nodes.name} lists links, not nodes. A node table has an id column, and a row per node."
        )
    return replace(contents, nodes=contents.nodes + extra.nodes, notes=contents.notes + extra.notes)


def _found(file: Upload, hints: Hints, expected: Kind | None) -> list[Contents]:
    return [contents for part in unpack(file) for contents in read_file(part, hints, expected)]


def _combined(file: Upload, found: Sequence[Contents]) -> Contents:
    """Of several files or sheets: the likeliest links, with the first node table."""
    main = max(found, key=_likelihood)
    used = [main]
    if main.links is not None:
        used += [each for each in found if each.links is None and _likelihood(each) > 1][:1]
    notes = tuple(note for each in used for note in each.notes)
    if unused := [each.file for each in found if not any(each is kept for kept in used)]:
        notes += (f"{file.name} holds more than one network or table. Not read: {listing(unused)}.",)
    return replace(
        main, file=file.name, nodes=tuple(sheet for each in used for sheet in each.nodes), notes=notes
    )


def _likelihood(contents: Contents) -> int:
    """Named links beat guessed links of some size, which beat a node table, which beats a page of remarks."""
    links = contents.links
    if links is None:
        return 2 if any(named_roles(sheet.header, "nodes") for sheet in contents.nodes) else 1
    if not links.is_table or named_ends(links.header, PLAIN_ENDS):
        return 4
    if "source" not in links.roles or not len(links.grid):
        return 0
    sources, targets = links.column("source"), links.column("target")
    return 3 if sources.all() and targets.all() and set(sources[:1000]) & set(targets[:1000]) else 1

"""Formats with a node and its neighbours on each line: adjacency lists and Cytoscape's SIF."""

import re
from collections.abc import Iterator

from countermove.errors import InputError
from countermove.network.names import is_nomination, named_ends, named_roles
from countermove.network.numbers import is_number
from countermove.network.source import Contents
from countermove.network.synonyms import PLAIN_ENDS
from countermove.notes import Note
from countermove.reading import limits
from countermove.reading.formats.cells import as_typed, lines_of
from countermove.reading.formats.records import Records

_NAME = re.compile(r'"([^"]*)"|([^\s,;]+)')
_HEAD = re.compile(r"\s*([^:,;\t]+?)\s*(?::|->|→)(?:\s+|$)(.*)")


def _lines(file: str, text: str) -> Iterator[tuple[int, str]]:
    limits.require_within(file, sum(map(text.count, " \t,;")), 4 * limits.MOST_LINKS, "cells")
    for line, content in enumerate(map(str.strip, lines_of(text)), 1):
        if content and not re.match(r"#(\s|$)|#.*\.py\b|//|sep=.$", content):
            yield line, content


def _names(text: str) -> list[str]:
    """Where there are tabs, commas or semicolons, a name may hold spaces."""
    if re.search("[\t,;]", text) and '"' not in text:
        return list(filter(None, map(as_typed, re.split("[\t,;]", text))))
    return [as_typed(quoted or plain) for quoted, plain in _NAME.findall(text)]


def _rows(file: str, text: str) -> Iterator[tuple[int, list[str]]]:
    has_commas = "," in text
    for line, content in _lines(file, text):
        head = _HEAD.fullmatch(content)
        names = (
            [as_typed(head[1]), *_names(head[2] + "," * has_commas)]
            if head
            else _names(content + "," * has_commas)
        )
        if names:
            yield line, names


def looks_like_adjacency_list(file: str, text: str) -> bool:
    """Rows of many lengths, each opening with another node, and made of the same names throughout."""
    opening = text[:20_000].splitlines()[: -1 if len(text) > 20_000 else None]
    if len(opening) > 1 and all(_HEAD.fullmatch(line) for line in opening if line.strip() and line[0] != "#"):
        return True
    rows = [names for _, names in _rows(file, "\n".join(opening))]
    heads, widths = {names[0] for names in rows}, {len(names) for names in rows}
    if len(heads) < len(rows) or len(widths) < 3 or max(widths) < 4:
        return False
    if len(named_roles(rows[0], "nodes")) > 1 or named_ends(rows[0], PLAIN_ENDS):
        # A table with a header, some of whose cells are blank.
        return False
    is_apart = not {*rows[0]}.intersection(name for names in rows[1:] for name in names)
    if is_apart and (len(rows) > 3 or any(map(is_nomination, rows[0]))) and not rows[0][0].isdecimal():
        # The header of a survey.
        return False
    later = [name for names in rows for name in names[2:]]
    if any(is_number(name) and not name.isdecimal() for name in later):
        return False
    known = heads | {names[1] for names in rows if len(names) > 1}
    share = 0.5 if len(widths) < 5 else 0.1
    # In a tree the leaves occur once, but each later row opens with a neighbour from another.
    is_tree = len(rows[0]) < max(widths) and heads - {rows[0][0]} <= {
        name for row in rows for name in row[1:]
    }
    is_reused = is_tree or sum(name in known for name in later) >= share * len(later)
    return is_reused and rows[0][0].isdecimal() == later[0].isdecimal()


def read_adjacency_list(file: str, text: str) -> Contents:
    nodes, links = Records(file, "nodes"), Records(file, "links")
    seen: dict[str, int] = {}
    for line, (node, *neighbours) in _rows(file, text):
        for name in (node, *neighbours):
            seen.setdefault(name, line)
        for neighbour in neighbours:
            links.add(line, {"source": node, "target": neighbour})
    for node, line in seen.items():
        nodes.add(line, {"id": node})
    note = "Each line was read as a node, followed by its neighbours."
    return Contents(
        file, "Adjacency list", links.sheet(), (nodes.sheet(),), notes=(Note.of("adjacency-list", note),)
    )


def read_sif(file: str, text: str) -> Contents:
    nodes, links = Records(file, "nodes"), Records(file, "links")
    seen: dict[str, int] = {}
    separator = "\t" if "\t" in text else None
    for line, content in _lines(file, text):
        node, *rest = (cell.strip() for cell in content.split(separator) if cell.strip())
        if len(rest) == 1:
            raise InputError(
                f"{file}, line {line}: expected a node, a kind of link and the nodes linked. Correct it."
            )
        for name in (node, *rest[1:]):
            seen.setdefault(name, line)
        for target in rest[1:]:
            links.add(line, {"source": node, "target": target, "interaction": rest[0]})
    for node, line in seen.items():
        nodes.add(line, {"id": node})
    return Contents(file, "Cytoscape SIF", links.sheet(), (nodes.sheet(),))

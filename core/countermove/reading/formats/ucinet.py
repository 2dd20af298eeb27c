"""UCINET's DL language: full and half matrices, and lists of links or of neighbours, in one or two modes."""

import re
from dataclasses import replace

import numpy as np

from countermove.errors import InputError
from countermove.network.grid import grid_of_columns
from countermove.network.numbers import is_count
from countermove.network.source import Contents, Sheet
from countermove.notes import Note
from countermove.reading import limits
from countermove.reading.formats.records import Records, further_networks
from countermove.reading.inference.matrix_cells import matrix_of
from countermove.text import count, shorten

_WORD = re.compile(r'"([^"]*)"|([^\s,]+)')
_LABELS = r"\b(row|col\w*|matrix|level)?\s*+labels?\s*+:"
_KEYWORD = (
    rf"{_LABELS}|\b(?:(?:row|col\w*)\s+)?labels?\s*+=?\s*+embedded|\bformat\b|\bdiagonal\b|\bn[rcm]?\s*=|\Z"
)
_FORMATS = {"fm": "fullmatrix", "uh": "upperhalf", "lh": "lowerhalf", "el": "edgelist", "nl": "nodelist"}
Rows = list[tuple[int, list[str]]]


def _words(text: str) -> list[str]:
    return [quoted or plain for quoted, plain in _WORD.findall(text)]


def _words_before_keyword(text: str, start: int) -> list[str]:
    keyword = re.compile(_KEYWORD, re.IGNORECASE).search(text, start)
    return _words(text[start : keyword.start() if keyword else None])


def read_dl(file: str, text: str) -> Contents:
    data = re.search(r"(?i)\bdata\s*:|(?m:^[ \t]*data[ \t]*$)", text)
    head = text[: data.start()] if data else ""
    sizes = {
        name.lower(): int(size)
        for name, size in re.findall(
            r"(?i)\b(n[rcm]?)[\s=,]+(\d{1,12})\b", re.split(f"(?i){_LABELS}", head)[0]
        )
    }
    if data is None or not ("n" in sizes or sizes.keys() >= {"nr", "nc"}):
        raise InputError(f'{file} is UCINET DL, but lacks "n =" or "data:". Check that it is complete.')
    shape = (sizes.get("nr", sizes.get("n", 0)), sizes.get("nc", sizes.get("n", 0)))
    limits.require_within(file, max(shape), limits.MOST_NODES, "nodes")
    labels = {
        (found[1] or "").lower()[:3]: _words_before_keyword(head, found.end())
        for found in re.finditer(f"(?i){_LABELS}", head)
    }
    stated = re.search(r"(?i)format[\s=,]*([a-z]+)(\d?)", head)
    layout = _FORMATS.get(stated[1].lower(), stated[1].lower()) if stated else "fullmatrix"
    if layout not in _FORMATS.values():
        raise InputError(
            f'{file}: the DL format "{shorten(layout)}" is not supported. Use {", ".join(_FORMATS.values())}.'
        )
    is_two_mode = (stated is not None and stated[2] == "2") or (
        "n" not in sizes and not (stated and stated[2])
    )
    sides = [labels.get(side) or labels.get("") or [] for side in ("row", "col")]
    if is_two_mode and len(labels.get("", ())) == sum(shape):
        sides = [labels[""][: shape[0]], labels[""][shape[0] :]]
    embedded = {
        (side or "both").lower()[:3]
        for side in re.findall(r"(?i)(?:\b(row|col\w*)\s*+)?labels?\s*+=?\s*+embedded", head)
    }
    is_embedded = [bool(embedded & {"bot", side}) for side in ("row", "col")]
    first_line = text.count("\n", 0, data.end()) + 1
    body = re.split(r"(?m)^[ \t]*![ \t]*$", text[data.end() :])[0]
    rows = [
        (line, words) for line, each in enumerate(body.split("\n"), first_line) if (words := _words(each))
    ]
    if layout.endswith("list"):
        contents = _read_list(file, rows, layout, shape, sides, is_embedded, is_two_mode)
    else:
        has_diagonal = not re.search(r"(?i)diagonal[\s=]*absent", head)
        contents = _read_matrix(
            file,
            rows,
            _places(file, layout, shape, has_diagonal),
            sides,
            is_embedded,
            is_two_mode,
            sizes.get("nm", 1),
        )
    return replace(
        contents, format="UCINET DL", notes=contents.notes + further_networks(sizes.get("nm", 1) - 1)
    )


def _numbered(shape: tuple[int, int], side: int, is_two_mode: bool) -> list[str]:
    first = 1 + (shape[0] if side and is_two_mode else 0)
    return [str(first + at) for at in range(shape[side])]


def _read_list(
    file: str,
    rows: Rows,
    layout: str,
    shape: tuple[int, int],
    sides: list[list[str]],
    is_embedded: list[bool],
    is_two_mode: bool,
) -> Contents:
    names = [
        sides[side] or ([] if is_embedded[side] else _numbered(shape, side, is_two_mode)) for side in (0, 1)
    ]
    # Labels are the same in any case. In two modes, each side has its own.
    known = [{name.lower(): name for name in side} for side in names]
    known = known if is_two_mode else [known[1] | known[0]] * 2

    def node(word: str, side: int, line: int) -> str:
        if is_embedded[side]:
            return known[side].setdefault(word.lower(), word)
        if not (is_count(word) and 1 <= int(word) <= len(names[side])):
            raise InputError(
                f'{file}, line {line}: "{shorten(word)}" is not a number from 1 to {len(names[side]):,}. '
                'Correct it, or add "labels embedded".'
            )
        return names[side][int(word) - 1]

    pairs = []
    for line, (first, *rest) in rows:
        source = node(first, 0, line)
        for target in rest if layout == "nodelist" else rest[:1]:
            weight = {"weight": rest[1]} if layout == "edgelist" and len(rest) > 1 else {}
            pairs.append((line, source, node(target, 1, line), weight))
    starts, ends = ([*names[side], *known[side].values()] for side in (0, 1))
    apart = _told_apart(starts, ends) if is_two_mode else {}
    nodes, links = Records(file, "nodes"), Records(file, "links")
    for line, source, target, weight in pairs:
        links.add(line, {"source": source, "target": apart.get(target, target), **weight})
    for name in dict.fromkeys([*starts, *(apart.get(end, end) for end in ends)]):
        nodes.add(1, {"id": name})
    sheet = links.sheet(unit_weights=True)
    return Contents(file, "", sheet, (nodes.sheet(),), not is_two_mode, is_two_mode, _renaming(apart))


def _told_apart(rows: list[str], columns: list[str]) -> dict[str, str]:
    """In two modes, a column is another node than the row of its name, so it gets an id of its own."""
    taken, apart = {*rows, *columns}, {}
    for name in sorted(set(rows) & set(columns)):
        apart[name] = f"{name} (column)"
        while apart[name] in taken:
            apart[name] += "*"
    return apart


def _renaming(apart: dict[str, str]) -> tuple[Note, ...]:
    if not apart:
        return ()
    words = (
        f"Rows and columns are different nodes, so {count(len(apart), 'column')} with a row's name "
        f'had "(column)" added to it.'
    )
    return (Note.of("two-mode", words, count=len(apart)),)


def _places(file: str, layout: str, shape: tuple[int, int], has_diagonal: bool) -> np.ndarray:
    """Which cells are written out."""
    limits.require_within(file, shape[0] * shape[1], limits.MOST_CELLS, "cells")
    places = {"upperhalf": np.triu, "lowerhalf": np.tril}.get(layout, np.array)(np.ones(shape, bool))
    return places if has_diagonal else places & ~np.eye(*shape, dtype=bool)


def _read_matrix(
    file: str,
    rows: Rows,
    places: np.ndarray,
    sides: list[list[str]],
    is_embedded: list[bool],
    is_two_mode: bool,
    matrices: int,
) -> Contents:
    shape = (len(places), places.shape[1])
    words = [word for _, each in rows for word in each]
    needed = int(places.sum()) + shape[0] * is_embedded[0] + shape[1] * is_embedded[1]
    if not places.any() or len(words) < needed or (matrices == 1 and len(words) > needed):
        raise InputError(
            f'{file} should have {needed:,} entries after "data:", but has {len(words):,}. '
            "Check its size and format."
        )
    remaining = iter(words)
    names = [
        sides[side] if len(sides[side]) == shape[side] else _numbered(shape, side, is_two_mode)
        for side in (0, 1)
    ]
    names = [list(names[0]), [next(remaining) for _ in range(shape[1])] if is_embedded[1] else names[1]]
    cells = []
    for row, written in enumerate(places.tolist()):
        if is_embedded[0]:
            names[0][row] = next(remaining)
        cells.append([next(remaining) if is_written else "" for is_written in written])
    grid = grid_of_columns(list(zip(*cells, strict=True)))
    side = names[1] if is_embedded[1] and not (is_embedded[0] or is_two_mode) else names[0]
    # With the same labels on both sides, NR and NC merely spell out a square matrix.
    apart = _told_apart(*names) if is_two_mode and set(names[0]) != set(names[1]) else {}
    columns = [apart.get(name, name) for name in names[1]] if is_two_mode else None
    matrix = matrix_of(Sheet(file, "links", (), grid, {}, "matrix row"), side, grid, columns)
    return replace(matrix, notes=matrix.notes + _renaming(apart))

"""Pajek networks and projects: arcs, edges, their lists and matrices. Partitions and vectors are skipped."""

import re
from collections.abc import Iterator

from countermove.errors import InputError
from countermove.network.numbers import is_count, is_number, read_number
from countermove.network.source import Contents
from countermove.notes import Note
from countermove.reading import limits
from countermove.reading.formats.cells import lines_of
from countermove.reading.formats.records import Records, further_networks
from countermove.text import count, shorten

_TOKEN = re.compile(r'"([^"]*)"|(\S+)')
_LINKS = ("*arcs", "*edges", "*arcslist", "*edgeslist", "*matrix")
_EXTRAS = ("*partition", "*vector", "*permutation", "*cluster", "*hierarchy")


def read_pajek(file: str, text: str) -> Contents:
    limits.require_within(file, text.count("\n"), limits.MOST_LINKS + limits.MOST_NODES, "rows")
    links = Records(file, "links")
    vertices: dict[int, tuple[int, dict[str, str]]] = {}
    section, in_extra = "", False
    size = first_mode = networks = extras = cell = 0
    relations: set[str] = set()

    def fault(message: str) -> InputError:
        return InputError(f"{file}, line {line}: {message}")

    def vertex(word: str) -> str:
        if not (is_count(word) and 1 <= int(word) <= size):
            raise fault(f'"{shorten(word)}" is not a vertex number from 1 to {size:,}. Correct it.')
        return str(int(word))

    def link(source: str, target: str, weight: str = "") -> None:
        is_arc = section.startswith("*arcs") or (section == "*matrix" and not first_mode)
        direction = "directed" if is_arc else "undirected"
        links.add(
            line, {"source": vertex(source), "target": vertex(target), "weight": weight, "type": direction}
        )

    for line, words in _rows(text):
        if words[0].startswith("*"):
            section, cell = words[0].lower(), 0
            if section in _EXTRAS or section == "*network":
                in_extra, extras = section in _EXTRAS, extras + (section in _EXTRAS)
            elif section == "*vertices" and not in_extra:
                networks += 1
                if len(words) < 2 or not is_count(words[1]):
                    raise fault("*Vertices must be followed by their number. Add it.")
                if networks == 1:
                    size, first_mode = int(words[1]), int(words[2]) if is_count("".join(words[2:3])) else 0
                    limits.require_within(file, size, limits.MOST_NODES, "nodes")
            elif section in _LINKS and networks == 1:
                relations.update(word for word in words[1:2] if word.startswith(":"))
            elif section not in (*_LINKS, "*vertices", "*description") and not in_extra:
                raise fault(f"{shorten(words[0])} is not a Pajek section that can be read. Remove it.")
        elif in_extra or networks > 1:
            continue
        elif section == "*vertices":
            values = {"label": words[1]} if len(words) > 1 else {}
            if len(words) > 3 and is_number(words[2]) and is_number(words[3]):
                values |= {"position_x": words[2], "position_y": words[3]}
            vertices[int(vertex(words[0]))] = line, values
        elif section in ("*arcs", "*edges"):
            if words[0].endswith(":"):
                relations.add(":" + words.pop(0)[:-1])
            if len(words) < 2:
                raise fault("the link has no target. Fill it in or remove the link.")
            # Letters after the ends start the drawing instructions.
            link(*words[:2], *(word for word in words[2:3] if not (word[:1].isalpha() or word[:1] == "[")))
        elif section in ("*arcslist", "*edgeslist"):
            for target in words[1:]:
                link(words[0], target.removeprefix("-"))
        elif section == "*matrix":
            for at, word in enumerate(words, cell):
                row, column = divmod(at, max(1, size - first_mode))
                if read_number(word) != 0:
                    link(str(row + 1), str(first_mode + column + 1), word)
            cell += len(words)

    nodes = Records(file, "nodes")
    for number in range(1, size + 1):
        line, values = vertices.get(number, (1, {}))
        nodes.add(line, {"id": str(number), **values})
    notes = further_networks(networks - 1)
    if extras:
        notes += (
            Note.of(
                "skipped",
                f"Skipped {count(extras, 'partition or vector', 'partitions or vectors')}.",
                count=extras,
            ),
        )
    if len(relations) > 1:
        notes += (
            Note.warning(
                "relations",
                f"The links of {len(relations)} relations were read as one network.",
                count=len(relations),
            ),
        )
    return Contents(
        file, "Pajek", links.sheet(unit_weights=True), (nodes.sheet(upside_down=True),), False, notes=notes
    )


def _rows(text: str) -> Iterator[tuple[int, list[str]]]:
    for line, content in enumerate(lines_of(text), 1):
        words = [a or b for a, b in _TOKEN.findall(content)] if '"' in content else content.split()
        if words and not words[0].startswith(("%", "#")):
            yield line, words

"""GML, with or without labels, and with repeated links."""

import html
import re
from collections.abc import Iterator

from countermove.errors import InputError
from countermove.network.source import Contents
from countermove.reading import limits
from countermove.reading.formats.records import Records, further_networks
from countermove.text import shorten

_TOKEN = re.compile(r'\n|#.*|"[^"]*"|[\[\]"]|[^\s\[\]"]+')


def read_gml(file: str, text: str) -> Contents:
    if len(text) > 20 * limits.MOST_LINKS:
        limits.require_within(file, text.count("source "), limits.MOST_LINKS, "links")
    records = {"node": Records(file, "nodes"), "edge": Records(file, "links")}
    path: list[str] = []
    values: dict[str, str] = {}
    graphs, start, directed = 0, 0, False
    for line, key, value in _pairs(file, text):
        if key == "]":
            if not path:
                raise InputError(f"{file}, line {line}: this ] closes nothing. Remove it.")
            closed = path.pop()
            if graphs == 1 and path == ["graph"] and closed in records:
                if closed == "edge":
                    values.pop("id", None)
                records[closed].add(start, values)
        elif value is None:
            path.append(key)
            if len(path) > limits.MOST_DEPTH:
                limits.require_depth(f"{file}, line {line}", len(path))
            graphs += path == ["graph"]
            if len(path) == 2:
                values, start = {}, line
        elif len(path) == 2:
            values[key] = value
        elif path == ["graph", "node", "graphics"] and key in ("x", "y"):
            values[f"position_{key}"] = value
        elif path == ["graph"] and key == "directed" and graphs == 1:
            directed = value not in ("0", "false")
    if path:
        raise InputError(f'{file}, line {line}: the file ends before "{path[-1]}" is closed. Is it complete?')
    # By custom a GML node's `value` is its group, not its worth.
    nodes = records["node"].sheet(upside_down=True, ignore="value")
    return Contents(
        file, "GML", records["edge"].sheet(), (nodes,), directed, notes=further_networks(graphs - 1)
    )


def _pairs(file: str, text: str) -> Iterator[tuple[int, str, str | None]]:
    """Line, key and value. The value is None where a list opens, and the key is ] where one closes."""
    line, key = 1, None
    for match in _TOKEN.finditer(text):
        token = match[0]
        if token == "\n":
            line += 1
        elif token[0] == "#":
            continue
        elif key is None and token == "]":
            yield line, token, None
        elif token in ('"', "]") or (key is None and not (token[0].isalpha() or token[0] == "_")):
            wanted = f'a value for "{shorten(key)}"' if key else "a key"
            raise InputError(
                f"{file}, line {line}: found {shorten(token)} where {wanted} belongs. "
                "Check the brackets and quotation marks."
            )
        elif key is None:
            key = token.lower()
        else:
            yield (
                line,
                key,
                None if token == "[" else html.unescape(token[1:-1]) if token[0] == '"' else token,
            )
            line, key = line + token.count("\n"), None

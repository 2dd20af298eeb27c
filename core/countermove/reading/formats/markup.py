"""XML as a stream of events, with line numbers. Entities are refused, and nothing is fetched."""

from collections.abc import Iterator
from typing import NamedTuple
from xml.parsers import expat

from countermove.errors import InputError
from countermove.reading import limits

_BLOCK = 2**16


class Tag(NamedTuple):
    """An element as it opens, when `text` is None, or as it closes. Names have no namespace."""

    name: str
    parent: str
    attributes: dict[str, str]
    line: int
    text: str | None


def tags_of(file: str, text: str) -> Iterator[Tag]:
    limits.require_within(file, text.count("<edge "), limits.MOST_LINKS, "links")
    limits.require_within(file, text.count("<node "), limits.MOST_NODES, "nodes")
    parser = expat.ParserCreate()
    parser.buffer_text = True
    ready: list[Tag] = []
    opened = [Tag("", "", {}, 0, None)]
    # The text so far of each open element.
    pieces: list[list[str]] = [[]]
    body = text.lstrip()
    skipped = text.count("\n", 0, len(text) - len(body))

    def start(name: str, attributes: dict[str, str]) -> None:
        tag = Tag(
            name.rpartition(":")[2], opened[-1].name, attributes, parser.CurrentLineNumber + skipped, None
        )
        if len(opened) > limits.MOST_DEPTH:
            limits.require_depth(f"{file}, line {tag.line}", len(opened))
        opened.append(tag)
        ready.append(tag)
        pieces.append([])

    def end(_: str) -> None:
        ready.append(Tag(*opened.pop()[:4], "".join(pieces.pop()).strip()))

    def gather(piece: str) -> None:
        if pieces[-1] or not piece.isspace():
            pieces[-1].append(piece)

    def refuse(*_: object) -> None:
        raise InputError(
            f"{file}, line {parser.CurrentLineNumber + skipped}: XML entities are not expanded. "
            "Write their text out and remove the DOCTYPE, or export the network again."
        )

    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.CharacterDataHandler = gather
    parser.EntityDeclHandler = parser.SkippedEntityHandler = refuse
    try:
        # Larger blocks for a larger file keep one huge token from being scanned again and again.
        block = max(_BLOCK, len(body) // 200)
        for at in range(0, len(body), block):
            parser.Parse(body[at : at + block], at + block >= len(body))
            yield from ready
            ready.clear()
    except expat.ExpatError as error:
        raise InputError(
            f"{file}, line {error.lineno + skipped}: the XML is broken or cut short "
            f"({expat.ErrorString(error.code)}). Correct it, or export the network again."
        ) from None

"""Whether links are one-way: as the user says, else as the file says, else as they are listed."""

import numpy as np

from countermove.arrays import Bools
from countermove.network.merging import Links, has_opposite_links
from countermove.network.names import named_ends, plain_name
from countermove.network.source import Contents, Reading, Sheet
from countermove.network.synonyms import FOLLOWING
from countermove.notes import Note, remedy
from countermove.reading.values import Findings
from countermove.text import count

_ONE_WAY = ("directed", "one-way", "true", "yes", "1", "y")
_TWO_WAY = ("undirected", "two-way", "mutual", "false", "no", "0", "n")


def marked_directions(sheet: Sheet) -> tuple[Bools, Bools] | None:
    """Which links are marked one-way, and which two-way; None if the column means something else."""
    if "direction" not in sheet.roles:
        return None
    grid, codes = sheet.grid, sheet.column("direction")
    words = {code: grid.words[code].lower() for code in grid.distinct(codes).tolist()}
    is_flag = plain_name(sheet.name_of("direction")) != "type"
    allowed = (*_ONE_WAY, *_TWO_WAY) if is_flag else ("directed", "undirected", "mutual")
    if not words or not set(words.values()) <= set(allowed):
        return None
    one_way = np.isin(codes, [code for code, word in words.items() if word in _ONE_WAY])
    return one_way, ~one_way & (codes != 0)


def oriented(
    contents: Contents, reading: Reading, links: Links, is_table: bool, findings: Findings
) -> tuple[Links, bool]:
    """Settle the direction. In a directed network, a two-way link becomes two."""
    sheet, chosen, notes = contents.links, reading.directed, findings.notes
    assert sheet is not None
    stated, two_way = contents.directed, np.full(len(sheet.grid), contents.mirrored)
    marked = marked_directions(sheet)
    if marked is not None and plain_name(sheet.name_of("direction")) == "oneway" and not reading.one_way:
        # Roads are two-way until one-way travel is asked for.
        if one_ways := int(marked[0].sum()):
            findings.warn(
                "one-way-ignored",
                f"{count(one_ways, 'link')} marked one-way can be used both ways, unless you choose ",
                remedy("one-way travel", one_way=True),
                ".",
                count=one_ways,
            )
        marked = None
    if marked is not None:
        one_way = ~marked[1] if stated else marked[0]
        stated = bool(one_way.any())
        if stated and not one_way.all() and chosen is not False:
            two_way = ~one_way
            notes.append(
                Note.of(
                    "mixed-directions",
                    f"One-way and two-way links are mixed: {count(int(two_way.sum()), 'two-way link')} "
                    "became one link in each direction.",
                )
            )
    if stated is None and named_ends([sheet.name_of("source"), sheet.name_of("target")], FOLLOWING):
        stated = True
        first, second = (sheet.name_of(end) for end in ("source", "target")[:: -1 if reading.reverse else 1])
        notes.append(Note.of("direction", f'Influence runs from "{first}" to "{second}".'))
    if stated is None and not is_table and (reading.reverse or reading.one_way):
        stated = True
    if chosen is None and stated is None:
        stated = has_opposite_links(links)
        if not is_table:
            how = "Some pair is" if stated else "No pair is"
            notes.append(
                Note.of(
                    "direction-guessed",
                    f"No direction is stated. {how} listed both ways, "
                    f"so links are taken as {'one' if stated else 'two'}-way.",
                )
            )
    directed = bool(stated if chosen is None else chosen)
    two_way = two_way[links.rows]
    return (links.with_returns(two_way) if directed and two_way.any() else links), directed

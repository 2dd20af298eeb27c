"""From the user's files to one network."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from countermove.errors import InputError
from countermove.network.model import Network
from countermove.network.source import Contents, Reading
from countermove.notes import ASK, remedy
from countermove.reading.assembly import assemble
from countermove.reading.formats.detection import read_file
from countermove.reading.formats.uploads import InMemory, Upload, unpack
from countermove.reading.inference.offers import Offer, Slot
from countermove.reading.inference.tables import Unweighed, side_by_side
from countermove.reading.inference.verdicts import contents_from, question_in
from countermove.reading.inference.weighing import weigh

Input = Upload | InMemory


@dataclass(frozen=True)
class Files:
    main: Input
    nodes: Sequence[Input] = ()
    sites: Sequence[Input] = ()


def read_path(
    path: Path,
    nodes: Path | None = None,
    directed: bool | None = None,
    sites: Path | None = None,
    **reading: Any,
) -> Network:
    """The other arguments are those of `Reading`."""
    others = (Upload.of(each) if each else None for each in (nodes, sites))
    return read_network(Upload.of(path), *others, directed=directed, **reading)


def read_network(
    file: Upload, nodes: Upload | None = None, sites: Upload | None = None, **reading: Any
) -> Network:
    """The network in `file`, with the values in `nodes`. Its notes report every guess and change.

    >>> read_network(Upload("roads.csv", b"From;To;km\\nA;B;1,5")).link_values["length"].tolist()
    [1.5]
    """
    return assemble_files(Files(file, [nodes] if nodes else [], [sites] if sites else []), Reading(**reading))


def assemble_files(files: Files, reading: Reading) -> Network:
    """Raises the question, if the files could be read in several ways."""
    offers = offers_in(files.main, reading, "main")
    # How the text is laid out is said of the main file alone.
    sheet = None if offers[0].contents.titles else reading.sheet
    rest = Reading(code_page=reading.code_page, sheet=sheet, tables=reading.tables)
    slots: dict[Slot, Sequence[Input]] = {"nodes": files.nodes, "sites": files.sites}
    offers += [offer for slot in slots for file in slots[slot] for offer in offers_in(file, rest, slot)]
    if reading.sheet is not None and not any(offer.contents.titles for offer in offers):
        words = f"{files.main.name} is not a workbook, so it has no sheet to choose. Drop "
        raise InputError(words, remedy(sheet=ASK), ".", kind="no-effect")
    verdict = weigh(offers, reading)
    if question := question_in(verdict):
        raise InputError(question)
    names = slot_names(files.main.name, *([file.name for file in each] for each in slots.values()))
    return assemble(replace(contents_from(verdict, reading), files=names, uses=reading.tables), reading)


def slot_names(main: str, nodes: Sequence[str], sites: Sequence[str]) -> dict[str, str]:
    """As `Contents.files` has them."""
    further = {"nodes": nodes, "sites": sites}
    return {"main": main} | {
        f"{slot} {at + 1}" if at else slot: name for slot in further for at, name in enumerate(further[slot])
    }


def offers_in(file: Input, reading: Reading, slot: Slot = None) -> list[Offer]:
    """The tables in a file. Of a workbook given beside the main file, only the sheet that is chosen."""
    tables = tables_in(file, reading, slot in ("nodes", "sites"))
    found = [each for table in tables for each in side_by_side(table)]
    if slot in ("nodes", "sites") and reading.sheet is not None and found[0].titles:
        found = found[:1]
    return [Offer(each, file.name, len(found) == 1, slot) for each in found]


def tables_in(file: Input, reading: Reading, expects_nodes: bool) -> list[Contents]:
    if isinstance(file, InMemory):
        found = file.read("nodes" if expects_nodes else None)
        is_changed = isinstance(found, Unweighed) and reading.has_header is not None
        return [replace(found, has_header=reading.has_header) if is_changed else found]  # type: ignore[call-arg]
    return [
        each for part in unpack(file) for each in read_file(part, reading, "nodes" if expects_nodes else None)
    ]

"""Link lists that open with a line of counts: `n`, `n m`, `n n m`, or OR-Library's p-median `n m p`."""

from collections.abc import Callable
from dataclasses import replace

from countermove.network.numbers import is_count
from countermove.network.source import Contents, Sheet
from countermove.notes import Note
from countermove.reading.formats.records import numbered_nodes
from countermove.text import count


def read_counted(sheet: Sheet, is_spaced: bool, with_roles: Callable[[Sheet], Sheet]) -> Contents | None:
    """None unless the first row is whole numbers that describe the rest better than they fit in it."""
    first, body = sheet.grid.row(0), sheet.grid.take(slice(1, None))
    if len(first) > 3 or not all(map(is_count, first)) or not len(body) or body.width < 2:
        return None
    numbers = [int(cell) for cell in first]
    is_matrix = len(numbers) == 3 and numbers[0] == numbers[1] and numbers[2] == len(body)
    nodes, links = numbers[0], len(body) if is_matrix or len(numbers) == 1 else numbers[1]
    if len(numbers) > 1 and 2 * links < len(body):
        return None
    ids = body.texts(body.distinct(body.cells[:, :2]))
    is_numbered = all(is_count(node) and node == str(int(node)) for node in ids)
    highest = max(map(int, ids), default=0) if is_numbered else 0
    fits = len(ids) <= nodes and highest <= nodes
    if len(numbers) > 1:
        # In a very short list, a first link may match by chance: the number of nodes must then match too.
        is_tight = nodes in (len(ids), highest + ("0" in ids))
        is_exact = links == len(body) and (len(ids) == nodes or (fits and (is_tight or links >= 5)))
        # A file that was cut short still opens with more links than any node's number.
        is_cut = fits and len(body) >= 10 and links > nodes >= highest > nodes // 2
        is_narrower = fits and len(numbers) == 2 and body.width > 2 and body.cells[:, 2].all()
        if not (is_exact or is_cut or is_narrower):
            return None

    line = f"{sheet.unit.capitalize()} {sheet.grid.lines[0]}"
    sheet = with_roles(replace(sheet, grid=body.trimmed()))
    if sheet.kind == "nodes":
        return Contents(
            sheet.file,
            "Node table",
            nodes=(sheet,),
            notes=(Note.of("count-line", f"{line} was read as a count."),),
        )
    notes = [Note.of("count-line", f'{line} ("{" ".join(first)}") was read as counts, not as a link.')]
    if links != len(body):
        notes.append(
            Note.of(
                "incomplete",
                f"It declares {count(links, 'link')}, but {len(body):,} follow: is the file complete?",
                declared=links,
                found=len(body),
            )
        )
    is_whole = is_numbered and fits and links == len(body) and (len(numbers) > 1 or nodes != len(body))
    start = 0 if "0" in ids else 1
    declared = (numbered_nodes(sheet.file, nodes, start),) if is_whole and highest < start + nodes else ()
    if len(numbers) == 3 and not is_matrix and is_spaced and sheet.grid.width == 3 and numbers[2] <= nodes:
        words = f"{line} gives {count(nodes, 'node')}, {count(links, 'link')} and p = {numbers[2]}."
        notes[0] = Note.of("count-line", words)
        roles = {"source": 0, "target": 1, "length": 2}
        sheet = replace(sheet, header=tuple(roles), roles=roles)
        return Contents(
            sheet.file,
            "OR-Library p-median file",
            sheet,
            declared,
            False,
            notes=tuple(notes),
            merge="last",
            distances="paths",
        )
    return Contents(sheet.file, "Link list", sheet, declared, notes=tuple(notes))

"""Which of the files that were dropped together holds what."""

from collections.abc import Sequence

from countermove.errors import InputError
from countermove.network.model import Network
from countermove.network.source import Contents, Reading
from countermove.reading.files import (
    Files,
    as_matrix,
    likelihood,
    names_rows_of,
    open_one,
    open_table,
    site_signs,
)
from countermove.reading.formats.uploads import Upload
from countermove.reading.inference.guesses import is_placed
from countermove.reading.nodes import ids_of

_MOST_BYTES_TRIED = 2_000_000


def arranged(uploads: Sequence[Upload], reading: Reading | None = None) -> Files:
    """Which of one to three files holds the links or customers, which further values, and which the sites."""
    if not 1 <= len(uploads) <= 3:
        raise InputError("Give one to three files: the links or customers, their values, and the sites.")
    if len(uploads) == 1:
        return Files(uploads[0])
    plain = Reading(code_page=reading.code_page if reading else None)
    found = {file: open_one(file, plain) for file in uploads}
    found = {
        file: as_matrix(each, []) if _is_matrix_among(each, found) else each for file, each in found.items()
    }
    main = max(
        uploads,
        key=lambda file: (
            max(2, likelihood(found[file])),
            site_signs(found[file]) * -1,
            _size(found[file]),
        ),
    )
    rest = sorted(uploads, key=lambda file: (site_signs(found[file]), -_size(found[file])))
    rest.remove(main)
    last = found[rest[-1]]
    if len(rest) == 2 or site_signs(last) > 0 or _are_other_places(found[main], last):
        return Files(main, rest[0] if len(rest) == 2 else None, rest[-1])
    return Files(main, rest[0])


def _is_matrix_among(contents: Contents, found: dict[Upload, Contents]) -> bool:
    """Whether its columns are named after the rows of another table."""
    others = [sheet for each in found.values() if each is not contents for sheet in each.nodes]
    return names_rows_of(contents.sheets[0], others) if contents.sheets else False


def _size(contents: Contents) -> int:
    return sum(len(sheet.grid) for sheet in contents.sheets)


def _are_other_places(main: Contents, other: Contents) -> bool:
    """Two tables of points that do not list the same ones."""
    if main.links is not None or other.links is not None or site_signs(other) < 0:
        return False
    first, second = main.nodes[-1], other.nodes[-1]
    return is_placed(first) and is_placed(second) and set(ids_of(first)) != set(ids_of(second))


def arranged_beside(uploads: Sequence[Upload], reading: Reading) -> tuple[Upload | None, Upload | None]:
    """Of the tables that are added to a network: the one of values, and the one of sites."""
    if len(uploads) > 2:
        raise InputError("Add one or two files at a time: the nodes' values, and the sites.")
    plain = Reading(code_page=reading.code_page)
    signs = {file: site_signs(open_table(file, "nodes", plain)) for file in uploads}
    first, *rest = sorted(uploads, key=signs.__getitem__)
    return (first, rest[0]) if rest else (None, first) if signs[first] > 0 else (first, None)


def gives_values_to(network: Network, uploads: Sequence[Upload]) -> bool:
    """Whether a lone small file lists a linked network's own nodes, and so is meant to add to it."""
    if len(uploads) > 1 or not network.link_count or len(uploads[0].content) > _MOST_BYTES_TRIED:
        return False
    try:
        contents = open_one(uploads[0], Reading())
        ids = [] if contents.links is not None else ids_of(contents.nodes[-1])
    except InputError:
        return False
    is_named = bool(ids) and "id" in contents.nodes[-1].roles and not is_placed(contents.nodes[-1])
    return is_named and 2 * len({*network.ids, *network.labels}.intersection(ids)) > len(ids)

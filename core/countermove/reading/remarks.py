"""What is said of any network that has been read: which columns became what, and ids that look alike."""

import unicodedata
from collections import Counter
from collections.abc import Sequence

from countermove.network.names import plain_name
from countermove.network.numbers import holds_numbers
from countermove.network.source import Contents, Sheet
from countermove.notes import Note
from countermove.text import listing, shorten


def remarks_on(contents: Contents, ids: Sequence[str]) -> list[Note]:
    sheets = contents.sheets
    return list(
        filter(None, (*map(_renamed_columns, sheets), *map(_unused_columns, sheets), _similar_ids(ids)))
    )


def _similar_ids(ids: Sequence[str]) -> Note | None:
    keys = list(map(_loose_key, ids))
    if len(set(keys)) == len(ids):
        return None
    times = Counter(keys)
    twins = sorted((node for node, key in zip(ids, keys, strict=True) if times[key] > 1), key=_loose_key)
    is_of_case = len({*map(str.casefold, twins)}) == len({*map(_loose_key, twins)})
    quoted = listing([f'"{shorten(node)}"' for node in twins], most=6)
    return Note.warning(
        "similar-ids",
        f"{quoted} differ only in {'case' if is_of_case else 'how they are typed'}, and were read as "
        "different nodes. If they are the same, spell them alike.",
        count=len(twins),
    )


def _loose_key(name: str) -> str:
    if name.isascii() and name.isalnum():
        return name.lower()
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split()).rstrip(".,;")


def _renamed_columns(sheet: Sheet) -> Note | None:
    renamed = [
        f'"{shorten(sheet.header[column], 24)}" as {role.replace("_", " ")}'
        for role, column in sheet.roles.items()
        if plain_name(sheet.header[column]) not in (plain_name(role), plain_name(role.removeprefix("road_")))
        and role != "direction"
        and (sheet.is_table or role not in ("source", "target", "label"))
    ]
    return Note.of("roles", f"Read {listing(renamed, most=8)}.", file=sheet.file) if renamed else None


def _unused_columns(sheet: Sheet) -> Note | None:
    """Words that repeat among the nodes sort them into groups, by which influence answers are told."""
    grid, names = sheet.grid, {False: list[str](), True: list[str]()}
    for column, name in enumerate(sheet.header):
        if column not in (*sheet.roles.values(), *sheet.nominations) and grid.cells[:, column].any():
            is_text = sheet.kind == "nodes" and not holds_numbers(grid, column)
            names[is_text and len(grid.distinct(grid.cells[:, column])) < len(grid)].append(
                f'"{shorten(name, 30)}"'
            )
    starts = {False: f"Not used from the {sheet.kind}", True: "Kept for grouping the nodes"}
    words = " ".join(f"{starts[kind]}: {listing(each, most=8)}." for kind, each in names.items() if each)
    return Note.of("unused-columns", words, file=sheet.file) if words else None

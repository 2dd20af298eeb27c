"""How much can be read. Each limit is checked before the work that it bounds."""

from countermove.errors import InputError

MOST_FILE_BYTES = 200 * 2**20
MOST_UNPACKED_BYTES = 400 * 2**20
MOST_ARCHIVE_LAYERS = 3
MOST_ARCHIVE_FILES = 200
MOST_DEPTH = 100
MOST_LINKS = 5_000_000
MOST_NODES = 2_000_000
MOST_CELLS = 50_000_000
# In all its sheets. An ods file can repeat a cell millions of times in a few bytes.
MOST_ODS_CELLS = 10_000_000


def require_within(file: str, amount: int, most: int, things: str) -> None:
    if amount > most:
        raise InputError(f"{file} holds more than {most:,} {things}, which is the limit. Load a part of it.")


def require_file_size(file: str, size: int, most_bytes: int | None = None) -> None:
    require_within(file, -(-size // 2**20), (most_bytes or MOST_FILE_BYTES) // 2**20, "MB")


def require_depth(place: str, depth: int) -> None:
    if depth > MOST_DEPTH:
        raise InputError(
            f"{place}: nested more than {MOST_DEPTH} levels deep, which is the limit. "
            "Export the network again, without groups inside groups."
        )

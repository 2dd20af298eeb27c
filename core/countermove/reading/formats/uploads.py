"""Files as they arrive, and what gzip and zip archives hold."""

import gzip
import io
import re
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from countermove.errors import InputError
from countermove.network.roles import Kind
from countermove.network.source import Contents
from countermove.reading import limits

# What archives carry besides data.
_PACKAGING = re.compile(
    r"(^|/)(__MACOSX/|\.[^./]|~\$|read_?me|licen[cs]e|copying|thumbs\.db)|\.(md|pdf|html?|png|jpe?g|svg|docx?)$",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Upload:
    name: str
    content: bytes

    @classmethod
    def of(cls, path: Path, most_bytes: int | None = None) -> "Upload":
        most_bytes = most_bytes or limits.MOST_FILE_BYTES
        try:
            limits.require_file_size(path.name, path.stat().st_size, most_bytes)
            with path.open("rb") as file:
                # A pipe has no size to ask for.
                return cls(path.name, file.read(most_bytes + 1))
        except OSError as error:
            raise InputError(f"{path} cannot be opened: {error.strerror}. Check the path.") from None


@dataclass(frozen=True)
class InMemory:
    """A DataFrame or a graph, in the place of a file. `read` takes what its rows are expected to be."""

    name: str
    read: Callable[[Kind | None], Contents]


def unpack(file: Upload) -> list[Upload]:
    """The plain files within `file`, which may be just itself. A workbook stays whole."""
    limits.require_file_size(file.name, len(file.content))
    room = limits.MOST_UNPACKED_BYTES

    def spend(size: int) -> None:
        nonlocal room
        room -= size
        if room < 0:
            raise InputError(
                f"{file.name} unpacks to more than {limits.MOST_UNPACKED_BYTES // 2**20} MB, "
                "which is the limit. Load a part of it."
            )

    def within(packed: Upload, layers: int) -> Iterator[Upload]:
        if not packed.content.startswith((b"\x1f\x8b", b"PK\x03\x04", b"PK\x05\x06")):
            yield packed
            return
        if layers == limits.MOST_ARCHIVE_LAYERS:
            raise InputError(
                f"{file.name} has archives nested more than {layers} deep, the limit. Unpack it first."
            )
        if packed.content.startswith(b"\x1f\x8b"):
            with _damage_explained(packed.name), gzip.open(io.BytesIO(packed.content)) as stream:
                pieces = []
                while piece := stream.read(2**22):
                    spend(len(piece))
                    pieces.append(piece)
            yield from within(Upload(re.sub(r"(?i)\.gz$", "", packed.name), b"".join(pieces)), layers + 1)
            return
        with _damage_explained(packed.name), zipfile.ZipFile(io.BytesIO(packed.content)) as archive:
            # zipfile stops reading a member at the size that it declares.
            spend(sum(member.file_size for member in archive.infolist()))
            if {"[Content_Types].xml", "mimetype"} & set(archive.namelist()):
                yield packed
                return
            members = _data_members(packed.name, archive)
        for member in members:
            yield from within(member, layers + 1)

    return list(within(file, 0))


def _data_members(name: str, archive: zipfile.ZipFile) -> list[Upload]:
    members = [each for each in archive.infolist() if not (each.is_dir() or _PACKAGING.search(each.filename))]
    limits.require_within(name, len(members), limits.MOST_ARCHIVE_FILES, "files")
    if not members:
        raise InputError(f"{name} holds no network file. Check that it is the right archive.")
    if any(member.flag_bits & 1 for member in members):
        raise InputError(f"{name} is protected by a password. Unpack it first.")
    if any(member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for member in members):
        raise InputError(f"{name} uses an unusual kind of zip compression. Unpack it first.")
    unpacked = []
    for member in members:
        with archive.open(member) as stream:
            unpacked.append(Upload(member.filename.rpartition("/")[2], stream.read(member.file_size + 1)))
    return unpacked


@contextmanager
def _damage_explained(name: str) -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except (OSError, EOFError, ValueError, NotImplementedError, zlib.error, zipfile.BadZipFile):
        raise InputError(f"{name} is a damaged or incomplete archive. Download or pack it again.") from None

"""Files as they arrive, what gzip and zip archives hold, and the parts of a shapefile as one file."""

import gzip
import io
import re
import warnings
import zipfile
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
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
_ARCHIVE = ("a damaged or incomplete archive", "Download or pack it again.")
# The parts that go with a .shp: those that are read, then the indexes, styles and metadata.
SHAPEFILE_PARTS = ("dbf", "shx", "prj", "cpg")
_SHAPEFILE_EXTRAS = re.compile(
    r"sb[nx]|qix|qpj|qm[dl]|fix|ai[hn]|.*\.atx|lyrx?|sld|cst|(.*\.)?xml|version\.txt"
)


@dataclass(frozen=True)
class Upload:
    name: str
    content: bytes
    # Of a shapefile, the files that go with its .shp.
    parts: tuple["Upload", ...] = ()

    @property
    def ending(self) -> str:
        return self.name.rpartition(".")[2].lower()

    @classmethod
    def of(cls, path: Path, most_bytes: int | None = None) -> "Upload":
        """Any part of a shapefile brings those that lie beside it."""
        file, endings = cls._read(path, most_bytes), ("shp", *SHAPEFILE_PARTS)
        if file.ending not in endings:
            return file
        names = {f"{path.stem}.{ending}".lower() for ending in endings if ending != file.ending}
        beside = [cls._read(each, most_bytes) for each in path.parent.glob("*") if each.name.lower() in names]
        return with_parts_joined([file, *beside])[0]

    @classmethod
    def _read(cls, path: Path, most_bytes: int | None) -> "Upload":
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


def with_parts_joined(files: Sequence[Upload]) -> list[Upload]:
    """With the parts of each shapefile inside its .shp. A part replaces any earlier one of its name."""
    joined = list(files)
    for shapes in (file for file in files if file.ending == "shp"):
        stem, parts = shapes.name[:-3].lower(), {part.ending: part for part in shapes.parts}
        for file in (file for file in joined[:] if file.name.lower().startswith(stem)):
            ending = file.name[len(stem) :].lower()
            if ending in SHAPEFILE_PARTS:
                parts[ending] = file
            if ending in SHAPEFILE_PARTS or _SHAPEFILE_EXTRAS.fullmatch(ending):
                joined.remove(file)
        joined[joined.index(shapes)] = replace(shapes, parts=tuple(parts.values()))
    return joined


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
            with damage_explained(packed.name, *_ARCHIVE), gzip.open(io.BytesIO(packed.content)) as stream:
                pieces = []
                while piece := stream.read(2**22):
                    spend(len(piece))
                    pieces.append(piece)
            yield from within(Upload(re.sub(r"(?i)\.gz$", "", packed.name), b"".join(pieces)), layers + 1)
            return
        with damage_explained(packed.name, *_ARCHIVE), zipfile.ZipFile(io.BytesIO(packed.content)) as archive:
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
    if name.lower().endswith(".kmz") or "doc.kml" in archive.namelist():
        # The rest are its icons and models.
        members = [each for each in members if each.filename.lower().endswith(".kml")]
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
            unpacked.append(Upload(member.filename, stream.read(member.file_size + 1)))
    return [replace(file, name=file.name.rpartition("/")[2]) for file in with_parts_joined(unpacked)]


@contextmanager
def damage_explained(name: str, what: str, advice: str = "Export it again.") -> Iterator[None]:
    """Around a library's work on a file. Libraries pass on whatever their own parsers raise."""
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    except (InputError, ImportError):
        raise
    except Exception:
        raise InputError(f"{name} is {what}. {advice}") from None

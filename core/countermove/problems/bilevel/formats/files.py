"""Files to the text of a model, which is how settings hold it. The content decides the format."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from countermove.errors import InputError
from countermove.notes import Note
from countermove.problems.bilevel.formats.auxiliary import join, looks_like_aux, mps_named_in
from countermove.problems.bilevel.formats.json_form import from_json
from countermove.problems.bilevel.formats.mps import read_mps
from countermove.problems.bilevel.formats.parser import parse
from countermove.problems.bilevel.formats.printer import to_text
from countermove.problems.bilevel.formats.tokens import TypingError
from countermove.reading.formats.decoding import decode
from countermove.reading.formats.uploads import Upload, unpack
from countermove.text import listing

_PARTNERS = {"mps": (".aux", ".txt"), "aux": (".mps",)}


@dataclass(frozen=True)
class _File:
    name: str
    text: str
    notes: tuple[Note, ...]

    @property
    def kind(self) -> Literal["json", "mps", "aux", "text"]:
        suffix = Path(self.name).suffix.lower()
        if suffix == ".json" or self.text.lstrip().startswith("{"):
            return "json"
        if suffix == ".mps" or re.search(r"(?m)^ROWS[ \t]*$", self.text):
            return "mps"
        return "aux" if suffix == ".aux" or looks_like_aux(self.text) else "text"


def read_files(uploads: Sequence[Upload], relax_integers: bool = False) -> str:
    """Typed text is returned as it is, mistakes and all, so that it can be corrected in the editor."""
    return _model_text([file for upload in uploads for file in _opened(upload)], relax_integers)


def read_path(path: Path, relax_integers: bool = False) -> str:
    """Either half of an MPS + AUX pair finds the other beside it."""
    files = _opened(Upload.of(path))
    if len(files) == 1 and files[0].kind in _PARTNERS and (partner := _partner(path, files[0])):
        files += _opened(Upload.of(partner))
    return _model_text(files, relax_integers)


def _opened(upload: Upload) -> list[_File]:
    return [_File(file.name, *decode(file)) for file in unpack(upload)]


def _partner(path: Path, file: _File) -> Path | None:
    names = [Path(file.name).stem + suffix for suffix in _PARTNERS[file.kind]]
    names += filter(None, [mps_named_in(file.text)])
    wanted = [name + packing for name in names for packing in ("", ".gz")]
    beside = {each.name.lower(): each for each in path.parent.glob("*") if each != path}
    found = [path.with_name(name) for name in wanted if name != path.name and (path.parent / name).is_file()]
    return next(iter(found + [beside[name.lower()] for name in wanted if name.lower() in beside]), None)


def _model_text(files: Sequence[_File], relax_integers: bool) -> str:
    kinds = {file.kind: file for file in files}
    if len(files) == 1 and files[0].kind in _PARTNERS:
        missing = Path(files[0].name).stem + _PARTNERS[files[0].kind][0]
        raise InputError(f"{files[0].name} is half of an MPS + AUX pair. Supply {missing} with it.")
    if len(files) == 2 and kinds.keys() == _PARTNERS.keys():
        mps, aux = kinds["mps"], kinds["aux"]
        text = to_text(join(read_mps(mps.name, mps.text), aux.name, aux.text))
    elif len(files) != 1:
        names = listing([file.name for file in files], empty="No files")
        raise InputError(f"{names} are not one model. Give a text or JSON file, or an MPS and an AUX file.")
    elif "json" in kinds:
        try:
            text = to_text(from_json(files[0].text))
        except InputError as error:
            raise InputError(f"{files[0].name}: {error}") from None
    else:
        text = files[0].text
    if relax_integers:
        text = _relaxed(text)
    return text + "".join(f"\nnote: {note}" for file in files for note in file.notes)


def _relaxed(text: str) -> str:
    try:
        program = parse(text)
    except TypingError:
        return text
    return to_text(program.relaxed()) if program.whole.any() else text

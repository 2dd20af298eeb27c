"""Files to the text of a model, which is how settings hold it. The content decides the format."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from countermove.errors import InputError
from countermove.notes import Note
from countermove.problems.bilevel.formats.auxiliary import join, looks_like_aux, model_named_in
from countermove.problems.bilevel.formats.json_form import from_json
from countermove.problems.bilevel.formats.lp import looks_like_lp, read_lp
from countermove.problems.bilevel.formats.mps import read_mps
from countermove.problems.bilevel.formats.parser import parse
from countermove.problems.bilevel.formats.printer import to_text
from countermove.problems.bilevel.formats.tokens import TypingError
from countermove.reading.formats.decoding import decode
from countermove.reading.formats.uploads import Upload, unpack
from countermove.text import listing

_PARTNERS = {"mps": (".aux", ".txt"), "lp": (".aux", ".txt"), "aux": (".mps", ".lp")}
_READERS = {"mps": read_mps, "lp": read_lp}


@dataclass(frozen=True)
class _File:
    name: str
    text: str
    notes: tuple[Note, ...]

    @property
    def kind(self) -> Literal["json", "mps", "lp", "aux", "text"]:
        suffix = Path(self.name).suffix.lower()
        if suffix == ".json" or self.text.lstrip().startswith("{"):
            return "json"
        if looks_like_lp(self.text) and not re.search(r"(?im)^[ \t]*follower[ \t]*(?:[\w, ]*|:)$", self.text):
            return "lp"
        if suffix == ".mps" or re.search(r"(?m)^ROWS[ \t]*$", self.text):
            return "mps"
        return "aux" if suffix == ".aux" or looks_like_aux(self.text) else "text"


def read_files(uploads: Sequence[Upload], relax_integers: bool = False) -> str:
    """Typed text is returned as it is, mistakes and all, so that it can be corrected in the editor."""
    return _model_text([file for upload in uploads for file in _opened(upload)], relax_integers)


def read_path(path: Path, relax_integers: bool = False) -> str:
    """An MPS or LP file finds its AUX file beside it, and an AUX file finds either."""
    files = _opened(Upload.of(path))
    if len(files) == 1 and files[0].kind in _PARTNERS and (partner := _partner(path, files[0])):
        files += _opened(Upload.of(partner))
    return _model_text(files, relax_integers)


def _opened(upload: Upload) -> list[_File]:
    return [_File(file.name, *decode(file)) for file in unpack(upload)]


def _partner(path: Path, file: _File) -> Path | None:
    names = [Path(file.name).stem + suffix for suffix in _PARTNERS[file.kind]]
    names += filter(None, [model_named_in(file.text)])
    wanted = [name + packing for name in names for packing in ("", ".gz")]
    beside = {each.name.lower(): each for each in path.parent.glob("*") if each != path}
    found = [path.with_name(name) for name in wanted if name != path.name and (path.parent / name).is_file()]
    return next(iter(found + [beside[name.lower()] for name in wanted if name.lower() in beside]), None)


def _model_text(files: Sequence[_File], relax_integers: bool) -> str:
    kinds = {file.kind: file for file in files}
    if len(files) == 1 and files[0].kind in _PARTNERS:
        file = files[0]
        missing = model_named_in(file.text) or Path(file.name).stem + _PARTNERS[file.kind][0]
        pair = "LP" if file.kind == "lp" or missing.lower().endswith(".lp") else "MPS"
        raise InputError(f"{file.name} is half of an {pair} + AUX pair. Supply {missing} with it.")
    if len(files) == 2 and "aux" in kinds and kinds.keys() & _READERS:
        aux, model = kinds["aux"], kinds.get("mps") or kinds["lp"]
        text = to_text(join(_READERS[model.kind](model.name, model.text), aux.name, aux.text))
    elif len(files) != 1:
        names = listing([file.name for file in files], empty="No files")
        raise InputError(f"{names} are not one model. Give a text or JSON file, or MPS or LP with AUX.")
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

"""A result written to a report or a deck, for a command or a function."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from countermove.errors import InputError
from countermove.figures.catalogue import view_of
from countermove.figures.deck_parts import Template
from countermove.figures.follow_ups import gather
from countermove.reading import Upload
from countermove.solving import Solved
from countermove.solving.options import Option
from countermove.solving.sweeps import Sweep
from countermove.solving.variation import Variation


def refuse_overwriting(files: Mapping[str, Path | None]) -> None:
    """The files by what they hold, with those that are only read first."""
    holding: dict[Path, str] = {}
    for what, path in files.items():
        if path and (victim := holding.setdefault(path.resolve(), what)) != what:
            raise InputError(f"A file to be written would overwrite {victim}. Give it another name.")


def template_at(path: Path) -> Template:
    from countermove.figures.slides.template import template_from

    file = Upload.of(path)
    return template_from(file.name, file.content)


def write_files(
    page: str,
    solved: Solved[Any, Any],
    options: Sequence[Option],
    studies: Sequence[Sweep | Variation],
    report: Path | None = None,
    slides: Path | None = None,
    template: Template | None = None,
) -> None:
    """Each format's libraries are loaded only if it is asked for."""
    if report is None and slides is None:
        return
    contents = view_of(page), solved, *gather(page, solved, options, studies)
    if report is not None:
        from countermove.figures.report import report_html

        _write(report, report_html(*contents).encode("utf-8"))
    if slides is not None:
        from countermove.figures.slides import deck_of

        _write(slides, deck_of(*contents, template))


def _write(path: Path, content: bytes) -> None:
    try:
        path.write_bytes(content)
    except OSError as error:
        raise InputError(f"{path} cannot be written: {error.strerror}. Choose another place.") from None

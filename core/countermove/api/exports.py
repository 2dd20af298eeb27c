"""A result written to a report, a deck or a file to play with, for a command or a function."""

from collections.abc import Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Any

from countermove.api.progress import wait_in_console
from countermove.errors import InputError
from countermove.figures.catalogue import view_of
from countermove.figures.deck_parts import Template
from countermove.figures.follow_ups import gather
from countermove.reading import Upload
from countermove.solving import Solved
from countermove.solving.lanes import Workers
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


def write_playable(
    page: str,
    solved: Solved[Any, Any],
    options: Sequence[Option],
    studies: Sequence[Sweep | Variation],
    path: Path,
) -> list[str]:
    """Its sliders are those of the sweep, if there is one. Gives what it holds, then what it lacks."""
    from countermove.figures.playable.cards import solve_grid
    from countermove.figures.playable.file import file_of
    from countermove.figures.playable.sliders import spans_for

    if not path.parent.is_dir():
        # Better known before the solves than after.
        raise InputError(f"{path} cannot be written: there is no such folder. Choose another place.")
    view, swept = view_of(page), next((each for each in studies if isinstance(each, Sweep)), None)
    spans = spans_for(view.plans, solved, swept)
    grid = wait_in_console(partial(solve_grid, view, solved, spans, options, Workers(may_start=True), swept))
    if grid is None:
        raise InputError(f"It was stopped before any position was solved, so {path} was not written.")
    file = file_of(view, grid)
    _write(path, file.content)
    return [*file.holds, *filter(None, [file.shortfall])]


def _write(path: Path, content: bytes) -> None:
    try:
        path.write_bytes(content)
    except OSError as error:
        raise InputError(f"{path} cannot be written: {error.strerror}. Choose another place.") from None

"""A result written to a report or a deck, for a command or a function."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from countermove.errors import InputError
from countermove.figures.catalogue import view_of
from countermove.figures.follow_ups import follow_ups_of
from countermove.figures.summary import curve_of
from countermove.solving import Solved
from countermove.solving.options import Option
from countermove.solving.sweeps import Sweep
from countermove.solving.variation import Variation


def write_files(
    page: str,
    solved: Solved[Any, Any],
    options: Sequence[Option],
    studies: Sequence[Sweep | Variation],
    report: Path | None = None,
    slides: Path | None = None,
) -> None:
    """Each format's libraries are loaded only if it is asked for."""
    if report is None and slides is None:
        return
    follow_ups = follow_ups_of(page, solved, options, studies)
    contents = view_of(page), solved, follow_ups, None if follow_ups.covers_budget else curve_of(page, solved)
    if report is not None:
        from countermove.figures.report import report_html

        _write(report, report_html(*contents).encode("utf-8"))
    if slides is not None:
        from countermove.figures.slides import deck_of

        _write(slides, deck_of(*contents))


def _write(path: Path, content: bytes) -> None:
    try:
        path.write_bytes(content)
    except OSError as error:
        raise InputError(f"{path} cannot be written: {error.strerror}. Choose another place.") from None

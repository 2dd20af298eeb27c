"""The errors that users are meant to read, and the checks that raise them."""

import math

from countermove.notes import Note, Part, Value


class InputError(ValueError):
    """Bad input. The message is plain text that names the cause and the remedy."""

    def __init__(self, first: Note | Part, /, *rest: Part, kind: str = "bad-input", **facts: Value) -> None:
        """From a note, or from what `Note.of` takes."""
        self.note = first if isinstance(first, Note) else Note.of(kind, first, *rest, **facts)
        super().__init__(str(self.note))


class SolverFailed(RuntimeError):
    """Not the user's fault. The message says what to try."""


def require_number(what: str, value: float, least: float = 0.0, *, strictly: bool = False) -> None:
    """Refuse a value that is not finite or is below `least` (or at it, if `strictly`)."""
    if not math.isfinite(value) or value < least or (strictly and value == least):
        wanted = f"above {least:g}" if strictly else f"of {least:g} or more"
        raise InputError(f"{what} is {value:g}. Use a finite number {wanted}.")

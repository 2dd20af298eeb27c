"""The one error that users are meant to read, and the checks that raise it."""

import math


class InputError(ValueError):
    """Bad input. The message is plain text that names the cause and the remedy."""


def require_number(what: str, value: float, least: float = 0.0, *, strictly: bool = False) -> None:
    """Refuse a value that is not finite or is below `least` (or at it, if `strictly`)."""
    if not math.isfinite(value) or value < least or (strictly and value == least):
        wanted = f"above {least:g}" if strictly else f"of {least:g} or more"
        raise InputError(f"{what} is {value:g}. Use a finite number {wanted}.")

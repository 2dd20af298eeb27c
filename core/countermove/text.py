"""Numbers and lists as they are written in sentences."""

import math
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar

# Anything longer is not a name.
_LONGEST_NAME = 120
_never_cut = ContextVar("never_cut", default=0)


def number(value: float | None, decimals: int = 2) -> str:
    """1,234.5 with no trailing zeros; small values keep three significant digits."""
    if value is None:
        return "–"
    if 1e-9 < abs(value) < 1 and decimals > 0:
        return f"{value:.3g}"
    text = f"{round(float(value), decimals) + 0.0:,.{decimals}f}"
    return text.rstrip("0").rstrip(".") if "." in text else text


def precise(value: float | None) -> str:
    """For a value whose last digits matter: it reads as a whole number only if it is one.

    >>> [precise(each) for each in (1.004, 2.99999, 10 / 3, 1234.5, 0.0002, 5 + 1e-12)]
    ['1.004', '2.99999', '3.333', '1,234.5', '0.0002', '5']
    """
    if value is None or not math.isfinite(value):
        return number(value)
    fraction = abs(value - round(value))
    if fraction <= 1e-9 * max(1, abs(value)):
        return number(value, 0)
    if abs(value) < 1e-4:
        return number(value)
    return f"{value:,.{2 - math.floor(math.log10(fraction))}f}".rstrip("0")


def percent(share: float, decimals: int = 0) -> str:
    return f"{round(100 * share, decimals) + 0.0:,.{decimals}f}\N{NO-BREAK SPACE}%"


def duration(seconds: float) -> str:
    if seconds < 0.095:
        return f"{max(seconds, 0.001):.3f} s"
    return f"{seconds:.2f} s" if seconds < 10 else f"{seconds:,.0f} s"


def count(amount: int, noun: str, plural: str = "") -> str:
    return f"{amount:,} {noun if amount == 1 else plural or noun + 's'}"


@contextmanager
def whole_names() -> Iterator[None]:
    """Within this, `shorten` cuts no name. It is for slides, where nobody can hover to see the rest."""
    token = _never_cut.set(_LONGEST_NAME)
    try:
        yield
    finally:
        _never_cut.reset(token)


def shorten(text: str, most: int = 40) -> str:
    most = max(most, _never_cut.get())
    return text if len(text) <= most else text[: most - 1] + "…"


def listing(names: Sequence[str], most: int = 5, empty: str = "nobody") -> str:
    """`a, b and c`, ending in `and 7 more` when there are over `most`."""
    shown = [shorten(name) for name in names[: most if len(names) <= most else most - 1]]
    if len(shown) < len(names):
        shown.append(f"{len(names) - len(shown):,} more")
    if len(shown) < 2:
        return shown[0] if shown else empty
    return f"{', '.join(shown[:-1])} and {shown[-1]}"


def id_list(text: str) -> tuple[str, ...]:
    """Ids as they are typed, separated by commas."""
    return tuple(part.strip() for part in text.split(",") if part.strip())


def number_list(text: str) -> tuple[float, ...]:
    """Numbers as they are typed; ValueError if any is not one."""
    return tuple(float(part) for part in re.split(r"\s*[,;]\s*|\s+", text.strip(",; ")))


def money(amount: str, currency: str) -> str:
    """A sign stands close before the amount, and a code apart from it."""
    gap = "\N{NO-BREAK SPACE}" if currency[-1:].isalpha() else ""
    return f"{currency}{gap}{amount}"

"""Numbers and lists as they are written in sentences."""

import math
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from itertools import product

# Anything longer is not a name.
_LONGEST_NAME = 120
_never_cut = ContextVar("never_cut", default=0)


LONGEST_HEADLINE, MOST_IN_A_HEADLINE = 150, 3
PEOPLE, PLACES = ("person", "people"), ("place", "places")
_SIZES = ((1e12, "trillion"), (1e9, "billion"), (1e6, "million"))


def number(value: float | None, decimals: int = 2) -> str:
    """1,234.5 with no trailing zeros; small values keep three significant digits."""
    if value is None:
        return "–"
    if 1e-9 < abs(value) < 1 and decimals > 0:
        return f"{value:.3g}"
    text = f"{round(float(value), decimals) + 0.0:,.{decimals}f}"
    return text.rstrip("0").rstrip(".") if "." in text else text


def named_size(value: float) -> tuple[float, str]:
    """The largest of million, billion and trillion that a value reaches, or else 1 with no name."""
    return next(((size, name) for size, name in _SIZES if abs(value) >= size), (1.0, ""))


def rounded_amount(value: float, digits: int = 3) -> str:
    """To about `digits` significant digits. This is the one style of large numbers, in text and on axes.

    >>> [" ".join(rounded_amount(each).split()) for each in (2e-12, 65.64, 12345.6, 999_999.7, 3.4e9)]
    ['2e-12', '65.6', '12,346', '1 million', '3.4 billion']
    """
    short = float(f"{value:.{digits}g}") + 0.0
    if not 1 <= abs(short) < 1e15:
        return f"{short:.{digits}g}"
    size, name = named_size(short)
    if name:
        return f"{number(short / size, digits)}\N{NO-BREAK SPACE}{name}"
    return number(value, max(0, digits - 1 - int(math.log10(abs(short)))))


def quantity(value: float | None, decimals: int = 2, digits: int = 3) -> str:
    """As `number` below a million, and as `rounded_amount` from there on."""
    return number(value, decimals) if value is None or abs(value) < 1e6 else rounded_amount(value, digits)


def stated_amount(value: float, decimals: int = 2) -> str:
    """For a budget or a price, which must not be rounded: millions go by name only if that loses nothing.

    >>> [" ".join(stated_amount(each).split()) for each in (1_250_000, 1_234_567, 12.25)]
    ['1.25 million', '1,234,567', '12.25']
    """
    return quantity(value, decimals, 4) if float(f"{value:.4g}") == value else number(value, decimals)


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


def capital(words: str) -> str:
    """Only the first letter changes, so that names keep their own capitals."""
    return words[:1].upper() + words[1:]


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


def shorten(text: str, most: int = 40, tail: int = 0) -> str:
    """A `tail` of so many letters is kept, since names that begin alike often differ there.

    >>> shorten("Regional depot Kassel", 12), shorten("Regional depot Kassel", 14, tail=6)
    ('Regional de…', 'Regiona…Kassel')
    """
    most = max(most, _never_cut.get())
    return text if len(text) <= most else f"{text[: most - 1 - tail]}…{text[len(text) - tail :]}"


def listing(names: Sequence[str], most: int = 5, empty: str = "nobody") -> str:
    """`a, b and c`, ending in `and 7 more` when there are over `most`."""
    shown = [shorten(name, 60) for name in names[: most if len(names) <= most else most - 1]]
    if len(shown) < len(names):
        shown.append(f"{len(names) - len(shown):,} more")
    if len(shown) < 2:
        return shown[0] if shown else empty
    return f"{', '.join(shown[:-1])} and {shown[-1]}"


@dataclass(frozen=True)
class Names:
    """Things that a headline names if it has room. `before` and `after` go with the names only."""

    labels: Sequence[str]
    # What is said if none is named, such as "4 sites" or "your pair".
    unnamed: str
    before: str = ""
    after: str = ""
    # Whether the first few may be named, and the rest counted.
    in_part: bool = False

    def said(self, how_many: int) -> str:
        if not how_many:
            return self.unnamed
        rest = len(self.labels) - how_many
        *first, last = [*self.labels[:how_many], *[f"{rest:,} more"] * (rest > 0)]
        return f"{self.before}{', '.join(first)}{' and ' * bool(first)}{last}{self.after}"


def counted(labels: Sequence[str], noun: str, plural: str = "", empty: str = "nothing") -> Names:
    """Names of which a headline counts those that it has no room for. A bare number would read as a count."""
    if not labels:
        return Names((), empty)
    kind = "member" if (noun, plural) == PEOPLE else noun
    before = f"{kind}{'s' * (len(labels) > 1)} " if all(each.isdigit() for each in labels) else ""
    return Names(labels, count(len(labels), noun, plural), before, in_part=True)


def headline(*parts: str | Names) -> str:
    """A sentence of at most three names and 150 characters. It cuts no name, and earlier names come first.

    >>> headline("Protect ", counted(["Ulm", "Bonn", "Kiel", "Jena", "Hof"], "site"), ".")
    'Protect Ulm, Bonn, Kiel and 2 more.'
    >>> headline("Open ", counted(["Ulm", "Bonn"], "site"), ", not ", Names(["Kiel", "Hof"], "others"), ".")
    'Open Ulm and Bonn, not others.'
    """

    def choices(part: str | Names) -> Sequence[int]:
        if isinstance(part, str):
            return (0,)
        size = len(part.labels)
        return range(min(size, MOST_IN_A_HEADLINE), -1, -1) if part.in_part else (size, 0)

    sentences = [
        "".join(
            part if isinstance(part, str) else part.said(how_many)
            for part, how_many in zip(parts, named, strict=True)
        )
        for named in product(*map(choices, parts))
        if sum(named) <= MOST_IN_A_HEADLINE
    ]
    return first_that_fits(*sentences)


def first_that_fits(*headlines: str) -> str:
    """Of several ways to say a thing, from the fullest to the briefest."""
    return next((each for each in headlines if len(each) <= LONGEST_HEADLINE), headlines[-1])


def names_all(sentence: str, labels: Sequence[str]) -> bool:
    """Whether a headline had room for every one of these names."""
    is_counted = re.search(r" and [\d,]+ more", sentence) is not None
    return len(labels) <= MOST_IN_A_HEADLINE and not is_counted and all(each in sentence for each in labels)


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

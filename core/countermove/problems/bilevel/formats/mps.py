"""Reads the MPS half of an MPS + AUX pair: all rows and columns, and the leader's objective.

HiGHS's own reader passes over unknown rows with a warning and cannot say where a mistake is.
"""

import math
import operator
from dataclasses import dataclass, field

from countermove.errors import InputError
from countermove.problems.bilevel.linear.numbers import as_written
from countermove.problems.bilevel.program import Relation, Sense, bound_of
from countermove.text import shorten

_FIXED_FIELDS = ((1, 3), (4, 12), (14, 22), (24, 36), (39, 47), (49, 61))
_SECTIONS = ("NAME", "OBJSENSE", "ROWS", "COLUMNS", "RHS", "RANGES", "BOUNDS", "ENDATA")
# What each type of bound sets the lower and upper bound to; "value" is the number on the line.
_BOUND_TYPES: dict[str, tuple[float | str | None, float | str | None]] = {
    **dict.fromkeys(("UP", "UI"), (None, "value")),
    **dict.fromkeys(("LO", "LI"), ("value", None)),
    "FX": ("value", "value"),
    "FR": (-math.inf, math.inf),
    "MI": (-math.inf, None),
    "PL": (None, math.inf),
    "BV": (0.0, 1.0),
}


@dataclass
class MpsRow:
    kind: str
    terms: dict[str, float] = field(default_factory=dict)
    rhs: float = 0.0
    range: float | None = None
    # An LP file gives a range by its two ends: the lower of an L row, or the upper of a G row.
    other_side: float | None = None

    @property
    def sides(self) -> list[tuple[Relation, float]]:
        """The row as one comparison, two if it has a range, or none if its side is infinite."""
        if self.range is None and self.kind == "E":
            return [("=", self.rhs)]
        width = math.inf if self.range is None else abs(self.range)
        upwards = self.kind == "G" or (self.kind == "E" and (self.range or 0) > 0)
        end = as_written(operator.add, self.rhs, width if upwards else -width)
        end = end if self.other_side is None else self.other_side
        low, high = (self.rhs, end) if upwards else (end, self.rhs)
        sides: list[tuple[Relation, float]] = [(">=", low), ("<=", high)]
        return [(relation, rhs) for relation, rhs in sides if math.isfinite(rhs)]


@dataclass
class MpsColumn:
    integer: bool
    lower: float | None = None
    upper: float | None = None

    @property
    def bounds(self) -> tuple[float, float]:
        """As MibS reads them: an integer with no bounds is binary, and a negative top opens the bottom."""
        if self.integer and self.lower is None and self.upper is None:
            return 0.0, 1.0
        upper = math.inf if self.upper is None else self.upper
        return (-math.inf if upper < 0 else 0.0) if self.lower is None else self.lower, upper


class Mps:
    """`rows` includes those of kind N, of which the first is the objective."""

    def __init__(self) -> None:
        self.name = ""
        self.sense: Sense = "min"
        self.rows: dict[str, MpsRow] = {}
        self.columns: dict[str, MpsColumn] = {}
        self._integer = False
        self._sets: dict[str, str] = {}

    def read(self, section: str, fields: list[str]) -> None:
        if section == "OBJSENSE":
            self.sense = sense_of(fields[0])
        elif section == "ROWS":
            self._read_row(fields)
        elif section == "COLUMNS":
            self._read_column(fields)
        elif section == "BOUNDS":
            self._read_bound(fields)
        elif section in ("RHS", "RANGES"):
            named = len(fields) % 2
            self._require_one_set(section, fields[0] if named else "")
            for row, value in self._entries(fields[named:]):
                setattr(row, "rhs" if section == "RHS" else "range", bound_of(value))
        else:
            raise InputError("this line belongs to no section. Put it after ROWS, COLUMNS, RHS or BOUNDS")

    def _read_row(self, fields: list[str]) -> None:
        if len(fields) != 2 or fields[0].upper() not in ("N", "L", "G", "E"):
            raise InputError("this is not a row. Write N, L, G or E, then a name")
        if fields[1] in self.rows:
            raise InputError(f'the row "{shorten(fields[1])}" is declared twice. Rename one')
        self.rows[fields[1]] = MpsRow(fields[0].upper())

    def _read_column(self, fields: list[str]) -> None:
        if len(fields) == 3 and fields[1].strip("'\"").upper() == "MARKER" and fields[1] not in self.rows:
            self._integer = "INTORG" in fields[2].upper()
            return
        name = fields[0]
        self.columns.setdefault(name, MpsColumn(self._integer))
        for row, value in self._entries(fields[1:]):
            if name in row.terms:
                raise InputError(f'"{shorten(name)}" has two coefficients in one row. Keep one')
            row.terms[name] = value

    def _read_bound(self, fields: list[str]) -> None:
        kind, *rest = fields
        ends = _BOUND_TYPES.get(kind.upper())
        if ends is None:
            raise InputError(f'"{shorten(kind)}" is no supported bound. Use one of {", ".join(_BOUND_TYPES)}')
        valued = "value" in ends or len(rest) == 3 or (len(rest) == 2 and rest[1] not in self.columns)
        names = rest[: len(rest) - valued]
        if len(names) not in (1, 2) or names[-1] not in self.columns:
            raise InputError("this bound is for no known column. Write its type, set, column and value")
        self._require_one_set("BOUNDS", names[0] if len(names) == 2 else "")
        column = self.columns[names[-1]]
        column.integer |= kind.upper() in ("UI", "LI", "BV")
        for side, end in zip(("lower", "upper"), ends, strict=True):
            if end is not None:
                setattr(column, side, bound_of(number_of(rest[-1])) if end == "value" else end)

    def _entries(self, fields: list[str]) -> list[tuple[MpsRow, float]]:
        if not fields or len(fields) % 2:
            raise InputError("a name or a value is missing. Give each row's name with its value")
        if unknown := [name for name in fields[::2] if name not in self.rows]:
            raise InputError(f'there is no row "{shorten(unknown[0])}". Declare it under ROWS')
        return [
            (self.rows[name], number_of(value)) for name, value in zip(fields[::2], fields[1::2], strict=True)
        ]

    def _require_one_set(self, section: str, name: str) -> None:
        if name and self._sets.setdefault(section, name) != name:
            raise InputError(f'"{shorten(name)}" starts a second set of {section}. Keep one set')


def number_of(text: str) -> float:
    try:
        # Fortran writes exponents with a D.
        value = float(text.upper().replace("D", "E").replace("_", "?"))
    except ValueError:
        value = math.nan
    if math.isnan(value):
        raise InputError(f'"{shorten(text)}" is not a number. Write it like 1200.5')
    return value


def sense_of(word: str) -> Sense:
    if word.upper()[:3] not in ("MAX", "MIN"):
        raise InputError(f'"{shorten(word)}" is not a sense. Write MAX or MIN')
    return "max" if word.upper().startswith("MAX") else "min"


def read_mps(name: str, text: str) -> Mps:
    """Fields are split at white space or, failing that, at fixed columns, where names may hold spaces."""
    try:
        return _read(name, text, fixed=False)
    except InputError as error:
        try:
            return _read(name, text, fixed=True)
        except InputError:
            raise error from None


def _read(name: str, text: str, fixed: bool) -> Mps:
    model, section = Mps(), ""
    for number, line in enumerate(text.split("\n"), 1):
        fields = line.split()
        if not fields or fields[0].startswith("*"):
            continue
        word = fields[0].upper()
        try:
            if word in _SECTIONS and (len(fields) == 1 or (word in _SECTIONS[:2] and not model.rows)):
                section, fields = word, fields[1:]
            elif len(fields) == 1 and section != "OBJSENSE":
                raise InputError(f'"{shorten(fields[0])}" is no section of a linear model. Remove it')
            elif fixed:
                fields = _fixed_fields(line)
            if section == "ENDATA":
                return model
            if word == section == "NAME":
                model.name = " ".join(fields)
            elif fields:
                model.read(section, fields)
        except InputError as error:
            raise InputError(f"{name}, line {number}: {error}.") from None
    raise InputError(f"{name} ends without ENDATA, so it may be cut short. Check that it is whole.")


def _fixed_fields(line: str) -> list[str]:
    fields = [line[start:end].strip() for start, end in _FIXED_FIELDS]
    if " ".join(fields).split() != line.split():
        raise InputError("the fields are not in their columns")
    return [each for each in fields if each]

"""Reads the AUX half of an MPS + AUX or LP + AUX pair, which names the follower's part, and joins the two."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from countermove.errors import InputError
from countermove.problems.bilevel.formats.mps import Mps, MpsRow, number_of, sense_of
from countermove.problems.bilevel.formats.shorthand import expand
from countermove.problems.bilevel.program import (
    Level,
    Objective,
    Program,
    Row,
    Sense,
    Terms,
    Variable,
    require_size,
    terms_of,
)
from countermove.text import count, shorten

_COUNTS = {"N": "variable", "@NUMVARS": "variable", "M": "row", "@NUMCONSTRS": "row", "@NUMCONSTR": "row"}
_OLDER_KEYS = ("N", "M", "LC", "LR", "LO", "OS", "IC", "IB")


@dataclass
class _Follower:
    columns: list[str] = field(default_factory=list)
    coefficients: list[float] = field(default_factory=list)
    rows: list[str] = field(default_factory=list)
    sense: Sense = "min"
    title: str = ""
    counts: dict[str, float] = field(default_factory=dict)
    costs: list[float] = field(default_factory=list)
    budgets: list[float] = field(default_factory=list)
    # The older form may give positions in place of names.
    by_position: bool = False


class _Words:
    def __init__(self, text: str) -> None:
        self._words = [
            (number, word) for number, line in enumerate(text.split("\n"), 1) for word in line.split()
        ][::-1]
        self.line = 1
        self._is_earlier_form = re.search(r"(?im)@CONSTSBEGIN|^[ \t]*N\s+\d", text) is not None

    def peek(self) -> str:
        return self._words[-1][1] if self._words else ""

    def take(self) -> str:
        if not self._words:
            raise InputError("the file ends too soon. Check that it is whole")
        self.line, word = self._words.pop()
        return word

    def section(self, end: str, size: float | None) -> Iterator[str]:
        """The first word of each entry. MibS's earlier form has no `end` marker, and goes by the `size`."""
        taken = 0
        while not re.fullmatch(end, word := self.peek(), re.IGNORECASE):
            if self._is_earlier_form and (word[:1] in ("", "@") or (taken == size and word in _OLDER_KEYS)):
                return
            yield self.take()
            taken += 1
        self.take()


def looks_like_aux(text: str) -> bool:
    return re.match(r"\s*(@[A-Z]+\s|(N|M|LC|LR|OS)\s+-?\d)", text, re.IGNORECASE) is not None


def model_named_in(text: str) -> str:
    found = re.search(r"@(?:MPS|LP)\s+(\S+)", text, re.IGNORECASE)
    return re.split(r"[/\\]", found[1])[-1] if found else ""


def join(mps: Mps, name: str, aux: str) -> Program:
    """The program of an MPS model and the text of the AUX file called `name`."""
    follower = _read_aux(name, aux)
    own_columns = list(mps.columns)
    blocking = (
        []
        if not follower.costs and not follower.budgets
        else expand(mps, name, follower.costs, follower.budgets)
    )
    limits = {key: row for key, row in mps.rows.items() if row.kind != "N"}
    require_size(len(mps.columns), len(limits))
    following = _resolve(name, "variable", follower.columns, list(mps.columns), follower)
    theirs = set(_resolve(name, "row", follower.rows, list(limits), follower)) | set(blocking)
    if blocking and set(following) != set(own_columns):
        raise InputError(
            f"{name} has IC and IB, so LC must list every column of the model. The leader's columns come "
            f"first: count from {len(own_columns)}."
        )
    if len(follower.coefficients) != len(following):
        raise InputError(
            f"{name} lists {count(len(following), 'variable')} but "
            f"{count(len(follower.coefficients), 'objective coefficient')}. Give one for each."
        )
    leading = [key for key in mps.columns if key not in following]
    positions = {key: position for position, key in enumerate(leading + following)}

    def terms(values: dict[str, float]) -> Terms:
        return terms_of((positions[key], value) for key, value in values.items())

    def level(columns: list[str], objective: Objective, follows: bool) -> Level:
        rows = [
            Row(terms(row.terms), relation, rhs, key)
            for key, row in limits.items()
            if (key in theirs) == follows
            for relation, rhs in row.sides
        ]
        variables = (Variable(key, *mps.columns[key].bounds, mps.columns[key].integer) for key in columns)
        return Level(tuple(variables), objective, tuple(rows))

    aim = next((row for row in mps.rows.values() if row.kind == "N"), MpsRow("N"))
    wish = dict(zip(following, follower.coefficients, strict=True))
    return Program(
        level(leading, Objective(mps.sense, terms(aim.terms), 0.0 - aim.rhs), follows=False),
        level(following, Objective(follower.sense, terms(wish)), follows=True),
        title=follower.title or mps.name,
    )


def _read_aux(name: str, text: str) -> _Follower:
    follower, words = _Follower(), _Words(text)
    try:
        while words.peek():
            _read_entry(words.take(), words, follower)
    except InputError as error:
        raise InputError(f"{name}, line {words.line}: {error}.") from None
    if not follower.columns:
        raise InputError(f"{name} gives the follower no variable. List at least one, after LC or @VARSBEGIN.")
    return follower


def _read_entry(word: str, words: _Words, follower: _Follower) -> None:
    key = word.upper()
    if key in _COUNTS:
        follower.counts[_COUNTS[key]] = number_of(words.take())
    elif key in ("LC", "LR"):
        (follower.columns if key == "LC" else follower.rows).append(words.take())
        follower.by_position = True
    elif key == "LO":
        follower.coefficients.append(number_of(words.take()))
    elif key in ("OS", "@OBJSENSE"):
        sense = words.take()
        numeric = {1.0: "MIN", -1.0: "MAX"}.get(number_of(sense)) if not sense.isalpha() else None
        follower.sense = sense_of(numeric or sense)
    elif key == "@VARSBEGIN":
        for column in words.section("@VARSEND", follower.counts.get("variable")):
            follower.columns.append(column)
            follower.coefficients.append(number_of(words.take()))
    elif key in ("@CONSTRSBEGIN", "@CONSTRBEGIN", "@CONSTSBEGIN"):
        follower.rows += words.section("@CONSTR?S?END", follower.counts.get("row"))
    elif key in ("@NAME", "@MPS", "@LP"):
        while words.peek() and not words.peek().startswith("@"):
            part = words.take()
            follower.title += f" {part}" if key == "@NAME" else ""
    elif key in ("IC", "IB"):
        (follower.costs if key == "IC" else follower.budgets).append(number_of(words.take()))
    else:
        raise InputError(f'"{shorten(word)}" is not an AUX keyword. Correct or remove it')


def _resolve(name: str, what: str, listed: list[str], known: Sequence[str], follower: _Follower) -> list[str]:
    if follower.counts.get(what, len(listed)) != len(listed):
        raise InputError(
            f"{name} declares {follower.counts[what]:g} follower {what}s but lists {len(listed)}. "
            "Make the two agree."
        )
    places = {str(place): key for place, key in enumerate(known)}
    positional = follower.by_position and all(key.isdecimal() for key in listed)
    lookup = places if positional else dict(zip(known, known, strict=True))
    if unknown := [key for key in listed if key not in lookup]:
        raise InputError(
            f'{name} lists the {what} "{shorten(unknown[0])}", which the MPS or LP file lacks. '
            "Check that the two files belong together; positions start at 0."
        )
    if len(set(listed)) < len(listed):
        raise InputError(f"{name} lists a {what} twice. List each once.")
    return [lookup[key] for key in listed]

"""The shape of a scenario file, as docs/scenarios.md describes it.

Files live for ever. A new field needs a default; any other change needs a new version and a migration.
"""

from dataclasses import asdict, fields
from functools import cache
from typing import Annotated, Any, Literal

from pydantic import BaseModel, ConfigDict, Field, TypeAdapter, ValidationError

from countermove.errors import InputError
from countermove.network.roles import Kind
from countermove.network.source import Distances, Merge
from countermove.notes import Note
from countermove.solving import Problem
from countermove.solving.chosen import Chosen
from countermove.solving.plans import Span
from countermove.solving.problem import Settings
from countermove.solving.regret import Regret
from countermove.solving.variation import Draw, Errors
from countermove.text import shorten

FORMAT = "countermove-scenario"
VERSION = 4
MOST_BYTES = 500 * 2**20

_Index = Annotated[int, Field(ge=0, lt=2**31)]


class _Record(BaseModel):
    model_config = ConfigDict(extra="forbid")


class Packed(_Record):
    """A long column, by its place among the file's packs."""

    pack: _Index


_Texts = list[str] | Packed
_Indices = list[_Index] | Packed
_Values = dict[str, list[float | None] | Packed]
_Length = Annotated[float, Field(ge=0)]


class TravelRecord(_Record):
    direct: bool = False
    one_way: bool = False
    rule: str = ""
    unlinked: tuple[tuple[str, str, _Length], ...] = ()
    blank_length: _Length | None = None
    weights_as_lengths: bool = True
    unit: str = ""


class DoubtRecord(_Record):
    kind: Kind
    role: str
    question: str
    candidates: tuple[str, ...] = ()


class ReadingRecord(_Record):
    directed: bool | None = None
    reverse: bool = False
    merge: Merge | None = None
    distances: Distances | None = None
    one_way: bool = False
    decimal_mark: Literal[".", ","] | None = None
    skip_bad_rows: bool = False
    confirmed: tuple[str, ...] = ()
    sheet: str | None = None
    code_page: str | None = None
    separator: str | None = None
    has_header: bool | None = None


class SheetRecord(_Record):
    file: str
    kind: Kind
    header: tuple[str, ...]
    words: _Texts
    cells: _Indices
    lines: _Indices
    rows: list[Annotated[int, Field(ge=-1, lt=2**31)]] | Packed
    roles: dict[str, _Index]
    rivals: dict[str, tuple[_Index, ...]] = {}
    chosen: tuple[str, ...] = ()
    unit: str = "line"
    decimal_mark: Literal[".", ",", ""] = "."
    upside_down: bool = False
    is_table: bool = False
    title: str = ""
    nominations: tuple[_Index, ...] = ()
    adds_values: bool = False


class SourceRecord(_Record):
    file: str
    format: str
    tables: list[SheetRecord]
    reading: ReadingRecord = ReadingRecord()
    edited: bool = False
    titles: tuple[str, ...] = ()
    files: dict[str, str] = {}
    uses: dict[str, str] = {}
    notes: tuple[Note, ...] = ()
    directed: bool | None = None
    mirrored: bool = False
    matrix: Literal["square", "oblong"] | None = None
    merge: Merge | None = None
    distances: Distances | None = None
    rule: str = ""
    blank_length: _Length | None = None


class NetworkRecord(_Record):
    name: str
    directed: bool
    ids: _Texts
    labels: _Texts = []
    sources: _Indices
    targets: _Indices
    link_values: _Values = {}
    node_values: _Values = {}
    positions: list[tuple[float, float]] | Packed | None = None
    notes: tuple[Note, ...] = ()
    kinds: _Indices | None = None
    given_ids: dict[str, str] = {}
    travel: TravelRecord = TravelRecord()
    doubts: list[DoubtRecord] = []
    source: SourceRecord | None = None


class SolvedRecord(_Record):
    network: _Index
    settings: dict[str, Any]
    result: dict[str, Any]


class CaseRecord(_Record):
    source: str | None = None
    settings: dict[str, Any]
    chosen: Chosen | None = None
    solved: SolvedRecord | None = None


class OptionRecord(_Record):
    name: str
    solved: SolvedRecord


class PointRecord(_Record):
    at: tuple[float, ...]
    settings: dict[str, Any]
    result: dict[str, Any] | None
    regret: Regret


class SweepRecord(_Record):
    first: SolvedRecord
    spans: tuple[Span, ...]
    points: list[PointRecord]
    is_steps: bool = False
    unfinished: str = ""


class VariationRecord(_Record):
    first: SolvedRecord
    errors: Errors
    asked: int
    draws: tuple[Draw, ...]
    unfinished: str = ""


class PageRecord(CaseRecord):
    options: list[OptionRecord] = []
    sweep: SweepRecord | None = None
    variation: VariationRecord | None = None
    set_aside: list[CaseRecord] = []


class FileRecord(_Record):
    format: str
    version: int
    page: str | None = None
    network: _Index | None = None
    samples: dict[str, _Index] = {}
    pages: dict[str, PageRecord] = {}
    choices: dict[str, Any] = {}
    networks: list[NetworkRecord] = []
    packs: list[str] = []


class UnknownError(InputError):
    """A name that this release lacks, and that a newer one may well have written."""


@cache
def _adapter(kind: Any) -> TypeAdapter[Any]:
    return TypeAdapter(kind)


def validated(kind: Any, data: Any, where: str) -> Any:
    """`data` as a `kind`, or an InputError that says where it does not fit."""
    try:
        return _adapter(kind).validate_python(data)
    except ValidationError as error:
        first = error.errors()[0]
        # Pydantic also names the branches of a union, such as list[str].
        parts = (shorten(str(part)) for part in (where, *first["loc"]) if part != "" and "[" not in str(part))
        path = ".".join(parts)
        if first["type"] == "extra_forbidden":
            raise UnknownError(f"There is no field {path}.") from None
        if first["type"] == "literal_error" and isinstance(first["input"], str):
            raise UnknownError(f'{path}: there is no choice "{shorten(first["input"])}".') from None
        raise InputError(f"{path}: {first['msg'].removeprefix('Value error, ').rstrip('.')}.") from None


def settings_from(problem: Problem[Settings, Any], data: dict[str, Any], where: str) -> Settings:
    if unknown := data.keys() - {each.name for each in fields(problem.settings_type)}:
        raise UnknownError(f'{where}: there is no setting "{shorten(min(unknown))}".')
    settings = validated(problem.settings_type, asdict(problem.implied.settings) | data, where)
    if settings.method not in problem.methods:
        raise UnknownError(f'{where}: there is no method "{shorten(settings.method)}".')
    if any(value != value or value in (float("inf"), float("-inf")) for value in asdict(settings).values()):
        raise InputError(f"{where}: a number is not finite.")
    return settings

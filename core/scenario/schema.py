"""The shape of a scenario file, as docs/scenarios.md describes it.

Files live for ever. A new field needs a default; any other change needs a new version and a migration.
"""

from dataclasses import asdict, fields
from functools import cache
from typing import Annotated, Any

from pydantic import BaseModel, ConfigDict, Field, TypeAdapter, ValidationError

from core.errors import InputError
from core.solving import Problem
from core.solving.problem import Settings
from core.text import shorten

FORMAT = "countermove-scenario"
VERSION = 1

_Index = Annotated[int, Field(ge=0, lt=2**31)]


class _Record(BaseModel):
    model_config = ConfigDict(extra="forbid")


class NetworkRecord(_Record):
    name: str
    directed: bool
    ids: list[str]
    labels: list[str] = []
    sources: list[_Index]
    targets: list[_Index]
    link_values: dict[str, list[float | None]] = {}
    node_values: dict[str, list[float | None]] = {}
    positions: list[tuple[float, float]] | None = None
    notes: list[str] = []


class SolvedRecord(_Record):
    network: _Index
    settings: dict[str, Any]
    result: dict[str, Any]


class PageRecord(_Record):
    source: str | None = None
    settings: dict[str, Any]
    solved: SolvedRecord | None = None
    pinned: SolvedRecord | None = None


class FileRecord(_Record):
    format: str
    version: int
    page: str | None = None
    network: _Index | None = None
    samples: dict[str, _Index] = {}
    pages: dict[str, PageRecord] = {}
    choices: dict[str, Any] = {}
    networks: list[NetworkRecord] = []


@cache
def _adapter(kind: Any) -> TypeAdapter[Any]:
    return TypeAdapter(kind)


def validated(kind: Any, data: Any, where: str) -> Any:
    """`data` as a `kind`, or an InputError that says where it does not fit."""
    try:
        return _adapter(kind).validate_python(data)
    except ValidationError as error:
        first = error.errors()[0]
        path = ".".join(shorten(str(part)) for part in (where, *first["loc"]) if part != "")
        raise InputError(f"{path}: {first['msg'].removeprefix('Value error, ').rstrip('.')}.") from None


def settings_from(problem: Problem[Settings, Any], data: dict[str, Any], where: str) -> Settings:
    if unknown := data.keys() - {each.name for each in fields(problem.settings_type)}:
        raise InputError(f'{where}: there is no setting "{shorten(min(unknown))}".')
    settings = validated(problem.settings_type, asdict(problem.implied.settings) | data, where)
    if settings.method not in problem.methods:
        raise InputError(f'{where}: there is no method "{shorten(settings.method)}".')
    if any(value != value or value in (float("inf"), float("-inf")) for value in asdict(settings).values()):
        raise InputError(f"{where}: a number is not finite.")
    return settings
